// Outage data by component id, from a table.
import type { OutageData } from "../model/case";
import { diagnose, isError, type Diagnostic, type Location, type Parsed, type Problem } from "../model/diagnostic";
import { HOURS_PER_YEAR } from "../model/quantity";
import { MAX_FAULTS, readTable, type Column, type Row, type Table } from "./csv";
import { isEquivalentRate, isOutageHeading, KEYS, outageColumns, type Field } from "./outage-columns";
import { errorAt, listed, quoted, reporting, warningAt } from "./places";
import { checkOutageData, followsFrom } from "./schema/outage";

export interface OutageRow {
  id: string;
  /** Empty for a component that the table says never fails. */
  data: OutageData;
  /** Where the id is written. */
  place: () => Location;
}

type Figures = Partial<Record<Field["key"], number>>;

/** `ids` are the case's. `column` names the column of ids, or that of the forced outage rate. */
export function readOutageTable(
  file: string,
  text: string,
  ids: ReadonlySet<string>,
  column?: string,
): Parsed<OutageRow[]> {
  const { value: table, diagnostics } = readTable(file, text, isOutageHeading);
  return table ? reporting(() => outageRows(outageColumns(table, ids, column), ids)) : { diagnostics };
}

function outageRows(
  { table, id: idColumn, data: columns }: ReturnType<typeof outageColumns>,
  ids: ReadonlySet<string>,
): Parsed<OutageRow[]> {
  const diagnostics = unusedColumns(table, [idColumn, ...columns.values()]);
  if (!table.rows.length)
    diagnostics.push(warningAt(table.place(table.header), "This table has no rows. Add one for each component."));
  const seen = new Set<string>();
  const rows: OutageRow[] = [];
  let faults = 0;
  for (const row of table.rows) {
    const cell = table.text(row, idColumn);
    // Text from a web page has spaces that only look like spaces.
    const id = ids.has(cell) ? cell : cell.replace(/[\u00a0\u202f]/g, " ");
    const place = (): Location => table.place(row, idColumn);
    const { value: data, diagnostics: found } = reporting(() => outageData(table, row, columns));
    if (!id) found.push(errorAt(place(), "This row has no id. Add it, or remove the row."));
    else if (seen.has(id)) found.push(errorAt(place(), `${quoted(id)} has a row already. Remove one.`));
    seen.add(id);
    diagnostics.push(...found);
    if (data) rows.push({ id, data, place });
    if (found.some(isError) && ++faults === MAX_FAULTS) break;
  }
  return { value: faults ? undefined : rows, diagnostics };
}

function unusedColumns(table: Table, used: Column[]): Diagnostic[] {
  const unused = table.columns.filter((column) => !used.includes(column));
  if (!unused.length) return [];
  const message = `These columns are not read: ${listed(unused.map(({ title }) => quoted(title)))}. Outage data goes under ${KEYS}.`;
  return [warningAt(table.place(table.header, unused[0]), message)];
}

/** It has no value for a row of empty cells, which is left to the defaults. */
function outageData(table: Table, row: Row, columns: Map<Field, Column>): Parsed<OutageData> {
  const filled = [...columns].filter(([, column]) => table.text(row, column));
  if (!filled.length) return { diagnostics: [] };
  if (filled.every(([, column]) => /^0[.,]?0* ?%?$/.test(table.text(row, column))))
    return { value: {}, diagnostics: [] };
  const data: Figures = Object.fromEntries(
    filled.map(([field, column]) => [field.key, figureIn(table, row, field, column)]),
  );
  if (repeatsTimes(data)) delete data.forcedOutageRate;
  const problems: Problem[] = [];
  const hasTimes = (data.failureRate ?? data.mttf) !== undefined && data.forcedOutageRate !== undefined;
  if (hasTimes && filled.some(([, column]) => isEquivalentRate(column))) {
    delete data.forcedOutageRate;
    const message =
      "This rate does not follow from the times beside it, and those are used. To use it instead, remove the failure data.";
    problems.push({ path: ["forcedOutageRate"], severity: "warning", message });
  }
  const diagnostics = [...problems, ...checkOutageData(data)].map((problem) =>
    diagnose(problem, ([key]) => table.place(row, filled.find(([field]) => field.key === key)?.[1])),
  );
  return { value: data, diagnostics };
}

function figureIn(table: Table, row: Row, { dimension, limits }: Field, column: Column): number {
  const read = table.read(row, column, dimension, limits);
  if ("value" in read) return read.value;
  const mayBePercent = dimension === "share" && "value" in table.read(row, { ...column, unit: "%" }, dimension, limits);
  throw table.fault(
    row,
    column,
    read.fault + (mayBePercent ? ' If the column is in per cent, add "(%)" to its name.' : ""),
  );
}

/** Published tables often give the forced outage rate beside the times that it follows from. */
function repeatsTimes({
  failureRate = NaN,
  mttf,
  repairTime,
  repairRate = NaN,
  forcedOutageRate = NaN,
}: Figures): boolean {
  return followsFrom(forcedOutageRate, mttf ?? HOURS_PER_YEAR / failureRate, repairTime ?? HOURS_PER_YEAR / repairRate);
}
