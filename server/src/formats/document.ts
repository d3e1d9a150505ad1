// YAML and JSON text as plain data, with the way back from each value to its place.
import { isAlias, isNode, isScalar, LineCounter, parseDocument, type Document } from "yaml";
import type { Diagnostic, Locate, Location, Position } from "../model/diagnostic";
import { afterNumberEdit, type NumberPlace } from "./edited-number";
import { withoutComments, withoutFence } from "./pasted-text";
import { withSlipsNamed } from "./punctuation";
import { MAX_DEPTH, Refusal, TreeReader } from "./tree-reader";

const DOCUMENTS_KEPT = 4;

const TOO_DEEP = `Nesting is limited to ${MAX_DEPTH} levels. Flatten it.`;
const LIKELY_CAUSES: [RegExp, string][] = [
  [/^```/m, "Remove the ``` lines, and all that is outside them."],
  [/(^|[:-])\u00a0/m, "The file has no-break spaces, as text copied from a page does: replace them with plain ones."],
  [/^[ \t]*\/[/*]/m, "Remove the // or /* comments: YAML's start with #."],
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
  /** The one number in which it differs from the text before it. */
  edited?: NumberPlace;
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
  const bare = withoutFence(text);
  const tree = parseDocument(schema === "json" ? withoutComments(bare) : bare, {
    lineCounter,
    schema,
    uniqueKeys: false,
    prettyErrors: false,
  });
  const position = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { line: Math.max(line, 1), column: line ? col : 1 };
  };
  const span = ([start, end]: readonly number[]): Location => ({ file, start: position(start), end: position(end) });
  const place = (node: unknown): Location => span((isNode(node) && node.range) || [0, 0]);

  // After the first syntax error, the rest are mostly its echoes.
  const faults: Diagnostic[] = [...tree.errors, ...tree.warnings].slice(0, 1).map(({ pos, code, message }) => ({
    ...span(pos),
    severity: "error",
    message: syntaxMessage(code, message, text),
  }));
  const diagnostics = withSlipsNamed(faults, file, text, true);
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
    const { message, node } = error instanceof Refusal ? error : { message: TOO_DEEP, node: null };
    if (!diagnostics.length) diagnostics.push({ ...place(node), severity: "error", message });
    return { ...document, data: undefined, locate: () => place(null) };
  }
}

/** The editor asks for the same text many times, and a large case takes a second to parse. */
const recent = new Map<string, SourceDocument>();

function keep(document: SourceDocument): SourceDocument {
  recent.delete(document.file);
  recent.set(document.file, document);
  for (const oldest of [...recent.keys()].slice(0, -DOCUMENTS_KEPT)) recent.delete(oldest);
  return document;
}

/** Treat the result as frozen: it is shared with the next caller who has the same text. */
export function readDocument(file: string, text: string): SourceDocument {
  const known = recent.get(file);
  if (known?.text === text) return keep(known);
  const patched = known && !known.diagnostics.length && afterNumberEdit(known, text);
  return keep(patched ? unparsed({ file, text, diagnostics: [], ...patched }) : parse(file, text));
}

/** The part of a document that can be sent to another thread. */
export type DocumentData = Pick<SourceDocument, "file" | "text" | "data" | "diagnostics">;

/** The text is parsed only if a place in it is asked for. */
function unparsed(read: DocumentData & Pick<SourceDocument, "edited">): SourceDocument {
  let own: SourceDocument | undefined;
  const parsed = (): SourceDocument => (own ??= parse(read.file, read.text));
  return {
    ...read,
    get tree() {
      return parsed().tree;
    },
    locate: (path, onKey) => parsed().locate(path, onKey),
  };
}

/** Takes over what another thread has read. */
export function adoptDocument(read: DocumentData): void {
  keep(unparsed(read));
}
