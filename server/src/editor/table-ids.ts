// Where the CSV files of a case or a study name a bus or a component.
import { csvFormatValue } from "d3-dsv";
import { columnKey, readTable, type Column } from "../formats/csv";
import { readOutageTable } from "../formats/outage-table";
import type { Location } from "../model/diagnostic";
import type { Link } from "../model/view";
import { resolveReference } from "../study/sources";
import type { SchemaDocument } from "./schema-document";
import type { Workspace } from "./workspace";

/** A place where an id is written, and the text that would put another there. */
export interface Spelling {
  place: Location;
  write: (id: string) => string;
}

/** Quoted where any of the separators that a table may have would split it. */
const cell = (text: string): string => (/[;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : csvFormatValue(text));

function inOutageTable(file: string, text: string, id: string): Spelling[] {
  const rows = readOutageTable(file, text).value ?? [];
  return rows.filter((row) => row.id === id).map(({ place }) => ({ place: place(), write: cell }));
}

/** A profile's column is named for its bus or generator, perhaps in other letter case and with a unit. */
function inProfile(file: string, text: string, { kind, id }: Link): Spelling[] {
  const isExact = ({ title }: Column): boolean => title === id;
  const isLoose = ({ key }: Column): boolean => [columnKey(id), columnKey(kind + id)].includes(key);
  const table = readTable(file, text, (column) => isExact(column) || isLoose(column)).value;
  const column = table?.columns.find(isExact) ?? table?.columns.find(isLoose);
  if (!table || !column) return [];
  const unit = column.unit && !isExact(column) ? ` (${column.unit})` : "";
  return [{ place: table.place(table.header, column), write: (other) => cell(other + unit) }];
}

export function idsInTables(document: SchemaDocument, link: Link, workspace: Workspace): Spelling[] {
  return document.mentions.flatMap(({ kind, name, path }) => {
    if (kind !== "file") return [];
    const file = resolveReference(document.file, name);
    const text = (): string => workspace.text(file) ?? "";
    if (path.join() === "outages,table") return link.kind === "component" ? inOutageTable(file, text(), link.id) : [];
    const titles = path[0] === "load" ? "bus" : "component";
    return path.at(-1) === "profile" && link.kind === titles ? inProfile(file, text(), link) : [];
  });
}
