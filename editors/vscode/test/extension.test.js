// VS Code itself cannot be had from npm, so it and its client library are stood in for.
"use strict";

const assert = require("node:assert/strict");
const Module = require("node:module");
const { test } = require("node:test");

async function activated({ isTrusted = true, starts = true } = {}) {
  const seen = { servers: [], requests: [], errors: [], commands: {}, running: 0 };
  const vscode = {
    commands: { registerCommand: (name, run) => (seen.commands[name] = run) },
    window: {
      activeTextEditor: { document: { languageId: "cg3" }, selection: { active: "cursor" } },
      createOutputChannel: () => ({ replace: (text) => (seen.answer = text), show() {} }),
      showErrorMessage: (message) => seen.errors.push(message),
      showInputBox: async () => "The can run.",
    },
    workspace: {
      isTrusted,
      getConfiguration: () => ({ get: () => "/my tools/gramprove" }),
      onDidChangeConfiguration() {},
      onDidGrantWorkspaceTrust() {},
    },
  };
  class LanguageClient {
    code2ProtocolConverter = { asTextDocumentPositionParams: (_, position) => ({ position }) };
    constructor(_, server) {
      seen.servers.push(server);
    }
    async start() {
      assert.ok(starts);
      seen.running += 1;
    }
    async stop() {
      seen.running -= 1;
    }
    async sendRequest(...request) {
      seen.requests.push(request);
      return "not fired";
    }
  }
  const standIns = { vscode, "vscode-languageclient/node": { LanguageClient } };
  const load = Module._load;
  Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
  delete require.cache[require.resolve("../extension")];
  const extension = require("../extension");
  Module._load = load;
  await extension.activate({ subscriptions: [] });
  return seen;
}

test("it starts the user's program without a shell, and has the manifest's commands", async () => {
  const { servers, commands } = await activated();
  assert.deepEqual(servers, [
    { command: "/my tools/gramprove", args: ["lsp"], options: { shell: false } },
  ]);
  const declared = require("../package.json").contributes.commands.map((each) => each.command);
  assert.deepEqual(Object.keys(commands), declared);
});

test("it starts nothing in a folder that is not trusted", async () => {
  assert.deepEqual((await activated({ isTrusted: false })).servers, []);
});

test("it names the setting if the program does not start", async () => {
  assert.match((await activated({ starts: false })).errors[0], /gramprove\.path/);
});

test("two restarts at once leave one server", async () => {
  const seen = await activated();
  await Promise.all([1, 2].map(seen.commands["gramprove.restart"]));
  assert.deepEqual([seen.servers.length, seen.running], [3, 1]);
});

test("it asks why at the cursor, and shows the answer", async () => {
  const seen = await activated();
  await seen.commands["gramprove.askWhy"]();
  const request = { command: "gramprove.why", arguments: [{ position: "cursor" }, "The can run."] };
  assert.deepEqual(seen.requests, [["workspace/executeCommand", request]]);
  assert.equal(seen.answer, "not fired");
});
