// What a run and an encoding look like. `goTo(offset)` moves the editor's cursor.

import { button, counted, download, element, hint, textBlock } from "./dom.js";
import { highlighted } from "./language.js";

// More than this would make the page slow to lay out.
const MAX_ROWS = 1000;
const MAX_CHARACTERS = 200_000;

function plainText(item) {
  if (item.kind === "output") return item.text.replace(/\n$/, "");
  if (item.kind === "error") return item.message;
  const subject = [item.name, item.value].filter((part) => part != null && part !== "").join(" = ");
  return [subject, item.type].filter(Boolean).join(" : ");
}

function errorRow(error, goTo) {
  const { from, code, file, line, column } = error;
  const place =
    from == null
      ? [file, line, column].filter(Boolean).join(":")
      : button(`line ${line}, column ${column}`, () => goTo(from), "link");
  const heading = element("p", {}, element("strong", {}, "Error"), " ", element("code", {}, code), " ", place);
  return element("div", { className: "error" }, heading, textBlock(error.message));
}

function row(item, goTo) {
  if (item.kind === "error") return errorRow(item, goTo);
  const isOutput = item.kind === "output";
  const margin = element(
    "span",
    { className: "margin", title: isOutput ? "Printed" : "Line" },
    isOutput ? "›" : item.line,
  );
  return element(
    "div",
    { className: `row ${item.kind}` },
    margin,
    textBlock(plainText(item), "", isOutput ? undefined : highlighted),
  );
}

/** Past the limit, the first error is still shown: it is why a run ended. */
export function resultsView(items, goTo) {
  if (!items.length) return [hint("The program ran, and has no results. A term such as 1 + 2; gives one.")];
  let count = 0;
  for (let size = 0; count < Math.min(items.length, MAX_ROWS) && size < MAX_CHARACTERS; count++) {
    size += plainText(items[count]).length;
  }
  const rows = items.slice(0, count).map((item) => row(item, goTo));
  const rest = items.slice(count);
  const error = rest.find(({ kind }) => kind === "error");
  const hidden = rest.length - (error ? 1 : 0);
  if (hidden) {
    const all = download("Download all", "results.txt", () => items.map(plainText).join("\n"));
    rows.push(element("p", { className: "hint" }, `${counted(hidden, "more result")} not shown. `, all));
  }
  return error ? [...rows, errorRow(error, goTo)] : rows;
}

export function encodingView({ text, diagnostics }, goTo) {
  if (diagnostics.length) {
    const errors = diagnostics.map((diagnostic) => ({ ...diagnostic, kind: "error" }));
    return [hint("Only a program without errors has an encoding."), ...resultsView(errors, goTo)];
  }
  return [
    hint("The records, functions and type arguments that the program stands for."),
    textBlock(text, "", highlighted),
  ];
}
