// The one reader of hourly tables. It gives series of hours, whatever the layout and the step.
import { isError, type Diagnostic, type Location, type Parsed } from "../model/diagnostic";
import { columnKey, MAX_FAULTS, readTable, type Column, type Row, type Table } from "./csv";
import { consecutiveHours, filledHours, hoursOf, hoursSoFar, type Hours } from "./csv/hours";
import { layoutOf, type Group, type Layout } from "./csv/layout";
import { startsWithNumber } from "./csv/numbers";
import { powerUnitOf, type PowerUnit } from "./csv/power";
import { sectionsOf } from "./csv/sections";
import { readStamp } from "./csv/stamps";
import { hasTimeHeading } from "./csv/time-columns";
import { timelineOf } from "./csv/timeline";
import { errorAt, Fault, listed, quoted, reporting, warningAt } from "./places";
import { greatestOf, isNeverNegative } from "./series";

/** A column of values, or the part of one that belongs to a name. */
export interface Series {
  /** The name, or else the column's title. */
  title: string;
  key: string;
  column: Column;
  group: Group;
  /** Absent unless the table says that the values are power or energy. */
  unit?: PowerUnit;
}

/** A value above this is no factor on a peak. */
const MAX_FACTOR = 5;
/** The rows in a year, at steps other than an hour. */
const ROWS_IN_YEAR = new Map(
  Object.entries({ days: 1, "half-hours": 48, "quarter-hours": 96, "five-minute steps": 288 }).flatMap(
    ([steps, perDay]) => [365, 366].map((days) => [days * perDay, steps]),
  ),
);

/** The warning for steps of less than an hour. */
export function shortSteps(minutes: number[], isEnergy = false): string {
  const how = isEnergy
    ? "Their energy is added up, which gives the mean MW of each hour"
    : "They are averaged into hours";
  return `The rows are ${minutes.join(" and ")} minutes apart. ${how}, so shorter peaks are not seen.`;
}

export class HourlyTable {
  readonly diagnostics: Diagnostic[] = [];
  readonly series: Series[];
  readonly table: Table;
  private readonly byGroup = new Map<Group, Hours>();
  private readonly bySeries = new Map<Series, Hours>();
  private faults = 0;
  private hasToldStep = false;
  private hasToldUnit = false;

  constructor(
    readonly layout: Layout,
    isData: (column: Column) => boolean,
  ) {
    const { table, groups, values, labels } = layout;
    this.table = table;
    // Some tables give the unit in a column of its own.
    const stated = (group: Group): PowerUnit | undefined =>
      labels
        .filter(({ key }) => /unit|uom/.test(key))
        .map((label) => powerUnitOf({ title: table.text(group.rows[0], label) }))
        .find(Boolean);
    this.series = groups.flatMap((group) =>
      values.map((column): Series => {
        // An id such as "PV 50 MW east" states no unit.
        const unit = powerUnitOf(isData(column) ? { title: "", unit: column.unit } : column) ?? stated(group);
        const { title, key } = group.name === undefined ? column : { title: group.name, key: columnKey(group.name) };
        return { title, key, column, group, unit };
      }),
    );
  }

  /** Those of the series that were read. */
  get hours(): Hours {
    return [...this.bySeries.values()][0];
  }

  /** `remedy` says how to declare MW. */
  factors(series: Series, remedy: string): Float64Array {
    const { rows } = this.hoursFor(series);
    const values = this.values(rows, series.column, "share");
    if (greatestOf(values) <= MAX_FACTOR) return this.means(series, values);
    const at = values.findIndex((value) => value > MAX_FACTOR);
    const message = `${quoted(this.table.text(rows[at], series.column))} is too large for a factor. If the values are in MW, ${remedy}; if in per cent, add "(%)" to the column's name.`;
    throw this.table.fault(rows[at], series.column, message);
  }

  /** Factors that may be of any size. */
  multipliers(series: Series): Float64Array {
    return this.means(series, this.values(this.hoursFor(series).rows, series.column, "share"));
  }

  megawatts(series: Series): Float64Array {
    const { unit, column } = series;
    const { rows, bounds, firstExtra } = this.hoursFor(series);
    if (unit?.isEnergy && firstExtra)
      throw this.table.fault(firstExtra, column, "This energy lies between the usual steps. Add it to its step's row.");
    // A remark in brackets is no unit, but what may be an unknown one is refused.
    const isRemark =
      /^[a-z][a-z -]{3,}$/.test(column.unit ?? "") && !/watt|var|volt|amp|thousand|million/.test(column.unit ?? "");
    const plain = unit || isRemark ? { ...column, unit: undefined } : column;
    if (!unit && !this.hasToldUnit) this.warnOfNotedUnit(series);
    const means = this.means(series, this.values(rows, plain, "power", unit?.megawatts));
    // The energy of an hour's rows adds up to its mean power.
    return unit?.isEnergy ? means.map((mean, hour) => mean * (bounds[hour + 1] - bounds[hour])) : means;
  }

  /** Where a series is named. */
  place(series?: Series): Location {
    const { table } = this;
    return series?.group.column
      ? table.place(series.group.rows[0], series.group.column)
      : table.place(table.header, series?.column);
  }

  fault(series: Series | undefined, message: string): Fault {
    return new Fault(this.place(series), message);
  }

  warn(place: Location, message: string): void {
    this.diagnostics.push(warningAt(place, message));
  }

  /** The first cell of a series in an hour. */
  cell(series: Series, hour: number): Location {
    const { rows, bounds } = this.hoursFor(series);
    return this.table.place(rows[bounds[hour]], series.column);
  }

  /** A note above the header may be about anything, so a unit in it is never applied. */
  private warnOfNotedUnit(series: Series): void {
    this.hasToldUnit = true;
    const isHourly = this.hoursFor(series).steps.every((step) => step === 60);
    for (const note of this.table.notes) {
      const unit = powerUnitOf({ title: note.cells.join(" ") });
      if (!unit || (unit.megawatts === 1 && (isHourly || !unit.isEnergy))) continue;
      const message = `This note speaks of ${unit.name}, but the values are read as MW. If they are in ${unit.name}, say so in their heading, or in a column "unit".`;
      this.warn(this.table.place(note), message);
    }
  }

  /** `scale` is the unit of a bare number. */
  private values(rows: Row[], column: Column, dimension: "share" | "power", scale = 1): Float64Array {
    const { table } = this;
    const numbers = table.numbers(rows, column, dimension);
    if (scale === 1 && isNeverNegative(numbers)) return numbers;
    return numbers.map((value, i) => {
      if (value >= 0) return scale === 1 || !/[\d.]$/.test(table.text(rows[i], column)) ? value : value * scale;
      if (this.faults++ >= MAX_FAULTS) return 0;
      const read = table.read(rows[i], column, dimension);
      const fault = "fault" in read ? read.fault : `A profile cannot be negative, and this is ${read.value}. Mend it.`;
      this.diagnostics.push(errorAt(table.place(rows[i], column), fault));
      return 0;
    });
  }

  private means(series: Series, values: Float64Array): Float64Array {
    const { bounds, steps } = this.hoursFor(series);
    const short = steps.filter((step) => step < 60);
    if (!short.length) return values;
    if (!this.hasToldStep) this.warn(this.place(series), shortSteps(short, series.unit?.isEnergy));
    this.hasToldStep = true;
    const means = new Float64Array(bounds.length - 1);
    for (let hour = 0; hour < means.length; hour++) {
      for (let i = bounds[hour]; i < bounds[hour + 1]; i++) means[hour] += values[i];
      means[hour] /= bounds[hour + 1] - bounds[hour];
    }
    return means;
  }

  private hoursFor(series: Series): Hours {
    const known = this.bySeries.get(series);
    if (known) return known;
    const { group, column } = series;
    const all = this.byGroup.get(group) ?? this.hoursIn(group);
    this.byGroup.set(group, all);
    const isFilled = (row: Row): boolean => this.table.text(row, column) !== "";
    const hours = filledHours(hoursSoFar(this.table, all, column), isFilled);
    this.bySeries.set(series, hours);
    const [first] = this.bySeries.keys();
    if (series === first) this.diagnostics.push(...hours.warnings);
    else this.checkAlike(first, series);
    return hours;
  }

  private checkAlike(first: Series, series: Series): void {
    const [one, other] = [this.hoursFor(first), this.hoursFor(series)];
    if (one.bounds.length === other.bounds.length && one.start?.minute === other.start?.minute) return;
    const [shorter, { firstToCome }] = one.bounds.length < other.bounds.length ? [first, one] : [series, other];
    if (firstToCome) {
      const message = `${quoted(shorter.title)} has no value from here on, though others have. Fill in the gap.`;
      throw this.table.fault(firstToCome, shorter.column, message);
    }
    const message = `${quoted(series.title)} does not have the same hours as ${quoted(first.title)}. Add the rows that are missing.`;
    throw this.fault(series, message);
  }

  private hoursIn({ rows }: Group): Hours {
    const { table, clock, values, unread } = this.layout;
    const isBlank = (row: Row): boolean => !values.some((column) => startsWithNumber(table.text(row, column)));
    const timeline = clock && timelineOf(table, rows, clock, isBlank);
    if (timeline) return hoursOf(table, clock, timeline);
    const steps = ROWS_IN_YEAR.get(rows.length);
    const doubt = unread
      ? "These times are in no known spelling, so the rows are taken as consecutive hours, unchecked."
      : steps && `These ${rows.length} rows are taken as hours. If they are a year of ${steps}, add a column of times.`;
    const warnings = doubt ? [warningAt(table.place(rows[0], unread), doubt)] : [];
    return consecutiveHours(rows, table.columns.length === 1 ? [...warnings, ...emptyRows(table)] : warnings);
  }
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

function readOneTable<T>(
  file: string,
  text: string,
  isData: (column: Column) => boolean,
  read: (table: HourlyTable) => T,
): Parsed<T> {
  const isTitled = (column: Column): boolean => column.title !== "" && isData(column);
  const { value: table, diagnostics } = readTable(file, text, (column) => hasTimeHeading(column) || isData(column));
  if (!table) return { diagnostics };
  return reporting(() => {
    if (!table.rows.length)
      throw table.fault(table.header, undefined, "This profile has no rows. Add one for each hour.");
    const layout = layoutOf(table, isTitled);
    const unheaded = layout.clock?.columns.find(({ title }) => readStamp(title));
    if (unheaded)
      throw table.fault(table.header, unheaded, "This profile needs a header above its first row. Add one.");
    const hourly = new HourlyTable(layout, isTitled);
    const value = read(hourly);
    return { value: hourly.diagnostics.some(isError) ? undefined : value, diagnostics: hourly.diagnostics };
  });
}

/** `isData` tells the columns that the caller looks for. They are never taken for time. */
export function readHourly<T>(
  file: string,
  text: string,
  isData: (column: Column) => boolean,
  read: (table: HourlyTable) => T,
): Parsed<T> {
  const whole = readOneTable(file, text, isData, read);
  if (whole.value !== undefined) return whole;
  return reporting(() => {
    const timed = sectionsOf(file, text).filter(({ columns }) => columns.some(hasTimeHeading));
    const wanted = timed.filter(({ columns }) => columns.some((column) => column.title && isData(column)));
    if (timed.length > 1 && wanted.length === 1) {
      const { value, diagnostics } = readOneTable(file, wanted[0].text(), isData, read);
      const warning = warningAt(wanted[0].place, "This file holds several tables, and only this one is read.");
      return { value, diagnostics: value === undefined ? diagnostics : [warning, ...diagnostics] };
    }
    // Files that were joined have the same header again.
    const other = timed.find(({ columns }) => JSON.stringify(columns) !== JSON.stringify(timed[0].columns));
    if (!other) return whole;
    const headed = timed.flatMap(({ columns }) => columns).filter((one) => one.title && !hasTimeHeading(one));
    const titles = listed(headed.map(({ title }) => quoted(title)));
    throw new Fault(
      other.place,
      `Another table starts here. Under "column", name a heading that only one has: ${titles}.`,
    );
  });
}
