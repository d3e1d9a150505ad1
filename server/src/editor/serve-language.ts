// Hands each standard request to the feature that answers it.
import type { ClientCapabilities, Connection, Position, ServerCapabilities } from "vscode-languageserver";
import type { TextDocumentIdentifier, TextDocumentPositionParams } from "vscode-languageserver";
import { isStructured } from "../study/file-kind";
import { actionsFor, completionFor, hoverFor, symbolsFor } from "./capabilities";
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

export const languageCapabilities = ({ textDocument }: ClientCapabilities): ServerCapabilities => ({
  hoverProvider: true,
  completionProvider: { triggerCharacters: ["/"] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true,
  documentSymbolProvider: { label: "Gridrel" },
  codeActionProvider: textDocument?.codeAction?.codeActionLiteralSupport ? { codeActionKinds: ["quickfix"] } : true,
  codeLensProvider: {},
});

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

  const hoverAt = atCursor(ruleHover, (file, at) => hover(file, at, workspace, studies));
  const completionsAt = atCursor(ruleCompletion, (file, at) => completion(file, at, workspace));
  connection.onHover((params) => {
    const found = hoverAt(params);
    return found && hoverFor(live.client, found);
  });
  connection.onCompletion((params) => completionsAt(params).map((item) => completionFor(live.client, item)));
  connection.onDefinition(atCursor(ruleDefinition, (file, at) => definition(file, at, workspace)));
  connection.onDocumentFormatting((params) =>
    isRules(fileIn(params)) ? ruleFormatting(workspace.text(fileIn(params)) ?? "") : [],
  );
  connection.onReferences((params) =>
    references(fileIn(params), params.position, params.context.includeDeclaration, workspace),
  );
  // Another extension may rename in YAML or JSON that is not ours.
  const isForeign = (file: string): boolean => isStructured(file) && !workspace.kind(file);
  connection.onPrepareRename((params) =>
    isForeign(fileIn(params)) ? null : prepareRename(fileIn(params), params.position, workspace),
  );
  connection.onRenameRequest((params) =>
    isForeign(fileIn(params)) ? null : rename(fileIn(params), params.position, params.newName, workspace),
  );

  // An editor asks for these by itself, as the user types.
  connection.onDocumentSymbol(async (params) => {
    await live.settled();
    const document = workspace.document(fileIn(params));
    return document && symbolsFor(live.client, params.textDocument.uri, outline(document));
  });
  connection.onCodeAction(async (params) => {
    await live.settled();
    return actionsFor(live.client, quickFixes(live.published.in(fileIn(params)), params.range, workspace));
  });
  connection.onCodeLens(async (params) => {
    await live.settled();
    return codeLenses(fileIn(params), workspace, studies, live.hasPanel);
  });
}
