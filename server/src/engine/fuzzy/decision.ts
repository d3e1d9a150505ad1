// Comparing alternatives whose criteria are fuzzy. Less is better in every criterion.
import { max, pairs, sort } from "d3-array";
import type { Fuzzy } from "../../model/result";
import { between, fuzzyOf, levelOf } from "./number";

/** Differences below this share of the figures compared are rounding. */
const TIE = 1e-12;

function levelsOf(a: Fuzzy, b: Fuzzy): number[] {
  const [ours, theirs] = [a, b].map(({ levels }) => levels.map(({ alpha }) => alpha));
  const isShared = ours.length === theirs.length && ours.every((alpha, i) => alpha === theirs[i]);
  return isShared ? ours : sort(new Set([...ours, ...theirs]));
}

/** The least alpha from which the worst of `a` is no more than the best of `b`. Absent if that never holds. */
function separation(a: Fuzzy, b: Fuzzy): number | undefined {
  const overlap = (alpha: number): number => difference(levelOf(a, alpha).upper, levelOf(b, alpha).lower);
  if (overlap(0) <= 0) return 0;
  const step = pairs(levelsOf(a, b)).find(([, above]) => overlap(above) <= 0);
  if (!step) return undefined;
  const [below, above] = step;
  return between(below, above, overlap(below) / (overlap(below) - overlap(above)));
}

function difference(a: number, b: number): number {
  return Math.abs(a - b) <= TIE * Math.abs(a) ? 0 : a - b;
}

/** What may be lost by choosing `chosen` over `other`: Miranda's equation 26. */
export function regret(chosen: Fuzzy, other: Fuzzy): Fuzzy {
  const levels = levelsOf(chosen, other);
  // The curve bends where either end meets zero. With a level there, its centroid is exact.
  const bends = [separation(chosen, other), separation(other, chosen)]
    .filter((bend) => bend !== undefined)
    .filter((bend) => levels.every((alpha) => Math.abs(alpha - bend) > 1e-9));
  return fuzzyOf(
    (alpha) => {
      const [a, b] = [levelOf(chosen, alpha), levelOf(other, alpha)];
      return { lower: Math.max(difference(a.lower, b.upper), 0), upper: Math.max(difference(a.upper, b.lower), 0) };
    },
    sort([...levels, ...bends]),
  );
}

/** The alpha from which `a` is surely as good as `b` in every criterion, and better in one. */
export function dominanceLevel(a: readonly Fuzzy[], b: readonly Fuzzy[]): number | null {
  const levels = a.map((value, i) => separation(value, b[i])).filter((alpha) => alpha !== undefined);
  const isBetter = a.some((value, i) => difference(levelOf(value, 1).upper, levelOf(b[i], 1).lower) < 0);
  return isBetter && levels.length === a.length ? Math.max(...levels) : null;
}

/**
 * One alternative is preferred to another when choosing it has the smaller regret. They are ranked, best first, by how
 * many others each is preferred to, and then by their worst regret. Preferences that run in a circle are not transitive.
 */
export function rankByRegret(
  names: readonly string[],
  regretOf: (chosen: string, other: string) => number,
): { order: string[]; transitive: boolean } {
  const others = (a: string): string[] => names.filter((b) => b !== a);
  const isPreferred = (a: string, b: string): boolean => difference(regretOf(a, b), regretOf(b, a)) < 0;
  const order = sort(
    names,
    (a) => -others(a).filter((b) => isPreferred(a, b)).length,
    (a) => max(others(a), (b) => regretOf(a, b)),
  );
  return { order, transitive: order.every((a, i) => !order.slice(i + 1).some((b) => isPreferred(b, a))) };
}
