// Puts a table's rows in order of time, and checks that each follows the one before.
import { ascending, mode, pairs, sum } from "d3-array";
import type { Diagnostic } from "../../model/diagnostic";
import type { Column, Row, Table } from "../csv";
import { quoted, warningAt, type Fault } from "../places";
import type { Clock } from "./clock";
import { dateOf } from "./dates";
import { momentsOf, timeOf, type Moment, type Moments } from "./moments";
import { offSchedule } from "./off-schedule";
import { MINUTES_PER_DAY } from "./stamps";

export interface Timeline extends Moments {
  /** The minutes that each of the moments lasts. */
  steps: number[];
  /** Where to mark a row. */
  column: Column;
  /** Rows between the steps, which are left out. */
  extra: Row[];
  warnings: Diagnostic[];
}

/** So many rows must keep a new step before it is believed. Fewer may be rows that are missing. */
const RUN = 24;
const MONTHS_OF_CHANGE = [2, 3, 8, 9, 10];
/** The clocks go the same way about once a year. */
const DAYS_BETWEEN_CHANGES = 300;
const SPANS: [days: number, upTo: number, words: string][] = [
  [1, 1, "a day"],
  [7, 7, "a week"],
  [28, 31, "a month"],
  [365, 366, "a year"],
];

export function inWords(minutes: number): string {
  const days = minutes / MINUTES_PER_DAY;
  const named = SPANS.find(([least, most]) => days >= least && days <= most)?.[2];
  if (named ?? minutes === 60) return named ?? "an hour";
  if (Number.isInteger(days)) return `${days} days`;
  return minutes % 60 ? `${minutes} minutes` : `${minutes / 60} hours`;
}

/** Local time skips or repeats an hour in the night before a Sunday, in spring and in autumn. */
function mayChangeClocks({ day, minute, offset, isRepeat }: Moment, { dates, isNumbered }: Moments): boolean {
  if (offset !== undefined || dates === "none") return isRepeat === true;
  const isLate = minute >= MINUTES_PER_DAY - 120;
  if (minute > 240 && !isLate) return isRepeat ?? false;
  const isDayOfChange = (date: Date): boolean =>
    MONTHS_OF_CHANGE.includes(date.getUTCMonth()) && (dates === "yearless" || date.getUTCDay() === 0);
  // Numbered hours run on, so it is the last of the day that is missing or extra.
  const isThatDay = minute <= 240 || (isLate && isNumbered) || minute > MINUTES_PER_DAY;
  return (isRepeat ?? false) || (isThatDay ? isDayOfChange(dateOf(day)) : isLate && isDayOfChange(dateOf(day + 1)));
}

/** Years of 8,760 hours often leave out 29 February. */
function skipsLeapDay(before: Moment, { dates }: Moments): boolean {
  const noon = dateOf(before.day + before.minute / MINUTES_PER_DAY + 0.5);
  return dates !== "none" && noon.getUTCMonth() === 1 && noon.getUTCDate() === 29;
}

/** Most tables are so, and need no sorting. */
function isRising(moments: Moment[]): boolean {
  for (let i = 1; i < moments.length; i++) {
    const before = moments[i - 1];
    const after = moments[i];
    const isLater = after.day > before.day || (after.day === before.day && after.minute > before.minute);
    if (!isLater || timeOf(after) <= timeOf(before)) return false;
  }
  return true;
}

/** Some tables close each day with 00:00, under that day's own date. Their order shows it. */
function withDaysClosed(written: Moments): Moments {
  if (isRising(written.moments)) return written;
  const disorder = (moments: Moment[]): number => {
    const signs = pairs(moments, (before, after) =>
      after.day === before.day ? Math.sign(after.minute - before.minute) : 0,
    );
    return Math.min(...[1, -1].map((sign) => signs.filter((other) => other === sign).length));
  };
  const asWritten = disorder(written.moments);
  if (!asWritten) return written;
  const moments = written.moments.map((moment) => (moment.minute ? moment : { ...moment, minute: MINUTES_PER_DAY }));
  // The clocks go back once a year.
  const isInOrder = disorder(moments) <= Math.min(asWritten - 1, 1 + moments.length / 8000);
  return isInOrder ? { ...written, moments, sense: "end" } : written;
}

/** The second pass through an hour that local time repeats goes after the whole of the first. */
function sorted(written: Moments): Moment[] {
  const { moments } = written;
  if (isRising(moments)) return moments;
  const isNewestFirst = sum(pairs(moments, (before, after) => Math.sign(timeOf(after) - timeOf(before)))) < 0;
  const rising = isNewestFirst ? moments.toReversed() : moments;
  if (moments[0].offset !== undefined) return rising.toSorted((a, b) => timeOf(a) - timeOf(b));
  // Where all of the summer is marked, the marks do not single out the second pass.
  const weight = moments.filter(({ isRepeat }) => isRepeat).length < moments.length / 10 ? 1 : 0;
  const byWall = rising.toSorted(
    (a, b) => a.day - b.day || a.minute - b.minute || weight * ascending(a.isRepeat ?? false, b.isRepeat ?? false),
  );
  const result: Moment[] = [];
  let again: Moment[] = [];
  const isTwin = (i: number): boolean =>
    i > 0 && i < byWall.length && byWall[i].day === byWall[i - 1].day && byWall[i].minute === byWall[i - 1].minute;
  for (const [i, moment] of byWall.entries()) {
    if (isTwin(i) && mayChangeClocks(moment, written) && again.length < 60) again.push(moment);
    else result.push(moment);
    if (again.length && !isTwin(i + 1) && !isTwin(i + 2)) {
      result.push(...again);
      again = [];
    }
  }
  return result;
}

class StepChecker {
  readonly warnings: Diagnostic[] = [];
  /** The day on which the clocks last went forward, and back. */
  private readonly changes = new Map<number, number>();

  constructor(
    private readonly table: Table,
    private readonly clock: Clock,
    private readonly column: Column,
    private readonly written: Moments,
  ) {}

  /** The minutes from each moment to the next. Throws a `Fault` where one is out of step. */
  gaps(moments: Moment[]): number[] {
    const gaps = pairs(moments, (before, after) => timeOf(after) - timeOf(before));
    const first = gaps
      .slice(0, 2 * RUN)
      .map((gap, i) => (gap === 120 && mayChangeClocks(moments[i], this.written) ? 60 : gap));
    let step = mode(first.filter((gap) => gap > 0).sort(ascending)) ?? 60;
    return gaps.map((gap, i) => {
      if (gap === step) return step;
      const [before, after] = [moments[i], moments[i + 1]];
      if (this.isCalendar(before, after, gap - step)) return step;
      const run = gaps.slice(i, i + RUN);
      const isNewStep = gap > 0 && Math.max(gap, step) <= 60 && run.length === RUN && run.every((next) => next === gap);
      if (!isNewStep) throw this.outOfStep(before, after, gap, step);
      if (gap > step)
        this.warn(
          after,
          `From ${this.cell(before)} on, the rows are ${inWords(gap)} apart. Check that none is missing.`,
        );
      return (step = gap);
    });
  }

  /** Whether the calendar explains a jump of so many minutes. */
  private isCalendar(before: Moment, after: Moment, jump: number): boolean {
    if (jump === MINUTES_PER_DAY) {
      const isLeapDay = skipsLeapDay(before, this.written);
      if (isLeapDay && this.written.dates === "whole") {
        this.warn(after, "29 February is missing, so the period is a day shorter. If that is not meant, add its rows.");
      }
      return isLeapDay;
    }
    // Clocks go forward at three at the latest.
    const isPossible =
      jump < 0
        ? mayChangeClocks(before, this.written) || after.isRepeat
        : mayChangeClocks(before, this.written) && !(before.minute > 180 && before.minute <= 240);
    const isDue = after.day - (this.changes.get(jump) ?? -Infinity) > DAYS_BETWEEN_CHANGES;
    if (Math.abs(jump) !== 60 || !isPossible || !isDue) return false;
    this.changes.set(jump, after.day);
    this.warn(
      after,
      `${this.cell(after)} follows ${this.cell(before)}. This is taken as a change of daylight saving time.`,
    );
    return true;
  }

  private outOfStep(before: Moment, after: Moment, gap: number, step: number): Fault {
    const [from, to] = [this.cell(before), this.cell(after)];
    const fault = (message: string): Fault => this.table.fault(after.row, this.column, message);
    const isMonthly = inWords(gap) === inWords(step);
    if (isMonthly || step > MINUTES_PER_DAY)
      return fault(`These rows are ${inWords(step)} apart. Give a value for each hour, or for shorter steps.`);
    if (gap > step)
      return fault(
        `There is a gap between ${from} and ${to}, where other rows are ${inWords(step)} apart. Add what is missing.`,
      );
    if (gap > 0)
      return fault(
        `${to} is ${inWords(gap)} after ${from}, where other rows are ${inWords(step)} apart. Keep to one step.`,
      );
    const { line } = this.table.place(before.row).start;
    return fault(
      `${to} does not come after ${from}, on line ${line}. Give each time once. If the clocks change here, write the times in UTC or with offsets.`,
    );
  }

  private warn({ row }: Moment, message: string): void {
    this.warnings.push(warningAt(this.table.place(row, this.column), message));
  }

  private cell({ row }: Moment): string {
    const { time, columns } = this.clock;
    const shown = time?.role === "instant" ? [time.column] : columns;
    return quoted(
      shown
        .map((column) => this.table.text(row, column))
        .join(" ")
        .trim(),
    );
  }
}

/** The rows in order of time, unchecked. */
export function rowsInOrder(table: Table, rows: Row[], clock: Clock): Row[] {
  const written = momentsOf(table, rows, clock);
  return written ? sorted(withDaysClosed(written)).map(({ row }) => row) : rows;
}

/** `isBlank` tells a row without values. Undefined where the clock only labels the rows. Throws a `Fault`. */
export function timelineOf(
  table: Table,
  rows: Row[],
  clock: Clock,
  isBlank: (row: Row) => boolean,
): Timeline | undefined {
  const read = momentsOf(table, rows, clock);
  if (!read) return undefined;
  const written = withDaysClosed(read);
  const column = clock.time?.column ?? clock.columns[clock.columns.length - 1];
  // Some tables keep an empty row for the hour that local time skips.
  const filled = written.moments.filter((moment) => !(mayChangeClocks(moment, written) && isBlank(moment.row)));
  const all = sorted({ ...written, moments: filled.length ? filled : written.moments });
  const between = offSchedule(all, ({ row }) => table.text(row, column));
  const moments = between.size ? all.filter((moment) => !between.has(moment)) : all;
  const checker = new StepChecker(table, clock, column, written);
  const gaps = checker.gaps(moments);
  const [first = 60, last = 60] = [gaps.at(0), gaps.at(-1)];
  // Steps from 00:05 to 00:00 fill whole hours only if the stamps are their ends.
  const endsHours = first < 60 && moments[0].minute % 60 === first && moments[moments.length - 1].minute % 60 === 0;
  const sense = written.sense ?? (endsHours ? "end" : undefined);
  const steps = sense === "end" ? [first, ...gaps] : [...gaps, last];
  return {
    ...written,
    moments,
    sense,
    steps,
    column,
    extra: [...between].map(({ row }) => row),
    warnings: checker.warnings,
  };
}
