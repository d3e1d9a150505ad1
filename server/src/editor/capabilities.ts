// Features answer for the ablest editor. Each function here gives an answer in the form that this one can take.
import { range } from "d3-array";
import { CompletionItemKind, InsertTextFormat, InsertTextMode, MarkupKind, SymbolKind } from "vscode-languageserver";
import type * as lsp from "vscode-languageserver";
import { plainText } from "./markdown";

/** Applies the edit that it is given, for an editor that takes only commands as code actions. */
export const APPLY_FIX = "gridrel.applyFix";

/** An editor that lists no kinds knows those of the protocol's first version, from 1 to 18. */
const FIRST_KINDS = range(1, 19);

export function hoverFor({ textDocument }: lsp.ClientCapabilities, hover: lsp.Hover): lsp.Hover {
  if (textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown)) return hover;
  const value = plainText((hover.contents as lsp.MarkupContent).value);
  return { ...hover, contents: { kind: MarkupKind.PlainText, value } };
}

/** With each placeholder's first value, and the indentation that an editor gives to the lines of a snippet. */
function expanded({ range, newText }: lsp.TextEdit): lsp.TextEdit {
  const filled = newText.replace(/\$\{\d+:([^}]*)\}|\$\{\d+\|([^,|]*)[^}]*\}|\$\d+/g, "$1$2");
  return { range, newText: filled.replaceAll("\n", `\n${" ".repeat(range.start.character)}`) };
}

export function completionFor({ textDocument }: lsp.ClientCapabilities, item: lsp.CompletionItem): lsp.CompletionItem {
  const { completionItem: able, completionItemKind } = textDocument?.completion ?? {};
  const fitted = { ...item };
  if (!(completionItemKind?.valueSet ?? FIRST_KINDS).includes(item.kind ?? 1)) fitted.kind = CompletionItemKind.Value;
  if (typeof item.documentation === "object" && !able?.documentationFormat?.includes(MarkupKind.Markdown)) {
    fitted.documentation = plainText(item.documentation.value);
  }
  if (item.insertTextFormat === InsertTextFormat.Snippet && !able?.snippetSupport) {
    fitted.insertTextFormat = InsertTextFormat.PlainText;
    fitted.textEdit = expanded(item.textEdit as lsp.TextEdit);
    if (able?.insertTextModeSupport?.valueSet.includes(InsertTextMode.asIs))
      fitted.insertTextMode = InsertTextMode.asIs;
  }
  return fitted;
}

export function symbolsFor(
  { textDocument }: lsp.ClientCapabilities,
  uri: string,
  symbols: lsp.DocumentSymbol[],
): lsp.DocumentSymbol[] | lsp.SymbolInformation[] {
  const { symbolKind, hierarchicalDocumentSymbolSupport } = textDocument?.documentSymbol ?? {};
  const known = (kind: SymbolKind): SymbolKind =>
    (symbolKind?.valueSet ?? FIRST_KINDS).includes(kind) ? kind : SymbolKind.Field;
  const nested = (symbol: lsp.DocumentSymbol): lsp.DocumentSymbol => ({
    ...symbol,
    kind: known(symbol.kind),
    children: symbol.children?.map(nested),
  });
  const flat = (level: lsp.DocumentSymbol[], containerName?: string): lsp.SymbolInformation[] =>
    level.flatMap(({ name, kind, range, children = [] }) => [
      { name, kind: known(kind), location: { uri, range }, containerName },
      ...flat(children, name),
    ]);
  return hierarchicalDocumentSymbolSupport ? symbols.map(nested) : flat(symbols);
}

export function diagnosticFor({ textDocument }: lsp.ClientCapabilities, squiggle: lsp.Diagnostic): lsp.Diagnostic {
  return textDocument?.publishDiagnostics?.relatedInformation
    ? squiggle
    : { ...squiggle, relatedInformation: undefined };
}

export function actionsFor(
  client: lsp.ClientCapabilities,
  actions: lsp.CodeAction[],
): (lsp.CodeAction | lsp.Command)[] {
  const { codeActionLiteralSupport, isPreferredSupport } = client.textDocument?.codeAction ?? {};
  if (codeActionLiteralSupport) {
    return actions.map((action) => ({
      ...action,
      diagnostics: action.diagnostics?.map((squiggle) => diagnosticFor(client, squiggle)),
      isPreferred: isPreferredSupport ? action.isPreferred : undefined,
    }));
  }
  // A command changes text only by asking the editor to.
  if (!client.workspace?.applyEdit) return [];
  return actions.map(({ title, edit }) => ({ title, command: APPLY_FIX, arguments: [edit] }));
}
