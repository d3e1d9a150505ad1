import * as z from "zod";
import { closedClasses, fuzzySteadyState, type Chain } from "../engine/fuzzy/markov";
import { unknown } from "../formats/nearest";
import { label, mapping, measure } from "../formats/schema/fields";
import { fuzzyMeasure } from "../formats/schema/uncertain";
import type { Path, Problem } from "../model/diagnostic";
import type { Fuzzy } from "../model/result";
import type { MarkovResult } from "../model/results/fuzzy";
import type { Analysis } from "./analysis";
import { fuzzyOr } from "./parts/fuzzy-inputs";
import { markovView } from "./views/markov";

const MAX_STATES = 200;

const meanTime = mapping({
  meanTime: fuzzyMeasure("time", { above: 0 }).describe("The mean time before the transition."),
});

const transition = mapping({
  from: label.describe("The state that is left. Naming a state defines it."),
  to: label.describe("The state that is entered."),
  rate: label.describe("The name of one of the `rates`."),
  times: measure("number", { above: 0 }).default(1).describe("A factor on the rate, such as how many units can fail."),
});

const schema = mapping({
  type: z.literal("markov"),
  rates: z
    .record(z.string(), fuzzyOr(fuzzyMeasure("rate", { min: 0 }), meanTime, "Expected a rate."))
    .describe("Rates by name. Each has one value at a time, in all the transitions that use it."),
  transitions: z.array(transition).min(1, "A chain needs a transition. Add one.").describe("The moves between states."),
  groups: z
    .record(z.string(), z.array(label).min(1, "This group is empty. Add a state."))
    .default({})
    .describe("Sets of states, by name, whose joint probability is wanted."),
}).describe("The fuzzy steady-state probabilities of a Markov chain.");

type Options = z.output<typeof schema>;

function statesOf({ transitions }: Options): string[] {
  return [...new Set(transitions.flatMap(({ from, to }) => [from, to]))];
}

function chainOf(options: Options): Chain {
  const states = statesOf(options);
  const rates = Object.keys(options.rates);
  return {
    states: states.length,
    rates: Object.values(options.rates),
    transitions: options.transitions.map(({ from, to, rate, times }) => ({
      from: states.indexOf(from),
      to: states.indexOf(to),
      rate: rates.indexOf(rate),
      times,
    })),
  };
}

function checkNames(options: Options): Problem[] {
  const known = { state: statesOf(options), rate: Object.keys(options.rates) };
  const defined = (kind: keyof typeof known, name: string, path: Path): Problem[] =>
    known[kind].includes(name) ? [] : [{ path, ...unknown(kind, name, known[kind]) }];
  if (known.state.length > MAX_STATES) {
    const message = `This chain has ${known.state.length} states, and the limit is ${MAX_STATES}. Merge like states.`;
    return [{ path: ["transitions"], onKey: true, message }];
  }
  return [
    ...options.transitions.flatMap(({ from, to, rate }, i) => {
      const loop = { path: ["transitions", i, "to"], message: `Both ends are "${to}". Change one of them.` };
      return [...(from === to ? [loop] : []), ...defined("rate", rate, ["transitions", i, "rate"])];
    }),
    ...Object.entries(options.groups).flatMap(([group, members]) =>
      members.flatMap((state, i) => defined("state", state, ["groups", group, i])),
    ),
  ];
}

function checkSteadyState(options: Options): Problem[] {
  const states = statesOf(options);
  const chain = chainOf(options);
  const firstMention = (state: number): Path => {
    const i = chain.transitions.findIndex(({ from, to }) => from === state || to === state);
    return ["transitions", i, chain.transitions[i].from === state ? "from" : "to"];
  };
  const [lasting, ...others] = closedClasses(chain, "upper");
  const traps = closedClasses(chain, "lower");
  if (traps.length > 1) {
    const [[one], [other]] = others.length ? [lasting, ...others] : traps;
    const when = others.length ? "" : " when a rate is 0";
    const remedy = others.length ? "Add a transition between them." : "Keep its least value above 0.";
    const message = `This chain has no single steady state: neither of "${states[one]}" and "${states[other]}" leads to the other${when}. ${remedy}`;
    return [{ path: firstMention(other), message }];
  }
  const passing = states.findIndex((_, state) => !lasting.includes(state));
  if (passing < 0) return [];
  const [state, fault] =
    lasting.length === 1
      ? [lasting[0], "is never left, so in the long run it has probability 1"]
      : [passing, "is left for good, so in the long run it has probability 0"];
  const message = `"${states[state]}" ${fault}. Check its spelling, or add a transition.`;
  return [{ path: firstMention(state), severity: "warning", message }];
}

function unusedRates({ rates, transitions }: Options): Problem[] {
  const used = new Set(transitions.map(({ rate }) => rate));
  return Object.keys(rates)
    .filter((name) => !used.has(name))
    .map((name) => {
      const message = `No transition uses "${name}". Add one, or remove it.`;
      return { path: ["rates", name], onKey: true, severity: "warning", message };
    });
}

export const markov: Analysis<Options, MarkovResult> = {
  schema,
  snippet: [
    "type: markov",
    "rates:",
    "  fail: { fuzzy: [${1:0.8, 1, 1.5}] }",
    "  repair: { meanTime: { fuzzy: [${2:8, 10, 24}] } }",
    "transitions:",
    "  - { from: up, to: down, rate: fail }",
    "  - { from: down, to: up, rate: repair }",
  ].join("\n"),
  needsCase: false,

  check(options) {
    const problems = checkNames(options);
    return problems.length ? problems : [...checkSteadyState(options), ...unusedRates(options)];
  },

  async run(options, { runner }) {
    const states = statesOf(options);
    const chain = chainOf(options);
    const probabilitiesOf = async (groups: [string, string[]][]): Promise<Record<string, Fuzzy>> => {
      const members = groups.map(([, names]) => [...new Set(names)].map((name) => states.indexOf(name)));
      const probabilities = await fuzzySteadyState(chain, members, runner);
      return Object.fromEntries(groups.map(([name], i) => [name, probabilities[i]]));
    };
    return {
      states: await probabilitiesOf(states.map((name) => [name, [name]])),
      groups: await probabilitiesOf(Object.entries(options.groups)),
    };
  },

  view: markovView,
};
