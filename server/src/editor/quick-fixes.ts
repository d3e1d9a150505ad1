import { CodeActionKind, TextEdit, type CodeAction, type Range } from "vscode-languageserver";
import type { Diagnostic } from "../model/diagnostic";
import { FORMAT_VERSION } from "../model/study";
import { squiggleOf } from "./diagnostics";
import { contains, rangeOf, uriOf } from "./locations";
import { definitionsFor } from "./names";
import { isJson, spell, spellKey, type SchemaDocument, type Token } from "./schema-document";
import type { Workspace } from "./workspace";

interface Fault extends Diagnostic {
  range: Range;
  /** Both are absent in a rule table or an imported file. */
  document?: SchemaDocument;
  token?: Token;
}

type Fix = (fault: Fault, workspace: Workspace) => { title: string; edit: TextEdit } | undefined;

const replace: Fix = ({ replacement, range, file, token }) => {
  if (replacement === undefined) return undefined;
  const text = (token?.onKey ? spellKey : spell)(replacement, file);
  return { title: `Change to "${replacement}"`, edit: TextEdit.replace(range, text) };
};

const removeKey: Fix = ({ message, document, token }) => {
  if (!/^Unknown key|conflicts with/.test(message) || !document || !token?.onKey || !token.entry) return undefined;
  const { pair, siblings, flow } = token.entry;
  const [previous, next] = [-1, 1].map((side) => siblings[siblings.indexOf(pair) + side] as typeof pair | undefined);
  const range = document.rangeOf(pair.key, pair.value);
  // What parts it from a neighbour goes too, unless that holds a comment.
  if (flow && next) range.end = document.rangeOf(next.key).start;
  else if (flow && previous) range.start = document.rangeOf(previous.key, previous.value).end;
  else if (previous) {
    range.start.character = 0;
    if (range.end.character > 0) range.end = { line: range.end.line + 1, character: 0 };
  } else if (next) range.end = document.rangeOf(next.key).start;
  return { title: `Remove "${token.path.at(-1)}"`, edit: TextEdit.del(range) };
};

const freeId: Fix = ({ message, file, range, token }, workspace) => {
  if (!/^The id .* is already in use/.test(message) || !token) return undefined;
  const taken = new Set(definitionsFor(file, workspace).map(({ id }) => id));
  const [, stem, digits] = /^(.*?)(\d{0,9})$/s.exec(String(token.value)) as string[];
  let number = Number(digits || 1) + 1;
  while (taken.has(stem + number)) number++;
  return { title: `Change to "${stem + number}"`, edit: TextEdit.replace(range, spell(stem + number, file)) };
};

const addVersion: Fix = ({ message, file, document }) => {
  if (!message.startsWith('"gridrel" is missing') || !document) return undefined;
  const { start } = document.rangeOf(document.source.tree.contents);
  const inside = { ...start, character: start.character + 1 };
  const isFlow = document.lines.getText({ start, end: inside }) === "{";
  const entry = `${isJson(file) ? '"gridrel"' : "gridrel"}: ${FORMAT_VERSION}`;
  const edit = isFlow ? TextEdit.insert(inside, ` ${entry},`) : TextEdit.insert(start, `${entry}\n`);
  return { title: "Add the format version", edit };
};

/** The likeliest remedy first. */
const FIXES = [replace, freeId, addVersion, removeKey];

export function quickFixes(diagnostics: Diagnostic[], selection: Range, workspace: Workspace): CodeAction[] {
  return diagnostics.flatMap((diagnostic) => {
    const range = rangeOf(diagnostic);
    if (!contains(range, selection.start) && !contains(selection, range.start)) return [];
    const document = workspace.document(diagnostic.file);
    const fault = { ...diagnostic, range, document, token: document?.tokenAt(range.start) };
    return FIXES.flatMap((fix) => fix(fault, workspace) ?? []).map(({ title, edit }, i) => ({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [squiggleOf(diagnostic)],
      isPreferred: i === 0,
      edit: { changes: { [uriOf(diagnostic.file)]: [edit] } },
    }));
  });
}
