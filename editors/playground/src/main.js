// Joins the editor, the engine and the three panels.

import { Activity } from "./activity.js";
import { answerView } from "./answer.js";
import { byId, element, hint, saveFile, textBlock } from "./dom.js";
import { Editor } from "./editor.js";
import { NOT_YET, problemsText } from "./problems.js";
import { encodingView, resultsView } from "./results.js";
import { changeOfRule, ruleOf } from "./rule.js";
import { Tabs } from "./tabs.js";
import { Workspace } from "./workspace.js";

const TYPING_PAUSE_MS = 300;

const activity = new Activity();
const editor = new Editor(byId("editor"), {
  onEdit,
  describe: (offset) => lookUp("hover", offset),
  complete: (offset) => lookUp("complete", offset),
});
const workspace = new Workspace({ onOpen });
const tabs = new Tabs({ onChoose: (panelId) => panelId === "encoding" && encode() });
const goTo = (offset) => editor.goTo(offset);
const latestRequest = new Map(); // by panel
let latestCheck = null; // of the present text
let pause;

function onNewText() {
  latestCheck = null;
  clearTimeout(pause);
  byId("problems").textContent = NOT_YET;
  byId("rule").value = ruleOf(workspace.current.text);
  byId("rule").disabled = false;
}

function onOpen({ text }) {
  activity.abandon();
  latestRequest.clear();
  editor.open(text);
  onNewText();
  byId("answer").replaceChildren();
  show("results", [hint("Press Run to see the results.")]);
  // Only the examples are known to end. Anything else waits for Run, so that a loop cannot greet every reload.
  if (workspace.isExample) run();
  else tabs.select("results");
  check();
}

function onEdit() {
  workspace.edit(editor.text);
  onNewText();
  for (const id of latestRequest.keys()) byId(id).classList.add("stale");
  pause = setTimeout(() => {
    check();
    if (tabs.selected === "encoding") encode();
  }, TYPING_PAUSE_MS);
}

async function check() {
  const { text, path } = workspace.current;
  const request = (latestCheck = Symbol());
  let checked = null;
  let reason;
  try {
    checked = await activity.perform({ kind: "check" }, (engine) => engine.check(text, path));
    reason = document.body.dataset.state === "failed" ? "toylang is not loaded" : "stopped";
  } catch (error) {
    reason = error.message;
  }
  if (latestCheck !== request) return;
  editor.annotate(checked ?? { diagnostics: [], hints: [] });
  byId("problems").textContent = checked ? problemsText(checked.diagnostics) : `Not checked: ${reason}`;
}

/** What the engine's `method` says of an offset, or null if the text has changed meanwhile. */
async function lookUp(method, offset) {
  const program = workspace.current;
  const work = (engine) => engine[method](program.text, program.path, offset);
  const found = await activity.perform({ kind: method }, work).catch(() => null); // `check` reports the failure
  return program === workspace.current ? found : null;
}

function show(id, nodes, isStale = false) {
  byId(id).replaceChildren(...nodes);
  byId(id).classList.toggle("stale", isStale);
}

/** Fills a panel with the `view` of what `work` gives for the open program. */
async function fill(id, label, work, view) {
  const program = workspace.current;
  const request = Symbol();
  latestRequest.set(id, request);
  if (id !== "encoding" || !byId(id).classList.contains("stale")) show(id, [hint(label)]);
  let nodes;
  try {
    const outcome = await activity.perform({ kind: id, label }, (engine) => work(engine, program));
    nodes = outcome
      ? view(outcome, goTo)
      : [hint(document.body.dataset.state === "failed" ? "toylang is not loaded." : "Stopped.")];
  } catch (error) {
    nodes = [
      element("div", { className: "error" }, element("p", {}, "toylang could not finish."), textBlock(error.message)),
    ];
  }
  if (latestRequest.get(id) === request) show(id, nodes, program !== workspace.current);
}

function run() {
  tabs.select("results");
  fill("results", "Running…", async (engine, { text, path }) => (await engine.run(text, path)).items, resultsView);
}

function encode() {
  fill("encoding", "Encoding…", (engine, { text, path }) => engine.encode(text, path), encodingView);
}

function ask() {
  const input = byId("question");
  const question = (input.value = input.value.trim() || input.placeholder);
  fill("answer", "Deciding…", (engine, { text, path }) => engine.ask(text, path, question), answerView);
}

byId("run").onclick = run;
byId("save").onclick = () => saveFile(workspace.current.path.split("/").at(-1), workspace.current.text);
byId("rule").onchange = ({ target }) => {
  editor.change(changeOfRule(editor.text, target.value));
  if (tabs.selected === "ask" && latestRequest.has("answer")) ask();
};
byId("ask-form").onsubmit = (event) => {
  event.preventDefault();
  ask();
};
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  if (event.target === byId("question")) ask();
  else run();
});
workspace.start();
