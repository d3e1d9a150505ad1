// Which of a table's columns tell time, and what part of it.
import { extent, max, mode, pairs, rollup } from "d3-array";
import type { Column, Row, Table } from "../csv";
import { calendarOf } from "./dates";
import { bareNumber } from "./numbers";
import { MINUTES_PER_DAY, readCount, readStamp, stampOfEpoch, stampOfNumber, stepOfDay, type Stamp } from "./stamps";

/** An `instant` has a date and a time of day. A `count` numbers hours or periods. A `label` places no row in time. */
export type Role =
  "instant" | "date" | "clock" | "year" | "month" | "week" | "weekday" | "day" | "count" | "minute" | "label";

export interface TimeColumn {
  column: Column;
  role: Role;
  /** Reads a cell of an instant, a date or a clock. */
  read: (cell: string) => Stamp | undefined;
}

const SAMPLE = 60;
const MOST = 0.8;
const QUALIFIERS = [
  "utc|gmt|local|start|end|ending|beginning|begin|from|to|index|number|num|no|nr|id|stamp|name|type",
  "settlement|trading|delivery|operating|oper|opr|market|calendar|data|of(the)?(hour|day|week|month|year)",
].join("|");
const heading = (words: string): RegExp => new RegExp(`^(${QUALIFIERS})*(${words})(${QUALIFIERS})*$`);
const HOUR = heading("hours?|hrs?|h|he|hb|stunde|heures?|hora|ora|uur|godzina|時|時刻|时");
const HEADINGS: [Role, RegExp][] = [
  ["count", HOUR],
  ["count", heading("t|(time)?(period|step|interval|slot)|sp|half(hour)?|hh|quarter(hour)?|periodo|snapshot")],
  ["count", heading("date|(date)?time|stamp|utc|local|start|end|datum|zeit|fecha|unix|epoch|sec(ond)?s?")],
  ["minute", heading("min(ute|uto)?s?|分")],
  ["day", heading("days?|dy|dd|doy|tag|jour|d[ií]a|giorno|dag|日")],
  ["week", heading("weeks?|wk|woche|semaine|semana")],
  ["month", heading("months?|mo|mon|mm|monat|mois|m[eê]s|mese|maand|月")],
  ["year", heading("years?|yr|yyyy|jahr|ann[eé]e|a[nñ]n?o|jaar|年")],
  ["weekday", heading("weekday|dow")],
  ["label", heading("season|index|timezone|dst(flag)?|repeatedhour(flag)?")],
];
const NAMED: [Role, RegExp][] = [
  ["weekday", /^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?$/i],
  ["month", /^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(r?uary|ch|il|e|y|ust|t|(t?em|o)ber)?$/i],
  ["label", /^(week(day|end)|holiday|winter|spring|summer|autumn|fall)$/i],
];
const NAMING =
  /(^|[^a-z])(\w{0,20}id|zone|area|bus|node|region|unit|feeder|site|meter|station|plant|code|name|scenario|no\.?)$/i;
/** The most that a part of a time can be. */
const HIGHEST: Partial<Record<Role, number>> = { year: 2200, day: 366, count: 300 };

/** Whether numbers under this heading would name something, such as an area. */
export function namesThings({ title }: Column): boolean {
  return NAMING.test(title.slice(-40));
}

export function namesHours({ key }: Column): boolean {
  return HOUR.test(key);
}

function roleByHeading({ key }: Column): Role | undefined {
  return HEADINGS.find(([, pattern]) => pattern.test(key))?.[0];
}

/** For finding the header, before any values are known. */
export function hasTimeHeading(column: Column): boolean {
  return roleByHeading(column) !== undefined;
}

/** A column's first cells, without those that are empty or repeat the one above. */
export function firstChanges(rows: Row[], { index }: Column): string[] {
  const cells: string[] = [];
  for (let i = 0; i < rows.length && cells.length < SAMPLE; i++) {
    const cell = rows[i].cells[index];
    if (cell && cell !== cells.at(-1)) cells.push(cell);
  }
  return cells;
}

function roleOfStamps(stamps: Stamp[]): Role {
  if (!stamps[0].date) return "clock";
  // A spreadsheet may give each date the time 00:00.
  return stamps.some(({ minute }) => minute) ? "instant" : "date";
}

/** A load of 45,000 MW could be a spreadsheet's date, but would not go on in even steps. */
function keepsTime(stamps: Stamp[]): boolean {
  const { days } = calendarOf(stamps.map(({ date = "" }) => date));
  const times = stamps.map(({ date = "", minute = 0 }) => (days.get(date) ?? NaN) * MINUTES_PER_DAY + minute);
  const steps = pairs(times, (before, after) => Math.abs(after - before));
  const usual = mode(steps) ?? 0;
  const isEven = steps.filter((step) => step === usual).length >= Math.max(MOST * steps.length, 2);
  return isEven && usual > 0 && usual <= MINUTES_PER_DAY;
}

function stampsInNumbers(column: Column, cells: string[]): TimeColumn | undefined {
  const numbers = cells.map(bareNumber);
  const isHourCount = namesHours(column) && numbers.every((number) => Number.isInteger(number) && number < 1e7);
  // From 2030, a Unix time may spell a date too.
  const toStamp =
    numbers.length > 1 && numbers.every((number) => !(number % 60) && number < 1e10) ? stampOfEpoch : stampOfNumber;
  const stamps = numbers.map(toStamp).filter((stamp) => stamp !== undefined);
  if (isHourCount || stamps.length < MOST * cells.length) return undefined;
  const spellsDates =
    cells.length > 1 &&
    stamps.length === cells.length &&
    stamps.every(({ offset }, i) => offset === undefined && numbers[i] > 1e7);
  if (!hasTimeHeading(column) && !spellsDates && !keepsTime(stamps)) return undefined;
  return { column, role: roleOfStamps(stamps), read: (cell) => toStamp(bareNumber(cell)) };
}

/** Whether they go up or down by one, but for starting again. */
function counts(column: Column, cells: string[]): boolean {
  const numbers = cells.map((cell) => readCount(cell)?.count ?? NaN);
  const steps = pairs(numbers, (before, after) => after - before);
  const byOne = Math.max(...[1, -1].map((sense) => steps.filter((step) => step === sense).length));
  const restarts = pairs(numbers).filter(
    ([before, after]) => Math.min(before, after) <= 1 && Math.abs(after - before) > 1,
  );
  const isFromOne = numbers.some((number) => number <= 1);
  const isCounting = byOne >= Math.max(2, steps.length / 2) && byOne + restarts.length >= MOST * steps.length;
  return isCounting && (isFromOne || column.index === 0 || byOne >= SAMPLE / 2);
}

/** Whether they number the hours or periods of a day, in any order, each about as often as the others. */
function fillsDays(column: Column, cells: string[], rows: Row[]): boolean {
  if (!cells.every((cell) => /^\d{1,3}$/.test(cell))) return false;
  const tally = rollup(
    rows,
    ({ length }) => length,
    (row) => Number(row.cells[column.index]),
  );
  const [first = 0, last = 0] = extent(tally.keys());
  const isEven = (max(tally.values()) ?? 0) <= (1.2 * rows.length) / tally.size + 2;
  return first <= 1 && last - first < tally.size && stepOfDay(tally.size) !== undefined && isEven;
}

/** "HE" and "Min" may head the load of Hesse and the least load, too. */
function fitsHeading(column: Column, role: Role, cells: string[]): boolean {
  const numbers = cells.map((cell) => readCount(cell)?.count ?? NaN);
  const steps = pairs(numbers, (before, after) => after - before);
  const isEven = steps.length > 1 && steps.filter((step) => step === steps[0]).length >= MOST * steps.length;
  const areSmall = numbers.every(
    (number) => Number.isNaN(number) || (Number.isInteger(number) && number <= (HIGHEST[role] ?? 60)),
  );
  return column.key.length > 3 || column.index === 0 || areSmall || isEven;
}

/** Whatever the heading. The first column may number the rows even under "No." or "id". */
function isCount(column: Column, cells: string[], rows: Row[]): boolean {
  const numbersRows = (): boolean =>
    column.index === 0 && new Set(rows.map((row) => row.cells[0])).size === rows.length;
  const isName = (namesThings(column) && !numbersRows()) || /^(?!h|t|p|sp)\p{L}/iu.test(cells[0]);
  return !isName && (counts(column, cells) || fillsDays(column, cells, rows));
}

/** A table with a row for each time and name has each stamp many times. */
export function remembering<T>(read: (cell: string) => T): (cell: string) => T {
  const known = new Map<string, T>();
  return (cell) => known.get(cell) ?? (known.set(cell, read(cell)).get(cell) as T);
}

function clockWithin(cell: string): Stamp | undefined {
  return readStamp(/(?<!\d)\d\d?:\d\d(:\d\d)?( ?[ap]m)?/i.exec(cell)?.[0] ?? "");
}

function timeColumn(column: Column, rows: Row[]): TimeColumn | undefined {
  const cells = firstChanges(rows, column);
  if (!cells.length) return undefined;
  const as = (role: Role): TimeColumn => ({ column, role, read: remembering(readStamp) });
  const stamps = cells.map(readStamp).filter((stamp) => stamp !== undefined);
  if (2 * stamps.length >= cells.length) return as(roleOfStamps(stamps));
  const numbered = stampsInNumbers(column, cells);
  if (numbered) return numbered;
  // Whatever else a stamp says, rows less than an hour apart must not pass for hours.
  const clocks = cells.map(clockWithin);
  if (clocks.every(Boolean) && new Set(clocks.map((clock) => (clock?.minute ?? 0) % 60)).size > 1) {
    return { column, role: "clock", read: clockWithin };
  }
  const role = roleByHeading(column);
  if (role && readCount(cells[0])) return fitsHeading(column, role, cells) ? as(role) : undefined;
  const named = NAMED.find(([, pattern]) => cells.every((cell) => pattern.test(cell)))?.[0];
  if (named ?? role) return as(named ?? (role === "month" ? role : "label"));
  return isCount(column, cells, rows) ? as("count") : undefined;
}

/** Under headings in another language: a column of years, with the month and the day beside it in either order. */
function datesByValue(table: Table, columns: Column[]): TimeColumn[] {
  const within = (column: Column | undefined, least: number, most: number): boolean =>
    column !== undefined &&
    table.rows.every((row) => {
      const number = bareNumber(table.text(row, column));
      return Number.isInteger(number) && number >= least && number <= most;
    });
  const valuesIn = (column: Column): number => new Set(table.rows.map((row) => table.text(row, column))).size;
  for (const [i, year] of columns.slice(0, 6).entries()) {
    if (!within(year, 1950, 2100) || valuesIn(year) > 2 + table.rows.length / 300) continue;
    const beside = [columns.slice(i + 1, i + 3), columns.slice(Math.max(i - 2, 0), i).reverse()].find(
      ([one, other]) => within(one, 1, 31) && within(other, 1, 31),
    );
    if (!beside) continue;
    const [month, day] =
      within(beside[0], 1, 12) && valuesIn(beside[0]) <= valuesIn(beside[1]) ? beside : beside.toReversed();
    const roles = ["year", "month", "day"] as const;
    return [year, month, day].map((column, at) => ({ column, role: roles[at], read: readStamp }));
  }
  return [];
}

/** `isData` tells the columns that the caller knows to hold something else. */
export function timeColumnsOf(table: Table, isData: (column: Column) => boolean): TimeColumn[] {
  const columns = [...table.untitled, ...table.columns].filter((column) => !isData(column));
  columns.sort((a, b) => a.index - b.index);
  const found = columns.flatMap((column) => timeColumn(column, table.rows) ?? []);
  const hasDates = found.some(({ role }) => role === "instant" || role === "date" || role === "month");
  const dates = hasDates ? [] : datesByValue(table, columns);
  return [...dates, ...found.filter(({ column }) => !dates.some((part) => part.column === column))];
}
