import { readFileSync } from "node:fs";
import { mean, range, sum, variance } from "d3-array";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { leadTimeOf } from "../../server/src/engine/chronology/lead-time";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { assessRisk } from "../../server/src/engine/short-term/methods";
import { STRATA } from "../../server/src/engine/short-term/sampling/transient-states";
import { sampleRisk } from "../../server/src/engine/short-term/sampling/sample-risk";
import { neymanBounds } from "../../server/src/engine/short-term/sampling/strata";
import { expectToHold, feeder, hostOf, simpson, wholeTransient } from "../support/chronology";
import { example, reportOf, resultsOf, systemFrom } from "../support/study";

const LINE = { reactance: 0.1, failureRate: 20, repairTime: 10 };
const RING = {
  case: {
    buses: [{ id: "plant" }, { id: "town", load: 60 }, { id: "mill", load: 30 }],
    generators: [
      { id: "G1", bus: "plant", capacity: 100 },
      { id: "G2", bus: "mill", capacity: 20, failureRate: 50, repairTime: 5 },
    ],
    branches: [
      { id: "L1", from: "plant", to: "town", rating: 70, ...LINE },
      { id: "L2", from: "plant", to: "mill", rating: 50, ...LINE },
      { id: "L3", from: "town", to: "mill", rating: 40, ...LINE },
    ],
  },
  commonCauses: [{ id: "flood", members: ["L2", "G2"], probability: 0.6, failureRate: 200, repairTime: 6 }],
};
const STEPS = [1, 1, 30, 200, 200, 10, 1, 1].map((by) => ({ hours: 1, by: { L1: by, L2: by, L3: 1 + by / 2 } }));

const stormOf = (steps) => ({
  regions: {},
  steps: steps.map(({ hours, by }) => ({ hours, branches: Object.values(by) })),
});
const leadOf = (study, steps, options = {}, files = {}) =>
  leadTimeOf(systemFrom(study, files), { hours: steps.length, start: 0, ...options }, stormOf(steps) as never);

test("its intervals cover the whole Markov chain's figures, over many seeds", async () => {
  const lead = leadOf(RING, STEPS, { initial: { G2: { downFor: 0 } } });
  const [system, , town] = await wholeTransient(systemFrom(RING), STEPS, ["G2"]);
  const runs = [];
  for (const seed of range(100)) runs.push(await sampleRisk(lead, { tolerance: 0.1, seed }, hostOf()));
  const figures = [
    ...["lole", "eens", "interruptions"].flatMap((index) => [
      [(risk) => risk.system[index], system[index]],
      [(risk) => risk.buses.town[index], town[index]],
    ]),
    ...[3, 4, 8].map((hour) => [(risk) => risk.timeline[hour].lolp, system.lolp[hour - 1]]),
    [(risk) => risk.buses.town.timeline[5].lolp, town.lolp[4]],
  ];
  for (const [figureOf, truth] of figures) {
    const estimates = runs.map(figureOf);
    // Of 100 honest 95 % intervals, fewer than 88 cover the truth once in 700 times.
    expect(estimates.filter(({ lower, upper }) => lower <= truth && truth <= upper).length).toBeGreaterThan(87);
    const values = estimates.map(({ value }) => value);
    expect(Math.abs(mean(values) - truth)).toBeLessThan(4 * Math.sqrt(variance(values) / values.length));
  }
  expect(runs[0].timeline[0].lolp).toMatchObject({ value: 0, basis: "exact" });
});

test("where loss is rare, contingencies are a control variate, and the intervals still cover", async () => {
  const steps = [1, 5, 20, 3].map((by) => ({ hours: 1, by: { L1: by, L2: by, L3: 1 + by / 2 } }));
  const [system, , town] = await wholeTransient(systemFrom(RING), steps);
  const runs = [];
  const lead = leadOf(RING, steps);
  for (const seed of range(100))
    runs.push(await sampleRisk(lead, { tolerance: 0.01, seed }, hostOf(), { mostBlocks: 30 }));
  for (const index of ["lole", "eens"]) {
    for (const [estimates, truth] of [
      [runs.map((risk) => risk.system[index]), system[index]],
      [runs.map((risk) => risk.buses.town[index]), town[index]],
    ]) {
      expect(estimates.filter(({ lower, upper }) => lower <= truth && truth <= upper).length).toBeGreaterThan(87);
      const values = estimates.map(({ value }) => value);
      expect(Math.abs(mean(values) - truth)).toBeLessThan(4 * Math.sqrt(variance(values) / values.length));
    }
  }
  expect(sum(runs[0].timeline, ({ eens }) => eens.value)).toBeCloseTo(runs[0].system.eens.value, 6);
});

test("a pair of lines that is all there is to lose is integrated exactly, however rarely it fails", async () => {
  const steps = [1, 3].map((by) => ({ hours: 1, by: { L1: by, L2: by } }));
  const study = { case: feeder(LINE, LINE) };
  const [whole] = await wholeTransient(systemFrom(study), steps);
  const host = hostOf();
  const { system } = await sampleRisk(leadOf(study, steps), { tolerance: 0.05, seed: 1 }, host, { mostBlocks: 10 });
  expect(system.eens.value / whole.eens).toBeCloseTo(1, 5);
});

test("posteriors are those of the whole chain, for causes and at buses too", async () => {
  const [system, , , mill] = await wholeTransient(systemFrom(RING), STEPS);
  const { causes, posteriors } = await sampleRisk(leadOf(RING, STEPS), { tolerance: 0.03, seed: 1 }, hostOf());
  const pairs = [
    [causes.flood, system.withOut.flood / system.lole],
    [posteriors.L1.buses.mill, mill.withOut.L1 / mill.lole],
  ];
  for (const [{ posterior, error }, truth] of pairs) {
    expect(Math.abs(posterior - truth)).toBeLessThan(2 * error);
    expect(error).toBeLessThan(0.1);
  }
});

test("the search pairs the circuits of a corridor, though each takes over little of another's flow", async () => {
  const evaluator = await evaluatorOf(systemFrom({ case: feeder(...range(5).map(() => LINE)) }));
  expect(evaluator.parallelPaths(0).sort()).toEqual([1, 2, 3, 4]);
});

describe("a town on two lines, one of which carries it only at light load", () => {
  const [failure, repair] = [(100 * 20) / 8760, 1 / 10];
  const chanceAt = (time) => (failure / (failure + repair)) * (1 - Math.exp(-(failure + repair) * time));
  const grid = feeder({ ...LINE, rating: 20 }, { rating: 6 });
  const steps = range(4).map(() => ({ hours: 1, by: { L1: 100, L2: 1 } }));

  test("follows a profile, whose turns start and end losses", async () => {
    const files = { "load.csv": "hour,load\n1,0.5\n2,1\n3,0.5\n4,0.8" };
    const lead = leadOf({ case: grid, load: { profile: "load.csv" } }, steps, {}, files);
    const { system, timeline } = await sampleRisk(lead, { tolerance: 0.02, seed: 1 }, hostOf());
    const [second, fourth] = [simpson(chanceAt, 1, 2), simpson(chanceAt, 3, 4)];
    expectToHold(system.lole, second + fourth);
    expectToHold(system.eens, 4 * second + 2 * fourth);
    expectToHold(system.interruptions, chanceAt(1) + chanceAt(3) + failure * (2 - second - fourth));
    expect(system.interruptions.upper - system.interruptions.lower).toBeLessThan(0.25);
    expectToHold(timeline.find(({ hour }) => hour === 2).lolp, chanceAt(2));
    expect(timeline.find(({ hour }) => hour === 3).lolp.value).toBe(0);
  });

  test("takes a normal error in the load forecast", async () => {
    const lead = leadOf({ case: grid, scale: { load: 0.6 }, load: { spread: 0.1 } }, steps);
    const { system } = await sampleRisk(lead, { tolerance: 0.03, seed: 1 }, hostOf());
    expectToHold(system.lole, simpson(chanceAt, 0, 4) / 2);
    expectToHold(system.eens, (simpson(chanceAt, 0, 4) * 0.6) / Math.sqrt(2 * Math.PI));
  });
});

test("strata are short where the pilot varied, and cover the lead time", () => {
  const blockOf = (mw) => ({
    draws: range(STRATA).map((stratum) => ({ loss: { total: stratum > 23 ? mw : 0, buses: [] } })),
  });
  const bounds = neymanBounds(STRATA, [0, 5, 9].map(blockOf) as never);
  expect([bounds.length, bounds[0], bounds.at(-1)]).toEqual([STRATA + 1, 0, STRATA]);
  expect(bounds[1]).toBeCloseTo(2, 9);
  expect(bounds.filter((time) => time >= 23).length).toBeGreaterThan(19);
});

test("a stopped run gives what it has, with a warning and an interval that holds", async () => {
  const host = hostOf({ signal: AbortSignal.abort() });
  const { system, states } = await sampleRisk(leadOf(RING, STEPS), { tolerance: 0.01, seed: 1 }, host);
  expect(states).toBe(STRATA);
  expect(host.warnings).toEqual([expect.stringContaining("Stopped after 31 states")]);
  expectToHold(system.lole, (await wholeTransient(systemFrom(RING), STEPS))[0].lole);
});

test("a unit that changes nothing changes no other component's luck", async () => {
  const idle = { id: "idle", bus: "plant", capacity: 0.001, failureRate: 500, repairTime: 5 };
  const larger = { ...RING, case: { ...RING.case, generators: [idle, ...RING.case.generators] } };
  const run = (study) => sampleRisk(leadOf(study, STEPS), { tolerance: 0.1, seed: 3 }, hostOf());
  expect((await run(larger)).system.eens.value).toBeCloseTo((await run(RING)).system.eens.value, 6);
});

test("auto samples a heavy storm, and weighs solved states for a mild one", async () => {
  const study = { case: feeder(...range(6).map(() => LINE)) };
  const methodAt = async (multiplier) => {
    const lead = leadOf(study, [{ hours: 1, by: range(6).map(() => multiplier) }]);
    return (await assessRisk(lead, "auto", { tolerance: 0.2, seed: 1 }, hostOf())).method;
  };
  expect([await methodAt(100), await methodAt(1000)]).toEqual(["analytic", "sampling"]);
});

test("a storm's run that is out of time still has the risk without the storm", async () => {
  const study = parse(readFileSync(example("gulf-hurricane.study.yaml"), "utf8"));
  const analyses = { passage: { type: "short-term", hours: 12, tolerance: 0.001, timeLimit: 0.01 } };
  const { passage } = await resultsOf({ ...study, analyses });
  expect(passage.withoutStorm.system.eens.upper).toBeGreaterThan(0);
});

test("sampling refuses a repair law", async () => {
  const passage = { type: "short-term", hours: 1, method: "sampling", repairLaw: "lognormal" };
  const { diagnostics } = await reportOf({ ...RING, analyses: { passage } });
  expect(diagnostics[0].message).toContain("Sampling needs exponential repairs");
});
