// Checks that a profile's rows are one hour apart, by whatever columns of time it has.
import type { Diagnostic } from "../../model/diagnostic";
import type { Column, Row, Table } from "../csv";
import { errorAt, quoted, warningAt } from "../places";
import { hoursOf, MS_PER_HOUR } from "./stamps";

const STAMP = /^(date|time|datetime|timestamp|stamp)(utc|local|gmt)?$|^(utc|local|start|end)(time|timestamp)?$/;
const HOUR = /^(hours?|hr|h|t|he|period|step|hour(of(the)?(day|year)|ending|beginning|index))$/;
const CALENDAR = /^(year|month|week|day|weekday|season|index)$/;
const MINUTES = 60;

export function isTimeColumn({ key }: Column): boolean {
  return STAMP.test(key) || HOUR.test(key) || CALENDAR.test(key);
}

export function checkHours(table: Table): Diagnostic[] {
  const clocks = table.columns.filter(({ key }) => STAMP.test(key) || HOUR.test(key));
  if (!clocks.length) return table.columns.length === 1 ? emptyRows(table) : [];
  // 01/02/2024 is in either month. The right reading is the one that keeps time for longer.
  const [dayFirst, monthFirst] = [true, false].map((order) => checkSteps(table, clocks, order));
  const reach = (found: Diagnostic[]): number =>
    found.find(({ severity }) => severity === "error")?.start.line ?? Infinity;
  return reach(monthFirst) > reach(dayFirst) ? monthFirst : dayFirst;
}

/** In a table of one column, an empty row cannot be told from a missing value. */
function emptyRows(table: Table): Diagnostic[] {
  const lines = table.rows.map((row) => table.place(row).start.line);
  const steps = lines.slice(1).map((line, i) => line - lines[i]);
  const usual = steps.reduce((least, step) => Math.min(least, step), Infinity);
  const at = steps.findIndex((step) => step > usual);
  if (at < 0) return [];
  const message = "There is an empty row above this one, which may be a missing hour. Fill in the gap, or remove it.";
  return [errorAt(table.place(table.rows[at + 1]), message)];
}

interface Clock {
  column: Column;
  /** By row. NaN where the cell is no time. */
  hours: number[];
}

/** A column that tells the hour by itself, or else a date with the time of day added to it. */
function clockOf(table: Table, columns: Column[], dayFirst: boolean): Clock | undefined {
  const clocks = columns
    .map((column) => ({
      column,
      hours: table.rows.map((row) => hoursOf(table.text(row, column), { dayFirst, isCount: HOUR.test(column.key) })),
    }))
    .filter(({ hours }) => !Number.isNaN(hours[0]));
  const date = clocks.find(({ hours }) => hours[0] > 24 && hours.every((hour) => !(hour % 24)));
  const ofDay = clocks.find(({ hours }) => hours.every((hour) => !(hour > 24)));
  if (date && ofDay) return { ...ofDay, hours: ofDay.hours.map((hour, i) => hour + date.hours[i]) };
  return clocks.find((clock) => clock !== date && clock !== ofDay) ?? ofDay ?? date;
}

function checkSteps(table: Table, columns: Column[], dayFirst: boolean): Diagnostic[] {
  const clock = clockOf(table, columns, dayFirst);
  if (!clock) {
    const message = "These times are in no known spelling, so the rows are taken as consecutive hours, unchecked.";
    return [warningAt(table.place(table.rows[0], columns[0]), message)];
  }
  const { column, hours } = clock;
  const cell = (row: Row): string => quoted(table.text(row, column));
  const warnings: Diagnostic[] = [];
  for (let i = 1; i < hours.length; i++) {
    const step = Math.round((hours[i] - hours[i - 1]) * MINUTES) / MINUTES;
    const isNextDay = step === -23 && hours[i] <= 1;
    if (step === 1 || isNextDay || skipsLeapDay(hours[i - 1], step)) continue;
    const [before, row] = [table.rows[i - 1], table.rows[i]];
    if (!isClockChange(hours[i - 1], step) || warnings.length > hours.length / 4000 + 1) {
      return [errorAt(table.place(row, column), stepFault(step, cell(before), cell(row)))];
    }
    const message = `${cell(row)} follows ${cell(before)}. This is taken as a change of daylight saving time.`;
    warnings.push(warningAt(table.place(row, column), message));
  }
  return warnings;
}

function stepFault(step: number, before: string, after: string): string {
  if (Number.isNaN(step)) return `Expected a time like ${before}, not ${after}. Mend this row, or remove it.`;
  if (step > 1) return `There is a gap between ${before} and ${after}. Add a row for every hour.`;
  if (step > 0) return `${after} is less than an hour after ${before}. Give one row for each hour.`;
  return `${after} does not come after ${before}. Give each hour once, in order.`;
}

/** Years of 8,760 hours often leave out 29 February. */
function skipsLeapDay(hour: number, step: number): boolean {
  const noon = new Date((hour + 12) * MS_PER_HOUR);
  return step === 25 && noon.getUTCMonth() === 1 && noon.getUTCDate() === 29;
}

/** Local time skips or repeats an hour, early on a Sunday in spring and in autumn. */
function isClockChange(hour: number, step: number): boolean {
  const time = new Date(hour * MS_PER_HOUR);
  const isInSeason = time.getUTCFullYear() > 1971 && [2, 3, 8, 9, 10].includes(time.getUTCMonth());
  return (step === 0 || step === 2) && isInSeason && time.getUTCDay() === 0 && time.getUTCHours() <= 3;
}
