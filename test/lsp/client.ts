// A small editor, which talks to `gridrel lsp --stdio` as any other would.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createMessageConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { uriOf } from "../../server/src/editor/locations";

const MARKDOWN = ["markdown"];
/** What a full editor can take. */
const ABLE: object = {
  hover: { contentFormat: MARKDOWN },
  completion: { completionItem: { snippetSupport: true, documentationFormat: MARKDOWN } },
  documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } },
  publishDiagnostics: { relatedInformation: true },
};

/** Files are named by their paths from `folder`. */
export async function connect(folder: string, settings = {}, { able = ABLE, storage = undefined } = {}) {
  const server = spawn(process.execPath, ["dist/cli.js", "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const uri = (name: string) => uriOf(path.resolve(folder, name));
  const [texts, diagnostics, statuses, progress] = [new Map(), new Map(), new Map(), []];
  const news = new EventEmitter();
  let version = 0;

  const hear = (method: string, take) =>
    connection.onNotification(method, (params) => {
      take(params);
      news.emit("news");
    });
  hear("textDocument/publishDiagnostics", (params) => diagnostics.set(params.uri, params.diagnostics));
  hear("gridrel/status", (status) => statuses.set(status.study, status));
  hear("$/progress", (params) => progress.push(params));
  hear("window/logMessage", ({ message }) => console.error(message));
  connection.onRequest("workspace/configuration", () => [settings]);
  connection.onRequest("window/workDoneProgress/create", () => null);
  connection.listen();
  const capabilities = {
    workspace: { configuration: true, applyEdit: true },
    window: { workDoneProgress: true },
    textDocument: able,
  };
  const start = { processId: process.pid, rootUri: uri("."), capabilities, initializationOptions: { storage } };
  const offered = (await connection.sendRequest("initialize", start)).capabilities;
  await connection.sendNotification("initialized", {});

  const tell = (method: string, name: string, more = {}, about = {}) =>
    connection.sendNotification(`textDocument/${method}`, {
      textDocument: { uri: uri(name), version: ++version, ...about },
      ...more,
    });
  const ask = (method: string, name: string, more = {}) =>
    connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uri(name) }, ...more });

  return {
    connection,
    offered,
    uri,
    progress,
    ask,
    diagnostics: (name: string) => diagnostics.get(uri(name)) ?? [],
    status: (name: string) => statuses.get(uri(name)),
    open(name: string) {
      texts.set(name, readFileSync(path.resolve(folder, name), "utf8"));
      return tell("didOpen", name, {}, { languageId: "", text: texts.get(name) });
    },
    edit(name: string, from: string | RegExp, to: string) {
      texts.set(name, texts.get(name).replace(from, to));
      return tell("didChange", name, { contentChanges: [{ text: texts.get(name) }] });
    },
    save(name: string) {
      writeFileSync(path.resolve(folder, name), texts.get(name));
      return tell("didSave", name);
    },
    close: (name: string) => tell("didClose", name),
    /** Asks about the first place where `word` is written. */
    askAt(method: string, name: string, word: string) {
      const position = TextDocument.create("", "", 0, texts.get(name)).positionAt(texts.get(name).indexOf(word));
      return ask(method, name, { position });
    },
    command: (command: string, name: string) =>
      connection.sendRequest("workspace/executeCommand", { command, arguments: [uri(name)] }),
    /** Waits for the server to say something that makes the condition hold. */
    async until(condition: () => unknown) {
      while (!condition()) await once(news, "news");
    },
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const [code] = await once(server, "exit");
      connection.dispose();
      return code;
    },
  };
}
