import { mean } from "d3-array";
import { errorOfMean } from "../../../model/student";

/** Enough independent repeats of a randomised rule to tell its error. */
export const REPLICATES = 8;

/** The mean of a figure over the replicates, and the half-width of its 95 % interval. */
export function pooled(replicates: number[]): { value: number; error: number } {
  return { value: mean(replicates) ?? 0, error: errorOfMean(replicates) };
}
