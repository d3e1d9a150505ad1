// Finds minimal cut sets by trying every candidate, smallest first. Adequacy is not monotone, and a bus may first
// shed in a superset of another bus's cut set, so a set that fails does not excuse its supersets from being tried.
import { range, sum } from "d3-array";
import { StudyError } from "../../model/diagnostic";
import { BoundedCache } from "../numerics/bounded-cache";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { costOf, statesPerChunk } from "../evaluation/models";
import { defineSolvingJob } from "../evaluation/solving-job";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";
import { keyOf } from "../parallel/ledger";
import { countCandidates, eachCandidate, exchanges, itemsOf, stateOf, type Item } from "./candidates";
import type { EventSet } from "./events";
import { SetIndex } from "../numerics/set-index";

export interface MinimalCut extends EventSet {
  /** Its outages, causes among them, in rising order. `events` holds these and then the causes' strikes. */
  members: readonly number[];
  /** At peak load, with just this set out. */
  shed: Curtailment;
}

/** Where the intact system already sheds, the list holds the empty set alone. Treat it as frozen: it may be cached. */
export interface MinimalCuts {
  system: MinimalCut[];
  /** By bus number. */
  buses: MinimalCut[][];
  /** Present when the search was stopped: the order up to which no set is missing. */
  wholeToOrder?: number;
}

type Searched = Pick<System, "network" | "outages" | "solver">;

/** Stands among bus numbers for the system as a whole. */
const SYSTEM = -1;

/** The candidates at a drawn state's cost. They take less than that: some ten minutes on one core. */
const MAX_MICROSECONDS = 2e9;
const MICROSECONDS_PER_CHUNK = 1e5;
const MAX_SETS = 1_000_000;

/** Cut sets do not depend on rates, so an edit to a rate searches nothing again. */
const searched = new BoundedCache<string, MinimalCuts>(
  64,
  ({ system, buses }) => 200 * sum([system, ...buses], (list) => list.length),
);

/** A candidate that is minimal for `places`: bus numbers, or `SYSTEM`. */
interface Find {
  candidate: number[];
  places: number[];
  shed: Curtailment;
}

/** The candidates of one size. */
interface Level {
  system: Searched;
  items: Item[];
  order: number;
  size: number;
  /** For each chunk, the beginnings of its candidates. */
  starts: number[][][];
  smaller: Omit<Find, "shed">[];
}

const searchLevel = defineSolvingJob<Level, Find[]>(
  "cut-sets",
  async ({ items, order, size, starts, smaller, system }) => {
    const evaluator = await evaluatorOf(system);
    const { elements } = system.network;
    const between = statesPerChunk(system.network);
    const known = new SetIndex<number[]>();
    for (const { candidate, places } of smaller) known.set(candidate, places);
    const branchOf = items.map(({ elements: [first, second] }) =>
      second === undefined && elements[first]?.kind === "branch" ? elements[first].index : -1,
    );

    /** The candidates that begin so, but for those proven to shed just what they do without their last item. */
    const screened = (start: number[]): number[][] => {
      if (start.length === size) return [start];
      const added: number[] = [];
      eachCandidate(items, { order, size: start.length + 1, start }, (longer) => added.push(longer[start.length]));
      if (start.length < size - 1) return added.flatMap((item) => screened([...start, item]));
      const branches = added.map((item) => branchOf[item]).filter((branch) => branch >= 0);
      const harmless = new Set(branches.length > 1 ? evaluator.harmless(stateOf(items, start), branches) : []);
      return added.filter((item) => !harmless.has(branchOf[item])).map((item) => [...start, item]);
    };

    return function* (chunk): Generator<void, Find[]> {
      const finds: Find[] = [];
      let solves = 0;
      for (const start of starts[chunk]) {
        for (const candidate of screened(start)) {
          if (++solves % between === 0) yield;
          const found = evaluator.curtailment(stateOf(items, candidate), {});
          if (found === NO_CURTAILMENT) continue;
          const { total, buses, amounts, unsolved } = found;
          const covered = known.within(candidate);
          const places = [SYSTEM, ...buses].filter((place) => !covered.some((theirs) => theirs.includes(place)));
          if (places.length) finds.push({ candidate, places, shed: { total, buses, amounts, unsolved } });
        }
      }
      return finds;
    };
  },
);

/** Cuts a level into runs of about equal work, each given by the first items of its candidates. */
function startsOf(items: Item[], order: number, size: number, perChunk: number): number[][][] {
  const starts: number[][][] = [];
  const free = Math.min(Math.max(size - 1, 0), items.length ** 2 > perChunk ? 1 : 2);
  let filled = Infinity;
  eachCandidate(items, { order, size: size - free, start: [] }, (start) => {
    if (filled >= perChunk) {
      starts.push([]);
      filled = 0;
    }
    starts[starts.length - 1].push([...start]);
    filled += (items.length - (start.at(-1) ?? 0)) ** free / Math.max(free, 1);
  });
  return starts;
}

/** Why a search to this order would not finish, with the remedy. Undefined when it would. Quick. */
export function refusalOf(system: Searched, order: number): string | undefined {
  const items = itemsOf(system);
  const size = (to: number): number => sum(countCandidates(items, to));
  const fits = (to: number): boolean => size(to) * costOf(system.network) <= MAX_MICROSECONDS;
  if (fits(order)) return undefined;
  const lower = range(order - 1, 0, -1).find(fits);
  const remedy = lower
    ? `Order ${lower} would finish, with ${size(lower).toLocaleString("en")}.`
    : "No order would finish: split the largest common cause, or use an adequacy analysis.";
  return `A search to order ${order} has ${size(order).toLocaleString("en")} sets to try, too many for a network of this size. ${remedy}`;
}

function cutOf(items: readonly Item[], chosen: readonly number[], shed: Curtailment): MinimalCut {
  const members = [...new Set(chosen.map((item) => items[item].outage))].sort((a, b) => a - b);
  const strikes = chosen.flatMap((item) => items[item].strike ?? []);
  return { members, events: strikes.length ? [...members, ...strikes] : members, shed };
}

/**
 * The minimal cut sets of up to `order` members, at peak load, among the outages whose unavailability is above 0.
 * A run that is stopped gets those found so far. Throws a `StudyError` at `order` when they are too many to find or to list. `final` is as for `Runner.each`.
 */
export async function findCutSets(
  system: Searched,
  order: number,
  runner: Runner,
  { final = false } = {},
): Promise<MinimalCuts> {
  const refusal = refusalOf(system, order);
  if (refusal) throw new StudyError(refusal, ["order"]);
  const { network, outages, solver } = system;
  const key = keyOf("cut-sets", [network, solver, itemsOf(system), order]);
  const known = searched.get(key);
  if (known) return known;
  const harmless = (await evaluatorOf(system)).harmless([], [...network.branches.keys()]);
  const items = itemsOf(system, new Set(harmless.map((branch) => network.generators.length + branch)));

  const cuts: MinimalCuts = { system: [], buses: network.load.map(() => []) };
  const found: Level["smaller"] = [];
  let listed = 0;
  // A shard is handed only its share of the final chunks.
  let chunksMissing = 0;

  const take = ({ candidate, places, shed }: Find): void => {
    found.push({ candidate, places });
    for (const chosen of exchanges(items, candidate)) {
      const cut = cutOf(items, chosen, shed);
      for (const place of places) (place === SYSTEM ? cuts.system : cuts.buses[place]).push(cut);
      listed += places.length;
      if (listed <= MAX_SETS) continue;
      const remedy = `Order ${Math.max(Math.min(candidate.length, order) - 1, 1)} would finish.`;
      const message = `There are over ${MAX_SETS.toLocaleString("en")} cut sets to order ${order}, too many to list.`;
      throw new StudyError(`${message} ${remedy}`, ["order"]);
    }
  };
  const largestOf = (to: number): number => countCandidates(items, to).findLastIndex((count) => count > 0);
  const largest = largestOf(order);
  for (let size = 0; size <= largest; size++) {
    const starts = startsOf(items, order, size, MICROSECONDS_PER_CHUNK / costOf(network));
    const level: Level = { system: { network, outages, solver }, items, order, size, starts, smaller: [...found] };
    const takeAll = (finds: Find[]): void => {
      chunksMissing--;
      finds.forEach(take);
    };
    chunksMissing += starts.length;
    const isWhole = await runner.eachUntilStopped(searchLevel, level, starts.length, takeAll, {
      final: final && size === largest,
    });
    if (!isWhole) return { ...cuts, wholeToOrder: range(order).findLast((to) => largestOf(to) < size) ?? 0 };
  }
  return chunksMissing ? cuts : searched.set(key, cuts);
}
