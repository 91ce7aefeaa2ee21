// The CodeMirror editor. Tab is left to the browser unless a list is open, so the keyboard is never trapped.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import { completion } from "./completion.js";
import { element, textBlock } from "./dom.js";
import { hints, setHints } from "./hints.js";
import { highlighted, toylang } from "./language.js";

export class Editor {
  #view;
  #extensions;

  /** `describe(offset)` promises {from, to, text} or null, and `complete(offset)` a list or null. */
  constructor(parent, { onEdit, describe, complete }) {
    const tooltip = async (view, offset, side) => {
      const found = await describe(side < 0 ? Math.max(offset - 1, 0) : offset);
      if (!found) return null;
      const dom = element("div", { className: "hover" }, textBlock(found.text, "", highlighted));
      return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
    };
    this.#extensions = [
      toylang,
      lineNumbers(),
      lintGutter(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      closeBrackets(),
      indentOnInput(),
      completion(complete),
      hints,
      hoverTooltip(tooltip, { hideOnChange: true }),
      // Mod-Enter runs the program from anywhere on the page, so it must not also open a line.
      keymap.of([
        { key: "Mod-Enter", run: () => true },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    // Nothing can be typed until a program is open, since opening it would replace that.
    this.#view = new EditorView({ parent, extensions: EditorView.editable.of(false) });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** Starts afresh, so that undo never crosses from one program into another. It is not an edit. */
  open(text) {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#view.dispatch({ effects: EditorView.scrollIntoView(0) });
  }

  /** Shows what a check of the present text found. An error in another file is marked at the start of this one. */
  annotate({ diagnostics, hints }) {
    const checked = this.#view.state.doc;
    // A fix was tried on the text that was checked, and on no other.
    const action = ({ title, ...change }) => ({
      name: title,
      apply: (view) => {
        if (view.state.doc.eq(checked)) this.change(change);
        view.focus();
      },
    });
    const marks = diagnostics.map(({ from, to, code, severity, message, file, line, fix }) => ({
      from: this.#clamp(from ?? 0),
      to: this.#clamp(to ?? 0),
      severity,
      source: code,
      message: from == null && file ? `${file}:${line}: ${message}` : message,
      actions: fix ? [action(fix)] : [],
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks), { effects: setHints.of(hints) });
  }

  /** Makes {from, to, insert} an edit, which is undone by itself. */
  change(changes) {
    this.#view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  goTo(offset) {
    this.#view.dispatch({ selection: { anchor: this.#clamp(offset) }, scrollIntoView: true });
    this.#view.focus();
  }

  #clamp(offset) {
    return Math.min(offset, this.#view.state.doc.length);
  }
}
