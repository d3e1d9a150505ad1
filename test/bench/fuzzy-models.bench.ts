// How Markov chains, block diagrams and decisions grow, from a usual size to ten times that and more.
import { range } from "d3-array";
import { printTable, timeStudy } from "./measure";

const about = (centre: number) => ({ fuzzy: [centre / 2, centre, centre * 2] });
const named = (count: number, valueOf: (i: number) => unknown) =>
  Object.fromEntries(range(count).map((i) => [i, valueOf(i)]));

const chain = (rateOf: (step: number, down: number) => number) => (states: number) => {
  const transitions = range(states - 1).flatMap((i) =>
    [0, 1].map((down) => ({ from: i + down, to: i + 1 - down, rate: rateOf(i, down) })),
  );
  return { type: "markov", rates: named(transitions.at(-1).rate + 1, () => about(2)), transitions };
};

const diagram = (structureOf: (size: number) => object) => (size: number) => ({
  type: "blocks",
  hours: 8760,
  components: named(size, (i) => ({ failureRate: about(0.05 + (i % 7) / 100) })),
  structure: structureOf(size),
});

const MODELS = {
  "Markov chain, two shared rates": [20, chain((_, down) => down)],
  "Markov chain, a rate for each transition": [20, chain((step, down) => 2 * step + down)],
  "blocks, half of which must work": [30, diagram((size) => ({ atLeast: size / 2, of: range(size) }))],
  "blocks, in threes under `given`": [
    3,
    diagram((size) => ({ series: range(0, size, 3).map((i) => ({ given: i, then: i + 1, else: i + 2 })) })),
  ],
  "decision, five criteria": [
    4,
    (size: number) => ({
      type: "decision",
      alternatives: named(size, (i) => ({ criteria: named(5, (k) => about(100 + ((i * (k + 3)) % 41))) })),
    }),
  ],
} as const;

printTable(
  "Fuzzy models at ten times their size",
  Object.entries(MODELS).map(([model, [size, analysisOf]]) => {
    const [small, large] = [size, 10 * size].map(
      (count) => timeStudy({ analyses: { it: analysisOf(count) } }, { runs: 1 }).seconds,
    );
    return { model, size, seconds: small, "at ten times": large, ratio: large / small };
  }),
);
