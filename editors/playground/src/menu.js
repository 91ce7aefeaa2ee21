// The menu of drafts and examples.

import { element } from "./dom.js";

function draftTitle({ text, savedAt }) {
  const start = /[^\s/].{0,35}/u.exec(text)?.[0] ?? "(empty)";
  const time = new Date(savedAt).toLocaleString([], {
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
  });
  return `Draft, ${time}: ${start}`;
}

/** An option's value is a draft's id or an example's path. */
export function fillMenu(select, { examples, drafts, current }) {
  const groups = new Map();
  const add = (label, title, value, selected) => {
    if (!groups.has(label)) groups.set(label, element("optgroup", { label }));
    groups.get(label).append(element("option", { value, selected }, title));
  };
  const isDraft = drafts.some(({ id }) => id === current.id);
  const example = !isDraft && examples.find(({ text }) => text === current.text);
  if (!isDraft && !example) add("Open now", "Shared program", "", true);
  for (const draft of drafts) add("Your drafts", draftTitle(draft), draft.id, draft.id === current.id);
  for (const each of examples) add(each.group, each.title, each.path, each === example);
  select.replaceChildren(...groups.values());
}
