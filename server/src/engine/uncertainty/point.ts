// A point in the space of rates, measured from the centre about which the indices are expanded.
import { likelihoodOf, type Likelihood } from "../probability/likelihood";
import type { Rates } from "../probability/outage";

/**
 * Factors on each outage's failure rate and repair rate. Probabilities depend on these alone, and not on the rates'
 * sizes, so they serve as well for an outage that has only a forced outage rate.
 */
export interface Point {
  failure: Float64Array;
  repair: Float64Array;
}

export function uniformPoint(outages: number, failure = 1, repair = 1): Point {
  return { failure: new Float64Array(outages).fill(failure), repair: new Float64Array(outages).fill(repair) };
}

/** The factor on the sum of an outage's two rates. */
export function paceOf(unavailability: number, failure: number, repair: number): number {
  return unavailability * failure + (1 - unavailability) * repair;
}

export function likelihoodAt(centre: readonly Rates[], { failure, repair }: Point): Likelihood {
  return likelihoodOf(
    centre.map(({ unavailability, failureRate, repairRate }, i) => ({
      unavailability: (unavailability * failure[i]) / paceOf(unavailability, failure[i], repair[i]),
      failureRate: failureRate * failure[i],
      repairRate: repairRate * repair[i],
    })),
  );
}

/**
 * A figure is worked out in four lanes at once: its value at the point, and the terms of order 0, 1 and 2 of its
 * Taylor series along the straight line from the centre to the point. Those are the gradient and half the Hessian
 * applied to the step, cross terms included, though no matrix is ever formed.
 */
export const LANES = 4;
export const EXACT = 0;
export const CENTRE = 1;
export const FIRST = 2;
export const SECOND = 3;
