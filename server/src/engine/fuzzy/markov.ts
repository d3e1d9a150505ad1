// The steady state of a Markov chain whose rates are fuzzy.
import { range, sum } from "d3-array";
import { HOURS_PER_YEAR, type Quantity } from "../../model/quantity";
import type { Fuzzy, Range } from "../../model/result";
import { defineJob, type Runner } from "../parallel/job";
import { cut } from "./number";
import { extend, remembering, type Trend, type Variable } from "./search";

/** Per year, or as the mean hours before the transition. */
export type Rate = Quantity | { meanTime: Quantity };

export interface Transition {
  from: number;
  to: number;
  /** Its place among the chain's rates. Transitions that share a rate share its value too. */
  rate: number;
  times: number;
}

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
 * By the elimination of Grassmann, Taksar and Heyman. It never subtracts, so the smallest probabilities keep
 * their digits. Every state must lead to `root`.
 */
function steadyState({ states, transitions }: Chain, root: number, rates: readonly number[]): number[] {
  const place = (state: number): number => (state - root + states) % states;
  const flows = new Float64Array(states * states);
  for (const { from, to, rate, times } of transitions) flows[place(from) * states + place(to)] += times * rates[rate];

  for (let last = states - 1; last > 0; last--) {
    let leaving = 0;
    for (let to = 0; to < last; to++) leaving += flows[last * states + to];
    for (let from = 0; from < last; from++) {
      if (flows[from * states + last] === 0) continue;
      const detour = flows[from * states + last] / leaving;
      flows[from * states + last] = detour;
      for (let to = 0; to < last; to++) flows[from * states + to] += detour * flows[last * states + to];
    }
  }
  const weights = new Array<number>(states).fill(0);
  weights[0] = 1;
  for (let to = 1; to < states; to++) {
    for (let from = 0; from < to; from++) weights[to] += weights[from] * flows[from * states + to];
  }
  const total = sum(weights);
  return weights.map((_, state) => weights[place(state)] / total);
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
  const solve = remembering((rates) => steadyState(chain, root, rates));
  const trends = chain.rates.map((_, rate) => trendOf(chain, rate));
  const variablesAt = (alpha: number): Variable[] =>
    chain.rates.map((rate, i) => ({ ...rateCut(rate, alpha), trend: trends[i] }));
  const probabilityOf = (group: number[], rates: readonly number[]): number => {
    const probabilities = solve(rates);
    const total = sum(group, (state) => probabilities[state]);
    return Math.min(total, 1);
  };
  return Promise.resolve((chunk: number) => extend((rates) => probabilityOf(groups[chunk], rates), variablesAt));
});

/** The probability of each group of states, optimised as one sum. The chain must have a single steady state. */
export async function fuzzySteadyState(chain: Chain, groups: number[][], runner: Runner): Promise<Fuzzy[]> {
  const probabilities: Fuzzy[] = [];
  await runner.each(groupJob, { chain, groups }, groups.length, (probability) => probabilities.push(probability));
  return probabilities;
}
