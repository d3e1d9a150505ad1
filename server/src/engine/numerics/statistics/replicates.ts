import { deviation, mean } from "d3-array";

/** Enough independent repeats of a randomised rule to tell its error. */
export const REPLICATES = 8;

/** Student's 97.5 % point for one degree of freedom fewer than that. */
const STUDENT_T = 2.3646;

/** The mean of a figure over the replicates, and the half-width of its 95 % interval. */
export function pooled(replicates: ArrayLike<number> & Iterable<number>): { value: number; error: number } {
  return { value: mean(replicates) ?? 0, error: (STUDENT_T * (deviation(replicates) ?? 0)) / Math.sqrt(REPLICATES) };
}
