import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { assess, assessUntil } from "../../server/src/engine/estimation/assess";
import { EPNS, FREQUENCY, LOLP, SYSTEM } from "../../server/src/engine/estimation/figures";
import { relativeError } from "../../server/src/engine/estimation/tolerance";
import { likelihoodOf } from "../../server/src/engine/probability/likelihood";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { cases } from "../support/networks";
import { example, reportOf, resultsOf, systemFrom } from "../support/study";

const stressed = () => systemFrom({ case: "rbts.case.yaml", scale: { load: 1.3, generation: 1.4 } });
const exactly = async (system) =>
  (await assess(system, { tolerance: 1e-6, seed: 1, method: "enumeration" }, createRunner())).states.estimates[0];

test("solved states, weighed again, give the indices for other rates", async () => {
  const system = stressed();
  const { states } = await assess(system, { tolerance: 1e-5, seed: 1, keep: true }, createRunner());
  const outages = system.outages.map((outage, i) => {
    const failureRate = outage.failureRate * (i % 2 ? 1.4 : 0.7);
    return { ...outage, failureRate, unavailability: failureRate / (failureRate + outage.repairRate) };
  });
  const truth = await exactly({ ...system, outages });
  const indices = [LOLP, EPNS, FREQUENCY] as const;
  const again = states.weigh(likelihoodOf(outages));
  indices.forEach((index) => expect(again.value(SYSTEM, index) / truth.value(SYSTEM, index)).toBeCloseTo(1, 4));
});

test("a frequency that lags is met in the next round, once the review asks for it", async () => {
  const system = systemFrom({ case: "rts79.case.yaml" });
  const [tolerance, frequencyRoom, errors] = [0.005, 0.1, []];
  const request = { tolerance, seed: 1, method: "sampling" as const, likelihoods: [likelihoodOf(system.outages)] };
  await assessUntil(system, request, createRunner(), ({ estimates }) => {
    errors.push(relativeError(estimates[0].estimate(SYSTEM, FREQUENCY)) / frequencyRoom);
    return { error: errors.at(-1), frequencyRoom };
  });
  expect(errors.map((error) => error <= tolerance)).toEqual([false, true]);
});

test("a second run of the same network solves no state again, and gives the same digits", async () => {
  const study = { case: "rts79.case.yaml", analyses: { peak: { type: "adequacy" } } };
  const first = await resultsOf(study);
  const evaluator = await evaluatorOf(systemFrom(study));
  const solved = evaluator.solves;
  expect(await resultsOf(study)).toEqual(first);
  expect(evaluator.solves).toBe(solved);
  expect(first.peak.system.lolp.value).toBeCloseTo(0.08465, 4);
});

test("a rare branch's sensitivity from a sample agrees with enumeration, within its own error", async () => {
  const { drawn, listed } = await resultsOf({
    case: "rbts.case.yaml",
    analyses: { drawn: { type: "adequacy", method: "sampling" }, listed: { type: "adequacy", tolerance: 1e-5 } },
  });
  expect(drawn.system.lolp.basis).toBe("confidence");
  for (const id of ["L1", "L4", "L9"]) {
    const { ifDown, errors } = drawn.components[id].lolp;
    const bounded = listed.components[id].lolp;
    expect(Math.abs(ifDown - bounded.ifDown)).toBeLessThan(2 * errors.ifDown + bounded.errors.ifDown);
    expect(errors.ifDown).toBeLessThan(0.1 * ifDown);
  }
});

test("a draft after a rate edit solves nothing, and agrees with a full run", async () => {
  const text = readFileSync(example("rts79.case.yaml"), "utf8");
  const edited = { "rts79.case.yaml": text.replace("mttf: 1100", "mttf: 900") };
  const study = { case: "rts79.case.yaml", analyses: { peak: { type: "adequacy" } } };
  await resultsOf(study);
  const evaluator = await evaluatorOf(systemFrom(study));
  const solved = evaluator.solves;
  const drafted = (await reportOf(study, edited, { isDraft: true })).analyses[0].result["system"].lolp;
  expect(evaluator.solves).toBe(solved);
  const { lolp } = (await resultsOf(study, edited)).peak.system;
  expect(lolp.value).toBeGreaterThan(0.09);
  expect(Math.abs(drafted.value - lolp.value)).toBeLessThan(drafted.upper - drafted.lower);
});

test("on tiny random systems, a sample agrees with enumeration", () =>
  fc.assert(
    fc.asyncProperty(cases({ maxBuses: 3, maxGenerators: 3, maxLoops: 1 }), async (grid) => {
      const analyses = {
        drawn: { type: "adequacy", method: "sampling" },
        listed: { type: "adequacy", method: "enumeration" },
      };
      const { drawn, listed } = await resultsOf({ case: grid, analyses });
      for (const index of ["lolp", "eens", "lolf"]) {
        const { value, lower, upper } = drawn.system[index];
        expect(Math.abs(value - listed.system[index].value)).toBeLessThanOrEqual(2 * (upper - lower) + 1e-9 * value);
      }
    }),
    { seed: 1, numRuns: 15 },
  ));

test("a run that is stopped at any point gives an interval that holds", async () => {
  const system = stressed();
  const truth = (await exactly(system)).estimate(SYSTEM, EPNS);
  const widths = [];
  for (const chunks of [0, 1, 2, 3, 5, 8, 13, 21, 34]) {
    const controller = new AbortController();
    let done = 0;
    const onProgress = () => ++done > chunks && controller.abort();
    const runner = createRunner({ signal: chunks ? controller.signal : AbortSignal.abort(), onProgress });
    const { states, converged } = await assess(system, { tolerance: 1e-9, seed: 1, method: "sampling" }, runner);
    const { lower, upper } = states.estimates[0].estimate(SYSTEM, EPNS);
    expect(converged).toBe(false);
    expect(truth.upper).toBeGreaterThan(lower - (upper - lower) / 2);
    expect(truth.lower).toBeLessThan(upper + (upper - lower) / 2);
    widths.push(upper - lower);
  }
  expect(widths.at(-1)).toBeLessThan(widths[0] / 100);
});
