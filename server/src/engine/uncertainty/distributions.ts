// The distributions of parameters, cut off where a rate or a time cannot go.
import type gammaCdf from "@stdlib/stats-base-dists-gamma-cdf";
import type gammaQuantile from "@stdlib/stats-base-dists-gamma-quantile";
import type normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import type normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import type { Distribution } from "../../model/quantity";

export type QuantileFunction = (probability: number) => number;

interface Law {
  quantile: QuantileFunction;
  /** Absent for a shape whose ends are written out, and so were checked when they were read. */
  cdf?: (value: number) => number;
}

function triangularLaw([low, mode, high]: number[]): Law {
  const width = high - low;
  return {
    quantile: (p) =>
      p * width < mode - low
        ? low + Math.sqrt(p * width * (mode - low))
        : high - Math.sqrt((1 - p) * width * (high - mode)),
  };
}

/* eslint-disable @typescript-eslint/no-require-imports -- These are slow to load, and most runs never need them. */
function gammaLaw(shape: number, rate: number): Law {
  const quantile = require("@stdlib/stats-base-dists-gamma-quantile") as typeof gammaQuantile;
  const cdf = require("@stdlib/stats-base-dists-gamma-cdf") as typeof gammaCdf;
  return { quantile: (p) => quantile(p, shape, rate), cdf: (value) => cdf(value, shape, rate) };
}

function normalLaw([mean, sd]: number[]): Required<Law> {
  const quantile = require("@stdlib/stats-base-dists-normal-quantile") as typeof normalQuantile;
  const cdf = require("@stdlib/stats-base-dists-normal-cdf") as typeof normalCdf;
  return { quantile: (p) => quantile(p, mean, sd), cdf: (value) => cdf(value, mean, sd) };
}
/* eslint-enable @typescript-eslint/no-require-imports */

function lawOf(distribution: Distribution): Law {
  if ("triangular" in distribution) return triangularLaw(distribution.triangular);
  if ("gamma" in distribution) return gammaLaw(distribution.gamma[0], 1 / distribution.gamma[1]);
  // Jeffreys' posterior for the rate of a Poisson process.
  if ("records" in distribution) return gammaLaw(distribution.records.failures + 0.5, distribution.records.years);
  if ("uniform" in distribution) {
    const [low, high] = distribution.uniform;
    return { quantile: (p) => low + p * (high - low) };
  }
  if ("normal" in distribution) return normalLaw(distribution.normal);
  const ofLog = normalLaw(distribution.lognormal);
  return { quantile: (p) => Math.exp(ofLog.quantile(p)), cdf: (value) => ofLog.cdf(Math.log(value)) };
}

/** The probabilities below zero, and above `most`. */
export function tailsOf(distribution: Distribution, most = Infinity): { below: number; above: number } {
  const { cdf } = lawOf(distribution);
  return { below: cdf?.(0) ?? 0, above: cdf && most < Infinity ? 1 - cdf(most) : 0 };
}

/** Given that the value lies between zero and `most`. */
export function quantileFunctionOf(distribution: Distribution, most = Infinity): QuantileFunction {
  const { quantile } = lawOf(distribution);
  const { below, above } = tailsOf(distribution, most);
  return (probability) => Math.min(quantile(below + probability * (1 - below - above)), most);
}

/** False for a shape whose ends meet. */
export function hasSpread(distribution: Distribution): boolean {
  const { quantile, cdf } = lawOf(distribution);
  return cdf !== undefined || quantile(1) > quantile(0);
}
