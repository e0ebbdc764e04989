// Starts `gramprove lsp` for Constraint Grammars, and asks it why.
"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let turn = Promise.resolve();
let lastSentence = "";

async function start(log) {
  await stop();
  if (!vscode.workspace.isTrusted) {
    return;
  }
  // The setting is machine-scoped, so a project cannot choose what runs.
  const command = vscode.workspace.getConfiguration("gramprove").get("path") || "gramprove";
  // Windows would otherwise look for the program in the project's folder first.
  process.env.NoDefaultCurrentDirectoryInExePath = "1";
  const starting = new LanguageClient(
    "gramprove",
    { command, args: ["lsp"], options: { shell: false } },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "cg3" })),
      outputChannel: log,
    },
  );
  try {
    await starting.start();
    client = starting;
  } catch {
    vscode.window.showErrorMessage(
      `${command} could not be started. Give its full path in the user setting gramprove.path.`,
    );
  }
}

async function stop() {
  const running = client;
  client = undefined;
  // A server that has crashed cannot be stopped, and need not be.
  await running?.stop().catch(() => {});
}

async function askWhy(answers) {
  const editor = vscode.window.activeTextEditor;
  await turn;
  if (!client || editor?.document.languageId !== "cg3") {
    vscode.window.showErrorMessage("This needs an open grammar, and gramprove to be running.");
    return;
  }
  const sentence = await vscode.window.showInputBox({
    prompt: "A sentence for the rule at the cursor. Outside a rule, you are told about each word.",
    value: lastSentence,
  });
  if (!sentence) {
    return;
  }
  lastSentence = sentence;
  const place = client.code2ProtocolConverter.asTextDocumentPositionParams(
    editor.document,
    editor.selection.active,
  );
  const request = { command: "gramprove.why", arguments: [place, sentence] };
  // A refusal goes here too: a notification would turn some of a grammar's text into links.
  answers.replace(
    await client.sendRequest("workspace/executeCommand", request).catch((error) => error.message),
  );
  answers.show(true);
}

function activate(context) {
  const log = vscode.window.createOutputChannel("gramprove");
  const answers = vscode.window.createOutputChannel("gramprove: why");
  // One after another, or two servers could be left running.
  const restart = () => (turn = turn.then(() => start(log)));
  context.subscriptions.push(
    log,
    answers,
    vscode.commands.registerCommand("gramprove.askWhy", () => askWhy(answers)),
    vscode.commands.registerCommand("gramprove.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("gramprove.path") && restart(),
    ),
  );
  return restart();
}

module.exports = { activate, deactivate: () => turn.then(stop) };
