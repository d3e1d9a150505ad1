// How likely each outage is at a moment of the lead time, where times to fail and to repair are exponential.
import { bisectRight } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Rates } from "./outage";

/** The probability of being out after some hours at constant rates a year, from the probability at their start. */
export function unavailabilityAfter(hours: number, { unavailability, failureRate, repairRate }: Rates): number {
  const total = failureRate + repairRate;
  if (!total) return unavailability;
  return unavailability + (unavailability - failureRate / total) * Math.expm1((-total * hours) / HOURS_PER_YEAR);
}

/** A stretch of time over which failure rates hold. */
export interface Step {
  from: number;
  /** By outage. */
  multipliers: number[];
}

/**
 * Returns every outage's rates and unavailability at a time. Where one step gives way to the next, the rates
 * are those of the step that `within` lies in.
 */
export function transientOf(
  start: readonly Rates[],
  steps: readonly Step[],
): (time: number, within?: number) => Rates[] {
  const advance = (outages: Rates[], hours: number): Rates[] =>
    outages.map((rates) => ({ ...rates, unavailability: unavailabilityAfter(hours, rates) }));
  const openings: Rates[][] = [];
  steps.forEach(({ from, multipliers }, step) => {
    const reached = step ? advance(openings[step - 1], from - steps[step - 1].from) : start;
    openings.push(
      start.map(({ failureRate, repairRate }, i) => ({
        unavailability: reached[i].unavailability,
        failureRate: failureRate * multipliers[i],
        repairRate,
      })),
    );
  });
  const starts = steps.map(({ from }) => from);
  return (time, within = time) => {
    const step = bisectRight(starts, within) - 1;
    return advance(openings[step], time - starts[step]);
  };
}
