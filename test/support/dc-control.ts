// A town whose AC indices are known, sampled with DC as a control variate.
import { range, sum } from "d3-array";
import { analyticPartOf } from "../../server/src/engine/estimation/analytic-part";
import { designOf } from "../../server/src/engine/estimation/designs";
import { EPNS, LOLP, SYSTEM } from "../../server/src/engine/estimation/figures";
import { SolvedStates } from "../../server/src/engine/estimation/solved-states";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { likelihoodOf } from "../../server/src/engine/probability/likelihood";
import { acSystemFrom } from "./ac";
import { subsets } from "./networks";

const SIZES = [11, 17, 23, 29, 37, 43, 53];

/** With little reactive power, AC sheds far more than DC does. */
export const townWith = (mvarPerMw: number) =>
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
export async function drawn(
  system,
  seed: number,
  draws: number,
  { leastChance = 1, tolerance = 0.001, share = 0.7 } = {},
) {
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

/** The estimates of so many seeds, for LOLP and EPNS of the system and of the town. */
export async function controlledRuns(mvarPerMw: number, seeds: number) {
  const system = townWith(mvarPerMw);
  const evaluator = await evaluatorOf(system);
  const all = subsets(range(SIZES.length));
  const meanOf = (of) =>
    sum(
      all,
      (down) => 0.05 ** down.length * 0.95 ** (SIZES.length - down.length) * of(evaluator.curtailment(down).total),
    );
  const runs = [];
  for (const seed of range(seeds)) runs.push((await drawn(system, seed, 1000, { leastChance: 0.05 })).estimates[0]);
  return [
    { name: "LOLP", index: LOLP, truth: meanOf(Math.sign) },
    { name: "EPNS", index: EPNS, truth: meanOf(Number) },
  ].flatMap(({ name, index, truth }) =>
    Object.entries({ system: SYSTEM, town: 2 }).map(([place, site]) => ({
      name: `${place} ${name}`,
      truth,
      estimates: runs.map((run) => run.estimate(site, index)),
    })),
  );
}
