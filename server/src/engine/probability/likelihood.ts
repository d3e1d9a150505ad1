import type { Rates } from "./outage";

/** How likely each outage is, by its number. Rates are per year, and need not be in balance. */
export interface Likelihood {
  unavailability: ArrayLike<number>;
  failureRate: ArrayLike<number>;
  repairRate: ArrayLike<number>;
  /**
   * For branches that are not independent. Returns the state's probability over what it would be if they
   * were, and may rewrite the multipliers of the outages in it.
   */
  joint?: (down: Int32Array, multipliers: Float64Array) => number;
}

export function likelihoodOf(rates: readonly Rates[]): Likelihood {
  return {
    unavailability: rates.map(({ unavailability }) => unavailability),
    failureRate: rates.map(({ failureRate }) => failureRate),
    repairRate: rates.map(({ repairRate }) => repairRate),
  };
}

/** Multiplier 0 is 1. Those of an outage follow it, and are for a state in which that outage is down. */
export const PLAIN = 0;
/** The rate at which the state is entered by this failure, over the state's probability. */
export const byFailure = (outage: number): number => 3 * outage + 1;
/** The rate at which the state is left by this repair. */
export const byRepair = (outage: number): number => 3 * outage + 2;
/** One over the unavailability, which conditions on the outage. */
export const givenDown = (outage: number): number => 3 * outage + 3;

/** Whose a multiplier is: -1 for the plain one. */
export const outageOf = (multiplier: number): number => Math.ceil(multiplier / 3) - 1;

/** Stands for an unavailability of 0, which could not be divided by. */
export const NEVER = 1e-30;

/** Keeps odds finite and above zero, without changing any digit that is shown. */
export function oddsOf(unavailability: number): number {
  return Math.max(unavailability, NEVER) / Math.max(1 - unavailability, 1e-14);
}

export function multipliersOf({ unavailability, failureRate, repairRate }: Likelihood): Float64Array {
  const multipliers = new Float64Array(3 * unavailability.length + 1);
  multipliers[PLAIN] = 1;
  for (let outage = 0; outage < unavailability.length; outage++) {
    const odds = oddsOf(unavailability[outage]);
    multipliers[byFailure(outage)] = failureRate[outage] / odds;
    multipliers[byRepair(outage)] = repairRate[outage];
    multipliers[givenDown(outage)] = 1 + 1 / odds;
  }
  return multipliers;
}
