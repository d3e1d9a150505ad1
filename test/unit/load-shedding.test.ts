import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dcEvaluator } from "../../server/src/engine/evaluation/dc/dc";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { maxColumnsOf } from "../../server/src/engine/evaluation/dc/curtailment-program";
import { solversFor } from "../../server/src/engine/numerics/lp/solvers";
import { SOLVERS } from "../../server/src/model/study";
import { cases, RELIEVED_BY_AN_OUTAGE } from "../support/networks";
import { plainLp } from "../support/plain-lp";
import { reportOf, resultsOf, systemFrom } from "../support/study";

const dense = ({ buses, amounts }, length) => Array.from({ length }, (_, bus) => amounts[buses.indexOf(bus)] ?? 0);
const near = (values, digits = 4) => values.map((value) => expect.closeTo(value, digits));
const outages = fc.array(fc.array(fc.nat(1000), { maxLength: 4 }), { minLength: 6, maxLength: 6 });
const stateIn = ({ elements }, picks): number[] => [...new Set<number>(picks.map((pick) => pick % elements.length))];
const meshed = cases({ maxBuses: 8, maxGenerators: 6, maxLoops: 6, odd: true });
const RUNS = Number(process.env.PROPERTY_RUNS ?? 60);

describe.each(SOLVERS)("on %s", (solver) => {
  test("total and bus shedding agree with one plain LP per state, nearly always at the first try", async () => {
    const counts = { solved: 0, retried: 0 };
    const property = fc.asyncProperty(meshed, outages, async (grid, states) => {
      const { network } = systemFrom({ case: grid });
      const evaluator = dcEvaluator(network, await solversFor(solver, maxColumnsOf(network)));
      const plain = await plainLp(network);
      for (const down of states.map((picks) => stateIn(network, picks))) {
        if (plain.shed(down) === undefined) continue;
        expect(evaluator.curtailment(down).total).toBeCloseTo(plain.shed(down), 5);
        expect(dense(evaluator.curtailment(down), grid.buses.length)).toEqual(near(plain.byBus(down)));
      }
      counts.solved += evaluator.counts.solved;
      counts.retried += evaluator.counts.retried;
      plain.dispose();
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS });
    expect(counts.retried).toBeLessThan(0.02 * counts.solved);
  });

  test("without costs, bus shedding depends on neither the solver nor the order of the file", async () => {
    const property = fc.asyncProperty(meshed, async (grid) => {
      const buses = grid.buses.map(({ id, load }) => ({ id, load }));
      const analyses = { lost: { type: "state", out: ["G0"] } };
      const reversed = {
        buses: buses.toReversed(),
        generators: grid.generators.toReversed(),
        branches: grid.branches.toReversed(),
      };
      const [one] = (await reportOf({ case: { ...grid, buses }, analyses })).analyses;
      fc.pre(one !== undefined);
      const other = await resultsOf({ case: reversed, solver, analyses });
      expect(Object.values(other.lost.buses)).toEqual(near(Object.values(one.result["buses"])));
    });
    await fc.assert(property, { seed: 2, numRuns: RUNS });
  });

  test("what the network leaves free is shed in proportion to load", async () => {
    const grid = {
      buses: [
        { id: "a", load: 60 },
        { id: "b", load: 30 },
        { id: "far", load: 40 },
      ],
      generators: [{ id: "G", bus: "a", capacity: 70 }],
      branches: [
        { id: "ab", from: "a", to: "b", reactance: 0.1 },
        { id: "weak", from: "b", to: "far", reactance: 0.1, rating: 10 },
      ],
    };
    const { intact } = await resultsOf({ case: grid, solver, analyses: { intact: { type: "state" } } });
    expect(Object.values(intact.buses)).toEqual(near([20, 10, 30], 6));
    expect(Object.values(intact.flows)).toEqual(near([30, 10], 6));
  });
});

describe("with many outages and no costs", () => {
  const grids = cases({ maxBuses: 16, maxGenerators: 9, maxLoops: 12, odd: true });
  const storms = fc.array(fc.array(fc.nat(1000), { maxLength: 12, size: "max" }), { minLength: 5, maxLength: 5 });

  /** Checks the states that have a dispatch, and returns the sum of what the check counts. */
  async function countOverStates(check) {
    let count = 0;
    const property = fc.asyncProperty(grids, storms, async (grid, states) => {
      const { network } = systemFrom({ case: { ...grid, buses: grid.buses.map(({ id, load }) => ({ id, load })) } });
      const create = async () => dcEvaluator(network, await solversFor("auto", maxColumnsOf(network)));
      const [evaluator, plain] = [await create(), await plainLp(network)];
      for (const down of states.map((picks) => stateIn(network, picks)))
        if (plain.shed(down) !== undefined) count += await check({ network, evaluator, plain, down, create });
      plain.dispose();
    });
    await fc.assert(property, { seed: 4, numRuns: RUNS / 2 });
    return count;
  }

  test("no bus could shed less, except at the expense of one that sheds as great a share", async () => {
    const checked = await countOverStates(({ network: { load }, evaluator, plain, down }) => {
      const found = evaluator.curtailment(down);
      const shed = dense(found, load.length);
      expect(found.total).toBeCloseTo(plain.shed(down), 5);
      for (const bus of found.buses) {
        const isHeld = (other) => shed[other] / load[other] >= shed[bus] / load[bus] - 1e-7;
        const caps = load.map((megawatts, other) => (isHeld(other) ? shed[other] + 1e-9 : Math.max(megawatts, 0)));
        expect(plain.leastAt(down, bus, caps)).toBeCloseTo(shed[bus], 3);
      }
      return found.buses.length;
    });
    expect(checked).toBeGreaterThan(RUNS);
  });

  test("repairing a unit at a bus that is not scarce changes nothing", async () => {
    const checked = await countOverStates(({ network: { load, generators }, evaluator, down }) => {
      const found = evaluator.curtailment(down);
      const idle = down.filter((unit) => generators[unit] && found.scarce?.includes(generators[unit].bus) === false);
      const repaired = evaluator.curtailment(down.filter((element) => !idle.includes(element)));
      expect(dense(repaired, load.length)).toEqual(near(dense(found, load.length)));
      return idle.length;
    });
    expect(checked).toBeGreaterThan(RUNS / 4);
  });

  test("opening a branch that is called harmless changes nothing, even where ratings bind", async () => {
    const limited = await countOverStates(({ network: { load, generators, branches }, evaluator, down }) => {
      const found = evaluator.curtailment(down);
      const closed = [...branches.keys()].filter((branch) => !down.includes(generators.length + branch));
      const harmless = evaluator.harmless(down, closed);
      for (const branch of harmless) {
        const opened = evaluator.curtailment([...down, generators.length + branch]);
        expect(dense(opened, load.length)).toEqual(near(dense(found, load.length)));
      }
      return found.prices?.branches.length ? harmless.length : 0;
    });
    expect(limited).toBeGreaterThan(5);
  });

  test("a state's answer does not depend on those before it, to the last digit", async () => {
    const failing = await countOverStates(async ({ evaluator, down, create }) => {
      evaluator.curtailment(down, { level: 0.97 });
      const found = evaluator.curtailment(down);
      expect(found).toEqual((await create()).curtailment(down));
      return Number(found.total > 0);
    });
    expect(failing).toBeGreaterThan(RUNS / 2);
  });
});

test("an outage that the factors cannot follow is still solved", async () => {
  const grid = {
    buses: [{ id: "a" }, { id: "b", load: 50 }],
    generators: [{ id: "G", bus: "a", capacity: 70 }],
    branches: [
      { id: "coupler", from: "a", to: "b", reactance: 1e-7 },
      { id: "line", from: "a", to: "b", reactance: 1, rating: 30 },
    ],
  };
  const { opened } = await resultsOf({ case: grid, analyses: { opened: { type: "state", out: ["coupler"] } } });
  expect(opened.shed).toBeCloseTo(20, 5);
});

test("an outage can relieve an overload, and a failing intact system is warned of", async () => {
  const analyses = { intact: { type: "state" }, opened: { type: "state", out: ["tie"] } };
  const report = await reportOf({ case: RELIEVED_BY_AN_OUTAGE, analyses });
  expect(report.analyses.map(({ result }) => result["shed"])).toEqual([40, 0]);
  expect(report.diagnostics[0].message).toContain("already sheds 40 MW");
});

test("reactances that cancel in series act as a plain tie", async () => {
  const grid = {
    buses: [{ id: "a" }, { id: "b", load: 50 }, { id: "mid" }],
    generators: [{ id: "G", bus: "a", capacity: 70 }],
    branches: [
      { id: "line", from: "a", to: "mid", reactance: 0.1, rating: 30 },
      { id: "capacitor", from: "mid", to: "b", reactance: -0.1 },
      { id: "other", from: "a", to: "b", reactance: 0.1 },
    ],
  };
  const { intact } = await resultsOf({ case: grid, analyses: { intact: { type: "state" } } });
  expect(intact).toMatchObject({ shed: 20, flows: { line: 30, capacitor: 30, other: 0 } });
});

test("a wrong answer from a solver is retried, and never counted", async () => {
  const { network } = systemFrom({ case: RELIEVED_BY_AN_OUTAGE });
  const [honest] = await solversFor("auto", maxColumnsOf(network));
  const shedsAll = (program) => {
    honest(program);
    program.x.fill(0)[program.firstShed] = 80;
    return true;
  };
  expect(dcEvaluator(network, [shedsAll, honest]).curtailment([]).total).toBeCloseTo(40, 9);
  expect(() => dcEvaluator(network, [shedsAll]).curtailment([])).toThrow("No solver found a dispatch");
});

test("a phase shift that no dispatch can bear is an error", async () => {
  const [strong, tie] = RELIEVED_BY_AN_OUTAGE.branches;
  const grid = { ...RELIEVED_BY_AN_OUTAGE, branches: [strong, { ...tie, shift: -30 }] };
  const { diagnostics } = await reportOf({ case: grid, analyses: { intact: { type: "state" } } });
  expect(diagnostics).toMatchObject([{ severity: "error", message: expect.stringContaining("phase shift") }]);
});

test("a state's curve gives the shedding at every load level", async () => {
  const property = fc.asyncProperty(
    cases({ maxBuses: 7, maxLoops: 5 }),
    outages,
    fc.boolean(),
    async (grid, states, priced) => {
      const buses = grid.buses.map(({ id, load, cost }) => ({ id, load, cost: priced ? cost : 1 }));
      const system = systemFrom({ case: { ...grid, buses } });
      const evaluator = await evaluatorOf(system);
      for (const down of states.map((picks) => stateIn(system.network, picks))) {
        const curve = evaluator.curve(down, 1.3, 0.2);
        for (let level = 0.2; level <= 1.3; level += 0.05) {
          const solved = evaluator.curtailment(down, { level });
          expect(curve.at(level).buses).toEqual(solved.buses);
          expect(curve.at(level).amounts).toEqual(near(solved.amounts));
        }
      }
    },
  );
  await fc.assert(property, { seed: 3, numRuns: RUNS });
});
