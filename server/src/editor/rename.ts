import path from "node:path";
import type { Position, Range, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { label } from "../formats/schema/fields";
import { isWorkbook } from "../formats/workbook";
import { linkTo } from "./locations";
import { definitionsFor, isSame, nameAt, type Name } from "./names";
import { documentsSharing, occurrencesOf, type Occurrence } from "./references";
import { refuse } from "./requests";
import type { SchemaDocument } from "./schema-document";
import type { Workspace } from "./workspace";

function renameable(
  file: string,
  position: Position,
  workspace: Workspace,
): { name: Name; documents: SchemaDocument[]; occurrences: Occurrence[] } {
  const name = nameAt(file, position, workspace) ?? refuse("Only the id of a bus or a component can be renamed.");
  const documents = documentsSharing(name, file, workspace);
  const broken = documents.find(({ source }) => source.diagnostics.length > 0);
  if (broken)
    refuse(`${path.basename(broken.file)} has a syntax error, which may hide a use of the id. Mend it first.`);
  const occurrences = occurrencesOf(name, documents, workspace);
  if (!occurrences.some(({ defines }) => defines)) {
    refuse(`"${name.id}" is not defined in YAML or JSON. To rename an imported id, import its case first.`);
  }
  const workbook = occurrences.find(({ place }) => isWorkbook(place.file))?.place;
  if (workbook) {
    refuse(
      `"${name.id}" is also in row ${workbook.start.line} of ${path.basename(workbook.file)}, which cannot be edited here. Rename it by hand, or save that table as CSV.`,
    );
  }
  return { name, documents, occurrences };
}

export function prepareRename(
  file: string,
  position: Position,
  workspace: Workspace,
): { range: Range; placeholder: string } {
  const { name } = renameable(file, position, workspace);
  return { range: name.range, placeholder: name.id };
}

export function rename(file: string, position: Position, wanted: string, workspace: Workspace): WorkspaceEdit {
  const { name, documents, occurrences } = renameable(file, position, workspace);
  const id = wanted.trim();
  if (!label.safeParse(id).success) refuse("This name cannot be used. Choose another.");
  const link = { kind: name.kind, id };
  const isTaken = documents.some((document) =>
    definitionsFor(document.file, workspace).some((other) => isSame(other, link)),
  );
  if (isTaken && id !== name.id) refuse(`The id "${id}" is already in use. Choose another.`);

  const changes: Record<string, TextEdit[]> = {};
  for (const { place, write } of occurrences) {
    const { uri, range } = linkTo(place);
    // An alias follows its anchor.
    const isAlias = workspace.document(place.file)?.lines.getText(range).startsWith("*");
    if (!isAlias) (changes[uri] ??= []).push({ range, newText: write(id) });
  }
  return { changes };
}
