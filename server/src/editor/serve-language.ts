// Hands each standard request to the feature that answers it.
import type { Connection, ServerCapabilities, TextDocumentIdentifier } from "vscode-languageserver";
import { codeLenses } from "./code-lens";
import { completion } from "./completion";
import { definition } from "./definition";
import { hover } from "./hover";
import type { Live } from "./live";
import { fileOf } from "./locations";
import { outline } from "./outline";
import { quickFixes } from "./quick-fixes";
import { references } from "./references";
import { prepareRename, rename } from "./rename";
import { isStructured } from "./schema-document";

export const LANGUAGE_CAPABILITIES: ServerCapabilities = {
  hoverProvider: true,
  completionProvider: { triggerCharacters: ["/"] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: { label: "Gridrel" },
  codeActionProvider: { codeActionKinds: ["quickfix"] },
  codeLensProvider: {},
};

const fileIn = ({ textDocument }: { textDocument: TextDocumentIdentifier }): string => fileOf(textDocument.uri);

export function serveLanguage(connection: Connection, live: Live): void {
  const { workspace, studies } = live;

  connection.onHover((params) => hover(fileIn(params), params.position, workspace, studies));
  connection.onCompletion((params) =>
    isStructured(fileIn(params)) ? completion(fileIn(params), params.position, workspace) : [],
  );
  connection.onDefinition((params) => definition(fileIn(params), params.position, workspace));
  connection.onReferences((params) =>
    references(fileIn(params), params.position, params.context.includeDeclaration, workspace),
  );
  connection.onPrepareRename((params) => prepareRename(fileIn(params), params.position, workspace));
  connection.onRenameRequest((params) => rename(fileIn(params), params.position, params.newName, workspace));
  connection.onDocumentSymbol((params) => {
    const document = workspace.document(fileIn(params));
    return document && outline(document);
  });
  connection.onCodeAction((params) => quickFixes(live.diagnosticsIn(fileIn(params)), params.range, workspace));
  connection.onCodeLens((params) => codeLenses(fileIn(params), workspace, studies, live.hasPanel));
}
