// Which columns of an outage table hold the ids and the data, under the user's own headings.
import { greatest } from "d3-array";
import type { OutageData } from "../model/case";
import { columnKey, type Column, type Table } from "./csv";
import { listed, quoted } from "./places";
import type { Limits } from "./schema/fields";
import type { Dimension } from "./units";

export interface Field {
  key: Exclude<keyof OutageData, "repairLaw">;
  /** Its other headings, with the most usual first. */
  names: string[];
  dimension: Dimension;
  limits: Limits;
}

const ID = ["id", "uid", "component", "component id", "name"];
const OTHER_ID = /^(unit|gen|generator|plant|resource|asset|branch|line)(id|uid|name|no|number)?$/;
/** These count partial outages too, so they need not follow from the times. */
const EQUIVALENT = [
  "eford",
  "efor",
  "equivalent forced outage rate",
  "equivalent forced outage rate demand",
  "xeford",
  "ford",
];
const FIELDS: Field[] = [
  {
    key: "failureRate",
    names: ["lambda", "λ", "failures", "failure frequency"],
    dimension: "rate",
    limits: { min: 0 },
  },
  { key: "mttf", names: ["mean time to failure"], dimension: "time", limits: { above: 0 } },
  {
    key: "repairTime",
    names: ["mttr", "mean time to repair", "mean repair time", "repair duration", "outage duration"],
    dimension: "time",
    limits: { above: 0 },
  },
  { key: "repairRate", names: ["mu", "μ"], dimension: "rate", limits: { above: 0 } },
  { key: "forcedOutageRate", names: ["for", "unavailability"], dimension: "share", limits: { min: 0, max: 1 } },
];
const FORCED = FIELDS[4];
export const KEYS = FIELDS.map(({ key }) => key).join(", ");
const UNIT_IN_WORDS = /[ _,]+(?:in )?(h|hrs?|hours|days|weeks)$|[ _,]*((?:\/|per[ _])(?:y|yr|year|h|hour|day))$/i;

/** With any unit that follows the name without brackets, as in `MTTR days`. A bracket may also hold the name. */
function understood(column: Column): Column {
  const title = column.title.slice(0, 200).normalize("NFKC");
  const unit = UNIT_IN_WORDS.exec(title);
  if (unit) {
    const written = unit.slice(1).join("").replace("_", " ").toLowerCase();
    return { ...column, key: columnKey(title.slice(0, unit.index)), unit: written };
  }
  const key = columnKey(title.replace(/[([].*[)\]]/, "")) || column.key;
  const isName = (text = ""): boolean => [...EQUIVALENT, ...FIELDS.flatMap(({ names }) => names)].includes(text);
  return {
    ...column,
    key: key.replace(/(in)?(percent(age)?|pct)/, ""),
    unit: isName(column.unit) ? undefined : column.unit,
  };
}

export function isEquivalentRate({ key }: Column): boolean {
  return EQUIVALENT.map(columnKey).includes(key);
}

export function isOutageHeading(column: Column): boolean {
  const { key } = understood(column);
  const names = [...ID, ...EQUIVALENT, ...FIELDS.flatMap((field) => [field.key, ...field.names])];
  return OTHER_ID.test(key) || names.map(columnKey).includes(key);
}

function dataColumns(table: Table, chosen: Column | undefined): Map<Field, Column> {
  const found = new Map<Field, Column>();
  for (const field of FIELDS) {
    const column = field === FORCED && chosen ? chosen : table.column(field.key, ...field.names);
    if (column && (column !== chosen || field === FORCED)) found.set(field, column);
  }
  const [first, ...others] = found.has(FORCED) ? [] : table.columns.filter(isEquivalentRate);
  if (others.length) {
    const titles = [first, ...others].map(({ title }) => quoted(title));
    const message = `Any of these could be the forced outage rate: ${listed(titles)}. Choose one, as in column: ${titles[0]}.`;
    throw table.fault(table.header, first, message);
  }
  return first ? found.set(FORCED, first) : found;
}

/** The column with the most ids in it. Its heading settles a tie, and decides where it has none. */
function idColumn(table: Table, candidates: Column[], count: (column: Column) => number): Column {
  const headed = table.column(...ID) ?? candidates.find(({ key }) => OTHER_ID.test(key));
  const best = greatest(candidates, count);
  if (headed && (!best || 2 * count(headed) >= count(best))) return headed;
  if (!best || !count(best)) {
    const message = 'No column of this table holds the ids of components. Add one, headed "id".';
    throw table.fault(table.header, undefined, message);
  }
  const differs = (other: Column): boolean =>
    table.rows.some((row) => table.text(row, other) !== table.text(row, best));
  const rival = candidates.find((other) => count(other) === count(best) && differs(other));
  if (!rival) return best;
  const message = `Both ${quoted(best.title)} and ${quoted(rival.title)} hold ids. Choose one, as in column: ${quoted(best.title)}.`;
  throw table.fault(table.header, rival, message);
}

/** `choice` names the column of ids, or else that of the forced outage rate. Throws a `Fault`. */
export function outageColumns(
  written: Table,
  ids: ReadonlySet<string>,
  choice?: string,
): { table: Table; id: Column; data: Map<Field, Column> } {
  const table = written.reshaped([...written.untitled, ...written.columns.map(understood)], written.rows);
  const count = (column: Column): number =>
    new Set(table.rows.map((row) => table.text(row, column)).filter((cell) => ids.has(cell))).size;
  const chosen =
    choice === undefined ? undefined : (table.columns.find(({ title }) => title === choice) ?? table.column(choice));
  if (choice !== undefined && !chosen) {
    const titles = listed(table.columns.map(({ title }) => quoted(title)));
    throw table.fault(table.header, undefined, `This table has no column ${quoted(choice)}. Choose from ${titles}.`);
  }
  const chosenId = chosen && 2 * count(chosen) > table.rows.length && !isEquivalentRate(chosen) ? chosen : undefined;
  const data = dataColumns(table, chosenId ? undefined : chosen);
  const others = [...table.columns, ...table.untitled].filter((column) => ![...data.values()].includes(column));
  const id = chosenId ?? idColumn(table, others, count);
  if (!data.size) throw table.fault(table.header, undefined, `This table has no outage data. Add any of ${KEYS}.`);
  return { table, id, data };
}
