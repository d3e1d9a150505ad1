// The steady state of a Markov chain whose rates are fuzzy.
import { range } from "d3-array";
import { HOURS_PER_YEAR, type Quantity } from "../../model/quantity";
import type { Fuzzy, Range } from "../../model/result";
import { defineJob, type Runner } from "../parallel/job";
import { ascend, type Slopes } from "./ascent";
import { alphas, cut } from "./number";
import { extendBy, startsIn, type Trend, type Variable } from "./search";
import { probabilityOf, SteadyState, type Transition } from "./steady-state";

/** A chain climbs from up to so many samples at each level, and from fewer as its states and its solution grow. */
const MAX_CLIMBS = 16;
const CLIMBING_WORK = 100_000;

/** Per year, or as the mean hours before the transition. */
export type Rate = Quantity | { meanTime: Quantity };

export interface Chain {
  states: number;
  rates: Rate[];
  transitions: Transition[];
}

function rateCut(rate: Rate, alpha: number): Range {
  if (typeof rate !== "object" || !("meanTime" in rate)) return cut(rate, alpha);
  const { lower, upper } = cut(rate.meanTime, alpha);
  return { lower: HOURS_PER_YEAR / upper, upper: HOURS_PER_YEAR / lower };
}

/**
 * The sets of states that are never left once entered, when each rate is at one end of its widest range.
 * There is a single steady state when there is just one of them.
 */
export function closedClasses({ states, rates, transitions }: Chain, end: keyof Range): number[][] {
  const next = range(states).map((): number[] => []);
  for (const { from, to, rate } of transitions) if (rateCut(rates[rate], 0)[end] > 0) next[from].push(to);
  const reach = range(states).map((start) => {
    const reached = new Set([start]);
    for (const state of reached) next[state].forEach((to) => reached.add(to));
    return reached;
  });
  const isFirstOfClass = (start: number): boolean =>
    [...reach[start]].every((state) => state >= start && reach[state].has(start));
  return range(states)
    .filter(isFirstOfClass)
    .map((start) => [...reach[start]]);
}

/**
 * A probability is a ratio of linear functions of the rates that leave one state, so it never turns back along them.
 * If all rates are of that kind, the chain is a Markov decision process, whose local optimum is the global one.
 */
function trendOf({ transitions }: Chain, rate: number): Trend {
  const sources = new Set(transitions.filter((transition) => transition.rate === rate).map(({ from }) => from));
  return sources.size > 1 ? "curved" : "straight";
}

const groupJob = defineJob("markov", ({ chain, groups }: { chain: Chain; groups: number[][] }) => {
  const [[root]] = closedClasses(chain, "lower");
  const steadyState = new SteadyState(chain.states, chain.transitions, root);
  const trends = chain.rates.map((_, rate) => trendOf(chain, rate));
  const climbs = Math.min(Math.floor(CLIMBING_WORK / (steadyState.work * chain.states)), MAX_CLIMBS);
  // One solution gives every group's probability, so all groups share the samples.
  const levels = alphas().map((alpha) => {
    const box = chain.rates.map((rate, i): Variable => ({ ...rateCut(rate, alpha), trend: trends[i] }));
    const solved = startsIn(box).map((point) => ({ point, probabilities: steadyState.probabilities(point) }));
    return { box, solved };
  });
  return Promise.resolve((chunk: number) => {
    const group = groups[chunk];
    const slopes: Slopes = (rates) => steadyState.slopes(rates, group);
    return extendBy((alpha, sense, known) => {
      const { box, solved } = levels[alphas().indexOf(alpha)];
      const samples = solved.map(({ point, probabilities }) => ({ point, value: probabilityOf(group, probabilities) }));
      return ascend(slopes, box, sense, { known, samples, climbs });
    });
  });
});

/** The probability of each group of states, optimised as one sum. The chain must have a single steady state. */
export async function fuzzySteadyState(chain: Chain, groups: number[][], runner: Runner): Promise<Fuzzy[]> {
  const probabilities: Fuzzy[] = [];
  const take = (probability: Fuzzy): unknown => probabilities.push(probability);
  if (await runner.eachUntilStopped(groupJob, { chain, groups }, groups.length, take)) return probabilities;
  throw new Error("The run was stopped.");
}
