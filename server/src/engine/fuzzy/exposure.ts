// A state's exposure is the level of the fuzzy loads above which it sheds nothing. It is taken at peak load.
import { sort, sum } from "d3-array";
import { within, type Estimate } from "../../model/result";
import type { Contingency } from "../../model/results/fuzzy";
import { coveredBy } from "../estimation/capacity-grid";
import { affordableGrid, Convolution } from "../estimation/convolution";
import { figureOf, LOLP, SYSTEM } from "../estimation/figures";
import { oddsOf, PLAIN } from "../estimation/likelihood";
import { RowWriter, type Rows } from "../estimation/rows";
import { Sampler, type Mixture } from "../estimation/sampler";
import { chunkSize } from "../estimation/effort";
import { allStrikes, drawStrikes } from "../probability/strikes";
import type { SolvedStates } from "../estimation/solved-states";
import { Ranking, StateTree, type Design } from "../probability/state-tree";
import { Sums } from "../estimation/sums";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { isCopperPlate, type State } from "../system/network";
import { Z_95 } from "../numerics/statistics/normal";
import { stream } from "../numerics/statistics/random";
import { withoutNetwork, type System } from "../system/system";
import { defineJob, type Runner } from "../parallel/job";
import { FuzzyLoads, withLoads, type LoadData } from "./inputs";
import { alphas } from "./number";
import { cornersOf } from "./search";
import { likelihoodAt } from "./single-index";

const PRECISION = 1e-5;
/** Below 1, so that outages which are mostly present do not list every subset of themselves at once. */
const MOST_ODDS = 0.5;

/** The level above which the worst shedding is 0. That falls along a convex line, which suits Newton's method. */
function exposureFrom(worstShed: (alpha: number) => number): number {
  let shed = worstShed(0);
  if (shed === 0) return 0;
  if (worstShed(1) > 0) return 1;
  let [sheds, safe] = [0, 1];
  for (;;) {
    const next = worstShed(Math.min(sheds + PRECISION, 1));
    if (next === 0) return Math.min(sheds + PRECISION / 2, 1);
    const guess = sheds + PRECISION * (shed / (shed - next) - 0.5);
    const alpha = guess > sheds && guess < safe - PRECISION ? guess : (sheds + safe) / 2;
    const found = worstShed(alpha);
    if (found > 0) [sheds, shed] = [alpha, found];
    else safe = alpha;
  }
}

/** Shedding is convex in the loads, so a state that sheds at no corner of a level sheds nowhere in it. */
async function exposuresOn(system: System, loads: FuzzyLoads): Promise<(down: State) => number> {
  const evaluator = await evaluatorOf(system);
  const copperPlate = isCopperPlate(system.network);
  // Without phase shifts, a dispatch can be scaled down, so the greatest common factor is the worst.
  const isShifted = !evaluator.properties.lessLoadNeverHarms;
  const cornersAt = (alpha: number): number[][] => {
    const box = loads.box(alpha);
    if (!isShifted) box[0].lower = box[0].upper;
    return (copperPlate ? [loads.corner(alpha, "upper")] : cornersOf(box)).map((corner) => loads.at(corner));
  };
  // Most states need only these two levels.
  const usual = new Map([0, 1].map((alpha) => [alpha, cornersAt(alpha)]));
  return (down) =>
    exposureFrom((alpha) => {
      const corners = usual.get(alpha) ?? cornersAt(alpha);
      return Math.max(...corners.map((load) => evaluator.curtailment(down, { load }).total));
    });
}

interface Assignment {
  system: System;
  loads: LoadData;
  design: Design;
  /** Absent, it takes the listed states. */
  drawing?: { mixture: Mixture; seeds: number[] };
}

/** What the network adds to the exposure that convolution gives for generation alone. */
const exposureJob = defineJob<Assignment, Rows>("exposure", async ({ system, design, drawing, ...input }) => {
  const loads = new FuzzyLoads(input.loads);
  const grid = affordableGrid(system);
  const covers = new Set(grid && coveredBy(grid));
  const onNetwork = await exposuresOn(system, loads);
  const onPlate = await exposuresOn(withoutNetwork(system), loads);
  const added = (down: State, struck: readonly State[]): number => {
    const exposure = onNetwork([...new Set(struck.flat())]);
    return exposure && grid ? exposure - onPlate(down.filter((outage) => covers.has(outage))) : exposure;
  };
  const tree = new StateTree(design);
  const sampler = drawing && new Sampler(design, tree, drawing.mixture);
  const size = chunkSize(system, true);
  const down: number[] = [];

  return (chunk) => {
    const writer = new RowWriter(Int32Array.of(-1));
    if (!sampler) {
      for (let state = chunk * size; state < Math.min((chunk + 1) * size, tree.size); state++) {
        const chance = tree.listed(state, down);
        for (const way of allStrikes(down, system.outages)) writer.add(0, PLAIN, way.chance * added(down, way.struck));
        writer.endRow(down, chance);
      }
      return writer.rows(0);
    }
    const random = stream(...drawing.seeds, chunk);
    for (let draw = 0; draw < size; draw++) {
      const chance = sampler.draw(random, down);
      if (!chance) continue;
      writer.add(0, PLAIN, added(down, drawStrikes(down, system.outages, random)));
      writer.endRow(down, chance);
    }
    return writer.rows(size);
  };
});

function atPeak(system: System): System {
  return { ...system, period: { hours: system.period.hours, spread: 0 } };
}

/** On a copper plate, the mean exposure is the LOLP of a load that spends equal time at the top of each level. */
function exposureOnPlate(system: System, loads: FuzzyLoads, unavailability: number[]): number {
  const highest = (alpha: number): number[] => loads.at(loads.corner(alpha, "upper"));
  const top = sum(highest(0));
  const duration = alphas(100).map((alpha): [number, number] => [alpha, sum(highest(alpha)) / top]);
  const grid = affordableGrid(system);
  if (!grid || top <= 0) return 0;
  const falling = { ...withLoads(system, highest(0)), period: { ...system.period, duration } };
  return new Convolution(falling, grid).values([figureOf(SYSTEM, LOLP)], likelihoodAt(unavailability))[0];
}

/** Each state's exposure weighted by its probability, over as many states as gave the indices. */
export async function globalExposure(
  states: SolvedStates,
  loads: FuzzyLoads,
  unavailability: number[],
  runner: Runner,
): Promise<Estimate> {
  const { design, drawing, tree, listed, ground } = states;
  const system = atPeak(ground.system);
  const exact = exposureOnPlate(system, loads, unavailability);
  if (ground.isExact) return within(exact, 0, "exact", 1);

  const sums = new Sums(design, likelihoodAt(unavailability), 1);
  const size = chunkSize(system, true);
  const draws = states.count - listed;
  const assignment = { system, loads: loads.data, design };
  await runner.each(exposureJob, assignment, Math.ceil(listed / size), (rows) => sums.add(rows));
  if (draws)
    await runner.each(exposureJob, { ...assignment, drawing }, Math.ceil(draws / size), (rows) => sums.add(rows));
  const value = exact + sums.mean(0);
  const rest = sums.unlisted(tree, Math.min(size * Math.ceil(listed / size), tree.size)).all;
  if (draws) {
    // By the rule of three, for exposed states that no draw has met.
    const unseen = (3 * rest) / (sums.draws * drawing.mixture.plain);
    return within(value, Math.hypot(Z_95 * Math.sqrt(sums.variance(0)), unseen), "confidence", 1);
  }
  return { ...within(value, rest, rest ? "bounds" : "exact", 1), lower: Math.min(value, 1) };
}

/** The likeliest states, in order of what they add to the global exposure. */
export async function contingenciesOf(
  system: System,
  { loads, unavailability, count }: { loads: FuzzyLoads; unavailability: number[]; count: number },
): Promise<Contingency[]> {
  const odds = unavailability.map((chance) => chance && Math.min(oddsOf(chance), MOST_ODDS));
  const design = { odds, priority: odds, threshold: 1 };
  const ranking = new Ranking(design);
  const isShort = ({ size, rest }: { size: number; rest: number }): boolean => size < count && rest > 0;
  while (design.threshold > 0 && isShort(ranking.split(design.threshold, count))) design.threshold /= 2;

  const tree = new StateTree(design);
  const likeliest = Array.from({ length: tree.size }, (_, state) => {
    const down: number[] = [];
    tree.listed(state, down);
    const isOut = new Set(down);
    const probability = unavailability.reduce((all, chance, i) => all * (isOut.has(i) ? chance : 1 - chance), 1);
    return { down: sort(down), probability };
  });
  const exposureOf = await exposuresOn(system, loads);
  const contingencies = sort(likeliest, ({ probability }) => -probability)
    .slice(0, count)
    .map(({ down, probability }) => {
      const elements = down.flatMap((outage) => system.outages[outage].cause?.members ?? [outage]);
      const exposure = exposureOf([...new Set(elements)]);
      return { out: down.map((outage) => system.outages[outage].id), probability, exposure, robustness: 1 - exposure };
    });
  return sort(contingencies, ({ probability, exposure }) => -probability * exposure);
}
