// Colours, brackets and indentation for toylang's text. Only the real lexer decides what a program means.

import { getIndentation, LanguageSupport, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { classHighlighter, highlightCode } from "@lezer/highlight";
import { element } from "./dom.js";
import { builtInTypes, keywords, softKeywords } from "./keywords.json";

const WORD = /^[\p{L}_][\p{L}\p{N}_'′’\u0300-\u036f]*/u;
// A soft keyword before one of these is a name: `type = 1`, `{field: Nat}`.
const AFTER_A_NAME = /^\s*[=:;,)}]/;
const OPENING = /^[([{]/;
const CLOSING = /^[)\]}]/;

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
  if (word === "import" && stream.match(/^\s*"/, false)) return "keyword";
  const isSoft = softKeywords.includes(word) && (word === "self" || !stream.match(AFTER_A_NAME, false));
  return isSoft ? "keyword" : null;
}

function style(stream, state) {
  if (state.commentDepth || stream.match("/*", false)) return comment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
  if (stream.match(/^\d+(?:\.\d+)?(?:[eE][-+]?\d+)?/)) return "number";
  if (stream.match(/^[λΛμµ𝜆𝜇∀∃\\]/u) || stream.match("|>")) return "keyword";
  const word = stream.match(WORD);
  if (word) return wordStyle(word[0], stream);
  stream.next();
  return null;
}

function token(stream, state) {
  const found = style(stream, state);
  const text = stream.current();
  if (found === "comment" || !text.trim()) return found;
  const isFirst = stream.start === stream.string.search(/\S/);
  if (!state.bracket) {
    if (found === "keyword" && /^(?:class|interface)$/.test(text)) state.inClass = true;
    else if (text === ";" || (isFirst && state.last === ";" && text !== "and")) state.inClass = false;
  }
  // A line that goes on after a closing bracket counts as the line that opened it.
  if (isFirst) state.lineIndent = stream.indentation();
  if (OPENING.test(text)) state.bracket = { indent: state.lineIndent, outer: state.bracket };
  else if (CLOSING.test(text) && state.bracket) {
    state.lineIndent = state.bracket.indent;
    state.bracket = state.bracket.outer;
  }
  state.last = text === "}" && state.inClass && !state.bracket ? ";" : text; // a class needs no `;`
  return found;
}

/** One level for each line with an open bracket, and one for a command or a member that goes on. */
function indent({ commentDepth, bracket, lineIndent, last }, textAfter, { unit }) {
  if (commentDepth) return null;
  if (bracket && CLOSING.test(textAfter)) return bracket.indent;
  const base = bracket ? bracket.indent + unit : 0;
  const goesOn = bracket ? /^(?:[=.]|of|in|then|else)$/.test(last) || textAfter.startsWith("|>") : last !== ";";
  return goesOn ? Math.max(base + unit, lineIndent) : base;
}

const language = StreamLanguage.define({
  name: "toylang",
  startState: () => ({ commentDepth: 0, bracket: null, lineIndent: 0, inClass: false, last: ";" }),
  token,
  indent,
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    closeBrackets: { brackets: ["(", "[", "{", '"'], before: ")]}:;>," }, // ' is a prime, and < also compares
    indentOnInput: /^\s*(?:[)\]}]|\|>)$/,
  },
});

/** A bracket typed on a blank line steps over the one below, if that is indented as the end of the same block. */
const stepOverCloser = EditorView.inputHandler.of((view, from, to, text) => {
  const { state } = view;
  const line = state.doc.lineAt(from);
  if (text.length !== 1 || !CLOSING.test(text) || from !== to || line.text.trim()) return false;
  if (line.number === state.doc.lines) return false;
  const next = state.doc.line(line.number + 1);
  const column = next.text.search(/\S/);
  if (next.text[column] !== text || getIndentation(state, next.from) !== column) return false;
  const changes = { from: line.from, to: next.from };
  view.dispatch({ changes, selection: { anchor: line.from + column + 1 }, userEvent: "input.type" });
  return true;
});

export const toylang = new LanguageSupport(language, [syntaxHighlighting(classHighlighter), stepOverCloser]);

/** Nodes that show `code` in the editor's colours. */
export function highlighted(code) {
  const nodes = [];
  const put = (text, className) => nodes.push(className ? element("span", { className }, text) : text);
  highlightCode(code, language.parser.parse(code), classHighlighter, put, () => put("\n"));
  return nodes;
}
