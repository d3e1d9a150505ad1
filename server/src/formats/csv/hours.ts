// Gathers a table's rows into whole hours.
import { pairs, range, sum } from "d3-array";
import type { Diagnostic } from "../../model/diagnostic";
import type { Column, Row, Table } from "../csv";
import { warningAt } from "../places";
import type { Clock } from "./clock";
import { isMissing } from "./header";
import { tooFarApart } from "./moments";
import { MINUTES_PER_DAY } from "./stamps";
import { inWords, type Timeline } from "./timeline";

/** In minutes since 1970, by the table's own clock. */
export interface Start {
  minute: number;
  /** Minutes ahead of UTC, where the table tells. */
  offset?: number;
  /** The first stamp, where it is an hour's end or may be one. */
  end?: number;
}

export interface Hours {
  /** In order of time. */
  rows: Row[];
  /** Where each hour begins among the rows, and where the last one ends. */
  bounds: number[];
  /** The minutes between rows, and again wherever that changes. */
  steps: number[];
  start?: Start;
  /** The hours at which calendar days start. */
  dayStarts?: number[];
  /** The first of the rows between the steps, which are left out. */
  firstExtra?: Row;
  /** The first of the rows after the last value, which are left out too. */
  firstToCome?: Row;
  warnings: Diagnostic[];
}

const LONGEST_DAY = 25;

const startsOf = (days: unknown[]): number[] => range(days.length).filter((hour) => days[hour] !== days[hour - 1]);

export function consecutiveHours(rows: Row[], warnings: Diagnostic[]): Hours {
  return { rows, bounds: range(rows.length + 1), steps: [], warnings };
}

function startOf({ moments, steps, sense }: Timeline, i: number): number {
  return moments[i].day * MINUTES_PER_DAY + moments[i].minute - (sense === "end" ? steps[i] : 0);
}

/** `firsts` are the moments with which hours begin. Beside instants in UTC or with offsets, a column of dates gives the local days. */
function dayStartsOf(table: Table, clock: Clock, timeline: Timeline, firsts: number[]): number[] | undefined {
  const { moments, dates, isNumbered } = timeline;
  const hasDays = dates !== "none" || clock.time?.role === "clock" || moments.some(({ day }) => day !== moments[0].day);
  if (!hasDays) return undefined;
  // A 25th hour belongs to its day, unless the count runs on through several.
  const runsOn = moments.some(({ minute }) => minute > LONGEST_DAY * 60);
  const dayOf = (i: number): number =>
    Math.min(Math.floor(startOf(timeline, i) / MINUTES_PER_DAY), isNumbered && !runsOn ? moments[i].day : Infinity);
  const localDate = clock.time?.role === "instant" ? clock.date.at(0)?.column : undefined;
  const local = localDate && startsOf(firsts.map((i) => table.text(moments[i].row, localDate)));
  const isDaily = local && pairs([...local, firsts.length]).every(([start, next]) => next - start <= LONGEST_DAY);
  return isDaily ? local : startsOf(firsts.map(dayOf));
}

/** Throws a `Fault` for steps that do not make up hours. */
export function hoursOf(table: Table, clock: Clock, timeline: Timeline): Hours {
  const { moments, steps, sense, dates, column, extra } = timeline;
  const warnings = [...timeline.warnings];
  if (extra.length) {
    const message = `This row lies between the usual steps. Such rows are left out: there are ${extra.length}.`;
    warnings.push(warningAt(table.place(extra[0], column), message));
  }
  const unfit = steps.findIndex((step) => 60 % step);
  if (unfit >= 0) {
    const { row } = moments[Math.min(unfit + 1, moments.length - 1)];
    if (steps[unfit] > 60) throw tooFarApart(table, row, column, inWords(steps[unfit]));
    throw table.fault(row, column, `These rows are ${steps[unfit]} minutes apart. Give steps that make up an hour.`);
  }

  // A stamp in the middle of its step counts from the start of it.
  let minute = Math.floor((((startOf(timeline, 0) % 60) + 60) % 60) / steps[0]) * steps[0];
  // Stamps may be in a zone half an hour from the operator's, as UTC is from India's. Whole hours then stay whole.
  if (minute === 30 && moments[0].offset !== undefined && sum(steps) % 60 === 0) minute = 0;
  const bounds = minute ? [] : [0];
  for (let i = 0; i < steps.length; i++) {
    minute += steps[i];
    if (minute > 60)
      throw table.fault(moments[i].row, column, "The step changes within this hour. Keep to one step in each hour.");
    if (minute === 60) bounds.push(i + 1);
    minute %= 60;
  }
  const warn = (i: number, message: string): number =>
    warnings.push(warningAt(table.place(moments[i].row, column), message));
  if (bounds.length < 2)
    throw table.fault(moments[0].row, column, "These rows make up less than an hour. Add the rest of it.");
  if (bounds[0] > 0) warn(0, "The table begins within an hour, so that hour is left out.");
  if (minute > 0) warn(moments.length - 1, "The table ends within an hour, so that hour is left out.");

  const firsts = bounds.slice(0, -1);
  const begins = startOf(timeline, firsts[0]);
  const end = sense === "start" ? undefined : begins + (sense === "end" ? 60 : 0);
  return {
    rows: moments.slice(0, bounds.at(-1)).map(({ row }) => row),
    bounds,
    steps: steps.filter((step, i) => step !== steps[i - 1]),
    start: dates === "whole" ? { minute: begins, offset: moments[firsts[0]].offset, end } : undefined,
    dayStarts: dayStartsOf(table, clock, timeline, firsts),
    firstExtra: extra.at(0),
    warnings,
  };
}

/** A table of the current day or year goes on without values, for the hours that are yet to come. */
export function hoursSoFar(table: Table, hours: Hours, column: Column): Hours {
  const { rows, bounds, dayStarts, warnings } = hours;
  const hasValue = (row: Row): boolean => table.text(row, column) !== "" && !isMissing(table.text(row, column));
  const last = rows.findLastIndex(hasValue);
  // A column with a longer step than its table has empty cells after each value, even the last.
  const spacing = last - rows.findLastIndex((row, i) => i < last && hasValue(row));
  const end = last + (spacing <= bounds[1] - bounds[0] ? spacing : 1);
  // One such row alone may as well be a gap.
  if (!dayStarts || end < bounds[1] || end >= rows.length - 1) return hours;
  const kept = bounds.filter((bound) => bound <= end);
  const message = `The values end here. The hours without them are left out: there are ${bounds.length - kept.length}.`;
  return {
    ...hours,
    rows: rows.slice(0, end),
    bounds: kept,
    dayStarts: dayStarts.filter((hour) => hour < kept.length - 1),
    firstToCome: rows[end],
    warnings: [...warnings, warningAt(table.place(rows[end], column), message)],
  };
}

/** A column may have a longer step than its table, as half-hours have among quarter-hours. Any other gap stays one. */
export function filledHours(hours: Hours, isFilled: (row: Row) => boolean): Hours {
  const { rows, bounds, steps } = hours;
  if (steps.length !== 1 || rows.slice(0, 2).every(isFilled)) return hours;
  const filled = rows.map(isFilled);
  const first = filled.indexOf(true);
  const every = filled.indexOf(true, first + 1) - first;
  const isRegular = every > first && filled.every((is, i) => is === (i % every === first));
  if (first < 0 || !isRegular || 60 % (every * steps[0])) return hours;
  return {
    ...hours,
    rows: rows.filter((_, i) => filled[i]),
    bounds: bounds.map((bound) => Math.ceil((bound - first) / every) || 0),
    steps: [every * steps[0]],
  };
}
