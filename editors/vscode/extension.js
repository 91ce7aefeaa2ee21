// Starts `toylang lsp`, and starts it again when the setting that names the command changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let watcher;
let turn = Promise.resolve();

async function start() {
  const command = vscode.workspace.getConfiguration("toylang").get("path") || "toylang";
  // Other schemes hold copies, such as the old side of a diff, whose imports lead nowhere.
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "toylang" }));
  const options = { documentSelector, synchronize: { fileEvents: watcher } };
  client = new LanguageClient("toylang", "toylang", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `\`${command} lsp\` did not start. Install toylang with its extra \`lsp\`, and set toylang.path if it is not on PATH.`,
    );
  }
}

async function stop() {
  // A server that failed to start, or that does not answer, cannot be stopped politely.
  await client?.dispose().catch(() => {});
  client = undefined;
}

function restart() {
  turn = turn.then(stop).then(start);
  return turn;
}

exports.activate = (context) => {
  watcher = vscode.workspace.createFileSystemWatcher("**/*.{tl,f,tapl}");
  context.subscriptions.push(
    watcher,
    vscode.commands.registerCommand("toylang.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("toylang.path") && restart()),
  );
  return restart();
};

exports.deactivate = stop;
