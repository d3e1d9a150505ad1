// Hourly profiles of load and of output, from tables.
import { group, max, sum } from "d3-array";
import type { Bus, Generator } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { central } from "../model/quantity";
import type { LoadProfile } from "../model/study";
import type { TableReading } from "../model/table";
import { columnKey, type Column } from "./csv";
import type { Hours } from "./csv/hours";
import { readHourly, type HourlyTable, type Series } from "./hourly";
import { unknown } from "./nearest";
import { listed, quoted } from "./places";
import { addScaled, factorsOn, greatestOf } from "./series";
import { isNamed, isTotal, labelOf, likeliest, onlyOne, seriesNamed } from "./series-choice";

const LOAD = ["load", "load factor", "load pu", "system load"];
const OUTPUT = ["output", "factor", "capacity factor"];
const DECLARE_MW = 'add "unit: MW" to the study';
const FRACTION = /^[-+]?\d*[.,]\d|^\d+e[-+]\d+$/i;
/** An hour is far above the others at so many times their highest. */
const SPIKE = 1.8;
/** Fewer hours than a day's show no pattern to stand out from. */
const LEAST_HOURS = 24;

export type Period = Pick<TableReading, "steps" | "hours"> & Pick<Hours, "start" | "dayStarts">;

/** What any profile tells of itself. */
export type Profile = Period & Pick<TableReading, "columns" | "units" | "peak">;

export interface LoadSeries extends Profile {
  profile: LoadProfile;
  /** The greatest MW of each bus that has a column of MW and no load in the case. Its factors are on this. */
  peaks: Map<string, number>;
}

/** Series that a case brings with it. */
export interface CaseSeries extends Profile {
  /** Factors on the peak, by bus id. */
  loads?: Map<string, Float64Array>;
  outputs?: Map<string, Float64Array>;
  inflows?: Map<string, Float64Array>;
  failureFactors?: Map<string, Float64Array>;
}

export interface OutputSeries extends Profile {
  /** Factors on the capacity, by generator id. */
  outputs: Map<string, Float64Array>;
  /** MW by store id. */
  inflows?: Map<string, Float64Array>;
}

/** A series as factors on so many MW. */
export interface Scaled {
  series: Series;
  factors: Float64Array;
  megawatts: number;
  unit: string;
}

export function periodOf({ hours: { bounds, steps, start, dayStarts } }: HourlyTable): Period {
  return { steps, start, dayStarts, hours: bounds.length - 1 };
}

export function profileOf(table: HourlyTable, used: Scaled[]): Profile {
  const period = periodOf(table);
  const totals = new Float64Array(period.hours);
  for (const { factors, megawatts } of used) addScaled(totals, factors, megawatts);
  const columns = [...new Set(used.map(({ series }) => labelOf(series, table.series)))];
  const units = [...new Set(used.map(({ unit }) => unit))];
  return { ...period, columns, units, peak: greatestOf(totals) };
}

export const factorUnit = ({ column }: Series): string => (column.unit === "%" ? "per cent" : "factors");
const peakOf = ({ load = 0 }: Bus): number => central(load);

/** A few hours that stand far above the rest are more often slips than loads, and would make up most of the risk. */
function warnOfSpike(table: HourlyTable, { series, factors }: Scaled): void {
  if (factors.length < LEAST_HOURS) return;
  const top = greatestOf(factors);
  const spikes = factors.reduce((count, factor) => count + (factor * SPIKE > top ? 1 : 0), 0);
  if (spikes > 1 + Math.floor(factors.length / 1000)) return;
  const ratio = top / (max(factors.filter((factor) => factor * SPIKE <= top)) ?? 0);
  if (!Number.isFinite(ratio)) return;
  table.warn(
    table.cell(series, factors.indexOf(top)),
    `This hour is a spike, at ${Number(ratio.toPrecision(2))} times the highest of the ordinary hours. Check it.`,
  );
}

/** A title names an item exactly, or else in other letter case, with a unit, or after a word such as "bus". */
export function finderOf<Item extends { id: string }>(
  items: Item[],
  word: RegExp,
): (named: Pick<Column, "title" | "key">) => Item | undefined {
  const exact = new Map(items.map((item) => [item.id, item]));
  const loose = new Map<string, Item | undefined>();
  for (const item of items) loose.set(columnKey(item.id), loose.has(columnKey(item.id)) ? undefined : item);
  return ({ title, key }) => {
    if (exact.has(title)) return exact.get(title);
    // A spreadsheet may write the id 1 as 1.0. Without its punctuation, 1.2 would pass for 12.
    if (FRACTION.test(title)) return exact.get(String(Number(title.replace(",", "."))));
    const bare = exact.get(title.replace(/\s*[([][^([]*$/, ""));
    return bare ?? loose.get(key) ?? loose.get(key.replace(word, ""));
  };
}

/** What a column of load is for: one bus, or all those of an area. */
interface Part {
  id: string;
  /** Such as `Bus "7"`. */
  name: string;
  buses: Bus[];
}

const totalPeak = (buses: Bus[]): number => sum(buses, (bus) => Math.max(peakOf(bus), 0));

function areasOf(buses: Bus[]): Part[] {
  const byArea = group(buses, ({ area }) => area);
  return [...byArea].flatMap(([id, own]) => (id === undefined ? [] : { id, name: `Area "${id}"`, buses: own }));
}

export interface LoadOptions {
  unit?: "factor" | "MW";
  column?: string;
}

class LoadReader {
  private readonly peaks = new Map<string, number>();

  constructor(
    private readonly table: HourlyTable,
    private readonly buses: Bus[],
    private readonly unit: LoadOptions["unit"],
  ) {}

  common(candidates: Series[]): LoadSeries {
    const possible = likeliest(candidates, LOAD).filter(
      ({ column }) => candidates.length === 1 || this.unit !== "MW" || column.unit !== "%",
    );
    return this.shared(onlyOne(this.table, possible, "the load", 'a column "load", or one for each bus id'));
  }

  shared(series: Series): LoadSeries {
    const scaled = this.scaled(series, totalPeak(this.buses));
    return { ...profileOf(this.table, [scaled]), profile: { common: scaled.factors }, peaks: this.peaks };
  }

  /** `strangers` are the series that name no bus or area. */
  byPart(ofParts: [Part, Series][], strangers: Series[]): LoadSeries {
    const { table, buses } = this;
    const used = new Map<Bus, Scaled>();
    for (const [part, series] of ofParts) {
      const twice = part.buses.find((bus) => used.has(bus));
      if (twice) {
        const isAlike = ofParts.filter(([other]) => other === part).length > 1;
        const fault = isAlike ? `${part.name} has two columns` : `Bus "${twice.id}" has a column, and so has its area`;
        throw table.fault(series, `${fault}. Remove one.`);
      }
      const scaled = this.scaled(series, part.buses.length > 1 ? totalPeak(part.buses) : peakOf(part.buses[0]), part);
      for (const bus of part.buses) used.set(bus, scaled);
    }
    // Numbers under an unknown name were meant for some bus, unless they are the total.
    const valuesOf = (series: Series): Float64Array =>
      this.isPower(series) ? table.megawatts(series) : table.factors(series, DECLARE_MW);
    const parts = strangers.length ? ofParts.map(([, series]) => valuesOf(series)) : [];
    const misnamed = strangers.find((series) => parts.length < 2 || !isTotal(valuesOf(series), parts));
    if (misnamed) throw table.fault(misnamed, this.strangerFault(misnamed));
    const steady = buses.filter((bus) => peakOf(bus) > 0 && !used.has(bus)).map(({ id }) => id);
    const namesake = ofParts.find(([{ id, name }]) => name.startsWith("Bus") && buses.some(({ area }) => area === id));
    const hint = namesake ? ` If the columns are areas, head them as in "Area ${namesake[0].id}".` : "";
    if (steady.length)
      table.warn(table.place(), `Buses without a column stay at their peak load: ${listed(steady)}.${hint}`);
    const profile = profileOf(table, [...new Set(used.values())]);
    const byBus = new Map([...used].map(([{ id }, { factors }]) => [id, factors]));
    return { ...profile, profile: { hours: profile.hours, byBus }, peaks: this.peaks };
  }

  private strangerFault(series: Series): string {
    if (isNamed(series, LOAD)) return `Give either ${quoted(series.title)} or a column for each bus, not both.`;
    const areas = areasOf(this.buses);
    const ids = [...areas, ...this.buses].map(({ id }) => id);
    const { message } = unknown(areas.length ? "bus or area" : "bus", series.title, ids);
    return `${message} To read one column as the whole load, name it under "column".`;
  }

  private isPower(series: Series): boolean {
    return this.unit ? this.unit === "MW" : series.unit !== undefined;
  }

  private scaled(series: Series, peak: number, part?: Part): Scaled {
    const scaled = this.isPower(series)
      ? this.fromPower(series, peak, part)
      : { series, factors: this.table.factors(series, DECLARE_MW), megawatts: peak, unit: factorUnit(series) };
    warnOfSpike(this.table, scaled);
    return scaled;
  }

  private fromPower(series: Series, peak: number, part?: Part): Scaled {
    const { table } = this;
    const values = table.megawatts(series);
    const greatest = greatestOf(values);
    if (greatest <= 1 && peak > 10 * greatest && greatest > 0) {
      table.warn(
        table.place(series),
        `These look like factors, beside a peak of ${peak} MW. If they are, remove "unit: MW".`,
      );
    }
    const on = (megawatts: number): Scaled => {
      return {
        series,
        factors: factorsOn(values, megawatts),
        megawatts,
        unit: series.unit?.name ?? "MW",
      };
    };
    if (peak > 0 || greatest === 0) return on(peak);
    if (part?.buses.length !== 1) {
      throw table.fault(series, `${part?.name ?? "The case"} has no load to share this among. Give its buses loads.`);
    }
    const [bus] = part.buses;
    if (peak < 0) throw table.fault(series, `Bus "${bus.id}" injects power. Give it factors, or no column.`);
    this.peaks.set(bus.id, greatest);
    return on(greatest);
  }
}

/** Of the series that the study's `column` leaves. A name's rows may have several columns, of which one is meant. */
export function candidatesIn(table: HourlyTable, usual: string[], column: string | undefined): Series[] {
  const named = column === undefined ? table.series : seriesNamed(table, column);
  return named.length > 1 && named[0].group.name !== undefined ? likeliest(named, usual) : named;
}

export const isChosen = ({ title, key }: Column, column?: string): boolean =>
  column !== undefined && (title === column || key === columnKey(column));

export function readLoadProfile(
  file: string,
  text: string,
  buses: Bus[],
  { unit, column }: LoadOptions = {},
): Parsed<LoadSeries> {
  const busOf = finderOf(
    buses.map((bus): Part => ({ id: bus.id, name: `Bus "${bus.id}"`, buses: [bus] })),
    /^bus/,
  );
  const areaOf = finderOf(areasOf(buses), /^(area|zone|region)|(load)?(mw)?$/g);
  const isData = (other: Column): boolean =>
    isNamed(other, LOAD) || (busOf(other) ?? areaOf(other)) !== undefined || isChosen(other, column);
  return readHourly(file, text, isData, (table) => {
    const reader = new LoadReader(table, buses, unit);
    const candidates = candidatesIn(table, LOAD, column);
    if (column !== undefined && candidates.length === 1) return reader.shared(candidates[0]);
    const named = candidates.filter((series) => !isNamed(series, LOAD));
    const areas = named.flatMap((series) => areaOf(series) ?? []);
    const covered = new Set(areas.flatMap((area) => area.buses));
    // A name that is both means the bus. A column "load" wins over those of only some areas.
    const isByArea =
      named.some((series) => areaOf(series) && !busOf(series)) &&
      (buses.every((bus) => covered.has(bus) || peakOf(bus) <= 0) || named.length === candidates.length);
    const ofParts = named.flatMap((series): [Part, Series][] => {
      const part = (isByArea ? areaOf(series) : undefined) ?? busOf(series);
      return part ? [[part, series]] : [];
    });
    const placed = new Set(ofParts.map(([, series]) => series));
    const strangers = candidates.filter((series) => !placed.has(series));
    const hasOneColumn = candidates.every(
      (series) => series.group.name === undefined || series.column === candidates[0].column,
    );
    const isHeaderless = strangers.some(({ title }) => FRACTION.test(title));
    return ofParts.length && hasOneColumn && !isHeaderless
      ? reader.byPart(ofParts, strangers)
      : reader.common(ofParts.length && isHeaderless ? [] : candidates);
  });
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
