// The indices whose distributions are reported, and their place among adequacy's figures.
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { ByIndex } from "../../model/results/uncertainty";
import { DAILY, EPNS, FREQUENCY, LOLP, type Index } from "../estimation/figures";
import { hasFrequencies, type System } from "../system/system";

/** An index over the period is a figure times a scale. */
export interface Measure {
  index: Index;
  scale: number;
}

export type Measures = ByIndex<Measure> & Record<"lole" | "epns", Measure> & { dailyLole?: Measure };

export function measuresOf(system: System): Measures {
  const { hours, levels, busLevels } = system.period;
  return {
    lolp: { index: LOLP, scale: 1 },
    lole: { index: LOLP, scale: hours },
    lolf: hasFrequencies(system) ? { index: FREQUENCY, scale: hours / HOURS_PER_YEAR } : undefined,
    epns: { index: EPNS, scale: 1 },
    eens: { index: EPNS, scale: hours },
    dailyLole: (levels ?? busLevels) && { index: DAILY, scale: 1 },
  };
}

export function mapIndices<T, U>({ lolp, lolf, eens }: ByIndex<T>, map: (value: T) => U): ByIndex<U> {
  return { lolp: map(lolp), lolf: lolf === undefined ? undefined : map(lolf), eens: map(eens) };
}
