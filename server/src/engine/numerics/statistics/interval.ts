// Confidence intervals on sampled means. Its quantile functions are slow to load, so import it only when it is needed.
import gammaQuantile from "@stdlib/stats-base-dists-gamma-quantile";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { within, type Estimate } from "../../../model/result";
import { effectiveHits, UNSEEN, varianceOf, type Moments } from "./moments";

/** The samples' worth of evidence that a Student-t interval needs. */
const ENOUGH = 30;

export function isScant(moments: Moments): boolean {
  return effectiveHits(moments) < ENOUGH;
}

let lastStudent = { samples: 0, factor: 0 };

/** The standard errors in half of a 95 % interval. */
function student(samples: number): number {
  if (samples !== lastStudent.samples) lastStudent = { samples, factor: tQuantile(0.975, Math.max(samples - 1, 1)) };
  return lastStudent.factor;
}

/**
 * A mean with its 95 % interval: Student's, or for scant evidence Fay and Feuer's gamma interval, which allows for one
 * more sample as large as the largest. `unseen` is that size when every sample was zero.
 */
export function meanOf(moments: Moments, samples: number, unseen: number, most = Infinity): Estimate {
  const { sum, squares, largest } = moments;
  const value = sum / samples;
  if (!isScant(moments)) {
    const error = student(samples) * Math.sqrt(varianceOf(moments, samples) / samples);
    // Samples that all agree still leave room for one that would not.
    return within(value, Math.max(error, (UNSEEN * value) / samples), "confidence", most);
  }
  const limit = (chance: number, mean: number, variance: number): number =>
    Math.min(gammaQuantile(chance, mean ** 2 / variance, mean / variance) / samples, most);
  if (!squares) return { value: 0, lower: 0, upper: Math.min((UNSEEN * unseen) / samples, most), basis: "confidence" };
  const upper = limit(0.975, sum + largest, squares + largest ** 2);
  return { value: Math.min(value, most), lower: limit(0.025, sum, squares), upper, basis: "confidence" };
}
