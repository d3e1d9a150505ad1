// The day and the time of day of each hour of a period.
import { pairs, range } from "d3-array";
import type { LoadModel } from "../../model/study";

const MS_PER_DAY = 86_400_000;
const LEAP_YEAR_HOURS = 8784;
/** Clocks change at about this hour. */
const CLOCK_CHANGE = 2;
/** A period without dates that has this many days is taken to begin on 1 January, as the test systems' do. */
const YEAR_DAYS = 364;

export interface Day {
  /** Its first hour in the period. */
  start: number;
  /** The time on the clock, from 0 to 23, at which each of its hours begins. */
  clock: number[];
  /** Such as "14 Dec", or "Day 3" without a calendar. */
  name: string;
  /** Such as "December". Absent without a calendar. */
  month?: string;
}

const formatOf = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" });

export const formatClock = (hour: number): string => `${String(hour).padStart(2, "0")}:00`;

export function isTakenFromJanuary({ start }: LoadModel, hours: number): boolean {
  return start === undefined && hours >= 24 * YEAR_DAYS;
}

/** In days since 1970. */
function firstDateOf(load: LoadModel, hours: number, starts: number[]): number | undefined {
  if (load.start === undefined) {
    return isTakenFromJanuary(load, hours) ? Date.UTC(hours === LEAP_YEAR_HOURS ? 2000 : 2001) / MS_PER_DAY : undefined;
  }
  // The stamps may be in UTC and the days local. At noon both have the same date.
  const hour = load.start / 60;
  return starts.length > 1 ? Math.floor((hour + starts[1] + 12) / 24) - 1 : Math.floor(hour / 24);
}

/** `hours` may be more than the load has, as when another weather year is longer. */
export function calendarOf(load: LoadModel, hours: number): Day[] {
  const known = (load.dayStarts ?? [0]).filter((start) => start < hours);
  const starts = [...known, ...range(known[known.length - 1] + 24, hours, 24)];
  const first = firstDateOf(load, hours, starts);
  const [dates, months] = [formatOf({ day: "numeric", month: "short" }), formatOf({ month: "long" })];
  return pairs([...starts, hours]).map(([start, end], day) => {
    const clockAt = (hour: number): number => {
      if (starts.length === 1) return ((Math.floor((load.start ?? 0) / 60 + hour) % 24) + 24) % 24;
      // A day that begins late, or whose clocks change, still ends at midnight.
      const isFromStart = end === hours || (day > 0 && hour - start < CLOCK_CHANGE);
      return isFromStart ? hour - start : Math.max(24 - (end - hour), 0);
    };
    const date = first === undefined ? undefined : (first + day) * MS_PER_DAY;
    return {
      start,
      clock: range(start, end).map(clockAt),
      name: date === undefined ? `Day ${day + 1}` : dates.format(date),
      month: date === undefined ? undefined : months.format(date),
    };
  });
}
