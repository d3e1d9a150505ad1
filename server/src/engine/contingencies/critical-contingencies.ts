// A sample cannot see a state that it has not drawn, so what is rare and large is looked for by the network's
// structure. Structure only proposes sets: the evaluator judges each one.
import { range, sort, sum } from "d3-array";
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { evaluatorOf, type CachedEvaluator } from "../evaluation/evaluator-cache";
import { statesPerChunk } from "../evaluation/models";
import { defineSolvingJob } from "../evaluation/solving-job";
import type { Runner } from "../parallel/job";
import { likeliestStates } from "../probability/state-tree";
import { elementsOf } from "../probability/strikes";
import { isAc, isCopperPlate, type Conditions, type State } from "../system/network";
import { mostStressed, stressedAt } from "../system/period";
import type { System } from "../system/system";
import { Deficits } from "./deficits";
import { nearbyUnits } from "./nearby-units";
import { networkUnder, otherHoursOf } from "./other-hours";

/** Outages that shed more together than apart, in rising order. */
export interface Contingency {
  outages: number[];
  /** In the first hour that showed it, mostly the most stressed, with every member of a cause struck. */
  curtailment: Curtailment;
}

/** How many of the likeliest sets of branches and causes are tried, apart from units, which would crowd them out. */
const BRANCH_SETS = 600;
/** Up to this size, a set's failing subsets are followed up too. */
const MAX_FOLLOWED = 4;
/** Less than this many MW, or this share, adds nothing of note. */
const SLIGHT = 1e-3;
/** Roughly the solves that a bus or a branch leads to. */
const SOLVES_PER_ITEM = 8;

/** A set is not tried when it is less likely than this share of the single outages that shed load. */
const NEGLIGIBLE = 1e-8;

interface Search {
  system: System;
  unavailability: readonly number[];
  /** Where candidates come from. Each source has so many items, such as buses, and an item gives some sets. */
  source: "singles" | "buses" | "parallel paths" | "branch sets" | "nearby units" | "other hours" | State[];
  /** The probability that a candidate must exceed. */
  least: number;
}

function possibleIn({ unavailability }: Search): number[] {
  return range(unavailability.length).filter((outage) => unavailability[outage] > 0);
}

/** Each bus with load, and then the whole system. */
function busCandidates(
  { system, unavailability }: Search,
  conditions = mostStressed(system),
): (item: number) => State[] {
  const { network, outages } = system;
  const causes = range(network.elements.length, outages.length).filter((cause) => unavailability[cause] > 0);
  const ofElements = unavailability.slice(0, network.elements.length);
  for (const cause of causes) {
    for (const member of elementsOf([cause], outages))
      ofElements[member] = Math.max(ofElements[member], unavailability[cause]);
  }
  const stressed = networkUnder(network, conditions);
  const deficits = new Deficits(stressed, ofElements);
  const byCauses = (set: State): State[] =>
    causes.flatMap((cause) => {
      const spared = set.filter((element) => !outages[cause].cause?.members.includes(element));
      return spared.length < set.length ? [[...spared, cause]] : [];
    });
  return (bus) => {
    const isBus = bus < network.load.length;
    if (isBus && (isCopperPlate(network) || stressed.load[bus] <= 0)) return [];
    const sets = isBus ? deficits.around(bus) : deficits.ofSystem();
    return [...sets, ...sets.flatMap(byCauses), ...sets.flatMap(byCauses).flatMap(byCauses)];
  };
}

interface Candidates {
  count: number;
  setsOf: (item: number) => State[];
  /** For a source whose items each have a chunk, and are not tried in the most stressed hour. */
  conditionsOf?: (item: number) => Conditions;
}

/** Each branch and cause alone, or else what stands in for a branch on maintenance. */
function candidatesByHour(search: Search, evaluator: CachedEvaluator): Candidates {
  const { system } = search;
  const { network, outages } = system;
  const hours = isCopperPlate(network) ? [] : otherHoursOf(system);
  const conditionsOf = (item: number): Conditions => stressedAt(system, hours[item].hour);
  const setsOf = (item: number): State[] => {
    const { branch } = hours[item];
    if (branch === undefined)
      return possibleIn(search).flatMap((outage) =>
        ["branch", "cause"].includes(outages[outage].kind) ? [[outage]] : [],
      );
    const { from, to } = network.branches[branch];
    const paths = evaluator.parallelPaths(branch).map((other) => [network.generators.length + other]);
    return [...paths, ...[from, to].flatMap(busCandidates(search, conditionsOf(item)))];
  };
  return { count: hours.length, setsOf, conditionsOf };
}

function candidatesOf(search: Search, evaluator: CachedEvaluator): Candidates {
  const { system, unavailability, source } = search;
  const { network, outages } = system;
  if (Array.isArray(source)) return { count: source.length, setsOf: (item) => [source[item]] };
  if (source === "buses") return { count: network.load.length + 1, setsOf: busCandidates(search) };
  if (source === "other hours") return candidatesByHour(search, evaluator);
  if (source === "nearby units") {
    const plants = isAc(network) ? [...new Set(network.generators.map(({ bus }) => bus))] : [];
    const around = nearbyUnits(network);
    return { count: plants.length, setsOf: (item) => [around(plants[item]).filter((unit) => unavailability[unit])] };
  }
  const possible = possibleIn(search);
  if (source === "singles") return { count: possible.length, setsOf: (item) => [[possible[item]]] };
  if (source === "parallel paths") {
    const first = network.generators.length;
    const branches = possible.filter((outage) => outages[outage].kind === "branch");
    const partners = (outage: number): number[] =>
      evaluator.parallelPaths(outage - first).map((other) => other + first);
    return {
      count: branches.length,
      setsOf: (item) => partners(branches[item]).map((other) => [branches[item], other]),
    };
  }
  const isUnit = (outage: number): boolean => ["generator", "derating"].includes(outages[outage].kind);
  const odds = unavailability.map((chance, outage) => (isUnit(outage) ? 0 : chance));
  const sets = likeliestStates(odds, possible.length + BRANCH_SETS).filter(({ length }) => length > 1);
  return { count: Math.min(sets.length, BRANCH_SETS), setsOf: (item) => [sets[item]] };
}

function itemsPerChunk({ system, source }: Search): number {
  if (Array.isArray(source) || source === "other hours") return 1;
  return Math.ceil(statesPerChunk(system.network) / (source === "singles" ? 1 : SOLVES_PER_ITEM));
}

const searchJob = defineSolvingJob<Search, Contingency[]>("critical contingencies", async (search) => {
  const { system, unavailability } = search;
  const evaluator = await evaluatorOf(system);
  const { count, setsOf, conditionsOf } = candidatesOf(search, evaluator);
  const usual = mostStressed(system);

  return function* (chunk): Generator<void, Contingency[]> {
    const conditions = conditionsOf?.(chunk) ?? usual;
    const solved = new Map<string, Curtailment>();
    const solve = (set: State): Curtailment => {
      const found = solved.get(set.join()) ?? evaluator.curtailment(elementsOf(set, system.outages), conditions);
      solved.set(set.join(), found);
      return found;
    };
    /** Whether an outage does more in the set than it would do alone. */
    const interacts = (set: State, place: number): boolean => {
      const [whole, rest, alone] = [set, set.toSpliced(place, 1), set.length > 1 ? [set[place]] : []].map(solve);
      const apart = rest.total + alone.total - solve([]).total;
      if (whole.total > (1 + SLIGHT) * apart + SLIGHT) return true;
      const known = new Set([...rest.buses, ...alone.buses]);
      return whole.buses.some((bus) => !known.has(bus));
    };

    const critical: Contingency[] = [];
    const tried = new Set<string>();
    const isSlow = statesPerChunk(system.network) === 1;
    function* attempt(set: State): Generator<void> {
      if (tried.has(set.join())) return;
      tried.add(set.join());
      // Where solves are slow, a stop is heard between them.
      if (isSlow) yield;
      const curtailment = solve(set);
      if (curtailment === NO_CURTAILMENT) return;
      // The rarest goes first, which leaves the likeliest contingency.
      let idle = -1;
      for (const place of sort(set.keys(), (place) => unavailability[set[place]])) {
        if (isSlow) yield;
        if (interacts(set, place)) continue;
        idle = place;
        break;
      }
      // Prices are left behind, since they can be as long as the network.
      const { total, buses, amounts } = curtailment;
      if (idle < 0) critical.push({ outages: [...set], curtailment: { total, buses, amounts } });
      // Single outages have all been tried.
      if (set.length <= 2) return;
      if (idle >= 0) yield* attempt(set.toSpliced(idle, 1));
      else if (set.length <= MAX_FOLLOWED) for (const place of set.keys()) yield* attempt(set.toSpliced(place, 1));
    }

    const size = itemsPerChunk(search);
    for (const set of range(chunk * size, Math.min((chunk + 1) * size, count)).flatMap(setsOf)) {
      const isNew = set.length > 1 || search.source === "singles" || conditionsOf;
      if (isNew && probabilityOf({ outages: set }, unavailability) > search.least)
        yield* attempt(set.toSorted((a, b) => a - b));
    }
    return critical;
  };
});

async function find(search: Search, runner: Runner): Promise<Contingency[]> {
  if (runner.isStopped) return [];
  const chunks = Math.ceil(candidatesOf(search, await evaluatorOf(search.system)).count / itemsPerChunk(search));
  const found: Contingency[] = [];
  await runner.eachUntilStopped(searchJob, search, chunks, (part) => found.push(...part));
  return found;
}

function merged(known: Contingency[], found: Contingency[]): Contingency[] {
  const byOutages = new Map([...known, ...found].map((one) => [one.outages.join(), one]));
  return sort(byOutages.values(), ({ outages }) => outages.length);
}

export function probabilityOf({ outages }: { outages: State }, unavailability: readonly number[]): number {
  return outages.reduce((product, outage) => product * unavailability[outage], 1);
}

export function singleContingencies(
  system: System,
  unavailability: readonly number[],
  runner: Runner,
): Promise<Contingency[]> {
  return find({ system, unavailability, source: "singles", least: 0 }, runner);
}

/** Each bus's likeliest ways to lose load, at any order, smallest first. A stopped run gives those found so far. */
export async function criticalContingencies(
  system: System,
  unavailability: readonly number[],
  runner: Runner,
  knownSingles?: Contingency[],
): Promise<Contingency[]> {
  const singles = knownSingles ?? (await singleContingencies(system, unavailability, runner));
  const least =
    NEGLIGIBLE *
    Math.min(
      sum(singles, (single) => probabilityOf(single, unavailability)),
      1,
    );
  let found = singles;
  for (const source of ["buses", "parallel paths", "branch sets", "nearby units"] as const) {
    found = merged(found, await find({ system, unavailability, source, least }, runner));
  }
  return merged(await find({ system, unavailability, source: "other hours", least }, runner), found);
}

/** Adds the contingencies that lie within some states which shed load. */
export async function withThoseIn(
  states: State[],
  known: Contingency[],
  search: Pick<Search, "system" | "unavailability">,
  runner: Runner,
): Promise<Contingency[]> {
  return merged(known, await find({ ...search, source: states, least: 0 }, runner));
}
