// When the editor asks for completions, and the keys that take one.

import { acceptCompletion, autocompletion, closeCompletion, selectedCompletion } from "@codemirror/autocomplete";
import { Prec } from "@codemirror/state";
import { keymap } from "@codemirror/view";

// λ and μ are letters, but begin no name.
const NAME_BEFORE = /(?![λΛμµ])[\p{L}_][\p{L}\p{N}_'′’]*$/u;
const NAME = /^(?:[\p{L}_][\p{L}\p{N}_'′’]*)?$/u;
const MEMBERS = ["field", "method"];

function nameBefore(state, offset) {
  const start = Math.max(state.doc.lineAt(offset).from, offset - 200);
  return NAME_BEFORE.exec(state.sliceDoc(start, offset))?.[0] ?? "";
}

/** `complete(offset)` promises a list of {label, kind, detail}, or null. */
export function completion(complete) {
  let isWanted = false; // the list was asked for, or moved through

  /** Enter is meant to end the line after a word that is already whole, such as `in`, and where none is begun. */
  function closeUnlessMeant(view) {
    const name = nameBefore(view.state, view.state.selection.main.head);
    if (name ? selectedCompletion(view.state)?.label === name : !isWanted) closeCompletion(view);
    return false;
  }

  function noteMove() {
    isWanted = true;
    return false;
  }

  async function source(context) {
    isWanted = context.explicit;
    const name = nameBefore(context.state, context.pos);
    const isUnasked = !name && !context.explicit;
    if (isUnasked && !context.matchBefore(/[.#<]|[{,] */)) return null;
    context.addEventListener("abort", () => {}, { onDocChange: true }); // so that a new text is asked about afresh
    const found = (await complete(context.pos)) ?? [];
    const options = found
      .filter(({ kind }) => !isUnasked || MEMBERS.includes(kind))
      .map(({ label, kind, detail }) => ({ label, detail, boost: kind === "keyword" ? -1 : 0 }));
    return options.length ? { from: context.pos - name.length, options, validFor: NAME } : null;
  }
  const keys = [
    { key: "Enter", run: closeUnlessMeant },
    ...["ArrowDown", "ArrowUp", "PageDown", "PageUp"].map((key) => ({ key, run: noteMove })),
    { key: "Tab", run: acceptCompletion },
  ];
  return [Prec.highest(keymap.of(keys)), autocompletion({ override: [source], icons: false })];
}
