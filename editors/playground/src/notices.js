// Messages under the toolbar. A topic has one at a time.

import { button, byId, element } from "./dom.js";

const shown = new Map();

export function dismiss(topic) {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

/** `offer` is {label, take}: what the visitor can do about it. */
export function notify(topic, message, offer = null) {
  dismiss(topic);
  const close = button("×", () => dismiss(topic), "close");
  close.setAttribute("aria-label", "Dismiss");
  const text = element("span", {}, message, " ", offer && button(offer.label, offer.take, "link"));
  shown.set(topic, element("p", { className: "notice" }, text, close));
  byId("notices").append(shown.get(topic));
}
