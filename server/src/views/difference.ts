// The difference between a figure and its baseline, with an interval of its own.
import { deviation } from "d3-array";
import { exact, type Estimate } from "../model/result";
import { student } from "../model/student";
import { centreOf, isFuzzyValue, type Value } from "./figures";

/** Sums in another order differ by about this share. */
export const ROUNDING = 1e-10;
/** Student's interval needs this many different values among the paired differences. */
const FEWEST_PAIRS = 5;

function estimateOf(value: Value): Estimate {
  return typeof value === "number" || isFuzzyValue(value) ? exact(centreOf(value)) : value;
}

/**
 * t s / √n, where s is the deviation of the n differences between matching batches. It holds whether or not the two
 * runs shared their draws, and is narrow where they did. Absent when too few batches felt the change to show its spread.
 */
export function pairedError(baseline: Value, value: Value): number | undefined {
  const [{ batches: before = [], value: size }, { batches: after = [] }] = [estimateOf(baseline), estimateOf(value)];
  if (before.length !== after.length) return undefined;
  const differences = after.map((batch, i) => batch - before[i]);
  const distinct = differences
    .toSorted((a, b) => a - b)
    .filter((one, i, all) => i === 0 || one - all[i - 1] > ROUNDING * Math.abs(size));
  if (distinct.length < FEWEST_PAIRS) return undefined;
  return (student(after.length - 1) * (deviation(differences) ?? 0)) / Math.sqrt(after.length);
}

/** Without paired batches, sampling errors add in quadrature and bounds add up. Fuzzy figures go by their centres. */
export function differenceOf(baseline: Value, figure: Value): Estimate {
  const [before, after] = [estimateOf(baseline), estimateOf(figure)];
  const bases = [before.basis, after.basis];
  const paired = pairedError(before, after);
  const add = (a: number, b: number): number =>
    paired ?? (bases.every((basis) => basis === "confidence") ? Math.hypot(a, b) : a + b);
  const value = after.value - before.value;
  const assumes = after.assumes ?? before.assumes;
  return {
    value,
    lower: value - add(after.value - after.lower, before.upper - before.value),
    upper: value + add(after.upper - after.value, before.value - before.lower),
    basis: bases.includes("confidence") ? "confidence" : bases.includes("bounds") ? "bounds" : "exact",
    ...(assumes && { assumes }),
  };
}
