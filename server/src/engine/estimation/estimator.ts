// The one rule that gives a sampled figure its 95 % interval.
import { percent } from "../../model/percent";
import { halfWidth, type Estimate } from "../../model/result";
import { Z_95 } from "../numerics/statistics/normal";

/** How many batches a sample is dealt into, by sample number, so that two runs can be compared pair by pair. */
export const BATCHES = 16;

/** A figure is its analytic part plus the mean of independent samples, each times its likelihood ratio. */
export interface Evidence {
  analytic?: number;
  samples: number;
  sum: number;
  squares: number;
  largest: number;
  /** Below 0 where a control variate can overshoot. */
  smallest?: number;
  /** The sum, split by batch. */
  batches?: ArrayLike<number>;
}

/** How far above and below 0 a sample of a kind that has not been drawn could lie, likelihood ratio included. */
export interface Unseen {
  above: number;
  below?: number;
}

/** A smaller allowance, for when the proven one would make the interval wider than ±`tolerance`. */
export interface Assumption extends Unseen {
  tolerance: number;
  /** A sentence for the result. */
  text: string;
}

/** Without other evidence, an interval reaches this many times an unseen sample's size. */
export const REACH = Z_95 ** 2;
/** A control variate can also overshoot unseen, by at most this share of what may be missing. */
export const OVERSHOOT = 1 / 4;

/**
 * The large losses have been searched for, so an unseen one is taken to be of the `usual` size. Where loss is too rare
 * for plain draws to show even that within their patience, the unseen is taken to be within half the tolerance.
 * `whole` is the figure times the samples, and `patience` is a multiple of the draws so far.
 */
export function afterSearch(
  usual: number,
  whole: number,
  tolerance: number,
  patience: number,
  toWhat = "",
): Assumption {
  const share = (tolerance / 2) * patience;
  const unfound = "Ways to lose load that were neither found by search nor drawn";
  return usual <= (share * whole) / REACH
    ? { above: usual, tolerance, text: `${unfound} are on average no worse than those that were.` }
    : { above: (share * whole) / REACH, tolerance, text: `${unfound} add at most ${percent(share, 2)}${toWhat}.` };
}

/** The chance of a miss at each end. */
const TAIL = 0.025;

/**
 * How far the true sum may lie beyond the sampled one. It is the score interval of a weighted Poisson sum (Wilson,
 * 1927), with room for unseen samples of size w as in Fay and Feuer (1997):
 *
 *   reach = t² w / 2 + t √(s² + t² w² / 4), with s² the variance of the sum.
 *
 * With ample evidence it is Student's t s. With none it is 3.84 w, just over the exact Poisson limit of 3.69 w.
 * t is by Fisher's expansion, z + (z³ + z) / 4ν (Abramowitz and Stegun, 26.7.5).
 */
function reach({ samples, sum, squares }: Evidence, size: number): number {
  const freedom = Math.max(samples - 1, 1);
  const variance = (Math.max(squares - sum ** 2 / samples, 0) * samples) / freedom;
  const t = Z_95 + (Z_95 ** 3 + Z_95) / (4 * freedom);
  return (t * t * size) / 2 + t * Math.sqrt(variance + (t * size) ** 2 / 4);
}

/** The distances from a mean to the two ends of its interval. */
export function errorsOf(evidence: Evidence, { above, below = 0 }: Unseen): { below: number; above: number } {
  const { samples, sum, largest, smallest = 0 } = evidence;
  const overshoot = Math.max(-smallest, below);
  // By Markov's inequality, a mean of samples that cannot be negative is seldom 40 times too large.
  const down = Math.min(reach(evidence, overshoot), overshoot ? Infinity : (1 - TAIL) * sum);
  return { below: down / samples, above: reach(evidence, Math.max(largest, above)) / samples };
}

/** A figure that lies between 0 and `most`. There must be at least one sample. */
export function estimateFrom(evidence: Evidence, proven: Unseen, most: number, assumption?: Assumption): Estimate {
  const { analytic = 0, samples, sum, batches } = evidence;
  const clamp = (figure: number): number => Math.min(Math.max(figure, 0), most);
  const value = clamp(analytic + sum / samples);
  const allowing = (unseen: Unseen): Estimate => {
    const { below, above } = errorsOf(evidence, unseen);
    const estimate: Estimate = { value, lower: clamp(value - below), upper: clamp(value + above), basis: "confidence" };
    if (batches) estimate.batches = Array.from(batches, (part) => analytic + (batches.length * part) / samples);
    return estimate;
  };
  const safe = allowing(proven);
  if (!assumption || halfWidth(safe) <= assumption.tolerance * value) return safe;
  const narrower = allowing(assumption);
  return narrower.upper >= safe.upper ? safe : { ...narrower, assumes: assumption.text, ceiling: safe.upper };
}

/** (error / wanted)²: how many times the work so far a figure needs. One that was never seen needs no end of it. */
export function workRatioOf(estimate: Estimate, tolerance: number): number {
  const error = halfWidth(estimate);
  return error && (error / (tolerance * estimate.value)) ** 2;
}
