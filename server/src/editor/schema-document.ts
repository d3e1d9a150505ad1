// A case or a study in YAML or JSON, seen through its schema.
import type { Position, Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { isMap, isNode, isScalar, isSeq, type Node, type Pair } from "yaml";
import type * as z from "zod";
import { readDocument, type SourceDocument } from "../formats/document";
import { caseSchema } from "../formats/schema/case";
import { valueAt } from "../formats/schema/validate";
import { childForms, formsOf, mentionsIn, type Mention } from "../formats/schema/walk";
import type { Path } from "../model/diagnostic";
import { kindOf } from "../study/file-kind";
import { studySchema } from "../study/schema";

/** A value, and the forms that the schema allows it. */
export interface Step {
  path: Path;
  value: unknown;
  forms: z.core.$ZodType[];
}

/** The token under a cursor. */
export interface Token extends Step {
  /** The values that hold it, innermost first. */
  parents: Step[];
  onKey: boolean;
  range: Range;
  /** The key and value that it is one of, and their mapping. */
  entry?: { pair: Pair; siblings: Pair[]; flow: boolean };
}

export const isJson = (file: string): boolean => /\.json$/i.test(file);

/** An id, a key or a measure, quoted only where the file's language needs it. */
export function spell(text: string, file: string): string {
  const isPlain = isJson(file)
    ? /^(0|[1-9]\d{0,14})$/.test(text)
    : /^\w([\w ./%-]*[\w%])?$/.test(text) && !/^(null|true|false)$/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}

/** A key in JSON is quoted even when it is a number. */
export function spellKey(text: string, file: string): string {
  return isJson(file) ? JSON.stringify(text) : spell(text, file);
}

export class SchemaDocument {
  readonly source: SourceDocument;
  readonly isStudy: boolean;
  readonly lines: TextDocument;
  private knownMentions?: Mention[];

  constructor(
    readonly file: string,
    text: string,
  ) {
    this.source = readDocument(file, text);
    this.isStudy = kindOf(file, text) !== "case";
    this.lines = TextDocument.create(file, "", 0, text);
  }

  get mentions(): Mention[] {
    return (this.knownMentions ??= mentionsIn(this.schema, this.source.data));
  }

  /** The names of a study's weather years, whether or not it has errors. */
  get years(): string[] {
    const years = valueAt(this.source.data, ["weatherYears"]);
    if (typeof years !== "object" || years === null) return [];
    return Array.isArray(years) ? years.map(String) : Object.keys(years);
  }

  rangeOf(...nodes: unknown[]): Range {
    const ranges = nodes.flatMap((node) => (isNode(node) && node.range ? [node.range] : []));
    return { start: this.lines.positionAt(ranges[0]?.[0] ?? 0), end: this.lines.positionAt(ranges.at(-1)?.[1] ?? 0) };
  }

  tokenAt(position: Position): Token | undefined {
    const offset = this.lines.offsetAt(position);
    const covers = (node: unknown): node is Node =>
      isNode(node) && !!node.range && node.range[0] <= offset && offset <= node.range[1];

    const { data, tree } = this.source;
    const trail: Step[] = [{ path: [], value: data, forms: formsOf(this.schema, data) }];
    const enter = (step: string | number): void => {
      const value = valueAt(trail[0].value, [step]);
      trail.unshift({ path: [...trail[0].path, step], value, forms: childForms(trail[0].forms, step, value) });
    };

    let node: unknown = tree.contents;
    let entry: Token["entry"];
    // A block ends where the next begins, so the last one that covers the cursor is the one meant.
    while (isMap(node) || isSeq(node)) {
      if (isSeq(node)) {
        const index = node.items.findLastIndex(covers);
        if (index < 0) return undefined;
        enter(index);
        [node, entry] = [node.items[index], undefined];
      } else {
        const pair = node.items.findLast(({ key, value }) => covers(key) || covers(value));
        if (!pair || !isScalar(pair.key)) return undefined;
        enter(pair.key.source ?? String(pair.key.value));
        entry = { pair, siblings: node.items, flow: node.flow ?? false };
        node = covers(pair.key) ? pair.key : pair.value;
      }
    }
    if (!covers(node)) return undefined;
    const [own, ...parents] = trail;
    return { ...own, parents, entry, onKey: node === entry?.pair.key, range: this.rangeOf(node) };
  }

  private get schema(): z.ZodType {
    return this.isStudy ? studySchema : caseSchema;
  }
}
