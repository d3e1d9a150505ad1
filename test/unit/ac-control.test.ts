import { range, sum } from "d3-array";
import { describe, expect, test } from "vitest";
import { criticalContingencies } from "../../server/src/engine/contingencies/critical-contingencies";
import { analyticPartOf } from "../../server/src/engine/estimation/analytic-part";
import { leastChanceOfAc } from "../../server/src/engine/estimation/dc-control-trial";
import { designOf } from "../../server/src/engine/estimation/designs";
import { EPNS, LOLP, SYSTEM } from "../../server/src/engine/estimation/figures";
import { SolvedStates } from "../../server/src/engine/estimation/solved-states";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { likelihoodOf } from "../../server/src/engine/probability/likelihood";
import { acSystemFrom } from "../support/ac";
import { subsets } from "../support/networks";

const SIZES = [11, 17, 23, 29, 37, 43, 53];

/** With little reactive power, AC sheds far more than DC does. */
const townWith = (mvarPerMw: number) =>
  acSystemFrom({
    buses: [{ id: "plant" }, { id: "town", load: 135, reactiveLoad: 30 }],
    generators: SIZES.map((capacity) => ({
      id: `G${capacity}`,
      bus: "plant",
      capacity,
      reactive: [-capacity, mvarPerMw * capacity],
      mttf: 950,
      repairTime: 50,
    })),
    branches: [{ id: "L", from: "plant", to: "town", reactance: 0.02, resistance: 0.015 }],
  });

/** Most draws have many units out. */
async function drawn(system, seed: number, draws: number, { leastChance = 1, tolerance = 0.001, share = 0.7 } = {}) {
  const design = designOf(
    system,
    system.outages.map(({ unavailability }) => unavailability),
    { most: 0 },
  );
  const tilt = { share, outages: range(SIZES.length), chances: SIZES.map(() => 0.45) };
  const drawing = { mixture: { plain: 1 - share, tilts: [tilt] }, seed, detailShare: 0.05, leastSplit: 1 };
  const weighing = { likelihoods: [likelihoodOf(system.outages)] };
  const states = new SolvedStates(analyticPartOf(system, { sloped: [] }), { design, drawing, tolerance }, weighing);
  await states.draw(createRunner(), draws, undefined, leastChance);
  return states;
}

describe("DC as a control variate", () => {
  test.each([
    ["near AC", 1],
    ["far from AC", 0.2],
  ])("leaves the intervals of the system and its buses holding, where it is %s", async (_, mvarPerMw) => {
    const system = townWith(mvarPerMw);
    const evaluator = await evaluatorOf(system);
    const all = subsets(range(SIZES.length));
    const meanOf = (of) =>
      sum(all, (down) => 0.05 ** down.length * 0.95 ** (SIZES.length - down.length) * of(evaluator.curtailment(down)));
    const runs = [];
    for (const seed of range(40)) runs.push((await drawn(system, seed, 1000, { leastChance: 0.05 })).estimates[0]);
    for (const [index, truth] of [
      [LOLP, meanOf(({ total }) => Math.sign(total))],
      [EPNS, meanOf(({ total }) => total)],
    ]) {
      for (const site of [SYSTEM, 2]) {
        const estimates = runs.map((run) => run.estimate(site, index));
        expect(estimates.filter(({ lower, upper }) => lower <= truth && truth <= upper).length).toBeGreaterThan(35);
        expect(sum(estimates, ({ value }) => value) / runs.length / truth).toBeCloseTo(1, 1);
      }
    }
  });

  test("is taken only where the run is long, and many of its draws shed in DC", async () => {
    const chosen = async (options) => leastChanceOfAc(await drawn(townWith(1), 1, 2000, options), 0, createRunner());
    expect(await chosen({})).toBeLessThan(1);
    expect(await chosen({ tolerance: 0.5 })).toBeUndefined();
    expect(await chosen({ share: 0.02 })).toBeUndefined();
  });
});

test("the search finds neighbouring condensers that are needed only together", async () => {
  const condenser = (id) => ({ id, bus: "town", capacity: 0, reactive: [-40, 40], mttf: 990, repairTime: 10 });
  const system = acSystemFrom({
    buses: [{ id: "plant" }, { id: "town", load: 10, reactiveLoad: 1 }],
    generators: [{ id: "G", bus: "plant", capacity: 50, reactive: [-5, 20] }, ...["A", "B", "C"].map(condenser)],
    branches: [{ id: "L", from: "plant", to: "town", reactance: 0.1, resistance: 0.01, charging: 0.3 }],
  });
  const unavailability = system.outages.map((outage) => outage.unavailability);
  const found = await criticalContingencies(system, unavailability, createRunner());
  expect(found.map(({ outages }) => outages)).toEqual([[1, 2, 3]]);
});
