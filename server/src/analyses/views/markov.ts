// How the result of `markov` is shown.
import { greatest } from "d3-array";
import type { Rate } from "../../engine/fuzzy/markov";
import type { Fuzzy } from "../../model/result";
import type { MarkovResult } from "../../model/results/fuzzy";
import { amount, counted, say } from "../../model/sentence";
import type { MarkovChain, Section, View } from "../../model/view";
import { NAMED } from "./finding";
import { fuzzyAmount, overlaid } from "./fuzzy";

interface Written {
  rates: Record<string, Rate>;
  transitions: { from: string; to: string; rate: string; times: number }[];
}

function curvesOf(title: string, values: Record<string, Fuzzy>): Section[] {
  const curves = Object.entries(values);
  return curves.length ? [overlaid(title, { label: "Probability" }, curves)] : [];
}

function chainOf({ states }: MarkovResult, { rates, transitions }: Written): MarkovChain {
  return {
    kind: "markov-chain",
    title: "Markov chain",
    states: [...new Set(transitions.flatMap(({ from, to }) => [from, to]))].map((name) => ({
      name,
      probability: states[name],
    })),
    transitions: transitions.map(({ from, to, rate: name, times }) => {
      const rate = rates[name];
      const written =
        typeof rate === "object" && "meanTime" in rate
          ? fuzzyAmount(rate.meanTime, "h", 1 / times)
          : fuzzyAmount(rate, "/yr", times);
      return { from, to, rate: { label: times === 1 ? name : `${times} × ${name}`, ...written } };
    }),
  };
}

export function markovView(result: MarkovResult, written: Written): View {
  const [states, groups] = [Object.entries(result.states), Object.entries(result.groups)];
  const [name, probability] = greatest(states, ([, { centroid }]) => centroid) ?? states[0];
  const ofGroups = groups
    .slice(0, NAMED)
    .map(([name, value]) => say`The probability of "${name}" is ${amount(value)}.`);
  return {
    finding: [
      say`In the long run, the likeliest state is "${name}", with a probability of ${amount(probability)}.`,
      ...ofGroups,
    ],
    assumptions: [
      {
        topic: "Model",
        text: `A Markov chain of ${counted(states.length, "state")} with constant rates, in its steady state. Each rate has one value in all the transitions that use it.`,
      },
      { topic: "Data", text: "The rates written in the analysis. No network or load is used." },
    ],
    headline: [...groups, ...states].slice(0, 3).map(([name, value]) => ({ label: `P(${name})`, value, unit: "" })),
    sections: [chainOf(result, written), ...curvesOf("Groups", result.groups), ...curvesOf("States", result.states)],
  };
}
