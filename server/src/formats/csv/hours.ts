// Gathers a table's rows into whole hours.
import { range } from "d3-array";
import type { Diagnostic } from "../../model/diagnostic";
import type { Row, Table } from "../csv";
import { warningAt } from "../places";
import type { Clock } from "./clock";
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
  warnings: Diagnostic[];
}

export function consecutiveHours(rows: Row[], warnings: Diagnostic[]): Hours {
  return { rows, bounds: range(rows.length + 1), steps: [], warnings };
}

/** Throws a `Fault` for steps that do not make up hours. */
export function hoursOf(table: Table, clock: Clock, timeline: Timeline): Hours {
  const { moments, steps, sense, dates, column } = timeline;
  const warnings = [...timeline.warnings];
  const startOf = (i: number): number =>
    moments[i].day * MINUTES_PER_DAY + moments[i].minute - (sense === "end" ? steps[i] : 0);
  const unfit = steps.findIndex((step) => 60 % step);
  if (unfit >= 0) {
    const { row } = moments[Math.min(unfit + 1, moments.length - 1)];
    if (steps[unfit] > 60) throw tooFarApart(table, row, column, inWords(steps[unfit]));
    throw table.fault(row, column, `These rows are ${steps[unfit]} minutes apart. Give steps that make up an hour.`);
  }

  // A stamp in the middle of its step counts from the start of it.
  let minute = Math.floor((((startOf(0) % 60) + 60) % 60) / steps[0]) * steps[0];
  const bounds = minute ? [] : [0];
  for (const [i, step] of steps.entries()) {
    minute += step;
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
  const dayOf = (i: number): string | number => {
    if (clock.time?.role === "instant" && clock.date.length) return table.text(moments[i].row, clock.date[0].column);
    return Math.min(Math.floor(startOf(i) / MINUTES_PER_DAY), dates === "none" ? Infinity : moments[i].day);
  };
  const days = firsts.map(dayOf);
  const begins = startOf(firsts[0]);
  const hasDays = dates !== "none" || clock.time?.role === "clock";
  const end = sense === "start" ? undefined : begins + (sense === "end" ? 60 : 0);
  return {
    rows: moments.map(({ row }) => row),
    bounds,
    steps: steps.filter((step, i) => step !== steps[i - 1]),
    start: dates === "whole" ? { minute: begins, offset: moments[firsts[0]].offset, end } : undefined,
    dayStarts: hasDays ? range(days.length).filter((hour) => days[hour] !== days[hour - 1]) : undefined,
    warnings,
  };
}
