// Times of day that are written as numbers: hours, settlement periods, minutes, 1430.
import { max, min, mode, pairs, sum } from "d3-array";
import { senseOf } from "./clock";
import { MINUTES_PER_DAY, stepOfDay, type Sense } from "./stamps";
import { namesHours, type TimeColumn } from "./time-columns";

export interface Times {
  /** Since midnight, for each row. */
  minutes: number[];
  sense?: Sense;
  /** Whether the rows are numbered within their days. */
  isNumbered?: boolean;
}

const MINUTES_IN = new Map(Object.entries({ s: 1 / 60, sec: 1 / 60, min: 1, d: MINUTES_PER_DAY }));
/** A day in more blocks than this is more likely a day of hours with some missing. */
const MAX_BLOCKS = 12;

/** Whether they go down more often than up. */
export function falls(values: number[]): boolean {
  return sum(pairs(values, (before, after) => Math.sign(after - before))) < 0;
}

/** The usual last number of a day, or without days, of a run of numbers that starts again. */
function lastOfDay(counts: number[], days: number[] | undefined): number {
  const byDay = new Map<number, number>();
  days?.forEach((day, i) => byDay.set(day, Math.max(byDay.get(day) ?? 0, counts[i])));
  const rising = falls(counts) ? counts.toReversed() : counts;
  const lasts = days ? [...byDay.values()] : rising.filter((count, i) => rising[i + 1] < count);
  // Of two days, one may be cut short.
  return (lasts.length > 2 ? mode(lasts) : max(lasts)) ?? 0;
}

/** Such as 0, 30, 100, 130. */
function areDigits(counts: number[]): boolean {
  const last = max(counts) ?? 0;
  return last >= 100 && last <= 2400 && counts.every((count) => count % 100 < 60 && count % 5 === 0);
}

/** The minutes in one of a column's units, where it measures time and does not number periods. */
function unitOf(time: TimeColumn, counts: number[]): number | undefined {
  const { role, column } = time;
  const named = role === "minute" ? 1 : MINUTES_IN.get(column.unit ?? column.key.slice(0, 3));
  if (named !== undefined || counts.every(Number.isInteger)) return named;
  // A spreadsheet's time of day is a fraction of the day.
  return !namesHours(column) && counts.length > 5 && counts.every((count) => count <= 1) ? MINUTES_PER_DAY : 60;
}

/** The step at which so many periods fill a day. A count that never starts again is of hours, unless its heading says not. */
function stepOf({ column }: TimeColumn, periods: number, hasSeveralDays: boolean): number {
  const isHours = namesHours(column);
  const filling = isHours && !hasSeveralDays ? undefined : stepOfDay(periods);
  if (filling) return filling;
  if (hasSeveralDays && !isHours && periods <= MAX_BLOCKS) return Math.round(MINUTES_PER_DAY / periods);
  return /half|^hh$|^settlementperiod$/.test(column.key) ? 30 : column.key.includes("quarter") ? 15 : 60;
}

/** `days` are the rows', where other columns tell them. Undefined for a running count, which then adds nothing. */
export function timesOfCounts(time: TimeColumn, counts: number[], days: number[] | undefined): Times | undefined {
  const [first = 0, last = 0] = [min(counts), max(counts)];
  const unit = unitOf(time, counts);
  if (unit !== undefined || areDigits(counts)) {
    const minutesOf = (count: number): number =>
      unit ? Math.round(count * unit) : count - 40 * Math.floor(count / 100);
    const isEnd = first > 0 && minutesOf(last) === MINUTES_PER_DAY;
    return { minutes: counts.map(minutesOf), sense: senseOf(time) ?? (isEnd ? "end" : undefined) };
  }
  const isRunning = pairs(counts).every(([before, after]) => after > before);
  const hasSeveralDays = days ? days.some((day) => day !== days[0]) : !isRunning && lastOfDay(counts, days) > 0;
  if (days && hasSeveralDays && isRunning) return undefined;
  const base = Math.min(first, senseOf(time) === "start" ? 0 : 1);
  const step = stepOf(time, lastOfDay(counts, days) + 1 - base, hasSeveralDays);
  // The period numbered 1 ends one step after midnight.
  return { minutes: counts.map((count) => count * step), sense: base ? "end" : "start", isNumbered: true };
}

/** Hours with a column of minutes or of intervals beside them. */
export function withParts(hours: Times, { role }: TimeColumn, counts: number[]): Times {
  const [first = 0, last = 0] = [min(counts), max(counts)];
  const starts = hours.minutes.map((minute) => (hours.sense === "end" ? minute - 60 : minute));
  const timed = (step: number, sense?: Sense): Times => ({
    ...hours,
    sense,
    minutes: starts.map((start, i) => start + Math.round(counts[i] * step)),
  });
  if (role === "minute") return timed(1, last === 60 ? "end" : undefined);
  return first > 0 ? timed(60 / last, "end") : timed(60 / (last + 1), "start");
}
