// What is asked of an assessment, and how far some states are from it.
import { max } from "d3-array";
import type { Likelihood } from "../probability/likelihood";
import { hasFrequencies } from "../system/system";
import { toleranceOn, type Estimates } from "./estimates";
import { workRatioOf } from "./estimator";
import { EPNS, FREQUENCY, LOLP, SYSTEM, type Index } from "./figures";
import type { SolvedStates, Weighing } from "./solved-states";

export interface Request extends Partial<Weighing> {
  tolerance: number;
  seed: number;
  /** A `glance` is a short sample, which may fall short of the tolerance. */
  method?: "auto" | "enumeration" | "sampling" | "glance";
  /** The tolerance must hold under each. By default, the system's own. */
  likelihoods?: readonly Likelihood[];
  /** Unavailabilities with which a share of the states must be drawn, as those of a spell of bad weather. */
  guesses?: readonly number[][];
  /** The outages that are not independent of each other. */
  dependent?: readonly number[];
  /** Figures whose slopes are wanted, beside the system's LOLP and EPNS. */
  sloped?: readonly number[];
  prices?: boolean;
  /** How much is done even where the tolerance needs less. By default, `BRIEF`. */
  leastWork?: number;
  /** Whether generation alone may be bounded by rounding, where its capacities share no step. Only for `estimates`. */
  mayRound?: boolean;
  /** Hears how to get the best states so far, at any moment. */
  onStart?: (best: () => SolvedStates) => void;
}

export interface Assessment {
  states: SolvedStates;
  /** Whether the tolerance was met. */
  converged: boolean;
}

/** The square of the system's widest error over its tolerance. With `noiseOnly`, of the draws' variance alone. */
export function workRatio({ estimates, analytic, plan }: SolvedStates, noiseOnly = false): number {
  const indices: Index[] = hasFrequencies(analytic.system) ? [LOLP, EPNS, FREQUENCY] : [LOLP, EPNS];
  const ratioOf = (each: Estimates, index: Index): number => {
    // A system that always fails has no events, and no sample could say so to within a share of zero.
    if (index === FREQUENCY && each.estimate(SYSTEM, LOLP).upper === 1) return 0;
    const estimate = each.estimate(SYSTEM, index);
    const noise = noiseOnly ? { lower: 0, upper: 2 * each.noise(index) } : {};
    return workRatioOf({ ...estimate, ...noise }, toleranceOn(index, plan.tolerance));
  };
  return max(estimates.flatMap((each) => indices.map((index) => ratioOf(each, index)))) ?? 0;
}
