// The sets that a search must try: one for each way to combine outages that differ in their effect.
import { groups, sum } from "d3-array";
import { LikeElements } from "../evaluation/like-elements";
import type { System } from "../system/system";
import { strikesOf } from "./events";

export const MAX_ORDER = 6;

/** A cause counts once in a set's order however many members it strikes, up to this many more in all. */
const MAX_FURTHER_STRIKES = 5;

/** One step in building a candidate: an outage, or one strike of a cause. */
export interface Item {
  outage: number;
  strike?: number;
  /** What it takes out of the network. */
  elements: number[];
  /** It acts just as the item before it does, so it is tried only together with that one. */
  twin: boolean;
  /** It is a further strike of the cause of the item before it. */
  further: boolean;
}

/** Causes come first. The elements in `last` come last, where a search can screen them without a solve. */
export function itemsOf(system: Pick<System, "network" | "outages">, last = new Set<number>()): Item[] {
  const { network, outages } = system;
  const strikes = strikesOf(system).map((strike, i) => ({ ...strike, event: outages.length + i }));
  const possible = [...outages.keys()].filter((outage) => outages[outage].unavailability > 0);
  const ofKind = (...kinds: string[]): number[] => possible.filter((outage) => kinds.includes(outages[outage].kind));
  const membersOf = (outage: number): number[] => outages[outage].cause?.members ?? [];

  const causes = ofKind("cause").flatMap((outage): Item[] => {
    const own = strikes.filter(({ cause }) => cause === outage);
    if (!own.length) return [{ outage, elements: membersOf(outage), twin: false, further: false }];
    return own.map(({ element, event }, i) => ({
      outage,
      strike: event,
      elements: [element],
      twin: false,
      further: i > 0,
    }));
  });
  const caused = new Set(ofKind("cause").flatMap(membersOf));
  const likes = new LikeElements(network);
  const effective = [...ofKind("branch"), ...ofKind("generator", "derating")].filter((one) => likes.key([one]) !== "");
  const alike = groups(effective, (element) => (caused.has(element) ? element : likes.key([element])));
  alike.sort(([, [a]], [, [b]]) => Number(last.has(a)) - Number(last.has(b)));
  return [
    ...causes,
    ...alike.flatMap(([, twins]) =>
      twins.map((outage, i) => ({ outage, elements: [outage], twin: i > 0, further: false })),
    ),
  ];
}

/** The number of candidates to an order, by their number of items, from 0. */
export function countCandidates(items: readonly Item[], order: number): number[] {
  const most = order + MAX_FURTHER_STRIKES;
  // counts[members][size], multiplied out over the runs of twins and of strikes.
  const counts = Array.from({ length: order + 1 }, () => new Array<number>(most + 1).fill(0));
  counts[0][0] = 1;
  for (let start = 0, end = 1; start < items.length; start = end++) {
    while (items[end]?.twin || items[end]?.further) end++;
    const length = end - start;
    const struck = items[start].strike !== undefined;
    for (let members = order - 1; members >= 0; members--) {
      for (let size = 0; size < most; size++) {
        for (let taken = 1, ways = length; taken <= length && size + taken <= most; taken++) {
          const reached = members + (struck ? 1 : taken);
          if (reached <= order) counts[reached][size + taken] += counts[members][size] * (struck ? ways : 1);
          ways *= (length - taken) / (taken + 1);
        }
      }
    }
  }
  return counts[0].map((_, size) => Math.round(sum(counts, (bySize) => bySize[size])));
}

/** Whether an item may come next in a candidate, whose items are in rising order. */
function mayFollow(items: readonly Item[], candidate: readonly number[], next: number, order: number): boolean {
  const last = candidate.at(-1) ?? -1;
  if (items[next].twin && last !== next - 1) return false;
  if (candidate.length < order || items[last].outage === items[next].outage) return true;
  return new Set(candidate.map((item) => items[item].outage)).size < order;
}

/** Visits each candidate of `size` items that begins with `start`. The array is reused between visits. */
export function eachCandidate(
  items: readonly Item[],
  { order, size, start }: { order: number; size: number; start: readonly number[] },
  visit: (candidate: readonly number[]) => void,
): void {
  const candidate = [...start];
  const extend = (): void => {
    if (candidate.length === size) return visit(candidate);
    for (let next = (candidate.at(-1) ?? -1) + 1; next < items.length; next++) {
      if (!mayFollow(items, candidate, next, order)) continue;
      candidate.push(next);
      extend();
      candidate.pop();
    }
  };
  extend();
}

/** The elements that a candidate takes out. */
export function stateOf(items: readonly Item[], candidate: readonly number[]): number[] {
  const down: number[] = [];
  for (const item of candidate) {
    for (const element of items[item].elements) if (!down.includes(element)) down.push(element);
  }
  return down;
}

/** Every set of items that a candidate stands for, with its twins exchanged in all ways. */
export function* exchanges(items: readonly Item[], candidate: readonly number[]): Generator<number[], void, void> {
  if (!candidate.length) {
    yield [];
    return;
  }
  const last = candidate[candidate.length - 1];
  for (const before of exchanges(items, candidate.slice(0, -1))) {
    const first = items[last].twin ? before[before.length - 1] + 1 : last;
    for (let item = first; item === last || items[item]?.twin; item++) yield [...before, item];
  }
}
