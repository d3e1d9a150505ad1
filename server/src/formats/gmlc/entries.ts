// The rows of an RTS-GMLC table, read by the titles of its columns.
import type { Place } from "../case-builder";
import { columnKey, readTable, type Column, type Row, type Table } from "../csv";
import { Fault, reporting } from "../places";
import type { Limits } from "../schema/fields";
import type { Dimension } from "../units";

export interface TableText {
  file: string;
  text: string;
}

/** One row, read by the keys of its table's titles. */
export interface Entry<Key extends string> {
  text: (key: Key) => string;
  id: (key: Key) => string;
  number: (key: Key, dimension: Dimension, limits?: Limits) => number;
  /** 0 where the column or the value is absent. */
  optional: (key: Key, dimension: Dimension, limits?: Limits) => number;
  /** As `optional`, for what a DC study can do without: NaN where it is not a number. */
  extra: (key: Key, dimension: Dimension) => number;
  place: Place;
}

export function entriesOf<Key extends string>(
  source: TableText | undefined,
  titles: Record<Key, string>,
): Entry<Key>[] {
  if (!source) return [];
  const known = new Set(Object.values<string>(titles).map(columnKey));
  const { value: table, diagnostics } = readTable(source.file, source.text, ({ key }) => known.has(key));
  if (!table) throw new Fault(diagnostics[0], diagnostics[0].message);
  return table.rows.map(rowReader(table, titles));
}

function rowReader<Key extends string>(table: Table, titles: Record<Key, string>): (row: Row) => Entry<Key> {
  // The tables' own description calls a branch's UID its ID.
  const find = (title: string): Column | undefined => table.column(title, title === "UID" ? "ID" : title);
  const columns = new Map(Object.entries<string>(titles).map(([key, title]) => [key, find(title)]));
  const required = (key: Key): Column => {
    const column = columns.get(key);
    if (!column) throw table.fault(table.header, undefined, `The column "${titles[key]}" is missing. Add it.`);
    return column;
  };
  return (row) => {
    const text = (key: Key): string => (columns.get(key) ? table.text(row, required(key)) : "");
    const number: Entry<Key>["number"] = (key, dimension, limits) =>
      table.number(row, required(key), dimension, limits);
    const optional: Entry<Key>["optional"] = (key, dimension, limits = { min: 0 }) =>
      /^(NA)?$/.test(text(key)) ? 0 : number(key, dimension, limits);
    return {
      text,
      number,
      optional,
      id: (key) => {
        // Data frames write whole numbers as 101.0.
        const id = table.text(row, required(key)).replace(/^(\d+)[.,]0+$/, "$1");
        if (id && id !== "__proto__") return id;
        throw table.fault(row, required(key), `This row has no usable "${titles[key]}". Add one, or remove the row.`);
      },
      extra: (key, dimension) =>
        reporting(() => ({ value: optional(key, dimension, {}), diagnostics: [] })).value ?? NaN,
      place: (key = "id") => table.place(row, columns.get(key) ?? columns.get("id")),
    };
  };
}
