// Where the tables of a case or a study name a bus or a component.
import { csvFormatValue } from "d3-dsv";
import { columnKey, type Column } from "../formats/csv";
import { readHourly } from "../formats/hourly";
import { readOutageTable, type OutageRow } from "../formats/outage-table";
import { valueAt } from "../formats/schema/validate";
import type { Location, Path } from "../model/diagnostic";
import type { TableChoice } from "../model/table";
import type { Link } from "../model/view";
import { Sources } from "../study/sources";
import { tableText } from "../study/table-text";
import { spell, type SchemaDocument } from "./schema-document";
import type { Workspace } from "./workspace";

/** A place where an id is written, and the text that would put another there. */
export interface Spelling {
  place: Location;
  write: (id: string) => string;
}

/** A table that a document names, by its whole path. */
interface NamedTable extends TableChoice {
  /** The key that names it. */
  path: Path;
  /** The mapping that holds its `column`. */
  choices: Path;
}

export function isHourlyTable(path: Path): boolean {
  return path.includes("profile") || path[0] === "outputs" || path[0] === "failureFactors";
}

/** Quoted where any of the separators that a table may have would split it. */
const cell = (text: string): string => (/[;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : csvFormatValue(text));

function tablesIn({ file, mentions, source }: SchemaDocument, workspace: Workspace): NamedTable[] {
  return mentions.flatMap(({ kind, name, path: written }) => {
    if (kind !== "file") return [];
    const path = written.at(-1) === "file" ? written.slice(0, -1) : written;
    const holderOf = (key: string): Path =>
      path[0] === "load" && valueAt(source.data, ["load", key]) !== undefined ? ["load"] : path;
    const [column, sheet] = ["column", "sheet"].map((key) =>
      (valueAt(source.data, [...holderOf(key), key]) as string | number | undefined)?.toString(),
    );
    return workspace.inYears({ file: name, column, sheet, path, choices: holderOf("column") }, file);
  });
}

export function outageTableOf(study: SchemaDocument | undefined, workspace: Workspace): TableChoice | undefined {
  return study && tablesIn(study, workspace).find(({ path }) => path.join() === "outages,table");
}

function textOf({ file, sheet }: TableChoice, { buffers }: Workspace): string {
  const read = (_: string, sources: Sources): { value: string; diagnostics: [] } => ({
    value: tableText(file, sources, sheet).text,
    diagnostics: [],
  });
  return new Sources(buffers).open(file, read).value ?? "";
}

/** `definitions` tell which column holds the ids. */
export function outageRowsIn(table: TableChoice, definitions: Link[], workspace: Workspace): OutageRow[] {
  const ids = new Set(definitions.filter(({ kind }) => kind === "component").map(({ id }) => id));
  return readOutageTable(table.file, textOf(table, workspace), ids, table.column).value ?? [];
}

/** A profile names its bus or component in a heading or in each row, perhaps in other letter case and with a unit. */
function inProfile(file: string, text: string, { kind, id }: Link): Spelling[] {
  const isExact = ({ title }: Pick<Column, "title">): boolean => title === id;
  const isLoose = ({ key }: Pick<Column, "key">): boolean => [columnKey(id), columnKey(kind + id)].includes(key);
  const found = readHourly(
    file,
    text,
    (column) => isExact(column) || isLoose(column),
    ({ table, series }): Spelling[] => {
      const named = series.find(isExact) ?? series.find(isLoose);
      if (!named) return [];
      const { column, group } = named;
      if (group.column) return group.rows.map((row) => ({ place: table.place(row, group.column), write: cell }));
      const unit = column.unit && !isExact(column) ? ` (${column.unit})` : "";
      return [{ place: table.place(table.header, column), write: (other) => cell(other + unit) }];
    },
  );
  return found.value ?? [];
}

export function idsInTables(
  document: SchemaDocument,
  link: Link,
  definitions: Link[],
  workspace: Workspace,
): Spelling[] {
  return tablesIn(document, workspace).flatMap((table) => {
    const { file, path, column, choices } = table;
    if (path.join() === "outages,table" && link.kind === "component") {
      const rows = outageRowsIn(table, definitions, workspace).filter(({ id }) => id === link.id);
      return rows.map(({ place }) => ({ place: place(), write: cell }));
    }
    if (!isHourlyTable(path) || link.kind !== (path[0] === "load" ? "bus" : "component")) return [];
    const inTable = inProfile(file, textOf(table, workspace), link);
    if (!inTable.length || column !== link.id) return inTable;
    return [
      ...inTable,
      { place: document.source.locate([...choices, "column"]), write: (id) => spell(id, document.file) },
    ];
  });
}
