// The first bounds of inclusion-exclusion (Bonferroni's inequalities), for the probability and likewise the frequency:
//
//   Σ P(C_i) - Σ_{i<j} P(C_i and C_j)  <=  P(some cut set C_i is down)  <=  Σ P(C_i).
import { sum } from "d3-array";
import type { Range } from "../../model/result";
import { endingRateOf, probabilityOf, type EventSet } from "./events";

export interface Bounds {
  probability: Range;
  frequency: Range;
}

/** How probable something is, and how often a year it ends. */
export interface Occurrence {
  probability: number;
  frequency: number;
}

/** The bounds are as the formulas give them, so with likely sets they may lie above 1 or below 0. */
export function boundsFrom(singles: Occurrence, pairs: Occurrence): Bounds {
  return {
    probability: { upper: singles.probability, lower: singles.probability - pairs.probability },
    frequency: { upper: singles.frequency, lower: singles.frequency - pairs.frequency },
  };
}

/** Numbers every subset of every set. Set after set, the result holds its subsets' numbers by their bit masks. */
function numberSubsets(sets: readonly EventSet[]): { subsets: Int32Array; count: number } {
  const subsets = new Int32Array(sum(sets, ({ events }) => 2 ** events.length));
  const supersets: (Map<number, number> | undefined)[] = [undefined];
  let start = 0;
  for (const { events } of sets) {
    events.forEach((event, i) => {
      for (let mask = 0; mask < 1 << i; mask++) {
        const next = (supersets[subsets[start + mask]] ??= new Map<number, number>());
        const number = next.get(event) ?? supersets.push(undefined) - 1;
        next.set(event, number);
        subsets[start + (1 << i) + mask] = number;
      }
    });
    start += 1 << events.length;
  }
  return { subsets, count: supersets.length };
}

/**
 * Prepares the bounds of some sets, for any chances and ending rates of independent events.
 *
 * The time is linear in the number of sets. With u an event's chance, sets A and B are both down with
 * probability Σ V(T) P(A - T) P(B - T), summed over the subsets T that they share, where V(T) = Π u (1 - u).
 * So each subset needs only a running sum over the sets that hold it. A frequency is the same expression
 * differentiated along rate × u, which is carried beside it.
 */
export function boundsOf(sets: readonly EventSet[]): (chances: ArrayLike<number>, rates: ArrayLike<number>) => Bounds {
  const { subsets, count } = numberSubsets(sets);
  const masks = sets.reduce((most, { events }) => Math.max(most, 1 << events.length), 1);
  const [product, rate, variance, varianceSlope] = [0, 1, 2, 3].map(() => new Float64Array(masks));
  product[0] = variance[0] = 1;

  const tabulate = (events: readonly number[], chances: ArrayLike<number>, rates: ArrayLike<number>): void => {
    for (let i = 0; i < events.length; i++) {
      const chance = chances[events[i]];
      const ending = rates[events[i]];
      for (let mask = 0, grown = 1 << i; mask < 1 << i; mask++, grown++) {
        product[grown] = product[mask] * chance;
        rate[grown] = rate[mask] + ending;
        variance[grown] = variance[mask] * chance * (1 - chance);
        varianceSlope[grown] =
          chance * (varianceSlope[mask] * (1 - chance) + variance[mask] * ending * (1 - 2 * chance));
      }
    }
  };

  return (chances, rates) => {
    const singles = { probability: 0, frequency: 0 };
    const pairs = { probability: 0, frequency: 0 };
    const earlier = new Float64Array(count);
    const earlierSlope = new Float64Array(count);
    let next = 0;
    for (const set of sets) {
      const probability = probabilityOf(set, chances);
      singles.probability += probability;
      singles.frequency += probability * endingRateOf(set, rates);
      tabulate(set.events, chances, rates);
      const all = (1 << set.events.length) - 1;
      for (let shared = 0; shared <= all; shared++) {
        const subset = subsets[next++];
        const rest = product[all - shared];
        const restSlope = rest * rate[all - shared];
        const both = rest * earlier[subset];
        const bothSlope = restSlope * earlier[subset] + rest * earlierSlope[subset];
        pairs.probability += variance[shared] * both;
        pairs.frequency += varianceSlope[shared] * both + variance[shared] * bothSlope;
        earlier[subset] += rest;
        earlierSlope[subset] += restSlope;
      }
    }
    return boundsFrom(singles, pairs);
  };
}
