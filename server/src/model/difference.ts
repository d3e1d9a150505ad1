// Sums and differences of estimates that may share their draws.
import { sum } from "d3-array";
import type { Estimate } from "./result";
import { errorOfMean } from "./student";

/** Sums in another order differ by about this share. */
export const ROUNDING = 1e-10;
/** Student's interval needs this many different values among the paired differences. */
const FEWEST_PAIRS = 5;

/**
 * t s / √n, where s is the deviation of the n differences between matching batches. It holds whether or not the two
 * runs shared their draws, and is narrow where they did. Absent when too few batches felt the change to show its spread.
 */
export function pairedError(baseline: Estimate, estimate: Estimate): number | undefined {
  const [{ batches: before = [], value: size }, { batches: after = [] }] = [baseline, estimate];
  if (before.length !== after.length) return undefined;
  const differences = after.map((batch, i) => batch - before[i]);
  const distinct = differences
    .toSorted((a, b) => a - b)
    .filter((one, i, all) => i === 0 || one - all[i - 1] > ROUNDING * Math.abs(size));
  if (distinct.length < FEWEST_PAIRS) return undefined;
  return errorOfMean(differences);
}

/** Without paired batches, sampling errors add in quadrature and bounds add up. */
export function differenceOf(before: Estimate, after: Estimate): Estimate {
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
    basis: weakest([before, after]),
    ...(assumes && { assumes }),
  };
}

function weakest(estimates: Estimate[]): Estimate["basis"] {
  const bases = estimates.map(({ basis }) => basis);
  return bases.includes("confidence") ? "confidence" : bases.includes("bounds") ? "bounds" : "exact";
}

/** No weight may be negative. The ends add up, which holds however the errors are related. */
export function weightedSum(estimates: Estimate[], weights: number[]): Estimate {
  if (estimates.length === 1 && weights[0] === 1) return estimates[0];
  const total = (of: (one: Estimate) => number): number => sum(estimates, (one, i) => weights[i] * of(one));
  const batches = estimates
    .find((one) => one.batches)
    ?.batches?.map((_, batch) => total((one) => one.batches?.[batch] ?? one.value));
  const { assumes } = estimates.find((one) => one.assumes) ?? {};
  return {
    value: total(({ value }) => value),
    lower: total(({ lower }) => lower),
    upper: total(({ upper }) => upper),
    basis: weakest(estimates),
    ...(assumes && { assumes }),
    ...(batches && { batches }),
  };
}
