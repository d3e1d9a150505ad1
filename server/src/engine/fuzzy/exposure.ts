// A state's exposure is the level of the fuzzy loads above which it sheds nothing.
import { sort, sum } from "d3-array";
import { within, type Estimate } from "../../model/result";
import type { Contingency } from "../../model/results/fuzzy";
import { analyticPartOf } from "../estimation/analytic-part";
import { LOLP, SYSTEM } from "../estimation/figures";
import { WHOLE_PERIOD } from "../estimation/moments-of-period";
import type { SolvedStates } from "../estimation/solved-states";
import { defineMeasure } from "../estimation/state-job";
import { NO_LOSS, steadyLoss } from "../estimation/state-loss";
import { evaluatorOf, type CachedEvaluator } from "../evaluation/evaluator-cache";
import { defineSolvingJob } from "../evaluation/solving-job";
import type { Runner } from "../parallel/job";
import { likeliestStates } from "../probability/state-tree";
import { elementsOf } from "../probability/strikes";
import { isCopperPlate, type State } from "../system/network";
import type { System } from "../system/system";
import { FuzzyLoads, withLoads, type LoadData } from "./inputs";
import { alphas } from "./number";
import type { End } from "./outage-ranges";
import { cornersOf } from "./search";
import { likelihoodAt } from "./single-index";

const PRECISION = 1e-5;
const INNER_LEVELS = 4;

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

/** Where shedding is convex in the loads, a state that sheds at no corner of a level sheds nowhere in it. */
function exposuresOn(evaluator: CachedEvaluator, loads: FuzzyLoads): (down: State) => number {
  const { lessLoadNeverHarms, piecewiseLinear } = evaluator.properties;
  const cornersAt = (alpha: number): number[][] => {
    if (isCopperPlate(evaluator.network)) return [loads.at(loads.corner(alpha, "upper"))];
    const box = loads.box(alpha);
    if (lessLoadNeverHarms) box[0].lower = box[0].upper;
    // Without convexity, the corners of some levels within it are tried too.
    const inner = piecewiseLinear ? [] : alphas(INNER_LEVELS).filter((level) => level > alpha);
    return [box, ...inner.map((level) => loads.box(level))].flatMap(cornersOf).map((corner) => loads.at(corner));
  };
  // Most states need only these two levels.
  const usual = new Map([0, 1].map((alpha) => [alpha, cornersAt(alpha)]));
  return (down) =>
    exposureFrom((alpha) => {
      const corners = usual.get(alpha) ?? cornersAt(alpha);
      return Math.max(...corners.map((load) => evaluator.curtailment(down, { load }).total));
    });
}

/** A state's exposure stands in the place of its LOLP. */
const exposureMeasure = defineMeasure<LoadData>("exposure", (_, evaluator, data) => {
  const exposureOf = exposuresOn(evaluator, new FuzzyLoads(data));
  return {
    moments: WHOLE_PERIOD,
    of(down) {
      const lolp = exposureOf(down);
      return lolp ? { sites: [{ ...steadyLoss(SYSTEM, 0), lolp }] } : NO_LOSS;
    },
  };
});

/**
 * Miranda's global exposure, Σ_x P(x) exposure(x), over as many states as gave the indices. On a copper plate it is the
 * LOLP of a load that spends equal time at the top of each level.
 */
export async function globalExposure(
  states: SolvedStates,
  loads: FuzzyLoads,
  unavailability: number[],
  runner: Runner,
): Promise<Estimate> {
  const { system } = states.analytic;
  const highest = (alpha: number): number[] => loads.at(loads.corner(alpha, "upper"));
  const top = sum(highest(0));
  const duration = alphas(100).map((alpha): [number, number] => [alpha, top > 0 ? sum(highest(alpha)) / top : 1]);
  const atPeak = { ...withLoads(system, highest(0)), period: { hours: system.period.hours, spread: 0 } };
  const falling = analyticPartOf({ ...atPeak, period: { ...atPeak.period, duration } }, { sloped: [] });
  const exposed = await states.under({ ...falling, system: atPeak }, runner, { measure: exposureMeasure(loads.data) });
  return exposed.weigh(likelihoodAt(unavailability)).estimate(SYSTEM, LOLP);
}

/**
 * Exposure over the period is the area under the upper edge of the fuzzy LOLP, ∫ LOLP(alpha) d alpha. It is taken by
 * Simpson's rule over evenly spaced levels, and its distance from the trapezoid rule is added to the error.
 */
export function meanOverLevels(ends: readonly End[], basis: Estimate["basis"]): Estimate {
  const steps = ends.length - 1;
  const simpson = (i: number): number => (i % steps ? 2 + 2 * (i % 2) : 1) / (3 * steps);
  const value = sum(ends, (end, i) => simpson(i) * end.value);
  const trapezoid = sum(ends, (end, i) => (i % steps ? end.value : end.value / 2)) / steps;
  const error = sum(ends, (end, i) => simpson(i) * end.error) + Math.abs(value - trapezoid);
  return within(value, error, basis === "exact" ? "bounds" : basis, 1);
}

interface Listing {
  system: System;
  loads: LoadData;
  states: State[];
}

const listingJob = defineSolvingJob<Listing, number>("exposures", async ({ system, loads, states }) => {
  const exposureOf = exposuresOn(await evaluatorOf(system), new FuzzyLoads(loads));
  return (chunk) => exposureOf(elementsOf(states[chunk], system.outages));
});

/** The likeliest states, in order of what they add to the exposure at peak. A stopped run lists fewer. */
export async function contingenciesOf(
  system: System,
  { loads, unavailability, count }: { loads: FuzzyLoads; unavailability: number[]; count: number },
  runner: Runner,
): Promise<Contingency[]> {
  const states = likeliestStates(unavailability, count);
  const contingencies: Contingency[] = [];
  await runner.eachUntilStopped(listingJob, { system, loads: loads.data, states }, states.length, (exposure) => {
    const down = states[contingencies.length];
    const probability = unavailability.reduce((all, chance, i) => all * (down.includes(i) ? chance : 1 - chance), 1);
    const out = sort(down).map((outage) => system.outages[outage].id);
    contingencies.push({ out, probability, exposure, robustness: 1 - exposure });
  });
  return sort(contingencies, ({ probability, exposure }) => -probability * exposure);
}
