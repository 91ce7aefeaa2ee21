// Starts `toylang lsp`, and starts it again when the setting that names the command changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let turn = Promise.resolve();

async function start() {
  const command = vscode.workspace.getConfiguration("toylang").get("path") || "toylang";
  const options = { documentSelector: [{ language: "toylang" }] };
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
  context.subscriptions.push(
    vscode.commands.registerCommand("toylang.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("toylang.path") && restart()),
  );
  return restart();
};

exports.deactivate = stop;
