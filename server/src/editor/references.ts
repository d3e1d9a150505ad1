// Every place where an id is written: in the case, in the studies that use it, and in their tables.
import type { Location, Position } from "vscode-languageserver";
import type { Link } from "../model/view";
import { distinctFiles, identityOf, isSameFile } from "../study/file-identity";
import { linkTo } from "./locations";
import { caseNamedBy, caseOf, definitionsFor, isSame, nameAt, withoutDerating } from "./names";
import { spell, spellKey, type SchemaDocument } from "./schema-document";
import { idsInTables, type Spelling } from "./table-ids";
import type { Workspace } from "./workspace";

export interface Occurrence extends Spelling {
  defines: boolean;
}

/** The YAML and JSON files in which an id means what it does in this file. */
export function documentsSharing(link: Link, file: string, workspace: Workspace): SchemaDocument[] {
  const own = workspace.document(file);
  const isDefinedHere = own?.mentions.some(
    ({ kind, name, defines }) => defines && kind === link.kind && name === link.id,
  );
  const home = caseOf(file, workspace);
  if (own?.isStudy && isDefinedHere) return [own];
  if (!home) return [];
  return distinctFiles([file, home, ...workspace.studiesNaming(home)])
    .flatMap((candidate) => workspace.document(candidate) ?? [])
    .filter((document) => isSameFile(document.file, home) || isSameFile(caseNamedBy(document), home));
}

export function occurrencesOf(link: Link, documents: SchemaDocument[], workspace: Workspace): Occurrence[] {
  const all = documents.flatMap((document): Occurrence[] => [
    ...document.mentions
      .filter(({ kind, name }) => kind === link.kind && withoutDerating(name) === link.id)
      .map(({ name, path, onKey, defines }) => ({
        place: document.source.locate(path, onKey),
        write: (id: string) => (onKey ? spellKey : spell)(id + name.slice(link.id.length), document.file),
        defines,
      })),
    ...idsInTables(document, link, definitionsFor(document.file, workspace), workspace).map((spelling) => ({
      ...spelling,
      defines: false,
    })),
  ]);
  // Aliases, and tables that several studies use, lead to one place more than once.
  const keyOf = ({ file, start }: Occurrence["place"]): string => [identityOf(file), start.line, start.column].join();
  const distinct = new Map(all.map((found) => [keyOf(found.place), found])).values();
  return Array.from(distinct, (found) => ({
    ...found,
    place: { ...found.place, file: workspace.openAs(found.place.file) },
  }));
}

export function references(
  file: string,
  position: Position,
  withDefinition: boolean,
  workspace: Workspace,
): Location[] {
  const name = nameAt(file, position, workspace);
  if (!name) return [];
  const uses = occurrencesOf(name, documentsSharing(name, file, workspace), workspace).filter(
    ({ defines }) => !defines,
  );
  const definitions = withDefinition ? definitionsFor(file, workspace).filter((other) => isSame(other, name)) : [];
  return [...definitions.map((found) => found.locate()), ...uses.map(({ place }) => place)].map(linkTo);
}
