// The hourly output of units that name a `profile`.
import type { Generator } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { columnKey, type Column } from "./csv";
import { readHourly, type HourlyTable, type Series } from "./hourly";
import { candidatesIn, factorUnit, profileOf, type Profile, type Scaled } from "./profile";
import { factorsOn, greatestOf } from "./series";
import { likeliest, onlyOne } from "./series-choice";

export const OUTPUT = ["output", "factor", "capacity factor"];

export interface OutputSeries extends Profile {
  /** Factors on the capacity, by generator id. */
  outputs: Map<string, Float64Array>;
  /** MW by store id. */
  inflows?: Map<string, Float64Array>;
}

type Unit = Pick<Generator, "id" | "capacity"> & { column?: string };

/** In MW where the series has a unit, and else factors. */
export function outputValues(table: HourlyTable, series: Series): Float64Array {
  return series.unit ? table.megawatts(series) : table.factors(series, 'add "(MW)" to the column\'s name');
}

export function warnOfExcess(table: HourlyTable, series: Series, { id, capacity }: Unit): void {
  table.warn(table.place(series), `This takes "${id}" above its capacity of ${capacity} MW. Check both.`);
}

export function unitOutput(table: HourlyTable, series: Series, values: Float64Array, { id, capacity }: Unit): Scaled {
  const factors = series.unit ? factorsOn(values, capacity) : values;
  if (greatestOf(values) > (series.unit ? capacity : 1)) warnOfExcess(table, series, { id, capacity });
  return { series, factors, megawatts: capacity, unit: series.unit?.name ?? factorUnit(series) };
}

/** Each unit reads its `column`, or the one with its id, or else the only one there is. */
export function readOutputProfiles(file: string, text: string, units: Unit[]): Parsed<OutputSeries> {
  const names = new Set([...OUTPUT, ...units.map(({ id, column }) => column ?? id)].map(columnKey));
  const isData = (other: Column): boolean => names.has(other.key) || names.has(columnKey(other.title));
  return readHourly(file, text, isData, (table) => {
    const all = candidatesIn(table, OUTPUT, undefined);
    const read = new Map<Series, Float64Array>();
    const used = units.map(({ id, capacity, column }): Scaled => {
      const candidates = column === undefined ? all : candidatesIn(table, OUTPUT, column);
      const series =
        column !== undefined && candidates.length === 1 ? candidates[0] : outputSeries(table, candidates, id);
      const values = read.get(series) ?? outputValues(table, series);
      read.set(series, values);
      return unitOutput(table, series, values, { id, capacity });
    });
    return { ...profileOf(table, used), outputs: new Map(units.map(({ id }, i) => [id, used[i].factors])) };
  });
}

function outputSeries(table: HourlyTable, candidates: Series[], id: string): Series {
  const header = `a column "${id}" or "output"`;
  const key = columnKey(id);
  const exact = candidates.filter(({ title }) => title === id);
  const own = exact.length
    ? exact
    : candidates.filter((series) => series.key === key || columnKey(series.title) === key);
  if (own.length === 1) return own[0];
  const possible = own.length ? own : likeliest(candidates, OUTPUT);
  return onlyOne(table, possible, `the output of "${id}"`, header);
}
