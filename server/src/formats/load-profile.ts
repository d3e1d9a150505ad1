// An hourly profile of load: one for the system, or one for each bus or area.
import { group, max, quantile, range, sum } from "d3-array";
import type { Bus } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import { central } from "../model/quantity";
import type { LoadProfile } from "../model/study";
import type { Column } from "./csv";
import { readHourly, type HourlyTable, type Series } from "./hourly";
import { unknown } from "./nearest";
import { listed, quoted } from "./places";
import {
  candidatesIn,
  factorUnit,
  finderOf,
  FRACTION,
  isChosen,
  profileOf,
  type Profile,
  type Scaled,
} from "./profile";
import { factorsOn, greatestOf } from "./series";
import { isNamed, isTotal, likeliest, onlyOne } from "./series-choice";

const LOAD = ["load", "load factor", "load pu", "system load"];
const DECLARE_MW = 'add "unit: MW" to the study';
/** An hour is far above the others at so many times their highest. */
const SPIKE = 1.8;
/** A whole system's load is never this small a share of its higher hours. */
const VOID = 0.05;
/** Fewer hours than a day's show no pattern to stand out from. */
const LEAST_HOURS = 24;

export interface LoadSeries extends Profile {
  profile: LoadProfile;
  /** The greatest MW of each bus that has a column of MW and no load in the case. Its factors are on this. */
  peaks: Map<string, number>;
}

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

/** Some operators write 0, or next to it, for the hours that are missing or yet to come. They would thin out the risk. */
function warnOfVoid(table: HourlyTable, { series, factors }: Scaled): void {
  if (!table.hours.start) return;
  // A spike must not make the ordinary hours seem small.
  const least = (quantile(factors, 0.9) ?? 0) * VOID;
  const hours = range(factors.length).filter((hour) => factors[hour] <= least);
  if (!hours.length) return;
  table.warn(
    table.cell(series, hours[0]),
    `This hour has next to no load. Such hours count as they are: there are ${hours.length}. If their values are missing, fill them in, or remove their rows from the end.`,
  );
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
    warnOfVoid(this.table, scaled);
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
