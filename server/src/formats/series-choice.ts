// Which of an hourly table's series is meant.
import { greatest, sum } from "d3-array";
import { columnKey, type Column } from "./csv";
import { isNumber } from "./csv/numbers";
import type { HourlyTable, Series } from "./hourly";
import { listed, quoted } from "./places";

const MAX_LISTED = 40;
/** How far a rounded total may be from the sum of its parts. */
const ROUNDING = 0.005;
const OTHER_QUANTITY = /price|temp(erature)?\b|\brrp\b|\blmp\b|frequency|humidity|[$€£°]|\/[kM]Wh|\b[kM]var\b/i;
const OTHER_UNIT = /^(kv|hz)$/;
const CODE = /(\b|_|pt)id$|code$/i;

export const isNamed = ({ key }: Pick<Column, "key">, names: string[]): boolean =>
  names.some((name) => columnKey(name) === key);

/** What `column` must say to choose this series from among these. */
export function labelOf({ title, column, group }: Series, among: Series[]): string {
  if (group.name === undefined || among.every((other) => other.column === column)) return title;
  return `${title} ${column.title}`;
}

function listOf(series: Series[]): string {
  const list = (names: string[]): string => listed([...new Set(names)].map(quoted), MAX_LISTED);
  const titles = list(series.map(({ title }) => title));
  return labelOf(series[0], series) === series[0].title
    ? titles
    : `${titles}, each with ${list(series.map(({ column }) => column.title))}`;
}

/** Those that `wanted` names: by a heading, by a name in the rows, or by a name and then a heading. */
export function seriesNamed(table: HourlyTable, wanted: string): Series[] {
  const key = columnKey(wanted);
  const isHeading = ({ title, key: short }: Column, text: string): boolean =>
    text === short || text === columnKey(title);
  const isLabel = ({ group }: Series): boolean =>
    table.layout.labels.some((label) => group.rows.every((row) => table.table.text(row, label) === wanted));
  const tests = [
    ({ title, column }: Series): boolean => title === wanted || column.title === wanted,
    (series: Series): boolean => series.key === key || isHeading(series.column, key),
    (series: Series): boolean => key.startsWith(series.key) && isHeading(series.column, key.slice(series.key.length)),
    isLabel,
  ];
  for (const test of tests) if (table.series.some(test)) return table.series.filter(test);
  const choices = table.series.some(({ title }) => title) ? `Choose from ${listOf(table.series)}.` : 'Remove "column".';
  throw table.fault(undefined, `This table has no column ${quoted(wanted)}. ${choices}`);
}

function isSomethingElse({ column: { title, unit = "", index }, group: { rows } }: Series): boolean {
  const isCode = CODE.test(title) && rows.every(({ cells }) => cells[index] === rows[0].cells[index]);
  return isCode || OTHER_QUANTITY.test(`${title} ${unit}`) || OTHER_UNIT.test(unit);
}

/** Those under one of the usual `names`, or else those that are not plainly something else, such as a price. */
export function likeliest(series: Series[], names: string[]): Series[] {
  const usual = names.map((name) =>
    series.filter(({ column }) => isNamed(column, [name]) || columnKey(column.title) === columnKey(name)),
  );
  const possible = series.filter((one) => one.unit ?? !isSomethingElse(one));
  // Where the rows say what is measured, the heading need not.
  const bare = series.filter(({ column, group }) => group.column && /^(value|[kmg]wh?)$/.test(column.key));
  return [...usual, bare].find(({ length }) => length) ?? (possible.length ? possible : series);
}

/** An example is often copied as it stands, so it should not be a forecast or one zone of many. */
function aptness({ title, column, unit }: Series): number {
  const has = (word: RegExp): number => (word.test(`${title} ${column.title}`) ? 1 : 0);
  return (unit ? 1 : 0) + has(/actual/i) + has(/total|system/i) + has(/demand|load/i) - 3 * has(/forecast/i);
}

/** The only one of the series. Throws a `Fault` that lists them if there are several. `what` is such as "the load". */
export function onlyOne(table: HourlyTable, series: Series[], what: string, header: string): Series {
  const { columns } = table.table;
  const isHeaderless = columns.every(({ title }) => isNumber(title) || /^\d{8}/.test(title));
  if (!series.length || (isHeaderless && columns.length)) {
    throw table.fault(table.series.at(-1), `This profile needs a header with ${header}. Add it, or rename a column.`);
  }
  if (series.length === 1) return series[0];
  const twin = series.find(
    (one, i) => i > 0 && one.title === series[0].title && one.column.key === series[0].column.key,
  );
  if (twin) throw table.fault(twin, `${quoted(twin.column.title)} is given twice. Remove one.`);
  const example = JSON.stringify(labelOf(greatest(series, aptness) ?? series[0], series));
  throw table.fault(
    series[0],
    `Any of these could be ${what}: ${listOf(series)}. Choose one, as in column: ${example}.`,
  );
}

/** Whether a series is the sum of others in every hour. */
export function isTotal(total: Float64Array, parts: Float64Array[]): boolean {
  return total.every(
    (value, hour) =>
      Math.abs(sum(parts, (part) => part[hour]) - value) <= ROUNDING * value + (value > 50 ? parts.length / 2 : 0),
  );
}
