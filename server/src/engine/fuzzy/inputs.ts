// The ranges that a study's fuzzy loads, rates and times take at each level.
import { range } from "d3-array";
import type { OutageData } from "../../model/case";
import { central, isFuzzy, type Quantity } from "../../model/quantity";
import type { Range } from "../../model/result";
import type { Study } from "../../model/study";
import { ratesOf, type Rates } from "../probability/outage";
import type { System } from "../system/system";
import { cut } from "./number";

/** Factors on the case's data. All loads share one value of theirs. Each component has its own of the others. */
export interface Vary {
  load: Quantity;
  failureRate: Quantity;
  repairTime: Quantity;
}

/** The rates that give the least unavailability of a level, or the greatest. */
function ratesAt(data: OutageData, vary: Vary, alpha: number, end: keyof Range): Rates {
  const opposite = end === "lower" ? "upper" : "lower";
  const rates = ratesOf(data, (quantity) => {
    const lowersUnavailability = quantity === data.mttf || quantity === data.repairRate;
    return cut(quantity, alpha)[lowersUnavailability ? opposite : end];
  });
  return scaledRates(rates, cut(vary.failureRate, alpha)[end], cut(vary.repairTime, alpha)[end]);
}

/** Both factors multiply the odds of being out, so they apply to a forced outage rate too. */
function scaledRates(rates: Rates, oftener: number, longer: number): Rates {
  const out = rates.unavailability * oftener * longer;
  return {
    unavailability: out && out / (out + (1 - rates.unavailability)),
    failureRate: rates.failureRate * oftener,
    repairRate: rates.repairRate / longer,
  };
}

/** The system with every component at the same end of its range. */
export function withRates(system: System, vary: Vary, alpha: number, end: keyof Range): System {
  const outages = system.outages.map((outage) => ({ ...outage, ...ratesAt(outage.data, vary, alpha, end) }));
  return { ...system, outages };
}

export function unavailabilitiesAt({ outages }: System, vary: Vary, alpha: number): Range[] {
  return outages.map(({ data }) => ({
    lower: ratesAt(data, vary, alpha, "lower").unavailability,
    upper: ratesAt(data, vary, alpha, "upper").unavailability,
  }));
}

export function centralUnavailabilities({ outages }: System, vary: Vary): number[] {
  return outages.map(
    ({ data }) => scaledRates(ratesOf(data), central(vary.failureRate), central(vary.repairTime)).unavailability,
  );
}

/** Plain data, so that it can be sent to a worker. */
export interface LoadData {
  /** MW by bus, as written. */
  written: Quantity[];
  scale: number;
  factor: Quantity;
}

/** The loads as a point in a box: first the common factor, and then the MW of each bus whose own load is fuzzy. */
export class FuzzyLoads {
  private readonly fuzzyBuses: number[];
  private readonly quantities: Quantity[];

  constructor(readonly data: LoadData) {
    this.fuzzyBuses = range(data.written.length).filter((bus) => isFuzzy(data.written[bus]));
    this.quantities = [data.factor, ...this.fuzzyBuses.map((bus) => data.written[bus])];
  }

  static of({ case: grid, scale }: Study, factor: Quantity): FuzzyLoads {
    return new FuzzyLoads({ written: grid.buses.map(({ load = 0 }) => load), scale: scale.load, factor });
  }

  get hasOwnRanges(): boolean {
    return this.fuzzyBuses.length > 0;
  }

  get centre(): number[] {
    return this.quantities.map(central);
  }

  box(alpha: number): Range[] {
    return this.quantities.map((quantity) => cut(quantity, alpha));
  }

  /** The corner of a level at which every load is least, or greatest. */
  corner(alpha: number, end: keyof Range): number[] {
    return this.box(alpha).map((load) => load[end]);
  }

  /** MW by bus. */
  at([factor, ...own]: readonly number[]): number[] {
    const loads = this.data.written.map(central);
    this.fuzzyBuses.forEach((bus, i) => (loads[bus] = own[i]));
    return loads.map((load) => load * this.data.scale * factor);
  }
}

export function withLoads(system: System, load: number[]): System {
  return { ...system, network: { ...system.network, load } };
}
