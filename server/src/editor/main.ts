// The language server. Loading this module starts it, on the transport that the command line names.
import path from "node:path";
import {
  createConnection,
  DocumentFormattingRequest,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { version } from "../../../package.json";
import { APPLY_FIX } from "./capabilities";
import { Live } from "./live";
import { fileOf } from "./locations";
import { COMMANDS, type InitializationOptions } from "./protocol";
import { RunThreads } from "./run-threads";
import { SavedResults } from "./saved-results";
import { languageCapabilities, serveLanguage } from "./serve-language";
import { serveResults } from "./serve-results";
import { serveTools } from "./serve-tools";

const connection = createConnection();
const documents = new TextDocuments(TextDocument);
const live = new Live(connection, new RunThreads(path.join(__dirname, "run-worker.js")));

connection.onInitialize(({ capabilities, workspaceFolders, rootUri, initializationOptions }) => {
  live.client = capabilities;
  const { extension = false, storage } = (initializationOptions ?? {}) as InitializationOptions;
  live.hasPanel = extension;
  if (storage) live.studies.store = new SavedResults(storage);
  live.workspace.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(fileOf);
  return {
    serverInfo: { name: "Gridrel", version },
    capabilities: {
      ...languageCapabilities(capabilities),
      documentFormattingProvider: !capabilities.textDocument?.formatting?.dynamicRegistration,
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      executeCommandProvider: { commands: live.hasPanel ? [] : [...Object.values(COMMANDS), APPLY_FIX] },
      workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    },
  };
});

connection.onInitialized(() => {
  // Offered for all files, formatting would compete with the editor's own for YAML and JSON.
  if (live.client.textDocument?.formatting?.dynamicRegistration) {
    void connection.client.register(DocumentFormattingRequest.type, { documentSelector: [{ pattern: "**/*.fuzzy" }] });
  }
  if (!live.client.workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
    const kept = live.workspace.folders.filter((folder) => !removed.some(({ uri }) => fileOf(uri) === folder));
    live.workspace.folders = [...kept, ...added.map(({ uri }) => fileOf(uri))];
  });
});

documents.onDidChangeContent(({ document }) => live.edited(fileOf(document.uri), document.getText()));
documents.onDidClose(({ document }) => live.edited(fileOf(document.uri), undefined));
documents.onDidSave(({ document }) => void live.saved(fileOf(document.uri)));

serveLanguage(connection, live);
serveResults(connection, live);
serveTools(connection, live);

// A request that fails is answered with its error. This is for work that no request is waiting for.
process.on("uncaughtException", (error) => console.error(error));

documents.listen(connection);
connection.listen();
