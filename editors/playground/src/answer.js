// What the answer to a question looks like: the verdict, and its reasons.

import { element, textBlock } from "./dom.js";
import { drawing } from "./drawing.js";

const VERDICTS = { yes: "Yes", no: "No", unknown: "Unknown", error: "Error" };

export function answerView({ verdict, summary, notes, certificate, dot }) {
  const heading = (text) => element("h2", {}, text);
  const statement = textBlock(summary.replace(new RegExp(`^${verdict}: `), ""));
  const parts = [
    element(
      "div",
      { className: `verdict ${verdict}`, role: "status" },
      element("strong", {}, VERDICTS[verdict]),
      statement,
    ),
  ];
  if (notes.length) parts.push(textBlock(notes.join("\n"), "notes"));
  if (certificate) parts.push(heading("Certificate"), textBlock(certificate, "certificate"));
  if (dot) {
    const title = verdict === "no" ? "The pairs compared, with the failing path in red" : "The pairs compared";
    parts.push(heading(title), drawing(dot, title));
  }
  return parts;
}
