// What is asked of an assessment, and how far some states are from it.
import { max } from "d3-array";
import type { Estimate } from "../../model/result";
import type { Likelihood } from "../probability/likelihood";
import { hasFrequencies } from "../system/system";
import { workRatioOf } from "./estimator";
import { EPNS, FREQUENCY, LOLP, SYSTEM, type Index } from "./figures";
import type { SolvedStates, Weighing } from "./solved-states";
import { relativeError, toleranceOn, type Tolerances } from "./tolerance";

export interface Request extends Tolerances, Partial<Weighing> {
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
  /** As in `Wanted`. */
  isTotalOnly?: boolean;
  /** How much is done even where the tolerance needs less. By default, `BRIEF`. */
  leastWork?: number;
  /** Whether generation alone may be bounded by rounding, where its capacities share no step. Only for `estimates`. */
  mayRound?: boolean;
  /** States to solve again in place of a sample of its own, so that two systems with the same outages share their luck. */
  like?: SolvedStates;
  /** Hears how to get the best states so far, at any moment. */
  onStart?: (best: () => SolvedStates) => void;
}

export interface Assessment {
  states: SolvedStates;
  /** Whether the tolerance was met. */
  converged: boolean;
}

/** The square of the system's widest error over its tolerance. `estimateOf` may give another estimate to judge. */
export function workRatio(
  { estimates, analytic, plan }: SolvedStates,
  estimateOf = (place: number, index: Index): Estimate => estimates[place].estimate(SYSTEM, index),
): number {
  const withFrequency = hasFrequencies(analytic.system) && !analytic.figures.wanted.isTotalOnly;
  const indices: Index[] = withFrequency ? [LOLP, EPNS, FREQUENCY] : [LOLP, EPNS];
  const ratioOf = (place: number, index: Index): number =>
    // A system that always fails has no events, and no sample could say so to within a share of zero.
    index === FREQUENCY && estimates[place].estimate(SYSTEM, LOLP).upper === 1
      ? 0
      : workRatioOf(estimateOf(place, index), toleranceOn(index, plan));
  return max(estimates.flatMap((_, place) => indices.map((index) => ratioOf(place, index)))) ?? 0;
}

/** The same from the variance of these states' draws alone, set against the values that some states give. */
export function noiseRatio(states: SolvedStates, valued = states): number {
  return workRatio(states, (place, index) => {
    const [value = 0] = [valued, states]
      .map(({ estimates }) => estimates[place].value(SYSTEM, index))
      .filter((found) => found > 0);
    const noise = states.estimates[place].noise(index);
    return { value, lower: value - noise, upper: value + noise, basis: "confidence" };
  });
}

/** The widest relative error on the system's LOLP and EPNS, under any of some other likelihoods. */
export function errorUnder(states: SolvedStates, likelihoods: readonly Likelihood[]): number {
  const indices = likelihoods
    .map((likelihood) => states.weigh(likelihood))
    .flatMap((each) => [each.estimate(SYSTEM, LOLP), each.estimate(SYSTEM, EPNS)]);
  return max(indices, relativeError) ?? 0;
}
