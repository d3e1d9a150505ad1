// When each row is, as its table writes it.
import { cumsum, max, pairs, rollup } from "d3-array";
import type { Column, Row, Table } from "../csv";
import { quoted, type Fault } from "../places";
import { isInUtc, keyOf, senseOf, type Clock } from "./clock";
import { calendarOf } from "./dates";
import { falls, timesOfCounts, withParts, type Times } from "./periods";
import { MINUTES_PER_DAY, readCount, stepOfDay, type Sense, type Stamp } from "./stamps";
import { remembering, type TimeColumn } from "./time-columns";

export interface Moment {
  row: Row;
  /** Since 1970, or from any start where there are no dates. */
  day: number;
  /** Since midnight, and beyond 24 hours on a day of 25. */
  minute: number;
  /** Minutes ahead of UTC, where every row has it. */
  offset?: number;
  isRepeat?: boolean;
}

export const timeOf = ({ day, minute, offset = 0 }: Moment): number => day * MINUTES_PER_DAY + minute - offset;

export interface Moments extends Omit<Times, "minutes"> {
  /** In the order of the rows, or in its reverse where the newest came first. */
  moments: Moment[];
  /** How much of the date is known. */
  dates: "whole" | "yearless" | "none";
}

type Days = Pick<Moments, "dates"> & { days: number[] };

/** A month or a week with fewer rows than this has no row for each hour. */
const LEAST_HOURS = 23;

export function tooFarApart(table: Table, row: Row, column: Column, step: string): Fault {
  return table.fault(row, column, `These rows are ${step} apart. Give a value for each hour, or for shorter steps.`);
}

class MomentReader {
  readonly countIn = remembering(readCount);

  constructor(
    private readonly table: Table,
    private readonly rows: Row[],
  ) {}

  /** Throws a `Fault` at the first cell that `read` makes nothing of. */
  private cells<T>({ column }: TimeColumn, read: (cell: string) => T | undefined, carriesOn = false): T[] {
    let above = "";
    let known: T | undefined;
    return this.rows.map((row) => {
      const cell = this.table.text(row, column);
      const value = cell === above || (carriesOn && !cell) ? known : read(cell);
      if (value === undefined) {
        const like = above ? ` like ${quoted(above)}` : "";
        const message = `Expected a time${like}, not ${quoted(cell)}. Mend this row, or remove it.`;
        throw this.table.fault(row, column, message);
      }
      above = cell || above;
      known = value;
      return value;
    });
  }

  stamps(time: TimeColumn): Stamp[] {
    const read = (cell: string): Stamp | undefined => {
      const stamp = time.read(cell);
      return time.role === "clock" || stamp?.date ? stamp : undefined;
    };
    // A merged cell holds its date in the first of its rows only.
    const stamps = this.cells(time, read, time.role === "date");
    // In 2024-01-08 05:00-06:00, what looks like an offset may be the end of a range.
    const lengths = new Set(
      stamps.map(({ minute = 0, offset = NaN }) => (MINUTES_PER_DAY - offset - minute) % MINUTES_PER_DAY),
    );
    const isRange =
      stamps.length > 1 && lengths.size === 1 && stamps.some(({ offset }) => offset !== stamps[0].offset && offset);
    return isRange ? stamps.map((stamp) => ({ ...stamp, offset: undefined, sense: "start" })) : stamps;
  }

  counts(time: TimeColumn): number[] {
    return this.cells(time, (cell) => this.countIn(cell)?.count, time.role !== "count" && time.role !== "minute");
  }

  days(stamps: Stamp[], column: Column): Days {
    const dates = stamps.map(({ date = "" }) => date);
    const calendar = calendarOf(dates);
    const days = dates.map((date) => calendar.days.get(date) ?? NaN);
    const at = days.findIndex(Number.isNaN);
    if (at < 0) return { days, dates: calendar.hasYear ? "whole" : "yearless" };
    const message = `There is no date ${quoted(dates[at])}, with the day and the month in the order of the other rows. Mend it.`;
    throw this.table.fault(this.rows[at], column, message);
  }

  /** Undefined where the columns do not tell the day. */
  daysFrom(parts: TimeColumn[]): Days | undefined {
    const [date, year, month, day] = ["date", "year", "month", "day"].map((role) =>
      parts.find((part) => part.role === role),
    );
    if (date) return this.days(this.stamps(date), date.column);
    if (!day) return undefined;
    const numbers = this.counts(day);
    if (!month || numbers.some((number) => number < 1 || number > 31))
      return { days: runningDays(numbers), dates: "none" };
    const months = this.cells(month, (cell) => cell.replace(/[.,]0*$/, "") || undefined, true);
    const years = year ? this.counts(year) : [];
    let stamp: Stamp = {};
    const stamps = numbers.map((number, i) => {
      const isSameDay = number === numbers[i - 1] && months[i] === months[i - 1] && years[i] === years[i - 1];
      if (!isSameDay) stamp = { date: `${years[i] >= 1000 ? `${years[i]}/` : ""}${months[i]}/${number}` };
      return stamp;
    });
    return this.days(stamps, day.column);
  }
}

/** Days of the week or of the month start again, and these go on. */
function runningDays(numbers: number[]): number[] {
  if (falls(numbers)) return numbers;
  const steps = pairs(numbers, (before, after) => (after < before ? 1 : after - before));
  return [0, ...cumsum(steps)];
}

function ofInstants(reader: MomentReader, rows: Row[], time: TimeColumn, utc?: TimeColumn): Moments {
  const stamps = reader.stamps(time);
  const { days, dates } = reader.days(stamps, time.column);
  const universal = utc && ofInstants(reader, rows, utc).moments;
  const isZoned = stamps.every(({ offset }) => offset !== undefined);
  const moments = stamps.map(({ minute = 0, offset, isRepeat }, i): Moment => {
    const ahead = universal && (days[i] - universal[i].day) * MINUTES_PER_DAY + minute - universal[i].minute;
    return {
      row: rows[i],
      day: days[i],
      minute,
      isRepeat,
      offset: ahead ?? (isZoned ? offset : isInUtc(time) ? 0 : undefined),
    };
  });
  return { moments, dates, sense: senseOfStamps(time, stamps) };
}

function senseOfStamps(time: TimeColumn, stamps: Stamp[]): Sense | undefined {
  if (stamps[0].sense === "start") return "start";
  return senseOf(time) ?? (stamps.some(({ sense }) => sense === "end") ? "end" : undefined);
}

/** For times without dates: a day begins wherever they start again, or else a week, a month or a year does. */
function inTurn(moments: Moment[], calendar: TimeColumn[]): Moment[] {
  const columns = calendar.map(({ column }) => column);
  const rising = falls(moments.map(({ minute }) => minute)) ? moments.toReversed() : moments;
  let start = 0;
  return rising.map((moment, i) => {
    const before = rising[Math.max(i - 1, 0)];
    const isDaily = before.minute <= MINUTES_PER_DAY + 60;
    if (
      moment.minute < before.minute - MINUTES_PER_DAY / 2 &&
      (isDaily || keyOf(moment.row, columns) !== keyOf(before.row, columns))
    ) {
      start += isDaily ? 1 : Math.ceil(before.minute / MINUTES_PER_DAY);
    }
    return { ...moment, day: start };
  });
}

/** For dates without times: where a date has a row for each hour, they are taken in turn. */
function byPosition(table: Table, rows: Row[], days: number[], column: Column): Times {
  const sizes = rollup(
    days,
    ({ length }) => length,
    (day) => day,
  );
  const most = max(sizes.values()) ?? 0;
  if (most === 1) return { minutes: days.map(() => 0) };
  if (stepOfDay(most) !== 60 || pairs(days).some(([before, after]) => after < before)) {
    const message = `A date has up to ${most} rows, and nothing tells their times. Add a column with the hour or the time of day.`;
    throw table.fault(rows[0], column, message);
  }
  // The first day may begin late.
  let hour = sizes.size > 1 ? Math.max(24 - (sizes.get(days[0]) ?? 0), 0) : 0;
  const minutes = days.map((day, i) => {
    if (i > 0) hour = day === days[i - 1] ? hour + 1 : 0;
    return 60 * hour;
  });
  return { minutes, sense: "start", isNumbered: true };
}

/** Undefined where the clock turns out only to label the rows, as a month does. Throws a `Fault`. */
export function momentsOf(table: Table, rows: Row[], { date, time, part, utc, columns }: Clock): Moments | undefined {
  const reader = new MomentReader(table, rows);
  if (time?.role === "instant") return ofInstants(reader, rows, time, utc);
  const { days, dates = "none" } = reader.daysFrom(date) ?? {};
  const stamps = time?.role === "clock" ? reader.stamps(time) : undefined;
  let times: Times | undefined;
  if (time && stamps) times = { minutes: stamps.map(({ minute = 0 }) => minute), sense: senseOfStamps(time, stamps) };
  else if (time) times = timesOfCounts(time, reader.counts(time), days);
  if (times && part) times = withParts(times, part, reader.counts(part));
  times ??= days && byPosition(table, rows, days, columns[0]);
  if (!times) {
    const { role, column } = date[date.length - 1];
    const changes = pairs(rows).filter(([before, after]) => keyOf(before, columns) !== keyOf(after, columns));
    if (rows.length >= LEAST_HOURS * changes.length) return undefined;
    throw tooFarApart(table, changes[0][1], column, role === "weekday" ? "a day" : `a ${role}`);
  }
  const offset = time && isInUtc(time) ? 0 : undefined;
  const moments = times.minutes.map((minute, i): Moment => {
    const isRepeat = stamps ? stamps[i].isRepeat : time && reader.countIn(table.text(rows[i], time.column))?.isRepeat;
    return { row: rows[i], day: days?.[i] ?? 0, minute, offset, isRepeat };
  });
  return { ...times, dates, moments: days ? moments : inTurn(moments, date) };
}
