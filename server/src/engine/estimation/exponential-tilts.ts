// Tilts for losses that many combinations of units can cause, which no list of contingencies could hold.
import { mean, range, sum } from "d3-array";
import type { Curtailment } from "../evaluation/curtailment";
import type { StateEvaluator } from "../evaluation/evaluator";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { defineSolvingJob } from "../evaluation/solving-job";
import type { Runner } from "../parallel/job";
import { elementsOf } from "../probability/strikes";
import type { State } from "../system/network";
import { mostStressed } from "../system/period";
import type { System } from "../system/system";
import type { Tilt } from "./mixture";
import { FORCED, type TiltGroup, type Scored } from "./tilts";

/**
 * Exponential tilting: each outage's odds times exp(θ × size), with θ such that on average the sizes of those that are
 * down add up to a target. `bound` is Chernoff's on the probability that they reach it, exp(−Σ KL(q_i ‖ u_i)).
 */
function exponential(
  sizes: readonly number[],
  target: number,
  unavailability: readonly number[],
): Tilt & { bound: number } {
  const outages = range(sizes.length).filter(
    (i) => sizes[i] > 0 && unavailability[i] > 0 && unavailability[i] < FORCED,
  );
  const tilted = (theta: number): number[] =>
    outages.map((i) => Math.min(1 / (1 + (1 / unavailability[i] - 1) * Math.exp(-theta * sizes[i])), FORCED));
  let [low, high] = [0, 30 / (mean(outages, (i) => sizes[i]) ?? 1)];
  for (let step = 0; step < 16; step++) {
    const middle = (low + high) / 2;
    if (sum(tilted(middle), (chance, at) => chance * sizes[outages[at]]) < target) low = middle;
    else high = middle;
  }
  const chances = tilted(high);
  const divergence = sum(chances, (q, at) => {
    const u = unavailability[outages[at]];
    return q * Math.log(q / u) + (1 - q) * Math.log((1 - q) / (1 - u));
  });
  return { outages, chances, bound: Math.exp(-divergence) };
}

/** Until on average the whole reserve is out. */
export function towardsShortfall(
  { network, outages }: System,
  unavailability: readonly number[],
): Tilt & { bound: number } {
  const sizes = outages.map(({ kind, index }) => (kind === "generator" ? network.generators[index].capacity : 0));
  return exponential(sizes, sum(network.generators, ({ capacity }) => capacity) - sum(network.load), unavailability);
}

/**
 * A state's prices say how many MW each unit's outage adds to its kind of loss. Tilting along them, as far as that
 * state went, meets all its kind, whichever units make it up. The state's other outages are forced where they matter.
 */
function tiltAlongPrices(
  system: System,
  evaluator: StateEvaluator,
  { state, score }: Scored,
  unavailability: readonly number[],
): TiltGroup["tilts"] {
  const { network, outages } = system;
  const conditions = mostStressed(system);
  const solve = (down: State): Curtailment => evaluator.curtailment(elementsOf(down, outages), conditions);
  const isUnit = (outage: number): boolean => outages[outage].kind === "generator";
  const whole = solve(state).total;
  let down = state;
  for (const outage of down.filter((member) => !isUnit(member))) {
    const rest = down.filter((member) => member !== outage);
    if (solve(rest).total > whole / 2) down = rest;
  }
  const { prices } = solve(down);
  if (!prices) return [];
  const byBus = new Float64Array(network.load.length).fill(prices.elsewhere);
  for (let i = 0; i < prices.buses.length; i++) byBus[prices.buses[i]] = prices.ofSupply[i];
  const sizes = network.generators.map(({ bus, capacity }) => byBus[bus] * capacity);
  const target = sum(down, (outage) => sizes[outage] ?? 0);
  if (!target) return [];
  const [units, others] = [exponential(sizes, target, unavailability), down.filter((member) => !isUnit(member))];
  return [
    { weight: score, outages: [...others, ...units.outages], chances: [...others.map(() => FORCED), ...units.chances] },
  ];
}

interface Pricing {
  system: System;
  unavailability: readonly number[];
  draws: Scored[];
}

const pricingJob = defineSolvingJob<Pricing, TiltGroup["tilts"]>(
  "tilts along prices",
  async ({ system, unavailability, draws }) => {
    const evaluator = await evaluatorOf(system);
    return (chunk) => tiltAlongPrices(system, evaluator, draws[chunk], unavailability);
  },
);

/** One for each of some draws in which units matter. Their weights add up to the share of the scores that those have. */
export async function alongPrices(pricing: Pricing, runner: Runner): Promise<TiltGroup["tilts"]> {
  const tilts: TiltGroup["tilts"] = [];
  await runner.eachUntilStopped(pricingJob, pricing, pricing.draws.length, (part) => tilts.push(...part));
  const total = sum(pricing.draws, ({ score }) => score);
  return tilts.map((tilt) => ({ ...tilt, weight: tilt.weight / total }));
}
