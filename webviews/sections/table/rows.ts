// Which rows a table shows, in what order, and what they were in the baseline.
import type { Cell, Table } from "../../../server/src/model/view";
import { hasChanged } from "../../../server/src/views/change";
import { centreOf, formatCell, isValue } from "../../../server/src/views/figures";

/** Columns go by their labels, so that a query still holds when a run adds a column. */
export interface Query {
  search: string;
  filters: [column: string, wanted: string][];
  sort?: { column: string; descending: boolean };
}

const compareNames = new Intl.Collator("en", { numeric: true }).compare;

function namesIn(cell: Cell): string[] {
  if (Array.isArray(cell)) return cell.map(({ id }) => id);
  return cell === null || cell === "" ? [] : [formatCell(cell)];
}

export function choicesIn({ rows }: Table, column: number): string[] {
  return [...new Set(rows.flatMap((row) => namesIn(row[column])))].sort(compareNames);
}

function contains(cell: Cell, text: string): boolean {
  return namesIn(cell).some((name) => name.toLowerCase().includes(text.toLowerCase()));
}

/** A whole name matches only itself, so that G1 does not find G12. Other text matches any part of a name. */
function filtered(rows: Cell[][], column: number, wanted: string): Cell[][] {
  const exact = rows.filter((row) => namesIn(row[column]).includes(wanted));
  return exact.length > 0 ? exact : rows.filter((row) => contains(row[column], wanted));
}

function sorted(rows: Cell[][], column: number, descending: boolean): Cell[][] {
  const sign = descending ? -1 : 1;
  const keyed = rows.map((row) => {
    const cell = row[column];
    return { row, key: isValue(cell) ? centreOf(cell) : formatCell(cell) };
  });
  keyed.sort(({ key: a }, { key: b }) => {
    if (typeof a === "number") return typeof b === "number" ? sign * (a - b) : -1;
    // Rows without a figure come last either way.
    return typeof b === "number" ? 1 : sign * compareNames(a, b);
  });
  return keyed.map(({ row }) => row);
}

export function rowsMatching(table: Table, { search, filters, sort }: Query): Cell[][] {
  const columnOf = (wanted?: string): number => table.columns.findIndex(({ label }) => label === wanted);
  let rows = table.rows;
  for (const [label, wanted] of filters) {
    if (!wanted || columnOf(label) < 0) continue;
    const kept = new Set(filtered(table.rows, columnOf(label), wanted));
    rows = rows.filter((row) => kept.has(row));
  }
  for (const word of search.split(/[\s,]+/).filter(Boolean)) {
    rows = rows.filter((row) => row.some((cell) => !isValue(cell) && contains(cell, word)));
  }
  return sort && columnOf(sort.column) >= 0 ? sorted(rows, columnOf(sort.column), sort.descending) : rows;
}

/** Each row's cells in the baseline, in this table's columns. Rows go by the fewest first cells that tell them apart. */
export function baselineRows(table: Table, baseline: Table): Map<Cell[], Cell[] | undefined> {
  const places = table.columns.map(({ label, unit }) =>
    baseline.columns.findIndex((column) => column.label === label && column.unit === unit),
  );
  // A first column that only numbers the rows says nothing of which row is which.
  const isRank = table.rows.every((row, i) => row[0] === i + 1) && table.rows.some((row) => !isValue(row[1] ?? 0));
  // Nor is a change in it a share of anything.
  const rearranged = baseline.rows.map((row) =>
    places.map((place, i) => (isRank && i === 0 ? null : (row[place] ?? null))),
  );
  const first = table.outageColumn ?? (isRank ? 1 : 0);
  let last = first;
  const keyOf = (row: Cell[]): string => JSON.stringify(row.slice(first, last + 1).map((cell) => namesIn(cell).sort()));
  while (last < places.length - 1 && new Set(table.rows.map(keyOf)).size < table.rows.length) last++;
  const byKey = new Map(rearranged.map((row) => [keyOf(row), row]));
  return new Map(table.rows.map((row) => [row, byKey.get(keyOf(row))]));
}

/** Whether each column has a figure that differs from the baseline. */
export function changedColumns({ columns, rows }: Table, before: Map<Cell[], Cell[] | undefined>): boolean[] {
  return columns.map((_, i) =>
    rows.some((row) => {
      const [now, then = null] = [row[i], before.get(row)?.[i]];
      return isValue(now) && isValue(then) && hasChanged(then, now);
    }),
  );
}
