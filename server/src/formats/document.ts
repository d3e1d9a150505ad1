// YAML and JSON text as plain data, with the way back from each value to its place.
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { Alias, Document, Node, Pair, Scalar, YAMLMap } from "yaml";
import type { Diagnostic, Locate, Location, Path, Position } from "../model/diagnostic";

const DOCUMENTS_KEPT = 4;
/** A mapping with more is indexed, so that marking each of its keys does not take quadratic time. */
const FEW_KEYS = 32;
const MAX_DEPTH = 100;
const MAX_ALIASED_VALUES = 1_000_000;

const TOO_DEEP = `Nesting is limited to ${MAX_DEPTH} levels. Flatten it.`;
const LIKELY_CAUSES: [RegExp, string][] = [
  [/^```/m, "Remove the ``` lines round the text."],
  [/(^|[:-])\u00a0/m, "The file has no-break spaces, as text copied from a page does: replace them with plain ones."],
  [/^[ \t]*\/[/*]/m, "Remove the // or /* comments: JSON has none, and YAML's start with #."],
];

export interface SourceDocument {
  file: string;
  text: string;
  /** The syntax tree, which exists even when the text has errors. */
  tree: Document;
  /** As much of the data as could be read. */
  data: unknown;
  diagnostics: Diagnostic[];
  locate: Locate;
}

class Refusal extends Error {
  constructor(
    message: string,
    readonly node: Node,
  ) {
    super(message);
  }
}

/** Reads a syntax tree, following its aliases and merge keys. */
class TreeReader {
  private readonly targets = new Map<Alias, Node | undefined>();
  private readonly known = new Map<YAMLMap, Map<string, Pair>>();
  private aliasedValues = 0;

  constructor(tree: Document) {
    const anchors = new Map<string, Node>();
    visit(tree, {
      Node: (_, node) => {
        if (isAlias(node)) this.targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
  }

  data(source: unknown, depth = 0, alias?: Alias): unknown {
    if (!isNode(source)) return null;
    this.count(source, depth, alias);
    const via = isAlias(source) ? source : alias;
    const node = this.resolve(source);
    if (isScalar(node)) return scalarData(node);
    if (isSeq(node)) return node.items.map((item) => this.data(item, depth + 1, via));
    const pairs = [...this.pairs(node as YAMLMap, depth)];
    return Object.fromEntries(pairs.map(([key, { value }]) => [key, this.data(value, depth + 1, via)]));
  }

  /** The deepest node on the path, and its key if it has one. */
  find(root: unknown, path: Path): { key?: unknown; value: unknown } {
    let found: { key?: unknown; value: unknown } = { value: root };
    for (const step of path) {
      const node = isAlias(found.value) ? this.targets.get(found.value) : found.value;
      const item = isSeq<Node>(node) ? node.items[Number(step)] : undefined;
      const next = isMap(node) ? this.pairs(node, 0).get(String(step)) : item && { value: item };
      if (!next) break;
      found = next;
    }
    return found;
  }

  private pairs(map: YAMLMap, depth: number): Map<string, Pair> {
    const known = this.known.get(map);
    if (known) return known;
    const own = new Map<string, Pair>();
    const merged = new Map<string, Pair>();
    for (const pair of map.items) {
      const key = keyText(pair, map);
      if (own.has(key)) throw new Refusal(`"${key}" is given twice. Remove one.`, pair.key as Node);
      if (key !== "<<") own.set(key, pair);
      else for (const entry of this.merged(pair, depth)) merged.set(...entry);
    }
    const pairs = merged.size ? new Map([...merged, ...own]) : own;
    if (pairs.size > FEW_KEYS) this.known.set(map, pairs);
    return pairs;
  }

  /** Reversed, because the first mapping in a merge list wins. */
  private merged({ key, value }: Pair, depth: number): [string, Pair][] {
    const sources = isSeq(value) ? [...value.items].reverse() : [value];
    return sources.flatMap((source) => {
      const map = isNode(source) ? this.resolve(source) : undefined;
      if (!isMap(map)) throw new Refusal('"<<" merges mappings. Give it an alias of one.', key as Node);
      this.count(key as Node, depth, key as Node);
      const pairs = this.pairs(map, depth + 1);
      this.aliasedValues += pairs.size;
      return [...pairs];
    });
  }

  private resolve(node: Node): Node {
    if (!isAlias(node)) return node;
    const target = this.targets.get(node);
    if (target) return target;
    throw new Refusal(`No anchor "&${node.source}" comes before this alias. Add one.`, node);
  }

  private count(node: Node, depth: number, alias?: Node): void {
    if (depth > MAX_DEPTH) {
      const message = `Nesting is limited to ${MAX_DEPTH} levels. Flatten it, or remove an alias that contains itself.`;
      throw new Refusal(message, alias ?? node);
    }
    if (alias && ++this.aliasedValues > MAX_ALIASED_VALUES) {
      throw new Refusal("Aliases expand to over a million values. Use fewer nested aliases.", alias);
    }
  }
}

/** A number spelled in its own way stays text, so that the id `007` is not read as `7`. */
function scalarData({ value, source }: Scalar): unknown {
  return typeof value === "number" && String(value) !== source ? source : value;
}

function keyText({ key }: Pair, map: Node): string {
  if (!isScalar(key)) throw new Refusal("A key must be plain text.", isNode(key) ? key : map);
  if (key.source === "__proto__") throw new Refusal('"__proto__" is reserved. Choose another name.', key);
  return key.source ?? String(key.value);
}

/** Names the usual causes that the parser's own words miss. */
function syntaxMessage(code: string, message: string, text: string): string {
  if (code === "RESOURCE_EXHAUSTION") return TOO_DEEP;
  const [, cause = ""] = LIKELY_CAUSES.find(([sign]) => sign.test(text)) ?? [];
  return `Syntax error: ${message}. ${cause}`.trimEnd();
}

function parse(file: string, text: string): SourceDocument {
  const lineCounter = new LineCounter();
  const schema = /\.json$/i.test(file) ? "json" : "core";
  const tree = parseDocument(text, {
    lineCounter,
    schema,
    uniqueKeys: false,
    prettyErrors: false,
  });
  const position = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { line: Math.max(line, 1), column: line ? col : 1 };
  };
  const span = ([start, end]: readonly number[]): Location => ({
    file,
    start: position(start),
    end: position(end),
  });
  const place = (node: unknown): Location => span((isNode(node) && node.range) || [0, 0]);

  // After the first syntax error, the rest are mostly its echoes.
  const diagnostics: Diagnostic[] = [...tree.errors, ...tree.warnings].slice(0, 1).map(({ pos, code, message }) => ({
    ...span(pos),
    severity: "error",
    message: syntaxMessage(code, message, text),
  }));
  const document = { file, text, tree, diagnostics };
  try {
    const reader = new TreeReader(tree);
    const locate: Locate = (path, onKey) => {
      const { key, value } = reader.find(tree.contents, path);
      // A whole block, or a value left empty, is better marked by its key.
      const isToken = isAlias(value) || (isScalar(value) && value.source !== "");
      return place(key && (onKey || !isToken) ? key : value);
    };
    return { ...document, data: reader.data(tree.contents), locate };
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof RangeError)) throw error;
    const { message, node } =
      error instanceof Refusal
        ? error
        : {
            message: TOO_DEEP,
            node: null,
          };
    if (!diagnostics.length) diagnostics.push({ ...place(node), severity: "error", message });
    return { ...document, data: undefined, locate: () => place(null) };
  }
}

/** The editor asks for the same text many times, and a large case takes a second to parse. */
const recent = new Map<string, SourceDocument>();

/** Treat the result as frozen: it is shared with the next caller who has the same text. */
export function readDocument(file: string, text: string): SourceDocument {
  const known = recent.get(file);
  const document = known?.text === text ? known : parse(file, text);
  recent.delete(file);
  recent.set(file, document);
  for (const oldest of [...recent.keys()].slice(0, -DOCUMENTS_KEPT)) recent.delete(oldest);
  return document;
}
