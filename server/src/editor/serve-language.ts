// Hands each standard request to the feature that answers it.
import type { Connection, Position, ServerCapabilities } from "vscode-languageserver";
import type { TextDocumentIdentifier, TextDocumentPositionParams } from "vscode-languageserver";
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
import { ruleCompletion, ruleDefinition, ruleFormatting, ruleHover } from "./rules";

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

const isRules = (file: string): boolean => /\.fuzzy$/i.test(file);

export function serveLanguage(connection: Connection, live: Live): void {
  const { workspace, studies } = live;

  /** Rule tables have features of their own, which need only their text. */
  const atCursor =
    <T>(inRules: (file: string, text: string, at: Position) => T, elsewhere: (file: string, at: Position) => T) =>
    (params: TextDocumentPositionParams): T => {
      const file = fileIn(params);
      return isRules(file)
        ? inRules(file, workspace.text(file) ?? "", params.position)
        : elsewhere(file, params.position);
    };

  connection.onHover(atCursor(ruleHover, (file, at) => hover(file, at, workspace, studies)));
  connection.onCompletion(atCursor(ruleCompletion, (file, at) => completion(file, at, workspace)));
  connection.onDefinition(atCursor(ruleDefinition, (file, at) => definition(file, at, workspace)));
  connection.onDocumentFormatting((params) =>
    isRules(fileIn(params)) ? ruleFormatting(workspace.text(fileIn(params)) ?? "") : [],
  );
  connection.onReferences((params) =>
    references(fileIn(params), params.position, params.context.includeDeclaration, workspace),
  );
  connection.onPrepareRename((params) => prepareRename(fileIn(params), params.position, workspace));
  connection.onRenameRequest((params) => rename(fileIn(params), params.position, params.newName, workspace));

  // An editor asks for these by itself, as the user types.
  connection.onDocumentSymbol(async (params) => {
    await live.settled();
    const document = workspace.document(fileIn(params));
    return document && outline(document);
  });
  connection.onCodeAction(async (params) => {
    await live.settled();
    return quickFixes(live.published.in(fileIn(params)), params.range, workspace);
  });
  connection.onCodeLens(async (params) => {
    await live.settled();
    return codeLenses(fileIn(params), workspace, studies, live.hasPanel);
  });
}
