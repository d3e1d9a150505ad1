import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { endsOf, expectInside, expectLevel, expectNested, levelAt, triangle } from "../support/fuzzy";
import { cases } from "../support/networks";
import { reportOf, resultsOf } from "../support/study";

const fuzzy = (...corners) => ({ fuzzy: corners });
const studyOf = (grid, vary = {}) => ({ case: grid, analyses: { it: { type: "fuzzy-cut-sets", order: 2, vary } } });
const run = async (grid, vary?) => (await resultsOf(studyOf(grid, vary))).it;

/** Two lines in parallel to the town, and one more from there to the farm. */
const feeder = (first, second, spur, rating = 100) => ({
  buses: [{ id: "plant" }, { id: "town", load: 30 }, { id: "farm", load: 10 }],
  generators: [{ id: "G", bus: "plant", capacity: 100 }],
  branches: [
    { id: "A", from: "plant", to: "town", reactance: 0.1, rating, ...first },
    { id: "B", from: "plant", to: "town", reactance: 0.1, rating, ...second },
    { id: "C", from: "town", to: "farm", reactance: 0.1, ...spur },
  ],
});
const line = { failureRate: 2, repairTime: 10 };

describe("fuzzy-cut-sets", () => {
  it("follows the parallel and series formulas, with fuzzy numbers written in any form", async () => {
    const first = { failureRate: fuzzy(1, 2, 3), repairTime: fuzzy(8, 10, 20) };
    const second = { mttf: fuzzy("0.25 yr", "0.5 yr", "1 yr"), repairRate: fuzzy(876, 1752, 2190) };
    const { system, buses } = await run(feeder(first, second, line));
    const rate = [(1 * 1 * (8 + 4)) / 8760, (3 * 4 * (20 + 10)) / 8760];
    const downtime = [(1 * 8 * 1 * 4) / 8760, (3 * 20 * 4 * 10) / 8760];
    expectLevel(buses.town.failureRate, 0, rate);
    expectLevel(buses.town.duration, 0, [1 / (1 / 8 + 1 / 4), 1 / (1 / 20 + 1 / 10)]);
    expectLevel(buses.town.eens, 0, [30 * downtime[0], 30 * downtime[1]]);
    expectLevel(system.downtime, 0, [20 + downtime[0], 20 + downtime[1]]);
    expectLevel(system.eens, 0, [200 + 40 * downtime[0], 200 + 40 * downtime[1]]);
    expect(buses.plant.duration).toBeUndefined();
  });

  it("gives a duration that, times the failure rate, is the downtime", async () => {
    const { system } = await run(feeder(line, line, line), {
      failureRate: fuzzy(0.8, 1, 1.2),
      repairTime: fuzzy(0.5, 1, 2),
    });
    const [rate, duration] = [system.failureRate, system.duration].map((value) => levelAt(value, 0.3));
    expectLevel(system.downtime, 0.3, [rate.lower * duration.lower, rate.upper * duration.upper]);
  });

  it("counts a component whose central rate is 0", async () => {
    const { system } = await run(feeder({}, {}, { failureRate: fuzzy(0, 0, 2), repairTime: 10 }));
    expectLevel(system.downtime, 0, [0, 20]);
  });

  it("finds the cut sets that a higher load adds", async () => {
    const { buses, system } = await run(feeder(line, line, {}, 42), { load: fuzzy(0.9, 1, 1.1) });
    const both = (2 * 2 * 20) / 8760;
    expectLevel(system.failureRate, 0, [both, 4]);
    expectLevel(system.failureRate, 0.6, [both, both]);
    expectLevel(buses.town.eens, 0, [27 * both * 5, 1.5 * 40]);
  });

  it("gives no failure rate where a member has only a forced outage rate", async () => {
    const { analyses, diagnostics } = await reportOf(
      studyOf(feeder(line, line, { forcedOutageRate: fuzzy(0.01, 0.02, 0.03) })),
    );
    const { buses } = analyses[0].result;
    expect([buses.farm.failureRate, buses.farm.duration]).toEqual([undefined, undefined]);
    expect(buses.town.duration.centroid).toBeCloseTo(5, 10);
    expect(diagnostics).toMatchObject([
      { severity: "warning", message: expect.stringContaining("forced outage rate") },
    ]);
  });

  it("nests, holds every point and attains both ends", () =>
    fc.assert(
      fc.asyncProperty(
        cases(),
        triangle(0.5, 2),
        triangle(0.5, 2),
        fc.infiniteStream(fc.nat(10)),
        async (grid, failureRate, repairTime, places) => {
          const { system } = await run(grid, { failureRate, repairTime });
          const crisp = async (place: () => number) => {
            const factor = ([lower, upper]: number[]) => lower + (upper - lower) * place();
            const scale = (component) => ({
              ...component,
              failureRate: component.failureRate * factor(endsOf(failureRate, 0.2)),
              repairTime: component.repairTime * factor(endsOf(repairTime, 0.2)),
            });
            return (await run({ ...grid, generators: grid.generators.map(scale), branches: grid.branches.map(scale) }))
              .system;
          };
          const [least, most, inside] = [
            await crisp(() => 0),
            await crisp(() => 1),
            await crisp(() => places.next().value / 10),
          ];
          for (const index of ["failureRate", "downtime", "eens"]) {
            expectNested(system[index]);
            expectLevel(system[index], 0.2, [least[index].centroid, most[index].centroid]);
            expectInside(system[index], 0.2, inside[index].centroid);
          }
        },
      ),
      { seed: 1, numRuns: 15 },
    ));
});
