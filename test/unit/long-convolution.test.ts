// A convolution that takes long enough to be a job of its own.
import { range, sum } from "d3-array";
import { expect, test } from "vitest";
import { assess } from "../../server/src/engine/estimation/assess";
import { EPNS, figureOf, LOLP, SYSTEM } from "../../server/src/engine/estimation/figures";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { systemFrom } from "../support/study";

const UNAVAILABILITY = 0.04;
const capacities = range(2400).map((i) => 10 + ((37 * i) % 291));
// With no reserve, all that is out is lost, so EPNS and its slopes have closed forms.
const system = systemFrom({
  case: {
    buses: [{ id: "all", load: sum(capacities) }],
    generators: capacities.map((capacity, id) => ({ id, bus: "all", capacity, forcedOutageRate: UNAVAILABILITY })),
  },
});

async function estimatesOf(isStopped: boolean) {
  const control = new AbortController();
  let parts = 0;
  const onProgress = () => ++parts && isStopped && control.abort();
  const runner = createRunner({ signal: control.signal, onProgress });
  const { states, converged } = await assess(system, { tolerance: 0.01, seed: 1 }, runner);
  return { estimates: states.estimates[0], converged, parts };
}

test("gives exact indices and slopes", async () => {
  const { estimates, converged, parts } = await estimatesOf(false);
  expect({ converged, parts, basis: estimates.basis }).toEqual({ converged: true, parts: 2, basis: "exact" });
  expect(estimates.value(SYSTEM, EPNS)).toBeCloseTo(UNAVAILABILITY * sum(capacities), 5);
  for (const unit of [0, 7, 2399])
    expect(estimates.slope(figureOf(SYSTEM, EPNS), unit).value).toBeCloseTo(capacities[unit], 5);
});

test("can be stopped, and then claims nothing", async () => {
  const { estimates, converged, parts } = await estimatesOf(true);
  expect({ converged, parts }).toEqual({ converged: false, parts: 1 });
  expect(estimates.estimate(SYSTEM, LOLP)).toMatchObject({ lower: 0, upper: 1, basis: "bounds" });
});
