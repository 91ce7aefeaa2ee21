// The choice of rule is the program's first line, as lang/syntax/source.py reads it, and is kept nowhere else.

const RULES = ["kernel", "top", "full"];
const RULE_LINE = /^[^\S\n]*\/\/[^\S\n]*rule:[^\S\n]*([\p{L}\p{N}_]+)[^\S\n]*(?=\n|$)/iu;

export function ruleOf(text) {
  const word = RULE_LINE.exec(text)?.[1].toLowerCase();
  return RULES.includes(word) ? word : RULES[0];
}

/** The {from, to, insert} after which the text names the rule. */
export function changeOfRule(text, rule) {
  const line = RULE_LINE.exec(text)?.[0] ?? "";
  return { from: 0, to: line.length, insert: `// rule: ${rule}${line ? "" : "\n"}` };
}
