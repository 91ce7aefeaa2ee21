// The grammar, under the tokeniser that VS Code uses.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const wasm = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async () => require("./syntaxes/toylang.tmLanguage.json"),
});

/** Each token that has a scope, as its text and the first word of that scope. */
async function tokens(text) {
  const grammar = await registry.loadGrammar("source.toylang");
  let state = textmate.INITIAL;
  return text.split("\n").flatMap((line) => {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    return result.tokens
      .filter((token) => token.scopes.length > 1)
      .map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1).split(".")[0]]);
  });
}

const only = async (scope, text) => (await tokens(text)).filter((token) => token[1] === scope).map(([word]) => word);

test("an example", async () => {
  const text = fs.readFileSync(path.join(__dirname, "../../examples/binary_methods.tl"), "utf8");
  const found = new Map(await tokens(text));
  const expected = { type: "keyword", assert: "keyword", Rec: "keyword", Word: "entity", pear: "string", 12: "constant" };
  for (const [word, scope] of Object.entries(expected)) assert.equal(found.get(word), scope, word);
});

test("comments nest, and a string ends with its line", async () => {
  assert.deepEqual(await only("variable", '/* a /* b */\n c */ d "e \\" // f\ng // h'), ["d", "g"]);
});

test("no keyword is found inside a name", async () => {
  assert.deepEqual(await only("variable", "λif' iffy x1 x'in"), ["if'", "iffy", "x1", "x'in"]);
});

test("a soft keyword may be a name", async () => {
  assert.deepEqual(await only("variable", "{type=new, field=self.not}"), ["type", "new", "field", "self", "not"]);
  assert.deepEqual(await only("keyword", "class A extends B; new exact A"), ["class", "extends", "new", "exact"]);
});
