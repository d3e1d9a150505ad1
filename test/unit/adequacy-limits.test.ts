// What one more MW of a rating or of firm supply saves, against running the study again with it.
import { expect, test } from "vitest";
import { resultsOf } from "../support/study";

const data = { failureRate: 10, repairTime: 60 };
const STEP = 1e-3;
const PROFILE = { "p.csv": "hour,load\n1,1\n2,0.63\n3,0.81\n4,0.92" };

/** With `more`, that branch's rating or that bus's firm supply is a step larger. */
const gridWith = (more?: string) => ({
  buses: [
    { id: "a", load: 20.3 },
    { id: "b", load: 61.7 },
    { id: "c", load: 47.9 },
  ],
  generators: [
    { id: "G1", bus: "a", capacity: 90, ...data },
    { id: "G2", bus: "a", capacity: 50, ...data },
    { id: "G3", bus: "c", capacity: 35, ...data },
    ...(more?.length === 1 ? [{ id: "firm", bus: more, capacity: STEP }] : []),
  ],
  branches: Object.entries({ ab: [0.1, 58], bc: [0.2, 31], ac: [0.13, 44] }).map(([id, [reactance, rating]]) => ({
    id,
    from: id[0],
    to: id[1],
    reactance,
    rating: rating + (id === more ? STEP : 0),
    ...data,
  })),
});

const run = async (grid, load, options) =>
  (await resultsOf({ case: grid, load, analyses: { it: { type: "adequacy", ...options } } }, PROFILE)).it;

test.each([
  ["at peak", {}],
  ["over a profile", { profile: "p.csv" }],
])("%s, each price is the finite difference", async (_, load) => {
  const exact = await run(gridWith(), load, { tolerance: 1e-9 });
  const drawn = await run(gridWith(), load, { method: "sampling" });
  for (const id of ["ab", "bc", "ac", "a", "b", "c"]) {
    const saved =
      (exact.system.eens.value - (await run(gridWith(id), load, { tolerance: 1e-9 })).system.eens.value) / STEP;
    const priceIn = (result) => (id.length === 1 ? result.buses : result.limits)[id].eensPerMw;
    expect(saved).toBeGreaterThan(0);
    expect(priceIn(exact).value / saved).toBeCloseTo(1, 3);
    const { value, lower, upper } = priceIn(drawn);
    expect(Math.abs(value - saved)).toBeLessThanOrEqual(upper - lower + 1e-3 * saved);
  }
});
