// The ranges that a study's fuzzy loads, rates and times take at each level.
import type { OutageData } from "../../model/case";
import { central, isFuzzy, type Quantity } from "../../model/quantity";
import type { Study } from "../../model/study";
import { ratesOf, type Rates } from "../likelihood/outage";
import type { System } from "../system";
import { cut, type Range } from "./number";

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
  const oftener = cut(vary.failureRate, alpha)[end];
  const longer = cut(vary.repairTime, alpha)[end];
  // Both factors multiply the odds of being out, so they apply to a forced outage rate too.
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

/** The loads as a point in a box: first the common factor, and then the MW of each bus whose own load is fuzzy. */
export class FuzzyLoads {
  private readonly own: { bus: number; load: Quantity }[];

  constructor(
    private readonly study: Pick<Study, "case" | "scale">,
    private readonly factor: Quantity,
  ) {
    this.own = study.case.buses.flatMap(({ load }, bus) => (isFuzzy(load) ? [{ bus, load }] : []));
  }

  get hasOwnRanges(): boolean {
    return this.own.length > 0;
  }

  box(alpha: number): Range[] {
    return [cut(this.factor, alpha), ...this.own.map(({ load }) => cut(load, alpha))];
  }

  /** MW by bus. */
  at([factor, ...own]: readonly number[]): number[] {
    const loads = this.study.case.buses.map(({ load = 0 }) => central(load));
    this.own.forEach(({ bus }, i) => (loads[bus] = own[i]));
    return loads.map((load) => load * this.study.scale.load * factor);
  }
}

export function withLoads(system: System, load: number[]): System {
  return { ...system, network: { ...system.network, load } };
}
