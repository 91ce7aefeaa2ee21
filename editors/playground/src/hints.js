// The inferred type arguments, shown in the editor. They are drawn by the style sheet, so they are never copied.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, WidgetType } from "@codemirror/view";
import { element } from "./dom.js";

class Hint extends WidgetType {
  constructor(text) {
    super();
    this.text = text;
  }

  eq(other) {
    return other.text === this.text;
  }

  toDOM() {
    const span = element("span", { className: "inferred" });
    span.dataset.text = this.text.trim();
    return span;
  }
}

/** Its value is a list of {at, text}. */
export const setHints = StateEffect.define();

export const hints = StateField.define({
  create: () => Decoration.none,
  update(shown, { effects, changes }) {
    const found = effects.find((effect) => effect.is(setHints))?.value;
    const place = ({ at, text }) => Decoration.widget({ widget: new Hint(text), side: 1 }).range(at);
    return found ? Decoration.set(found.map(place), true) : shown.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});
