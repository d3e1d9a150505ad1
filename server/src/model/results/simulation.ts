import type { Estimate, Posterior } from "../result";

/** The probability that an outage is under way, given loss of load in the system, and given it at each bus. */
export interface OutagePosterior extends Posterior {
  buses: Record<string, Posterior>;
}

/** By id. A component counts as out only by its own failure, and not when a cause takes it out. */
export interface OutagePosteriors {
  posteriors?: Record<string, OutagePosterior>;
  causes?: Record<string, OutagePosterior>;
}

export interface ConvergencePoint {
  samples: number;
  lole: Estimate;
  eens: Estimate;
}

export interface Spread {
  count: number;
  /** By probability, such as `"0.95"`. */
  quantiles: Record<string, Estimate>;
  /** The mean of the worst 5 %. */
  tailMean: Estimate;
  /** The share that is exactly zero. The histogram leaves it out. */
  none: number;
  /** Bins of equal width. The last also holds all that lies beyond it. */
  histogram: { from: number; to: number; share: number }[];
}
