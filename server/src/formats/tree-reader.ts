// A YAML syntax tree as plain data, within limits on its depth and on what its aliases expand to.
import { isAlias, isMap, isNode, isScalar, isSeq, visit } from "yaml";
import type { Alias, Document, Node, Pair, Scalar, YAMLMap } from "yaml";
import type { Path } from "../model/diagnostic";

/** A mapping with more is indexed, so that marking each of its keys does not take quadratic time. */
const FEW_KEYS = 32;
export const MAX_DEPTH = 100;
const MAX_ALIASED_VALUES = 1_000_000;

export class Refusal extends Error {
  constructor(
    message: string,
    readonly node: Node,
  ) {
    super(message);
  }
}

/** Reads a syntax tree, following its aliases and merge keys. */
export class TreeReader {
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
