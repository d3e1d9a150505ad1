// The probability that some set is down, by a binary decision diagram. A node stands for the sets that can still be
// completed. It is built from the top, so that one that grows too wide can leave its least likely nodes undecided.
import { exact, halfWidth, within, type Estimate, type Range } from "../../model/result";
import { FALSE, findReach, Nodes, TRUE } from "../numerics/decision-diagram";
import { byImportance, byLocality } from "./event-order";
import type { EventSet } from "./events";

export interface Union {
  /** The number of nodes, to which the time of an evaluation is proportional. */
  size: number;
  /** False if it had to be cut short. */
  isWhole: boolean;
  /** Proven bounds on the probability that some set is down. They are equal if the diagram is whole. */
  probability(chances: ArrayLike<number>): Range;
}

/** The most steps that building one diagram may take. It bounds both time and memory. */
const BUDGET = 2_000_000;
/** No level takes more than one in this many of the steps that are left. */
const LEVELS_AHEAD = 16;

/** Builds the decision diagram of some minimal sets. If it grows too large, it keeps what is likely under `typical`. */
export function unionOf(sets: readonly EventSet[], typical: ArrayLike<number>, budget = BUDGET): Union {
  const important = byImportance(sets, typical);
  const narrow = diagramOf(sets, byLocality(sets, important), typical, budget);
  if (narrow.isWhole) return narrow;
  const other = diagramOf(sets, important, typical, budget);
  const doubtOf = (union: Union): number => halfWidth(estimateOf(union.probability(typical)));
  return other.isWhole || doubtOf(other) < doubtOf(narrow) ? other : narrow;
}

function diagramOf(sets: readonly EventSet[], order: number[], typical: ArrayLike<number>, budget: number): Union {
  const levels = new Map(order.map((event, level) => [event, level]));
  const families = new Nodes();
  const root = families.familyOf(
    sets.map(({ events }) => events.map((event) => levels.get(event) as number).sort((a, b) => a - b)),
  );

  // A node's number is its place in `reach`. The two terminals keep their numbers as families.
  const numbers = new Map([FALSE, TRUE].map((terminal) => [terminal, terminal]));
  const reach = [0, 0];
  const waiting = order.map((): { family: number; node: number }[] => []);
  const arrive = (family: number, probability: number): number => {
    let node = numbers.get(family);
    if (node === undefined) {
      node = reach.push(0) - 1;
      numbers.set(family, node);
      waiting[families.variable(family)].push({ family, node });
    }
    reach[node] += probability;
    return node;
  };

  const start = arrive(root, 1);
  const decisions: number[] = [];
  const undecided: number[] = [];
  order.forEach((event, level) => {
    const allowed = families.steps + (budget - families.steps) / Math.min(order.length - level, LEVELS_AHEAD);
    // An event that is all but certain under `typical` may not be so in an evaluation.
    const chance = Math.min(typical[event], 0.5);
    for (const { family, node } of waiting[level].sort((a, b) => reach[b.node] - reach[a.node])) {
      if (families.steps > allowed) {
        undecided.push(node);
        continue;
      }
      const low = arrive(families.low(family), reach[node] * (1 - chance));
      decisions.push(node, event, low, arrive(families.afterFirst(family), reach[node] * chance));
    }
  });
  return evaluator(start, Int32Array.from(decisions), undecided, reach.length);
}

function evaluator(start: number, decisions: Int32Array, undecided: number[], size: number): Union {
  const reach = new Float64Array(size);
  return {
    size,
    isWhole: !undecided.length,
    probability(chances) {
      findReach(start, decisions, chances, reach);
      return { lower: reach[TRUE], upper: undecided.reduce((total, node) => total + reach[node], reach[TRUE]) };
    },
  };
}

/** Bounds that differ by no more than rounding are an exact figure. */
export function estimateOf({ lower, upper }: Range): Estimate {
  const value = Math.min((lower + upper) / 2, 1);
  return upper - lower <= 1e-12 * value ? exact(value) : within(value, (upper - lower) / 2, "bounds", 1);
}
