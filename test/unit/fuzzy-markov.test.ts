import { extent, range, sum } from "d3-array";
import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { SteadyState } from "../../server/src/engine/fuzzy/steady-state";
import { combinations, endsOf, expectInside, expectLevel, expectNested, levelAt, triangle } from "../support/fuzzy";
import { expectDiagnostics, resultsOf } from "../support/study";

const run = async (options) => (await resultsOf({ analyses: { it: { type: "markov", ...options } } })).it;
const moves = (rows) => rows.map(([from, to, rate, times = 1]) => ({ from, to, rate, times }));

const STATES = 4;

function byBalanceEquations(transitions, rates) {
  const balance = Matrix.zeros(STATES, STATES);
  for (const { from, to, rate } of transitions) {
    balance.set(to, from, balance.get(to, from) + rates[rate]);
    balance.set(from, from, balance.get(from, from) - rates[rate]);
  }
  balance.setRow(0, new Array(STATES).fill(1));
  return solve(balance, Matrix.columnVector([1, 0, 0, 0])).to1DArray();
}

describe("markov", () => {
  it("gives Miranda's three-state cycle", async () => {
    const { states } = await run({
      rates: {
        fail: { fuzzy: [0.18, 0.2, 0.22] },
        install: { fuzzy: [0.6, 1, 1.4] },
        repair: { meanTime: { fuzzy: [64, "3 d", 80] } },
      },
      transitions: moves([
        ["up", "down", "fail"],
        ["down", "repaired", "repair"],
        ["repaired", "up", "install"],
      ]),
    });
    const up = (fail, install, hours) => 1 / (1 + fail * (1 / install + hours / 8760));
    expectLevel(states.up, 0, [up(0.22, 0.6, 80), up(0.18, 1.4, 64)]);
    expectLevel(states.up, 1, [up(0.2, 1, 72), up(0.2, 1, 72)]);
  });

  it("finds a peak inside the ranges, and optimises a group as one sum", async () => {
    const { states, groups } = await run({
      rates: { fail: { fuzzy: [2, 6, 12] }, repair: { fuzzy: [4, 8, 10] } },
      transitions: moves([
        ["both", "one", "fail", 2],
        ["one", "none", "fail"],
        ["one", "both", "repair"],
        ["none", "one", "repair", 2],
      ]),
      groups: { supplied: ["both", "one", "both"] },
    });
    expectLevel(states.one, 0, [10 / 36, 0.5]);
    expectLevel(groups.supplied, 0, [1 - (12 / 16) ** 2, 1 - (2 / 12) ** 2]);
  });

  it("keeps the digits of a tiny probability in a long chain", async () => {
    const transitions = moves(
      range(30).flatMap((i) => [
        [i, i + 1, "fail"],
        [i + 1, i, "repair"],
      ]),
    );
    const { states } = await run({ rates: { fail: 1, repair: 1000 }, transitions });
    expect(states[30].centroid / 1e-90).toBeCloseTo(0.999, 10);
  });

  const ladder = (states: number, names: (i: number) => string[]) =>
    moves(range(states - 1).flatMap((i) => names(i).map((rate, down) => [i + down, i + 1 - down, rate])));

  it("finds each state's peak along a chain of 200 with two shared rates", async () => {
    const rates = { a: { fuzzy: [1, 2, 3] }, b: { fuzzy: [1, 2, 3] } };
    const { states } = await run({ rates, transitions: ladder(200, () => ["a", "b"]) });
    for (const state of [0, 3, 100, 190]) {
      const probability = (ratio: number) => 1 / sum(range(200), (other) => ratio ** (other - state));
      expectLevel(
        states[state],
        0,
        extent(range(20_001), (i) => probability(3 ** (i / 10_000 - 1))),
        1e-5,
      );
    }
  });

  it("finds the best corner of 78 rates that each leave one state", async () => {
    const names = (i: number) => [`a${i}`, `b${i}`];
    const rates = Object.fromEntries(
      range(39)
        .flatMap(names)
        .map((name) => [name, { fuzzy: [1, 1.1, 1.2] }]),
    );
    const { states } = await run({ rates, transitions: ladder(40, names) });
    const probability = (ratio: number) => 1 / sum(range(40), (other) => ratio ** Math.abs(other - 15));
    expectLevel(states[15], 0, [probability(1.2), probability(1 / 1.2)]);
  });

  it("solves a chain whose probabilities span more than a number can", async () => {
    const rates = { a: { fuzzy: [500, 1000, 2000] }, b: 1 };
    const { states } = await run({ rates, transitions: ladder(150, () => ["a", "b"]) });
    expectLevel(states[149], 0, [1 - 1 / 500, 1 - 1 / 2000]);
    expect(states[0].centroid).toBe(0);
  });

  const anyRate = fc.nat(2);
  const ring = fc
    .array(anyRate, { minLength: STATES, maxLength: STATES })
    .map((rates) => rates.map((rate, from) => ({ from, to: (from + 1) % STATES, rate })));
  const chords = fc.array(
    fc.tuple(fc.nat(3), fc.nat(2), anyRate).map(([from, hop, rate]) => ({ from, to: (from + hop + 1) % STATES, rate })),
    { maxLength: 4 },
  );
  const shapes = fc.array(triangle(0.2, 10), { minLength: 3, maxLength: 3 });

  it("nests, holds a grid of points, and reaches no further than the grid's step allows", () =>
    fc.assert(
      fc.asyncProperty(ring, chords, shapes, async (around, across, rates) => {
        const transitions = [...around, ...across];
        const { groups } = await run({ rates: { ...rates }, transitions, groups: { even: [0, 2] } });
        expectNested(groups.even);
        for (const alpha of [0, 1]) {
          const axes = rates
            .map((shape) => endsOf(shape, alpha))
            .map(([a, b]) => range(alpha ? 1 : 13).map((i) => a * (b / a) ** (i / 12)));
          const grid = extent(combinations(axes), (point) => {
            const probabilities = byBalanceEquations(transitions, point);
            return sum([0, 2], (state) => probabilities[state]);
          });
          grid.forEach((end) => expectInside(groups.even, alpha, end));
          expectLevel(groups.even, alpha, grid, alpha ? 1e-9 : 0.005);
        }
      }),
      { seed: 1, numRuns: 30 },
    ));

  it("gives the slopes that small differences do", () =>
    fc.assert(
      fc.property(ring, chords, (around, across) => {
        const transitions = [...around, ...across].map((transition) => ({ ...transition, times: 1 }));
        const rates = [0.3, 2, 7];
        const { elasticities } = new SteadyState(STATES, transitions, 1).slopes(rates, [0]);
        rates.forEach((rate, i) => {
          const [below, above] = [-1e-5, 1e-5].map(
            (log) => byBalanceEquations(transitions, rates.with(i, rate * Math.exp(log)))[0],
          );
          expect(elasticities[i]).toBeCloseTo(Math.log(above / below) / 2e-5, 7);
        });
      }),
      { seed: 1 },
    ));

  it("allows a rate of 0 that leaves a single steady state", async () => {
    const { states } = await run({
      rates: { fail: { fuzzy: [0, 1, 2] }, repair: 8 },
      transitions: moves([
        ["down", "up", "repair"],
        ["up", "down", "fail"],
      ]),
    });
    expect(levelAt(states.down, 0)).toEqual({ alpha: 0, lower: 0, upper: 0.2 });
  });

  it("marks a rate that can be negative, in either form", () => {
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
analyses:
  a:
    type: markov
    rates: { r: { fuzzy: [-1, 1, 2] }, s: { meanTime: -1 } }
#                         ^^ error: at least 0
#                                                     ^^ error: above 0
    transitions: [{ from: a, to: b, rate: r }, { from: b, to: a, rate: s }]`,
    );
  });

  it("marks faults on their tokens", () => {
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
analyses:
  names:
    type: markov
    rates: { fail: 1 }
    transitions: [{ from: up, to: down, rate: fial }]
#                                             ^^^^ error: Did you mean "fail"?
    groups: { out: [dwn] }
#                   ^^^ error: Unknown state
  spare:
    type: markov
    rates: { r: 1, s: 2 }
#                  ^ warning: No transition uses "s"
    transitions: [{ from: a, to: b, rate: r }, { from: b, to: a, rate: r }]
  split:
    type: markov
    rates: { r: 1 }
    transitions: [{ from: a, to: b, rate: r }, { from: a, to: c, rate: r }]
#                                                             ^ error: no single steady state
  frozen:
    type: markov
    rates: { r: { fuzzy: [0, 1, 2] } }
    transitions: [{ from: a, to: b, rate: r }, { from: b, to: a, rate: r }]
#                                ^ error: when a rate is 0
  misspelt:
    type: markov
    rates: { r: 1 }
    transitions: [{ from: up, to: dwn, rate: r }, { from: down, to: up, rate: r }]
#                                 ^^^ warning: never left`,
    );
  });
});
