// Thousands of units of many sizes take seconds to convolve. That is then a job, so that a stop need not wait for it.
import { defineJob, type Runner } from "../../parallel/job";
import type { Likelihood } from "../../probability/likelihood";
import type { System } from "../../system/system";
import type { CapacityGrid } from "./capacity-grid";
import { Copt, stepsOf } from "./copt";
import { riskiestHours } from "./riskiest-hours";

/** About half a second. */
const MANY_STEPS = 2 ** 26;

interface Convolution {
  system: System;
  grid: CapacityGrid;
  likelihood: Likelihood;
  sloped: readonly number[];
}

const convolutionJob = {
  ...defineJob("convolution", ({ system, grid, likelihood, sloped }: Convolution) => {
    const copt = new Copt(system, grid, riskiestHours(system));
    return Promise.resolve((chunk: number) =>
      chunk ? { slopes: copt.slopes(sloped, likelihood) } : { indices: copt.indices(likelihood) },
    );
  }),
  isSlow: () => true,
};

/** Works a long table's indices and slopes out ahead. Says whether it has them all, or will have them at once. */
export async function convolveAhead(
  copt: Copt,
  likelihoods: readonly Likelihood[],
  sloped: readonly number[],
  runner: Runner,
): Promise<boolean> {
  const { system, grid } = copt;
  if (stepsOf(grid, system) < MANY_STEPS) return true;
  for (const likelihood of likelihoods) {
    // Units are independent, and a function cannot be sent to a thread.
    const input = { system, grid, likelihood: { ...likelihood, joint: undefined }, sloped };
    const keep = (part: object): void => void Object.assign(copt.knownFor(likelihood), part);
    if (!(await runner.eachUntilStopped(convolutionJob, input, 2, keep))) return false;
  }
  return true;
}
