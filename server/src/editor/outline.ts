import { SymbolKind, type DocumentSymbol } from "vscode-languageserver";
import { isMap, isScalar, isSeq, type YAMLMap } from "yaml";
import type { SchemaDocument } from "./schema-document";

const textOf = (node: unknown): string => (isScalar(node) ? (node.source ?? "").trim() : "");

function detailOf(item: YAMLMap): string {
  const [type, bus, from, to, name] = ["type", "bus", "from", "to", "name"].map((key) => textOf(item.get(key, true)));
  return type || (bus && `at bus ${bus}`) || (from && `${from} to ${to}`) || name;
}

/** A file's sections, with each bus, component and analysis under its own. */
export function outline(document: SchemaDocument): DocumentSymbol[] {
  const symbol = (kind: SymbolKind, label: unknown, whole: unknown[], more: object): DocumentSymbol[] => {
    const name = textOf(label);
    const ranges = { range: document.rangeOf(...whole), selectionRange: document.rangeOf(label) };
    return name ? [{ name, kind, ...ranges, ...more }] : [];
  };

  const items = (list: unknown[]): DocumentSymbol[] =>
    list.filter(isMap).flatMap((item) => {
      return symbol(SymbolKind.Object, item.get("id", true), [item], { detail: detailOf(item) });
    });

  const analyses = (map: YAMLMap): DocumentSymbol[] =>
    map.items.flatMap(({ key, value }) =>
      symbol(SymbolKind.Function, key, [key, value], { detail: isMap(value) ? detailOf(value) : "" }),
    );

  const sections = (map: YAMLMap): DocumentSymbol[] =>
    map.items.flatMap(({ key, value }) => {
      if (isSeq(value)) return symbol(SymbolKind.Array, key, [key, value], { children: items(value.items) });
      if (!isMap(value)) return [];
      const children = textOf(key) === "analyses" ? analyses(value) : sections(value);
      return symbol(SymbolKind.Namespace, key, [key, value], { children });
    });

  const root = document.source.tree.contents;
  return isMap(root) ? sections(root) : [];
}
