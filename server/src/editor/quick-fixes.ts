// No fix deletes what the user wrote, or guesses between two meanings. Such faults get advice in their message.
import { CodeActionKind, TextEdit, type CodeAction, type Range } from "vscode-languageserver";
import type { Diagnostic, DiagnosticCode } from "../model/diagnostic";
import { FORMAT_VERSION } from "../model/study";
import { squiggleOf } from "./diagnostics";
import { contains, rangeOf, uriOf } from "./locations";
import { definitionsFor, mentionOf } from "./names";
import { isJson, spell, spellKey, type SchemaDocument, type Token } from "./schema-document";
import type { Workspace } from "./workspace";

interface Fault extends Diagnostic {
  range: Range;
  /** Both are absent in a rule table or an imported file. */
  document?: SchemaDocument;
  token?: Token;
}

type Fix = (fault: Fault, workspace: Workspace) => { title: string; edit: TextEdit } | undefined;

const replace: Fix = ({ replacement, range, file, document, token }) => {
  // In a table, a separator would move the row's values to other columns.
  if (replacement === undefined || (!document && /[,;|"\t]/.test(replacement))) return undefined;
  const text = document ? (token?.onKey ? spellKey : spell)(replacement, file) : replacement;
  return { title: `Change to "${replacement}"`, edit: TextEdit.replace(range, text) };
};

const punctuate: Fix = ({ replacement, range }) =>
  replacement === undefined
    ? undefined
    : { title: `Change to "${replacement}"`, edit: TextEdit.replace(range, replacement) };

/** Whatever names the id goes on meaning the first to have it. A bus would lose its branches, so it gets no fix. */
const freeId: Fix = ({ file, range, token }, workspace) => {
  if (!token || mentionOf(token)?.kind !== "component") return undefined;
  const taken = new Set(definitionsFor(file, workspace).map(({ id }) => id));
  const [, stem, digits] = /^(.*?)(\d{0,9})$/s.exec(String(token.value)) as string[];
  let number = Number(digits || 1) + 1;
  while (taken.has(stem + number)) number++;
  return { title: `Change to "${stem + number}"`, edit: TextEdit.replace(range, spell(stem + number, file)) };
};

const addVersion: Fix = ({ file, document }) => {
  if (!document) return undefined;
  const { start } = document.rangeOf(document.source.tree.contents);
  const inside = { ...start, character: start.character + 1 };
  const isFlow = document.lines.getText({ start, end: inside }) === "{";
  const entry = `${isJson(file) ? '"gridrel"' : "gridrel"}: ${FORMAT_VERSION}`;
  const edit = isFlow ? TextEdit.insert(inside, ` ${entry},`) : TextEdit.insert(start, `${entry}\n`);
  return { title: "Add the format version", edit };
};

const FIXES: Record<DiagnosticCode, Fix> = {
  "unknown-key": replace,
  "missing-version": addVersion,
  "duplicate-id": freeId,
  punctuation: punctuate,
};

export function quickFixes(diagnostics: Diagnostic[], selection: Range, workspace: Workspace): CodeAction[] {
  return diagnostics.flatMap((diagnostic) => {
    const range = rangeOf(diagnostic);
    if (!contains(range, selection.start) && !contains(selection, range.start)) return [];
    const document = workspace.document(diagnostic.file);
    const fault = { ...diagnostic, range, document, token: document?.tokenAt(range.start) };
    const fix = (diagnostic.code ? FIXES[diagnostic.code] : replace)(fault, workspace);
    if (!fix) return [];
    return {
      title: fix.title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [squiggleOf(diagnostic)],
      isPreferred: true,
      edit: { changes: { [uriOf(diagnostic.file)]: [fix.edit] } },
    };
  });
}
