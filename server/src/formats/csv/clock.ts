// Chooses the columns that together tell when each row is.
import { greatest } from "d3-array";
import type { Column, Row, Table } from "../csv";
import { readCount, type Sense } from "./stamps";
import { firstChanges, hasTimeHeading, namesHours, type Role, type TimeColumn } from "./time-columns";

export interface Clock {
  /** All that are read. */
  columns: Column[];
  /** One column of dates, or those of the year, month and day that the table has. Beside an instant, the local date. */
  date: TimeColumn[];
  /** An instant, a time of day or a count. */
  time?: TimeColumn;
  /** The minute or the interval within the hour. */
  part?: TimeColumn;
  /** The same instants in UTC, where `time` is local. */
  utc?: TimeColumn;
}

const UTC = /(?<![a-z])(utc|gmt)(?![a-z]| ?[-+] ?\d)/;
const END = /\b(end|ending|he|to|until|bis|fin)\b|hourending|(interval|time)end|^endtime/;
const START = /\b(start|starting|begin|beginning|hb|from|von)\b|starttime|hourbeginning/;
const OF_RECORD = /updat|publi|creat|issu|modif|chang|evaluat/i;
const MAX_HOURS_IN_DAY = 25;
const INTERVALS_IN_HOUR = [2, 4, 6, 12];

const wordsOf = ({ title }: Column): string => title.replace(/(?<=[a-z])(?=[A-Z])|_/g, " ").toLowerCase();

export function senseOf({ column }: TimeColumn): Sense | undefined {
  return START.test(wordsOf(column)) ? "start" : END.test(wordsOf(column)) ? "end" : undefined;
}

export function isInUtc({ column }: TimeColumn): boolean {
  return UTC.test(wordsOf(column));
}

/** What some columns hold in a row, as one text. */
export function keyOf({ cells }: Row, columns: Column[]): string {
  return columns.map(({ index }) => cells[index]).join("\n");
}

export function countDistinct(rows: Row[], columns: Column[]): number {
  return new Set(rows.map((row) => keyOf(row, columns))).size;
}

function clockFrom(parts: Omit<Clock, "columns">): Clock {
  const { date, time, part, utc } = parts;
  return { ...parts, columns: [...date, time, part, utc].flatMap((used) => used?.column ?? []) };
}

/** Of those that change often, starts go before ends, and local time before UTC, because its days are the ones that people live by. */
function fromInstants(instants: TimeColumn[], date: TimeColumn[], rows: Row[]): Clock {
  const offsetOf = (time: TimeColumn): number | undefined => time.read(firstChanges(rows, time.column)[0])?.offset;
  const isZoned = (time: TimeColumn): boolean => isInUtc(time) || offsetOf(time) === 0;
  const changesIn = ({ column }: TimeColumn): number => firstChanges(rows, column).length;
  const most = Math.max(...instants.map(changesIn));
  const rank = (time: TimeColumn): number =>
    (2 * changesIn(time) > most ? 4 : 0) + (senseOf(time) === "end" ? 0 : 2) + (isZoned(time) ? 0 : 1);
  const time = greatest(instants, rank) as TimeColumn;
  if (isZoned(time)) return clockFrom({ date, time });
  return clockFrom({
    date: offsetOf(time) === undefined ? [] : date,
    time,
    utc: instants.find((other) => isZoned(other) && senseOf(other) === senseOf(time)),
  });
}

function fromParts(found: TimeColumn[], date: TimeColumn[], rows: Row[]): Clock {
  const all = (role: Role): TimeColumn[] => found.filter((time) => time.role === role);
  const numbersIn = ({ column }: TimeColumn): number[] =>
    firstChanges(rows, column).map((cell) => readCount(cell)?.count ?? 0);
  const lowest = (count: TimeColumn): number => Math.min(...numbersIn(count));
  const highest = (count: TimeColumn): number => Math.max(...numbersIn(count));
  // A running number of the rows says least.
  const isRunning = ({ column }: TimeColumn): boolean => countDistinct(rows, [column]) === rows.length;
  const rank = (count: TimeColumn): number =>
    (namesHours(count.column) ? 4 : hasTimeHeading(count.column) ? 2 : 0) + (isRunning(count) ? 0 : 1);
  const counts = all("count").toSorted((a, b) => rank(b) - rank(a));
  const clocks = all("clock");
  const time = clocks.find((clock) => senseOf(clock) !== "end") ?? clocks.at(0) ?? counts.at(0) ?? all("minute").at(0);
  if (!time) return clockFrom({ date });
  const isPart = (other: TimeColumn): boolean =>
    (other.role === "minute" || INTERVALS_IN_HOUR.includes(highest(other) + (lowest(other) ? 0 : 1))) &&
    countDistinct(rows, [time.column, other.column]) > countDistinct(rows, [time.column]);
  const part = [...all("minute"), ...counts].find(isPart);
  // The periods of a day say more than the hours beside them.
  const isPeriod = (other: TimeColumn): boolean =>
    hasTimeHeading(other.column) && highest(other) > MAX_HOURS_IN_DAY && !isRunning(other);
  const period = part || time.role !== "count" ? undefined : counts.find(isPeriod);
  return clockFrom({ date, time: period ?? time, part });
}

/** Undefined where no column places the rows in time. */
export function clockOf({ rows }: Table, columns: TimeColumn[]): Clock | undefined {
  const ofEvents = columns.filter(({ column }) => !OF_RECORD.test(column.title));
  const found = ofEvents.length ? ofEvents : columns;
  const first = (role: Role): TimeColumn[] => found.filter((time) => time.role === role).slice(0, 1);
  const dates = found.filter(({ role }) => role === "date");
  const date = greatest(dates, ({ column }) => firstChanges(rows, column).length);
  const calendar = date ? [date] : (["year", "month", "week", "weekday", "day"] as const).flatMap(first);
  const parted = fromParts(found, calendar, rows);
  const instants = found.filter(({ role }) => role === "instant");
  if (!instants.length) return parted.columns.length ? parted : undefined;
  const whole = fromInstants(instants, date ? [date] : [], rows);
  // Such as the time at which a forecast was made, beside the date and the hour that it is for.
  const isAside =
    calendar.length &&
    2 * countDistinct(rows, whole.columns) <= countDistinct(rows, parted.columns) &&
    parted.time &&
    hasTimeHeading(parted.time.column);
  return isAside ? parted : whole;
}
