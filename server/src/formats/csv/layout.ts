// Finds how a table of values in time is laid out: times down or across, and perhaps a row for each time and name.
import { group, max, pairs, rollup } from "d3-array";
import type { Column, Row, Table } from "../csv";
import { clockOf, countDistinct, keyOf, type Clock } from "./clock";
import { bareNumber, isNumber } from "./numbers";
import { readCount, readStamp, stepOfDay } from "./stamps";
import { firstChanges, hasTimeHeading, namesThings, timeColumnsOf, type TimeColumn } from "./time-columns";

/** The rows of one name, such as an area's. A table without names is one group. */
export interface Group {
  name?: string;
  /** Where the name is written. */
  column?: Column;
  rows: Row[];
}

export interface Layout {
  /** With its times running down, and without notes below. */
  table: Table;
  clock?: Clock;
  groups: Group[];
  /** The columns that hold numbers, or are expected to. */
  values: Column[];
  /** The columns of words. */
  labels: Column[];
  /** A column that seems to hold times, in a spelling that is not known. */
  unread?: Column;
}

type IsData = (column: Column) => boolean;

const HOUR_TITLE = /^(h|he|hb|hh|hr|hour( ?ending)?|p|sp|period|t|hora|heure|stunde|uur)?[ ._]?\d/i;
const SUMMARY = /^(grand )?(totals?|sum|average|avg|mean|max(imum)?|min(imum)?|peak):?$/i;
/** AEMO ends a file with this, and the count of its lines. */
const TRAILER = /^end of (report|file|data)$/i;
const NEARLY_ALL = 0.9;

/** A heading without its unit. */
const bare = (title: string): string => title.replace(/ ?[([](%|[kMG]Wh?)[)\]]$/, "");

/** The columns whose headings are the hours or periods of a day, or are dates. */
function timesAcross({ columns }: Table): Column[] {
  const dated = columns.filter(({ title }) => readStamp(bare(title))?.date);
  if (dated.length > 1) return dated;
  // A lone date may head the column of names.
  const clocks = columns.filter((column) => readStamp(bare(column.title)) && column !== dated[0]);
  const counts = columns.filter(({ title }) => HOUR_TITLE.test(title.normalize("NFKC")) && readCount(bare(title)));
  const numbers = counts.map(({ title }) => readCount(bare(title))?.count ?? 0);
  const isCounting =
    numbers[0] <= 1 && pairs(numbers).every(([before, after]) => after - before === 1 || after === before);
  return [clocks, isCounting ? counts : []].find(({ length }) => stepOfDay(length)) ?? [];
}

/** A row for each cell under those columns, which holds the row's other cells, the heading and the value. */
function stacked(table: Table, across: Column[], kept: Column[]): Table {
  const isDates = readStamp(across[0].title)?.date !== undefined;
  const usual = 24 * Math.round(across.length / 24);
  // The columns for a 25th hour are empty or 0 on other days.
  const marked = across.map(({ title }) => (readStamp(bare(title)) ?? readCount(bare(title)))?.isRepeat);
  const isSpare = (i: number): boolean | undefined => (marked.includes(true) ? marked[i] : i >= usual);
  const rowOf = (row: Row, column: Column): Row => ({
    start: row.start,
    cells: [...kept.map((other) => table.text(row, other)), bare(column.title), table.text(row, column)],
    origins: [...kept.map(({ index }) => index), column.index, column.index],
  });
  const isLeftOut = (row: Row, i: number): boolean | undefined =>
    isSpare(i) && !/[1-9]/.test(table.text(row, across[i]));
  const rows = isDates
    ? across.flatMap((column) => table.rows.map((row) => rowOf(row, column)))
    : table.rows.flatMap((row) => across.flatMap((column, i) => (isLeftOut(row, i) ? [] : rowOf(row, column))));
  const heading = isDates ? "date" : /^h(e|our ?end)/i.test(across[0].title) ? "hour ending" : "period";
  const columns = [
    ...kept.map((column, index) => ({ ...column, index })),
    { index: kept.length, title: heading, key: heading.replace(" ", "") },
    { index: kept.length + 1, title: "", key: "", unit: across[0].unit },
  ];
  return table.reshaped(columns, rows, rowOf(table.header, across[0]));
}

/** The table with its times running down. Headings from 1 to 24 may also be the ids of buses. */
function timesDown(table: Table, isData: IsData): Table | undefined {
  const across = timesAcross(table);
  if (!across.length) return undefined;
  const isAcross = new Set(across);
  const others = timeColumnsOf(table, (column) => isAcross.has(column) || isData(column));
  const clock = clockOf(table, others);
  const isTime = (column: Column): boolean => others.some((time) => time.column === column);
  const kept = [...table.untitled, ...table.columns].filter(
    (column) => !isAcross.has(column) && (isTime(column) || !holdsNumbers(table, column) || namesThings(column)),
  );
  if (across.every(isData)) {
    const hasRowForEachDay = clock && !clock.time && countDistinct(table.rows, kept) === table.rows.length;
    if (!hasRowForEachDay) return undefined;
  } else if (clock?.time && hasTimeHeading(clock.time.column) && !readStamp(across[0].title)?.date) return undefined;
  if (readStamp(across[0].title)?.date) return stacked(table, across, kept);
  // Beside the hours of a day, a count numbers the days, unless other columns tell them.
  const isCount = (column: Column): boolean => others.some((time) => time.column === column && time.role === "count");
  const days = clock?.date.length ? [] : kept.filter(isCount).map((column) => ({ ...column, key: "day" }));
  return stacked(table, across, [...days.slice(0, 1), ...kept.filter((column) => !isCount(column))]);
}

function holdsNumbers({ rows }: Table, column: Column): boolean {
  return rows.some(({ cells }) => cells[column.index] && isNumber(cells[column.index]));
}

/** Without the notes and the summaries below the last row that has a time or a number. */
function withoutFooter(table: Table): Table {
  const isFooter = ({ cells }: Row): boolean =>
    SUMMARY.test(cells.find(Boolean) ?? "") ||
    cells.some((cell) => TRAILER.test(cell)) ||
    !cells.some((cell) => readStamp(cell) ?? readCount(cell) ?? Number.isFinite(bareNumber(cell)));
  const end = table.rows.findLastIndex((row) => !isFooter(row)) + 1;
  return end && end < table.rows.length
    ? table.reshaped([...table.untitled, ...table.columns], table.rows.slice(0, end))
    : table;
}

/** The columns that tell apart the rows of one time, if times repeat and any do. */
function namesOf({ rows }: Table, clock: Clock, labels: Column[], numbered: Column[]): Column[] {
  if (!labels.length && !numbered.length) return [];
  const repeats = rollup(
    rows,
    ({ length }) => length,
    (row) => keyOf(row, clock.columns),
  );
  if (repeats.size > NEARLY_ALL * rows.length) return [];
  const most = max(repeats.values()) ?? 0;
  const bySize = (columns: Column[]): Column[] =>
    columns
      .map((column) => ({ column, size: countDistinct(rows, [column]) }))
      .filter(({ size }) => size > 1 && size <= 2 * most)
      .sort((a, b) => b.size - a.size)
      .map(({ column }) => column);
  const names: Column[] = [];
  let distinct = repeats.size;
  for (const column of [...bySize(labels), ...bySize(numbered)]) {
    const more = countDistinct(rows, [...clock.columns, ...names, column]);
    if (more * NEARLY_ALL <= distinct) continue;
    names.push(column);
    distinct = more;
    if (distinct > NEARLY_ALL * rows.length) return names;
  }
  // Hours without dates repeat anyway. With dates, what still repeats is a fault, which each name's rows will show.
  const isDated = clock.time?.role === "instant" || clock.date.some(({ role }) => role === "date" || role === "day");
  return isDated ? names.filter((column) => labels.includes(column)) : [];
}

/** The clock, and the columns that have nothing to do with time. */
function partsOfTime(table: Table, isData: IsData): { clock?: Clock; times: Column[]; rest: Column[] } {
  const found = timeColumnsOf(table, isData);
  // Numbers that merely go up by one may be values.
  const isDoubtful = ({ role, column }: TimeColumn): boolean => role === "count" && !hasTimeHeading(column);
  const isValue = (column: Column): boolean => isData(column) || (column.title !== "" && holdsNumbers(table, column));
  const hasValues = [...table.untitled, ...table.columns].some(
    (column) => !found.some((time) => time.column === column) && isValue(column),
  );
  const candidates = hasValues ? found : found.filter((time, i) => !isDoubtful(time) || i < found.length - 1);
  const clock = clockOf(table, candidates);
  const isTime = (time: TimeColumn): boolean =>
    !isDoubtful(time) || time.column.index === 0 || (clock?.columns.includes(time.column) ?? false);
  const times = candidates.filter(isTime).map(({ column }) => column);
  return { clock, times, rest: table.columns.filter((column) => !times.includes(column)) };
}

function groupsOf({ rows }: Table, names: Column[]): Group[] {
  if (!names.length) return [{ rows }];
  const byName = group(rows, (row) => keyOf(row, names).replaceAll("\n", " "));
  return Array.from(byName, ([name, own]) => ({ name, column: names[0], rows: own }));
}

function unreadTimes({ rows }: Table, times: Column[], labels: Column[]): Column | undefined {
  const hasFields = (column: Column): boolean =>
    firstChanges(rows, column).filter((cell) => /\d\D+\d/.test(cell.slice(0, 80))).length > 2;
  return times.find(({ key }) => /date|time|hour/.test(key)) ?? [...times, ...labels].find(hasFields);
}

/** `isData` tells the columns that are known to hold values, and so never time. */
export function layoutOf(written: Table, isData: IsData): Layout {
  const shortened = withoutFooter(written);
  // Without times, a last row of words may be an hour whose values are missing.
  const trimmed = shortened === written || timeColumnsOf(shortened, isData).length ? shortened : written;
  const restacked = timesDown(trimmed, isData);
  const table = restacked ?? trimmed;
  const stack = restacked?.untitled.at(-1);
  const { clock, times, rest } = partsOfTime(table, (column) => column === stack || isData(column));

  const numbers = rest.filter((column) => isData(column) || holdsNumbers(table, column));
  const labels = rest.filter((column) => !numbers.includes(column));
  const last = stack ?? numbers.at(-1);
  const mayName = (column: Column): boolean =>
    !isData(column) &&
    numbers.length > (stack ? 0 : 1) &&
    (column !== last || namesThings(column)) &&
    firstChanges(table.rows, column).every((cell) => /^\d+$/.test(cell));
  const names = clock ? namesOf(table, clock, labels, numbers.filter(mayName)) : [];
  const values = stack ? [stack] : numbers.filter((column) => !names.includes(column));
  const unread = clock ? undefined : unreadTimes(table, times, labels);
  return { table, clock, groups: groupsOf(table, names), values, labels, unread };
}
