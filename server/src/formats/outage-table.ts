// Outage data by component id, from CSV.
import type { OutageData } from "../model/case";
import { diagnose, isError, type Diagnostic, type Location, type Parsed } from "../model/diagnostic";
import { HOURS_PER_YEAR } from "../model/quantity";
import { columnKey, MAX_FAULTS, readTable, type Column, type Row, type Table } from "./csv";
import { errorAt, listed, quoted, reporting, warningAt } from "./places";
import type { Limits } from "./schema/fields";
import { checkOutageData } from "./schema/outage";
import type { Dimension } from "./units";

export interface OutageRow {
  id: string;
  /** Empty for a component that the table says never fails. */
  data: OutageData;
  /** Where the id is written. */
  place: () => Location;
}

type Key = Exclude<keyof OutageData, "repairLaw">;
type Figures = Partial<Record<Key, number>>;

interface Field {
  key: Key;
  names: string[];
  dimension: Dimension;
  limits: Limits;
}

const ID = ["id", "uid", "component", "component id", "name"];
const FIELDS: Field[] = [
  { key: "failureRate", names: ["lambda", "λ"], dimension: "rate", limits: { min: 0 } },
  { key: "mttf", names: ["mttf hr", "mean time to failure"], dimension: "time", limits: { above: 0 } },
  { key: "repairTime", names: ["mttr", "mttr hr", "mean time to repair"], dimension: "time", limits: { above: 0 } },
  { key: "repairRate", names: ["mu", "μ"], dimension: "rate", limits: { above: 0 } },
  { key: "forcedOutageRate", names: ["for"], dimension: "share", limits: { min: 0, max: 1 } },
];
const KEYS = FIELDS.map(({ key }) => key).join(", ");
/** How far a rounded forced outage rate may be from the one that the times imply. */
const ROUNDING = 0.05;

export function readOutageTable(file: string, text: string): Parsed<OutageRow[]> {
  const known = new Set([...ID, ...FIELDS.flatMap(({ key, names }) => [key, ...names])].map(columnKey));
  const { value: table, diagnostics } = readTable(file, text, ({ key }) => known.has(key));
  return table ? reporting(() => outageRows(table)) : { diagnostics };
}

function outageRows(table: Table): Parsed<OutageRow[]> {
  const idColumn = table.column(...ID);
  if (!idColumn) throw table.fault(table.header, undefined, 'This table needs a header with a column "id". Add it.');
  const columns = new Map(
    FIELDS.flatMap((field) => {
      const column = table.column(field.key, ...field.names);
      return column ? [[field, column] as const] : [];
    }),
  );
  if (!columns.size) throw table.fault(table.header, undefined, `This table has no outage data. Add any of ${KEYS}.`);

  const diagnostics = unusedColumns(table, [idColumn, ...columns.values()]);
  const seen = new Set<string>();
  const rows: OutageRow[] = [];
  let faults = 0;
  for (const row of table.rows) {
    const id = table.text(row, idColumn);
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
  if (filled.every(([, column]) => Number(table.text(row, column)) === 0)) return { value: {}, diagnostics: [] };
  const data: Figures = Object.fromEntries(
    filled.map(([{ key, dimension, limits }, column]) => [key, table.number(row, column, dimension, limits)]),
  );
  if (repeatsTimes(data)) delete data.forcedOutageRate;
  const diagnostics = checkOutageData(data).map((problem) =>
    diagnose(problem, ([key]) => table.place(row, filled.find(([field]) => field.key === key)?.[1])),
  );
  return { value: data, diagnostics };
}

/** Published tables often give the forced outage rate beside the times that it follows from. */
function repeatsTimes({
  failureRate = NaN,
  mttf,
  repairTime,
  repairRate = NaN,
  forcedOutageRate = NaN,
}: Figures): boolean {
  const up = mttf ?? HOURS_PER_YEAR / failureRate;
  const down = repairTime ?? HOURS_PER_YEAR / repairRate;
  return Math.abs(down / (up + down) - forcedOutageRate) <= ROUNDING * forcedOutageRate;
}
