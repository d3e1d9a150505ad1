// Estimates from a model that breaks every DC theorem, against that model's own answer for every state and hour.
import { expect, test } from "vitest";
import { findCutSets } from "../../server/src/engine/cut-sets/search";
import { assess } from "../../server/src/engine/estimation/assess";
import { EPNS, FREQUENCY, LOLP } from "../../server/src/engine/estimation/figures";
import { shedAtBus } from "../../server/src/engine/evaluation/curtailment";
import { MODELS } from "../../server/src/engine/evaluation/models";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { subsets } from "../support/networks";
import { withModel } from "../support/opaque-model";
import { systemFrom } from "../support/study";

const data = { failureRate: 20, repairTime: 40 };
const GRID = {
  buses: [
    { id: "a", load: 30 },
    { id: "b", load: 50 },
    { id: "c", load: 40 },
  ],
  generators: [
    { id: "G0", bus: "a", capacity: 80, ...data },
    { id: "G1", bus: "b", capacity: 0, ...data },
    { id: "G2", bus: "b", capacity: 45, ...data },
    { id: "G3", bus: "b", capacity: 45, ...data },
  ],
  branches: ["ab", "bc", "ac"].map((id) => ({ id, from: id[0], to: id[1], reactance: 0.1, rating: 35, ...data })),
};
const LEVELS = [1, 0.5, 0.2, 0.8];
const PROFILE = { "p.csv": ["hour,load", ...LEVELS.map((level, hour) => `${hour + 1},${level}`)].join("\n") };
const perverse = (load = {}) => withModel(systemFrom({ case: GRID, load }, PROFILE), "perverse");

/** By site: LOLP, EPNS and events a year, over these equally likely load levels in turn. */
async function bruteForce(system, levels: number[]) {
  const { network, outages } = system;
  const evaluator = await MODELS.perverse.create(network, "auto", String);
  const shedAt = (down, level, site) => {
    const found = evaluator.curtailment(down, { level });
    return site ? shedAtBus(found, site - 1) : found.total;
  };
  const all = [...outages.keys()];
  return [0, 1, 2, 3].map((site) => {
    const total = { [LOLP]: 0, [EPNS]: 0, [FREQUENCY]: 0 };
    for (const down of subsets(all)) {
      const chance = all.reduce(
        (product, i) => product * (down.includes(i) ? outages[i].unavailability : 1 - outages[i].unavailability),
        1 / levels.length,
      );
      levels.forEach((level, hour) => {
        const shed = shedAt(down, level, site);
        total[EPNS] += chance * shed;
        if (shed) return void (total[LOLP] += chance);
        if (levels.length > LEVELS.length) return;
        if (shedAt(down, levels[(hour + 1) % levels.length], site)) total[FREQUENCY] += chance * 8760;
        for (const i of all) {
          const next = all.filter((other) => down.includes(other) !== (other === i));
          if (shedAt(next, level, site))
            total[FREQUENCY] += chance * outages[i][down.includes(i) ? "repairRate" : "failureRate"];
        }
      });
    }
    return total;
  });
}

const estimatesOf = async (system, method, tolerance) =>
  (await assess(system, { method, tolerance, seed: 1 }, createRunner())).states.estimates[0];

function expectHolds({ lower, upper }, truth) {
  const room = (upper - lower) / 2 + 1e-9 * truth;
  expect(lower - room).toBeLessThanOrEqual(truth);
  expect(upper + room).toBeGreaterThanOrEqual(truth);
}

test.each([
  ["at peak", {}, [1]],
  ["over a profile", { profile: "p.csv" }, LEVELS],
])("%s, enumeration is exact and sampling holds it", async (_, load, levels) => {
  const system = perverse(load);
  const truth = await bruteForce(system, levels);
  const [listed, drawn] = [await estimatesOf(system, "enumeration", 1e-9), await estimatesOf(system, "sampling", 0.02)];
  truth.forEach((indices, site) => {
    for (const index of [LOLP, EPNS, FREQUENCY] as const) {
      expect(listed.estimate(site, index).value / indices[index]).toBeCloseTo(1, 7);
      expectHolds(drawn.estimate(site, index), indices[index]);
    }
  });
});

test("over a duration curve, whose levels can only be drawn", async () => {
  const system = perverse({
    duration: [
      [0, 1],
      [1, 0.2],
    ],
  });
  const levels = Array.from({ length: 160 }, (_, i) => 0.2 + (0.8 * (i + 0.5)) / 160);
  const [[truth], drawn] = [await bruteForce(system, levels), await estimatesOf(system, "auto", 0.02)];
  for (const index of [LOLP, EPNS] as const) {
    const estimate = drawn.estimate(0, index);
    expectHolds(estimate, truth[index]);
    expect(estimate.upper - estimate.lower).toBeLessThanOrEqual(0.04 * estimate.value);
  }
});

test("a unit of 0 MW is a cut set where the model says that it is", async () => {
  const { system } = await findCutSets(perverse(), 1, createRunner());
  expect(system.map(({ members }) => members)).toContainEqual([1]);
});
