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

/** After a word that is already whole, such as `in`, Enter is meant to end the line. */
function closeIfWhole(view) {
  const { state } = view;
  if (selectedCompletion(state)?.label === nameBefore(state, state.selection.main.head)) closeCompletion(view);
  return false;
}

/** `complete(offset)` promises a list of {label, kind, detail}, or null. */
export function completion(complete) {
  async function source(context) {
    const name = nameBefore(context.state, context.pos);
    const isUnasked = !name && !context.explicit;
    if (isUnasked && !context.matchBefore(/[.#<{]/)) return null;
    context.addEventListener("abort", () => {}, { onDocChange: true }); // so that a new text is asked about afresh
    const found = (await complete(context.pos)) ?? [];
    const options = found
      .filter(({ kind }) => !isUnasked || MEMBERS.includes(kind))
      .map(({ label, kind, detail }) => ({ label, detail, boost: kind === "keyword" ? -1 : 0 }));
    return options.length ? { from: context.pos - name.length, options, validFor: NAME } : null;
  }
  const keys = [
    { key: "Enter", run: closeIfWhole },
    { key: "Tab", run: acceptCompletion },
  ];
  return [Prec.highest(keymap.of(keys)), autocompletion({ override: [source], icons: false })];
}
