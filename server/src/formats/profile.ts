// Hourly profiles of load and of output, from CSV.
import { max, sum } from "d3-array";
import type { Bus, Generator } from "../model/case";
import { isError, type Diagnostic, type Parsed } from "../model/diagnostic";
import { central } from "../model/quantity";
import type { LoadProfile } from "../model/study";
import { columnKey, MAX_FAULTS, readTable, type Column, type Table } from "./csv";
import { checkHours, isTimeColumn } from "./csv/clock";
import { startsWithNumber } from "./csv/numbers";
import { unknown } from "./nearest";
import { errorAt, listed, quoted, reporting, warningAt } from "./places";
import { UNITS } from "./units";

const LOAD = ["load", "load factor", "load pu", "system load"];
const OUTPUT = ["output", "factor", "capacity factor"];
/** A value above this is no factor on a peak. */
const MAX_FACTOR = 5;
const FRACTION = /^[-+]?\d*[.,]\d|^\d+e[-+]\d+$/i;
const STAMP = /\d[-/:]\d/;

/** Reads the columns of one table, and gathers what is wrong with them. */
class ProfileReader {
  readonly diagnostics: Diagnostic[];
  private faults = 0;

  constructor(readonly table: Table) {
    if (!table.rows.length)
      throw table.fault(table.header, undefined, "This profile has no rows. Add one for each hour.");
    this.diagnostics = checkHours(table);
  }

  /** `remedy` says how to declare MW. */
  factors(column: Column, remedy: string): Float64Array {
    const values = this.values(column, "share");
    const at = values.findIndex((value) => value > MAX_FACTOR);
    if (at < 0) return values;
    const row = this.table.rows[at];
    const message = `${quoted(this.table.text(row, column))} is too large for a factor. If the values are in MW, ${remedy}; if in per cent, add "(%)" to the column's name.`;
    throw this.table.fault(row, column, message);
  }

  values(column: Column, dimension: "share" | "power"): Float64Array {
    return Float64Array.from(this.table.rows, (row) => {
      const read = this.table.read(row, column, dimension);
      if ("value" in read && read.value >= 0) return read.value;
      const fault = "fault" in read ? read.fault : `A profile cannot be negative, and this is ${read.value}. Mend it.`;
      if (this.faults++ < MAX_FAULTS) this.diagnostics.push(errorAt(this.table.place(row, column), fault));
      return 0;
    });
  }

  warn(column: Column | undefined, message: string): void {
    this.diagnostics.push(warningAt(this.table.place(this.table.header, column), message));
  }
}

function readProfile<T>(parsed: Parsed<Table>, read: (reader: ProfileReader) => T): Parsed<T> {
  const table = parsed.value;
  if (!table) return { diagnostics: parsed.diagnostics };
  return reporting(() => {
    const reader = new ProfileReader(table);
    const value = read(reader);
    const { diagnostics } = reader;
    return { value: diagnostics.some(isError) ? undefined : value, diagnostics };
  });
}

const isPower = ({ unit = "" }: Column): boolean => Object.hasOwn(UNITS.power, unit);
const isNamed = ({ key }: Column, names: string[]): boolean => names.some((name) => columnKey(name) === key);

export interface LoadSeries {
  profile: LoadProfile;
  hours: number;
  /** The greatest MW of each bus that has a column of MW and no load in the case. Its factors are on this. */
  peaks: Map<string, number>;
}

export function readLoadProfile(file: string, text: string, buses: Bus[], unit?: "factor" | "MW"): Parsed<LoadSeries> {
  const busOf = busFinder(buses);
  const isKnown = (column: Column): boolean => isTimeColumn(column) || isNamed(column, LOAD) || !!busOf(column);
  return readProfile(readTable(file, text, isKnown), (reader) => {
    const { table } = reader;
    const hours = table.rows.length;
    const peaks = new Map<string, number>();
    const factorsOn = (peak: number, column: Column, bus?: Bus): Float64Array => {
      if (unit === "factor" || (!unit && !isPower(column)))
        return reader.factors(column, 'add "unit: MW" to the study');
      const megawatts = reader.values(column, "power");
      const greatest = max(megawatts) ?? 0;
      if (greatest <= 1 && peak > 10 * greatest && greatest > 0) {
        reader.warn(column, `These look like factors, beside a peak of ${peak} MW. If they are, remove "unit: MW".`);
      }
      if (peak > 0 || greatest === 0) return megawatts.map((value) => value && value / peak);
      if (!bus)
        throw table.fault(table.header, column, "The case has no load to share this among. Give its buses loads.");
      if (peak < 0)
        throw table.fault(table.header, column, `Bus "${bus.id}" injects power. Give it factors, or no column.`);
      peaks.set(bus.id, greatest);
      return megawatts.map((value) => value / greatest);
    };

    const common = table.column(...LOAD);
    const ofBuses = busColumns(reader, buses, busOf, common);
    if (common) {
      const peak = sum(buses, (bus) => Math.max(peakOf(bus), 0));
      return { profile: { common: factorsOn(peak, common) }, hours, peaks };
    }
    const byBus = new Map([...ofBuses].map(([bus, column]) => [bus.id, factorsOn(peakOf(bus), column, bus)]));
    const steady = buses.filter((bus) => peakOf(bus) > 0 && !ofBuses.has(bus)).map(({ id }) => id);
    if (steady.length) reader.warn(undefined, `Buses without a column stay at their peak load: ${listed(steady)}.`);
    return { profile: { hours, byBus }, hours, peaks };
  });
}

const peakOf = ({ load = 0 }: Bus): number => central(load);

/** A title names a bus exactly, or else in other letter case, with a unit, or after the word "bus". */
function busFinder(buses: Bus[]): (column: Column) => Bus | undefined {
  const exact = new Map(buses.map((bus) => [bus.id, bus]));
  const loose = new Map<string, Bus | undefined>();
  for (const bus of buses) loose.set(columnKey(bus.id), loose.has(columnKey(bus.id)) ? undefined : bus);
  return ({ title, key }) => {
    if (exact.has(title)) return exact.get(title);
    // A spreadsheet may write the id 1 as 1.0. Without its punctuation, 1.2 would pass for 12.
    if (FRACTION.test(title)) return exact.get(String(Number(title.replace(",", "."))));
    return loose.get(key) ?? loose.get(key.replace(/^bus/, ""));
  };
}

function busColumns(
  reader: ProfileReader,
  buses: Bus[],
  busOf: (column: Column) => Bus | undefined,
  common: Column | undefined,
): Map<Bus, Column> {
  const { table } = reader;
  const found = new Map<Bus, Column>();
  const strangers: Column[] = [];
  for (const column of table.columns.filter((other) => other !== common)) {
    const bus = busOf(column);
    const refuse = (message: string): Error => table.fault(table.header, column, message);
    if (bus && common) throw refuse(`Give either ${quoted(common.title)} or a column for each bus, not both.`);
    if (bus && found.has(bus)) throw refuse(`Bus "${bus.id}" has two columns. Remove one.`);
    if (bus) found.set(bus, column);
    else if (!isTimeColumn(column)) strangers.push(column);
  }
  if (common) return found;
  if (!found.size || strangers.some(({ title }) => FRACTION.test(title))) {
    const message =
      'This profile needs a header with a column "load", or one for each bus id. Add it, or rename a column.';
    throw table.fault(table.header, strangers[0], message);
  }
  // Numbers under an unknown name were meant for some bus. Words and time stamps are only notes.
  const misnamed = strangers.find((column) => {
    const cell = table.text(table.rows[0], column);
    return startsWithNumber(cell) && !STAMP.test(cell);
  });
  if (!misnamed) return found;
  const ids = buses.map(({ id }) => id);
  throw table.fault(table.header, misnamed, unknown("bus", misnamed.title, ids).message);
}

/** Factors on the capacity, by generator id. Each unit reads the column with its id, or else the only one there is. */
export function readOutputProfiles(file: string, text: string, units: Generator[]): Parsed<Map<string, Float64Array>> {
  const names = new Set([...OUTPUT, ...units.map(({ id }) => id)].map(columnKey));
  const parsed = readTable(file, text, (column) => isTimeColumn(column) || names.has(column.key));
  return readProfile(parsed, (reader) => {
    const { table } = reader;
    const series = new Map<Column, Float64Array>();
    const outputOf = ({ id, capacity }: Generator): Float64Array => {
      const column = outputColumn(table, id);
      const values =
        series.get(column) ??
        (isPower(column) ? reader.values(column, "power") : reader.factors(column, 'add "(MW)" to the column\'s name'));
      series.set(column, values);
      const factors = isPower(column) ? values.map((value) => capacity && value / capacity) : values;
      if (factors.some((factor) => factor > 1)) {
        reader.warn(column, `This takes "${id}" above its capacity of ${capacity} MW. Check both.`);
      }
      return factors;
    };
    return new Map(units.map((unit) => [unit.id, outputOf(unit)]));
  });
}

function outputColumn(table: Table, id: string): Column {
  const named = table.columns.find(({ title }) => title === id) ?? table.column(id, ...OUTPUT);
  if (named) return named;
  const others = table.columns.filter((column) => !isTimeColumn(column));
  if (others.length === 1 && !startsWithNumber(others[0].title)) return others[0];
  throw table.fault(table.header, others[0], `This profile needs a header with a column "${id}" or "output". Add it.`);
}
