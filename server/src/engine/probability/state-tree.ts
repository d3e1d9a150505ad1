// Splits all states into the likely ones, which are listed, and the rest, which can be drawn from directly.
//
// With outages sorted by their odds, a state's children add one outage further down that order. Each listed
// state has one point in the order from which its children are too unlikely to list. Those children and all
// their descendants are its share of the rest, so no draw is ever rejected.
import { bisectRight } from "d3-array";
import type { Random } from "../numerics/statistics/random";

/** Which states are listed. */
export interface Design {
  /** The odds of each outage, at most 1, from which a state's chance follows. With 0 it never occurs. */
  odds: number[];
  /** The same, raised for an outage that is rare and lowered for one that is costly to list. */
  priority: number[];
  /** A state is listed when the product of its priorities is at least this. Infinity lists none, not even the intact one. */
  threshold: number;
}

/** How many states are listed, and the design's chance of all the others. */
export interface Split {
  size: number;
  rest: number;
}

type Visit = (parent: number, last: number, restFrom: number, chance: number, restSoFar: number) => void;

/** The outages that can occur, in the tree's order. */
export class Ranking {
  readonly order: readonly number[];
  /** From each place on, minus the log of the chance that nothing is out. */
  readonly hazard: Float64Array;
  private readonly odds: Float64Array;
  private readonly priority: Float64Array;
  private readonly anyOut: Float64Array;

  constructor({ odds, priority }: Design) {
    this.order = [...odds.keys()].filter((outage) => odds[outage] > 0).sort((a, b) => priority[b] - priority[a]);
    this.odds = Float64Array.from(this.order, (outage) => odds[outage]);
    this.priority = Float64Array.from(this.order, (outage) => priority[outage]);
    this.hazard = new Float64Array(this.order.length + 1);
    for (let at = this.order.length; at--;) this.hazard[at] = this.hazard[at + 1] + Math.log1p(this.odds[at]);
    this.anyOut = this.hazard.map((rest) => Math.exp(rest - this.hazard[0]) * -Math.expm1(-rest));
  }

  /** Walks the listed states depth first. It gives up once there are more than `most`. */
  split(threshold: number, most: number, visit?: Visit): Split {
    if (threshold === Infinity) return { size: 0, rest: 1 };
    const { odds, priority, anyOut } = this;
    const allUp = Math.exp(-this.hazard[0]);
    const split = { size: 0, rest: 0 };
    const list = (parent: number, last: number, stateOdds: number, statePriority: number): void => {
      const state = split.size++;
      let end = last + 1;
      while (end < odds.length && statePriority * priority[end] >= threshold) end++;
      split.rest += stateOdds * anyOut[end];
      visit?.(parent, last, end, stateOdds * allUp, split.rest);
      for (let at = last + 1; at < end && split.size <= most; at++) {
        list(state, at, stateOdds * odds[at], statePriority * priority[at]);
      }
    };
    list(-1, -1, 1, 1);
    return split;
  }
}

export class StateTree implements Split {
  readonly size: number;
  readonly rest: number;
  readonly ranking: Ranking;
  private readonly parent: Int32Array;
  private readonly added: Int32Array;
  private readonly restFrom: Int32Array;
  private readonly chances: Float64Array;
  private readonly restSoFar: Float64Array;

  constructor(private readonly design: Design) {
    this.ranking = new Ranking(design);
    ({ size: this.size, rest: this.rest } = this.ranking.split(design.threshold, Infinity));
    [this.parent, this.added, this.restFrom] = [0, 0, 0].map(() => new Int32Array(this.size));
    [this.chances, this.restSoFar] = [0, 0].map(() => new Float64Array(this.size));
    let state = 0;
    this.ranking.split(design.threshold, Infinity, (parent, last, restFrom, chance, restSoFar) => {
      this.parent[state] = parent;
      this.added[state] = this.ranking.order[last];
      this.restFrom[state] = restFrom;
      this.chances[state] = chance;
      this.restSoFar[state++] = restSoFar;
    });
  }

  /** Writes a listed state's outages to `down`, and returns its chance. */
  listed(state: number, down: number[]): number {
    down.length = 0;
    for (let at = state; at > 0; at = this.parent[at]) down.push(this.added[at]);
    return this.chances[state];
  }

  /** The outages must be in the ranking's order, so that their product rounds as the tree's does. */
  isListed(down: readonly number[]): boolean {
    let priority = 1;
    for (const outage of down) priority *= this.design.priority[outage];
    return down.length ? priority >= this.design.threshold : this.size > 0;
  }

  /** Writes to `down` a state that is not listed, drawn by its chance. */
  draw(random: Random, down: number[]): void {
    const state = bisectRight(this.restSoFar, random() * this.rest);
    this.listed(state, down);
    const { hazard, order } = this.ranking;
    let from = this.restFrom[state];
    // Gaps between outages are exponential in the hazard. The first is cut short, so that there is at least one.
    let gap = Math.min(-Math.log1p(random() * Math.expm1(-hazard[from])), hazard[from] * (1 - 1e-12));
    for (; gap < hazard[from]; gap = -Math.log(random())) {
      const left = hazard[from] - gap;
      for (let to = order.length; to - from > 1;) {
        const middle = (from + to) >> 1;
        if (hazard[middle] >= left) from = middle;
        else to = middle;
      }
      down.push(order[from++]);
    }
  }
}

/** Below 1, so that outages which are mostly present do not list every subset of themselves at once. */
const MOST_ODDS = 0.5;

/** About the `count` likeliest states, in falling order. Where many tie for the last places, any of them may be taken. */
export function likeliestStates(unavailability: readonly number[], count: number): number[][] {
  const odds = unavailability.map((chance) => Math.min(chance / (1 - chance), MOST_ODDS));
  const ranking = new Ranking({ odds, priority: odds, threshold: 1 });
  const isShort = ({ size, rest }: Split): boolean => size < count && rest > 0;
  let threshold = 1;
  while (threshold > 0 && isShort(ranking.split(threshold, count))) threshold /= 2;
  const states = new Map<string, { down: number[]; chance: number }>();
  // The last threshold that fell short comes first, as the next may have to be cut off.
  for (const least of [2 * threshold, threshold]) {
    const listed: number[][] = [];
    ranking.split(least, 8 * count, (parent, last, _, chance) => {
      const down = parent < 0 ? [] : [...listed[parent], ranking.order[last]];
      listed.push(down);
      states.set(down.join(), { down, chance });
    });
  }
  const likeliest = [...states.values()].sort((a, b) => b.chance - a.chance);
  return likeliest.slice(0, count).map(({ down }) => down);
}
