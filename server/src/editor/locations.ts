// The model counts lines and columns from 1 and names files by path. The protocol counts from 0 and uses URIs.
import type * as lsp from "vscode-languageserver";
import { URI } from "vscode-uri";
import type { Location } from "../model/diagnostic";

export const fileOf = (uri: string): string => URI.parse(uri).fsPath;

export const uriOf = (file: string): string => URI.file(file).toString();

export function rangeOf({ start, end }: Location): lsp.Range {
  return {
    start: { line: start.line - 1, character: start.column - 1 },
    end: { line: end.line - 1, character: end.column - 1 },
  };
}

export function linkTo(location: Location): lsp.Location {
  return { uri: uriOf(location.file), range: rangeOf(location) };
}

/** A cursor at either end of a range is inside it. */
export function contains({ start, end }: lsp.Range, position: lsp.Position): boolean {
  const order = (a: lsp.Position, b: lsp.Position): number => a.line - b.line || a.character - b.character;
  return order(start, position) <= 0 && order(position, end) <= 0;
}
