// Colours for toylang's text. Only the real lexer decides what a program means.

import { LanguageSupport, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { classHighlighter, highlightCode } from "@lezer/highlight";
import { element } from "./dom.js";
import { builtInTypes, keywords, softKeywords } from "./keywords.json";

const WORD = /^[\p{L}_][\p{L}\p{N}_'′’\u0300-\u036f]*/u;
// A soft keyword before one of these is a name: `type = 1`, `{field: Nat}`.
const AFTER_A_NAME = /^\s*[=:;,)}]/;

function comment(stream, state) {
  do {
    if (stream.match("/*")) state.commentDepth++;
    else if (stream.match("*/")) state.commentDepth--;
    else stream.next();
  } while (state.commentDepth && !stream.eol());
  return "comment";
}

function wordStyle(word, stream) {
  if (keywords.includes(word)) return "keyword";
  if (builtInTypes.includes(word) || /^\p{Lu}/u.test(word)) return "typeName";
  const isSoft = softKeywords.includes(word) && (word === "self" || !stream.match(AFTER_A_NAME, false));
  return isSoft ? "keyword" : null;
}

function token(stream, state) {
  if (state.commentDepth || stream.match("/*", false)) return comment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
  if (stream.match(/^\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/)) return "number";
  if (stream.match(/^[λΛμµ𝜆𝜇∀∃\\]/u)) return "keyword";
  const word = stream.match(WORD);
  if (word) return wordStyle(word[0], stream);
  stream.next();
  return null;
}

const language = StreamLanguage.define({
  name: "toylang",
  startState: () => ({ commentDepth: 0 }),
  token,
  languageData: { commentTokens: { line: "//", block: { open: "/*", close: "*/" } } },
});

export const toylang = new LanguageSupport(language, syntaxHighlighting(classHighlighter));

/** Nodes that show `code` in the editor's colours. */
export function highlighted(code) {
  const nodes = [];
  const put = (text, className) => nodes.push(className ? element("span", { className }, text) : text);
  highlightCode(code, language.parser.parse(code), classHighlighter, put, () => put("\n"));
  return nodes;
}
