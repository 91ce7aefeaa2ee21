// What the answer to a question looks like: the verdict, and its reasons.

import { element, textBlock } from "./dom.js";
import { drawing } from "./drawing.js";

const VERDICTS = { yes: "Yes", no: "No", unknown: "Unknown", error: "No answer" };

export function answerView({ verdict, summary, notes, rule, certificate, dot }) {
  const heading = (text) => element("h2", {}, text);
  const statement = textBlock(summary.replace(new RegExp(`^${verdict}: `), ""));
  const parts = [
    element(
      "div",
      { className: `verdict ${verdict}`, role: "status" },
      element("strong", {}, VERDICTS[verdict]),
      rule && element("span", { className: "rule" }, ` under the ${rule} rule`),
      statement,
    ),
  ];
  if (notes.length) parts.push(textBlock(notes.join("\n"), "notes"));
  if (certificate) parts.push(heading("Certificate"), textBlock(certificate, "certificate"));
  if (dot) {
    const title = "The pairs compared, with the failing path in red";
    parts.push(heading(title), drawing(dot, title));
  }
  return parts;
}
