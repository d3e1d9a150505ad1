// Fuzzy numbers, by their levels: the range of values that are possible to at least the degree alpha.
import { pairs, range, sum } from "d3-array";
import { central, isFuzzy, type Quantity } from "../../model/quantity";
import type { Fuzzy, FuzzyLevel, Range } from "../../model/result";

export const ENDS = ["lower", "upper"] as const;

/** From 0 to 1, in equal steps. */
export function alphas(steps = 20): number[] {
  return range(steps + 1).map((step) => step / steps);
}

/** A quantity that is not fuzzy has its central value at every level. */
export function cut(quantity: Quantity, alpha: number): Range {
  if (!isFuzzy(quantity)) return { lower: central(quantity), upper: central(quantity) };
  const [least, coreStart, coreEnd, greatest] = quantity.fuzzy;
  return { lower: between(least, coreStart, alpha), upper: between(greatest, coreEnd, alpha) };
}

/** Exact at both ends, and where they are equal, even if infinite. */
export function between(from: number, to: number, share: number): number {
  return share === 1 || from === to ? to : from + (to - from) * share;
}

export function isWide({ lower, upper }: Range): boolean {
  return lower < upper;
}

export function spanOf(values: readonly number[]): Range {
  return { lower: Math.min(...values), upper: Math.max(...values) };
}

export function product(a: Range, b: Range): Range {
  return spanOf([a.lower * b.lower, a.lower * b.upper, a.upper * b.lower, a.upper * b.upper]);
}

/**
 * Takes levels in rising order of alpha. A value that is possible at one level is possible at all below it,
 * so each is widened to hold those above.
 */
export function fuzzyFrom(found: readonly FuzzyLevel[]): Fuzzy {
  const levels = found.map(({ alpha }, i) => ({
    alpha,
    lower: Math.min(...found.slice(i).map(({ lower }) => lower)),
    upper: Math.max(...found.slice(i).map(({ upper }) => upper)),
  }));
  const mean = integral(levels, ({ lower, upper }) => (lower + upper) / 2);
  const area = integral(levels, ({ lower, upper }) => upper - lower);
  const moment = integral(levels, ({ lower, upper }) => (upper - lower) * ((lower + upper) / 2 - mean));
  return { levels, centroid: area > 0 ? mean + moment / area : levels[0].lower, mean };
}

/** Over alpha, by Simpson's rule. That is exact for a quadratic in ends that run straight between levels. */
function integral(levels: FuzzyLevel[], height: (level: Range) => number): number {
  return sum(pairs(levels), ([a, b]) => {
    const middle = { lower: (a.lower + b.lower) / 2, upper: (a.upper + b.upper) / 2 };
    return ((b.alpha - a.alpha) * (height(a) + 4 * height(middle) + height(b))) / 6;
  });
}

export function fuzzyOf(rangeAt: (alpha: number) => Range, levels = alphas()): Fuzzy {
  return fuzzyFrom(levels.map((alpha) => ({ alpha, ...rangeAt(alpha) })));
}

/** Straight between the levels that it lists. */
export function levelOf({ levels }: Fuzzy, alpha: number): Range {
  const next = levels.findIndex((level, i) => i > 0 && level.alpha >= alpha);
  const [below, above] = [levels[next - 1], levels[next]];
  const share = (alpha - below.alpha) / (above.alpha - below.alpha);
  return { lower: between(below.lower, above.lower, share), upper: between(below.upper, above.upper, share) };
}
