// Links whose two directions differ, and the least cost before the least total.
import fc from "fast-check";
import { sum } from "d3-array";
import { describe, expect, test } from "vitest";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { SOLVERS } from "../../server/src/model/study";
import { cases } from "../support/networks";
import { plainLp } from "../support/plain-lp";
import { resultsOf, systemFrom } from "../support/study";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 60);
const dense = ({ buses, amounts }, length) => Array.from({ length }, (_, bus) => amounts[buses.indexOf(bus)] ?? 0);
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));
const outages = fc.array(fc.array(fc.nat(1000), { maxLength: 3 }), { minLength: 5, maxLength: 5 });
const stateIn = ({ elements }, picks): number[] => [...new Set<number>(picks.map((pick) => pick % elements.length))];

/** Costs lie far apart, and some are 0. Every third branch is a link with another rating back. */
const grids = cases({ maxBuses: 8, maxGenerators: 5, maxLoops: 7, odd: true }).map((grid) => ({
  ...grid,
  buses: grid.buses.map((bus, i) => ({ ...bus, cost: i === 1 ? 0 : bus.cost ** 3 })),
  branches: grid.branches.map((branch, i) =>
    i % 3 === 2 ? { ...branch, shift: undefined, controllable: true, reverseRating: 7 * (i - 2) } : branch,
  ),
}));

describe.each(["least", "cheapest"])("shedding the %s", (shedding) => {
  test.each(SOLVERS)("agrees with one plain LP at every bus, on %s", (solver) =>
    fc.assert(
      fc.asyncProperty(grids, outages, async (grid, states) => {
        const system = systemFrom({ case: grid, shedding, solver });
        const [evaluator, plain] = [await evaluatorOf(system), await plainLp(system.network)];
        for (const down of states.map((picks) => stateIn(system.network, picks))) {
          if (plain.shed(down) === undefined) continue;
          const wanted = plain.byBus(down);
          expect(dense(evaluator.curtailment(down), grid.buses.length)).toEqual(near(wanted));
          expect(evaluator.curtailment(down, { isTotalOnly: true }).total).toBeCloseTo(sum(wanted), 3);
        }
        plain.dispose();
      }),
      { seed: 1, numRuns: RUNS },
    ),
  );

  test("a curve over the load, a unit without a price and a harmless branch agree with plain solves", () =>
    fc.assert(
      fc.asyncProperty(grids, outages, async (grid, states) => {
        const system = systemFrom({
          case: { ...grid, branches: grid.branches.map((b) => ({ ...b, shift: 0 })) },
          shedding,
        });
        const { generators, branches, load } = system.network;
        const evaluator = await evaluatorOf(system);
        const shedIn = (down, level = 1) => dense(evaluator.curtailment(down, { level }), load.length);
        for (const down of states.map((picks) => stateIn(system.network, picks))) {
          for (const level of [0.31, 0.67, 1.13])
            expect(dense(evaluator.curve(down, 1.2).at(level), load.length)).toEqual(near(shedIn(down, level)));
          const { scarce } = evaluator.curtailment(down);
          for (const unit of down.filter(
            (unit) => generators[unit] && scarce?.includes(generators[unit].bus) === false,
          ))
            expect(shedIn(down.filter((other) => other !== unit))).toEqual(near(shedIn(down)));
          const closed = [...branches.keys()].filter((branch) => !down.includes(generators.length + branch));
          for (const branch of evaluator.harmless(down, closed))
            expect(shedIn([...down, generators.length + branch])).toEqual(near(shedIn(down)));
        }
      }),
      { seed: 2, numRuns: RUNS / 2 },
    ));
});

/**
 * Two thirds of what "near" takes flows on the weak line, and one third of what "far" takes. So 30 MW on it serve
 * either 45 MW near, or 90 MW far.
 */
const triangle = {
  buses: [{ id: "plant" }, { id: "near", load: 40, cost: 10 }, { id: "far", load: 80, cost: 1 }],
  generators: [{ id: "G", bus: "plant", capacity: 200, reactive: [-200, 200] }],
  branches: [
    { id: "weak", from: "plant", to: "near", reactance: 0.01, rating: 30 },
    { id: "a", from: "plant", to: "far", reactance: 0.01 },
    { id: "b", from: "far", to: "near", reactance: 0.01 },
  ],
};

test.each([
  ["least", "dc", [35, 0]],
  ["cheapest", "dc", [0, 70]],
  ["least", "ac", [35, 0]],
  ["cheapest", "ac", [0, 70]],
  ["cheapest", false, [0, 0]],
])("%s on %s sheds %j", async (shedding, network, wanted) => {
  const { it } = await resultsOf({ case: triangle, shedding, analyses: { it: { type: "adequacy", network } } });
  expect([it.buses.near.epns.value, it.buses.far.epns.value]).toEqual(near(wanted, 1));
});

test("under the least cost, a price is the slope of the MW shed, and may be negative", () => {
  let negative = 0;
  const property = fc.asyncProperty(grids, async (drawn) => {
    // Awkward numbers keep the optimum off its corners.
    const grid = {
      buses: drawn.buses.map((bus, i) => ({ ...bus, load: 1.5 * Math.abs(bus.load) + Math.sqrt(i + 2) })),
      generators: drawn.generators.map(({ id, bus, capacity }) => ({ id, bus, capacity: 3.1 * capacity })),
      branches: drawn.branches.map(({ id, from, to, rating = 50 }, i) => ({
        ...{ id, from, to },
        reactance: 0.1 + Math.sqrt(i + 2) / 9,
        rating: rating / 2 + Math.cbrt(i + 2),
      })),
    };
    const run = async (changed) =>
      (await resultsOf({ case: { ...grid, ...changed }, shedding: "cheapest", analyses: { it: { type: "adequacy" } } }))
        .it;
    const base = await run({});
    const slope = async (changed) => (base.system.epns.value - (await run(changed)).system.epns.value) / 1e-3;
    const { id } = grid.buses.at(-1);
    const firm = await slope({ generators: [...grid.generators, { id: "firm", bus: id, capacity: 1e-3 }] });
    expect(base.buses[id].eensPerMw.value / 8760).toBeCloseTo(firm, 2);
    for (const [i, branch] of grid.branches.entries()) {
      const price = base.limits[branch.id].eensPerMw.value / 8760;
      if (!price) continue;
      expect(price).toBeCloseTo(
        await slope({ branches: grid.branches.with(i, { ...branch, rating: branch.rating + 1e-3 }) }),
        2,
      );
      negative += Number(price < 0);
    }
  });
  return fc.assert(property, { seed: 3, numRuns: RUNS }).then(() => expect(negative).toBeGreaterThan(0));
});

test.each(["dc", "ac"])("in %s, a link carries its rating one way and its reverseRating the other", async (network) => {
  const unit = { capacity: 200, reactive: [-50, 50] };
  const { north, south } = await resultsOf({
    case: {
      buses: [
        { id: "N", load: 60 },
        { id: "S", load: 60 },
      ],
      generators: [
        { id: "GN", bus: "N", ...unit },
        { id: "GS", bus: "S", ...unit },
        ...["N", "S"].map((bus) => ({ id: `small ${bus}`, bus, ...unit, capacity: 1 })),
      ],
      branches: [{ id: "tie", from: "N", to: "S", controllable: true, rating: 50, reverseRating: 10 }],
    },
    analyses: { north: { type: "state", network, out: ["GN"] }, south: { type: "state", network, out: ["GS"] } },
  });
  expect([north.shed, north.flows.tie, south.shed, south.flows.tie]).toEqual(near([49, -10, 9, 50], 2));
});
