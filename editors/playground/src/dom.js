// All content is made here, and a string always becomes a text node: nothing a program says is read as markup.

export const byId = (id) => document.getElementById(id);

/** Children that are null or false are left out. */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) if (child != null && child !== false) made.append(child);
  return made;
}

export const hint = (text) => element("p", { className: "hint" }, text);

export const button = (label, onclick, className = "") =>
  element("button", { type: "button", className, onclick }, label);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function saveFile(name, text, type = "text/plain") {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A link that saves the text that `makeText` gives as a file. */
export const download = (label, name, makeText, type) => button(label, () => saveFile(name, makeText(), type), "link");

const MAX_SHOWN = 50_000;

/** A block of text. Laying out megabytes would freeze the page, so the rest is offered as a file. */
export function textBlock(text, className = "", render = (shown) => shown) {
  const block = element("pre", { className }, render(text.slice(0, MAX_SHOWN)));
  if (text.length <= MAX_SHOWN) return block;
  const rest = `${counted(text.length - MAX_SHOWN, "more character")} not shown. `;
  const offer = element(
    "p",
    { className: "hint" },
    rest,
    download("Download all", "output.txt", () => text),
  );
  return element("div", {}, block, offer);
}
