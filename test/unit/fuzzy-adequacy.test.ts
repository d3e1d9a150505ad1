import { extent, range, sum } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { formatCell } from "../../server/src/views/figures";
import { combinations, endsOf, expectInside, expectLevel, expectNested, levelAt, triangle } from "../support/fuzzy";
import { cases, RELIEVED_BY_AN_OUTAGE, subsets } from "../support/networks";
import { expectDiagnostics, reportOf, resultsOf, systemFrom } from "../support/study";

const fuzzy = (...corners) => ({ fuzzy: corners });
const run = async (study, options = {}) =>
  (await resultsOf({ ...study, analyses: { it: { type: "fuzzy-adequacy", ...options } } })).it;

const units = range(4).map((i) => ({ id: `G${i}`, bus: "town", capacity: 10, forcedOutageRate: 0.1 }));
const fourUnits = (load) => ({ buses: [{ id: "town", load }], generators: units });
/** The chance that so many of the four units are out. */
const OUT = [0.6561, 0.2916, 0.0486, 0.0036, 0.0001];

/** Two thirds of what reaches "far" crosses the weak line, and load at "near" pushes a third of itself back. */
const triangleOf = (near, far) => ({
  buses: [{ id: "plant" }, { id: "near", load: near, cost: 1 }, { id: "far", load: far, cost: 2 }],
  generators: [{ id: "G", bus: "plant", capacity: 200 }],
  branches: [
    { id: "A", from: "plant", to: "near", reactance: 0.1 },
    { id: "B", from: "plant", to: "far", reactance: 0.1 },
    { id: "weak", from: "near", to: "far", reactance: 0.1, rating: 10 },
  ],
});

/** Solves every state. Gives [lolp, epns] of the system and then of each bus, for any odds factors on the outages. */
async function bruteForce(grid, level = 1) {
  const system = systemFrom({ case: grid });
  const evaluator = await evaluatorOf(system);
  const states = subsets(range(system.outages.length)).map((down) => {
    const { total, buses, amounts } = evaluator.curtailment(down, { level });
    return { down, sheds: [total, ...system.busIds.map((_, bus) => amounts[buses.indexOf(bus)] ?? 0)] };
  });
  return (factors: number[]) => {
    const odds = system.outages.map(({ failureRate, repairRate }, i) => (factors[i] * failureRate) / repairRate);
    const allUp = odds.reduce((chance, value) => chance / (1 + value), 1);
    const chances = states.map(({ down }) => down.reduce((chance, i) => chance * odds[i], allUp));
    return range(system.busIds.length + 1).flatMap((site) => [
      sum(states, ({ sheds }, i) => (sheds[site] > 0 ? chances[i] : 0)),
      sum(states, ({ sheds }, i) => sheds[site] * chances[i]),
    ]);
  };
}

const figuresIn = ({ system, buses }) => [system, ...Object.values(buses)].flatMap(({ lolp, epns }) => [lolp, epns]);
const small = cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 2 });

describe("fuzzy-adequacy, generation only", () => {
  it("sets Miranda's four units against a straight load duration curve", async () => {
    const duration = [
      [0, 1],
      [1, 1 - 19.25 / 28.846],
    ];
    const result = await run({ case: fourUnits(28.846), load: { duration } }, { vary: { load: fuzzy(0.92, 1, 1.08) } });
    const above = (megawatts) => Math.min(Math.max((28.846 - megawatts) / 19.25, 0), 1);
    const lolp = (factor) => sum(OUT, (chance, out) => chance * above((40 - 10 * out) / factor));
    for (const alpha of [0, 0.3, 1])
      expectLevel(result.system.lolp, alpha, endsOf(fuzzy(0.92, 1, 1.08), alpha).map(lolp), 1e-5);
    expect(result.basis).toBe("exact");
    expect(result.loadCurve[0].upper).toBeCloseTo(1.08 * 28.846, 10);
  });

  it("gives discrete values against a stepped curve", async () => {
    const duration = [
      [0, 1],
      [0.25, 1],
      [0.25, 0.5],
      [1, 0.5],
    ];
    const { system } = await run({ case: fourUnits(fuzzy(19, 28, 32)), load: { duration } });
    const atLeast = (out) => sum(OUT.slice(out));
    expectLevel(system.lolp, 0, [0.25 * atLeast(3) + 0.75 * atLeast(4), 0.25 * atLeast(1) + 0.75 * atLeast(3)]);
    expectLevel(
      system.lolp,
      0.6,
      range(2).map(() => 0.25 * atLeast(2) + 0.75 * atLeast(3)),
    );
  });

  it("gives each state's exposure, and weights them by probability", async () => {
    const { exposure, robustness, contingencies } = await run({ case: fourUnits(fuzzy(20, 27, 28, 36)) });
    expect(exposure).toBeCloseTo(0.75 * OUT[1] + sum(OUT.slice(2)), 6);
    expect(robustness).toBe(1 - exposure);
    expect(contingencies).toHaveLength(16);
    expect(contingencies[0]).toMatchObject({
      probability: expect.closeTo(0.0729, 12),
      exposure: expect.closeTo(0.75, 4),
    });
    expect(contingencies.at(-1)).toMatchObject({ out: [], exposure: 0, robustness: 1 });
  });

  it("varies the odds of a forced outage rate", async () => {
    const { system } = await run(
      { case: fourUnits(5) },
      { vary: { failureRate: fuzzy(0, 1, 3), repairTime: fuzzy(1, 1, 3) } },
    );
    expectLevel(system.lolp, 0, [0, 0.5 ** 4]);
  });
});

describe("fuzzy-adequacy on a network", () => {
  it("takes the other end for an outage that relieves an overload", async () => {
    const { system } = await run({ case: RELIEVED_BY_AN_OUTAGE }, { vary: { failureRate: fuzzy(0.5, 1, 2) } });
    const [least, most] = [1000 / 9760, 4000 / 12760];
    expectLevel(system.lolp, 0, [1 - (1 - least) ** 2 * most, 1 - (1 - most) ** 2 * least]);
  });

  it("finds the worst loads at a corner other than the top, and the best inside the ranges", async () => {
    const result = await run({ case: triangleOf(fuzzy(0, 40, 100), fuzzy(42, 45, 50)) });
    // Nothing is shed while the loads are within 30 MW of each other, which holds at no corner.
    expectLevel(result.system.epns, 0, [0, 28]);
    expectLevel(result.system.lolp, 0, [0, 1]);
    expectLevel(result.buses.far.epns, 0, [0, 20]);
    expect(result.exposure).toBeCloseTo(28 / 63, 4);
  });

  it("finds a least shedding that lies on a crease", async () => {
    const grid = triangleOf(fuzzy(0, 40, 100), 110);
    grid.generators[0].capacity = 150;
    const { system } = await run({ case: grid });
    // The weak line sheds 80 - near, and the unit near - 40.
    expectLevel(system.epns, 0, [20, 80], 1e-5);
  });

  it("nests, holds every point and attains both ends, for fuzzy rates at every bus", () =>
    fc.assert(
      fc.asyncProperty(small, triangle(0.3, 3), fc.infiniteStream(fc.nat(10)), async (grid, failureRate, places) => {
        const figures = figuresIn(await run({ case: grid }, { vary: { failureRate } }));
        const valuesAt = await bruteForce(grid);
        for (const alpha of [0, 0.5]) {
          const box = [...grid.generators, ...grid.branches].map(() => endsOf(failureRate, alpha));
          const corners = combinations(box).map(valuesAt);
          const inside = valuesAt(box.map(([lower, upper]) => lower + ((upper - lower) * places.next().value) / 10));
          figures.forEach((figure, i) => {
            expectNested(figure);
            expectInside(figure, alpha, inside[i], 1e-7);
            expectLevel(
              figure,
              alpha,
              extent(corners, (values) => values[i]),
              1e-7,
            );
          });
        }
      }),
      { seed: 1, numRuns: 40 },
    ));

  it("attains both ends for the system when the load and the rates are fuzzy together", () =>
    fc.assert(
      fc.asyncProperty(small, triangle(0.7, 1.3), triangle(0.5, 2), async (grid, load, repairTime) => {
        const { system } = await run({ case: grid }, { vary: { load, repairTime } });
        const box = [...grid.generators, ...grid.branches].map(() => endsOf(repairTime, 0.2));
        const values = [];
        for (const level of endsOf(load, 0.2)) values.push(...combinations(box).map(await bruteForce(grid, level)));
        expectLevel(
          system.epns,
          0.2,
          extent(values, ([, epns]) => epns),
          1e-7,
        );
      }),
      { seed: 2, numRuns: 10 },
    ));

  it("holds a grid of points, for a fuzzy load at two buses", () =>
    fc.assert(
      fc.asyncProperty(
        cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 1 }),
        triangle(0, 90),
        triangle(0, 90),
        async (grid, first, second) => {
          const withLoads = (loads) => ({
            ...grid,
            buses: grid.buses.map((bus, i) => ({ ...bus, load: loads[i] ?? bus.load })),
          });
          const { system } = await run({ case: withLoads([first, second]) });
          const axes = [first, second].map(({ fuzzy: [a, , c] }) => range(4).map((i) => a + ((c - a) * i) / 3));
          const values = [];
          for (const loads of combinations(axes))
            values.push((await bruteForce(withLoads(loads)))(new Array(9).fill(1))[1]);
          values.forEach((value) => expectInside(system.epns, 0, value, 1e-6));
          expect(levelAt(system.epns, 0).upper).toBeCloseTo(Math.max(...values), 6);
        },
      ),
      { seed: 3, numRuns: 5 },
    ));

  it("gives the crisp analysis for crisp inputs, with a load curve and a common cause", () =>
    fc.assert(
      fc.asyncProperty(cases({ odd: true, maxBuses: 3, maxGenerators: 2, maxLoops: 1 }), async (grid) => {
        const commonCauses = [{ id: "flood", members: ["G0", "L0"], probability: 0.4, forcedOutageRate: 0.02 }];
        const analyses = { crisp: { type: "adequacy" }, it: { type: "fuzzy-adequacy" } };
        const curved = await resultsOf({
          case: grid,
          commonCauses,
          load: {
            duration: [
              [0, 1],
              [1, 0.5],
            ],
          },
          analyses,
        });
        const crisp = figuresIn(curved.crisp);
        figuresIn(curved.it).forEach((figure, i) => expectLevel(figure, 0, [crisp[i].value, crisp[i].value]));
        const atPeak = await resultsOf({ case: grid, commonCauses, analyses });
        expect(curved.it.exposure).toBeCloseTo(atPeak.crisp.system.lolp.value, 10);
      }),
      { seed: 4, numRuns: 8 },
    ));

  it("keeps the sampling error apart from the fuzziness", async () => {
    const { buses, generators, branches } = triangleOf(10, 32);
    const failing = (component) => ({ ...component, forcedOutageRate: 0.2 });
    const grid = { buses, generators: generators.map(failing), branches: branches.map(failing) };
    const vary = { load: fuzzy(0.8, 1, 1.6) };
    const [sampled, listed] = [
      await run({ case: grid }, { vary, method: "sampling" }),
      await run({ case: grid }, { vary }),
    ];
    expect([sampled.basis, listed.basis]).toEqual(["confidence", "exact"]);
    const { levels, errors } = sampled.system.eens;
    expect(levels[10].lower).toBe(levels[10].upper);
    expect(errors[0].upper).toBeGreaterThan(0);
    expect(Math.abs(levels[0].upper - listed.system.eens.levels[0].upper)).toBeLessThan(2 * errors[0].upper);
    expect(Math.abs(sampled.exposure - listed.exposure)).toBeLessThan(2 * sampled.exposureError);
  });
});

describe("hedging", () => {
  it("ranks investments by the exposure removed for their cost, and feeds a decision", async () => {
    const unit = (capacity) => ({ id: "new", bus: "town", capacity, forcedOutageRate: 0 });
    const criteria = (name) => ({
      criteria: { eens: { analysis: "plans", index: `investments.${name}.system.eens` } },
    });
    const { plans, choice } = await resultsOf({
      case: fourUnits(fuzzy(20, 28, 36)),
      analyses: {
        plans: {
          type: "fuzzy-adequacy",
          investments: {
            "large 1.0": { cost: 9, add: { generators: [unit(20)] }, remove: ["G0"] },
            small: { cost: 2, add: { generators: [unit(4)] } },
          },
        },
        choice: { type: "decision", alternatives: { large: criteria("large 1.0"), small: criteria("small") } },
      },
    });
    expect(plans.hedging).toEqual(["small", "large 1.0"]);
    expect(plans.investments.small.removedPerCost).toBeCloseTo((0.5 * OUT[1]) / 2, 6);
    expect(plans.investments["large 1.0"].exposure).toBeCloseTo(0.75 * 0.027 + 0.001, 6);
    expect(choice.ranking.eens.order).toEqual(["large", "small"]);
  });

  it("marks faults in an investment", () => {
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
case: rbts.case.yaml
analyses:
  plans:
    type: fuzzy-adequacy
    investments:
      idle: { cost: 1 }
#     ^^^^ error: changes nothing
      twice:
        cost: 1
        add: { generators: [{ id: G1, bus: 1, capacity: 5, forcedOutageRate: 0.1 }] }
#                                 ^^ error: already in use
      perfect:
        cost: 1
        add: { branches: [{ id: L10, from: 5, to: 6, reactance: 0.1 }] }
#                               ^^^ warning: never fails`,
    );
  });
});

describe("a bus whose figures are small beside their error", () => {
  const analyses = { it: { type: "fuzzy-adequacy", tolerance: 0.05, vary: { load: fuzzy(0.9, 1, 1.1) } } };

  it("has its greatest energy at the greatest load", async () => {
    const { buses } = await run({ case: "rts79.case.yaml" }, analyses.it);
    // Bus 6 loses its whole load when both its lines are out, and little otherwise.
    const { eens } = buses[6];
    expect(levelAt(eens, 0).upper / levelAt(eens, 1).upper).toBeCloseTo(1.1, 1);
  });

  it("shows only the digits that the error earns, and the period in its units", async () => {
    const [{ view }] = (await reportOf({ case: "rbts.case.yaml", analyses })).analyses;
    const { columns, rows } = view.sections.find(({ title }) => title === "EENS by bus");
    expect(columns.at(-1)).toEqual({ label: "Greatest", unit: "MWh/yr" });
    const [, least] = rows.find(([[{ id }]]) => id === "2");
    expect(formatCell(least)).toMatch(/^0 \[0 to /);
  });
});

it("exposure over the period weighs every hour, and has the closed form", async () => {
  const grid = {
    buses: [{ id: "plant" }, { id: "town", load: 100 }],
    generators: [{ id: "G", bus: "plant", capacity: 200, forcedOutageRate: 0.1 }],
    branches: [{ id: "L", from: "plant", to: "town", reactance: 0.1, rating: 90 }],
  };
  const analysis = { type: "fuzzy-adequacy", vary: { load: { fuzzy: [0.9, 1, 1.2] } } };
  const { peak, period } = await resultsOf({
    case: grid,
    load: {
      duration: [
        [0, 1],
        [1, 0.5],
      ],
    },
    analyses: { peak: analysis, period: { ...analysis, exposure: "period" } },
  });
  // At a factor f the line is short for 2 - 1.8 / f of the time, and f runs evenly from 1 to 1.2.
  const truth = 0.1 + 0.9 * (2 - 9 * Math.log(1.2));
  expect(peak.exposure).toBeCloseTo(1, 9);
  expect(period.exposure).toBeCloseTo(truth, 5);
  expect(period.exposureError).toBeGreaterThan(Math.abs(period.exposure - truth));
  expect(period.exposureError).toBeLessThan(1e-3);
});

it("a stopped run skips the search for extremes, and says so", async () => {
  const control = new AbortController();
  const analyses = { it: { type: "fuzzy-adequacy", vary: { failureRate: { fuzzy: [0.8, 1, 1.2] } } } };
  const options = { signal: control.signal, onProgress: () => control.abort() };
  const report = await reportOf({ case: "rts79.case.yaml", analyses }, {}, options);
  expect(report.analyses).toMatchObject([{ partial: true }]);
  expect(report.diagnostics).toContainEqual(expect.objectContaining({ message: expect.stringContaining("cut short") }));
});
