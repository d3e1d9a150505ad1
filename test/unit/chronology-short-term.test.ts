import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyticRisk } from "../../server/src/engine/short-term/analytic";
import { leadTimeOf } from "../../server/src/engine/chronology/lead-time";
import { relativeError } from "../../server/src/engine/estimation/tolerance";
import { simulateRisk } from "../../server/src/engine/chronology/paths";
import type { Risk } from "../../server/src/model/results/short-term";
import { runStudy } from "../../server/src/study/run-study";
import { expectCoverage, expectToHold, feeder, hostOf, seeds, simpson, wholeTransient } from "../support/chronology";
import { cases } from "../support/networks";
import { example, expectDiagnostics, reportOf, resultsOf, systemFrom } from "../support/study";

const METHODS = ["auto", "cut-sets", "sequential", "importance"];
const INDICES = ["lole", "eens", "interruptions"];
const line = { failureRate: 200, repairTime: 5 };
const shortTerm = async (study, options, files = {}) =>
  (await resultsOf({ ...study, analyses: { a: { type: "short-term", tolerance: 0.02, ...options } } }, files)).a;

/** The chance that `line` is out after some hours. */
const out = (hours: number, failure = 200 / 8760, repair = 1 / 5) =>
  (failure / (failure + repair)) * (1 - Math.exp(-(failure + repair) * hours));

describe("over 200 seeds, intervals cover the truth about 95 times in 100", () => {
  test.each([
    ["sequential", 200, 0.15],
    ["importance", 2, 0.1],
  ] as const)("for %s", async (method, failureRate, tolerance) => {
    const data = { failureRate, repairTime: 5 };
    const system = systemFrom({ case: feeder(data, data) });
    const [truth] = await wholeTransient(system, [{ hours: 8 }]);
    const lead = leadTimeOf(system, { hours: 8, start: 0 });
    const results = [];
    for (const seed of seeds) results.push(await simulateRisk(lead, method, { tolerance, seed }, hostOf()));
    for (const index of INDICES)
      expectCoverage(
        results.map((result) => result.system[index]),
        truth[index],
      );
    expectCoverage(
      results.map(({ timeline }) => timeline.at(-1).lolp),
      truth.lolp[0],
    );
  });

  test("and the analytic bounds always do", async () => {
    const system = systemFrom({ case: feeder(line, line) });
    const lead = leadTimeOf(system, { hours: 8, start: 0 });
    for (const seed of seeds) {
      const { lole } = (await analyticRisk(lead, { tolerance: 0.1, seed }, hostOf())).system;
      expect(lole.basis).toBe("bounds");
      expectToHold(
        lole,
        simpson((time) => out(time) ** 2, 0, 8),
      );
    }
  });
});

describe("a storm with a common cause, from a start with a unit down", () => {
  const rules = `inference sugeno
input wind 0..100
  Any trapezoid 0 0 100 100
output multiplier 0..100
  Wind linear 1 0
if wind is Any then multiplier is Wind`;
  const circuit = { reactance: 0.1, rating: 30, failureRate: 10, repairTime: 8 };
  const study = {
    case: {
      buses: [{ id: "a" }, { id: "b", load: 25, cost: 2 }, { id: "c", load: 20, cost: 1 }],
      generators: [
        { id: "G1", bus: "a", capacity: 60, failureRate: 20, repairTime: 30 },
        { id: "G2", bus: "c", capacity: 20, failureRate: 40, repairTime: 3 },
      ],
      branches: [
        { id: "L1", from: "a", to: "b", ...circuit },
        { id: "L2", from: "a", to: "b", ...circuit },
        { id: "L3", from: "b", to: "c", ...circuit },
      ],
    },
    commonCauses: [
      { id: "towers", members: ["L1", "L2"], probability: 0.7, failureRate: 3, repairTime: 6, exposed: true },
    ],
    storm: {
      rules: "wind.fuzzy",
      regions: { west: ["a", "b"], east: ["c"] },
      track: [
        { hours: 2.5, west: { wind: 30 }, east: { wind: 10 } },
        { hours: 3.5, west: { wind: 4 }, east: { wind: 60 } },
      ],
    },
  };
  const steps = [
    { hours: 2.5, by: { L1: 30, L2: 30, L3: 20, towers: 30 } },
    { hours: 3.5, by: { L1: 4, L2: 4, L3: 32, towers: 4 } },
    { hours: 3 },
  ];
  const files = { "wind.fuzzy": rules };

  test.each(
    METHODS.flatMap((method) => [
      [method, "G2"],
      [method, "towers"],
    ]),
  )("agrees with the whole chain by %s, with %s down", async (method, down) => {
    const result = await shortTerm(study, { hours: 9, method, initial: { [down]: { downFor: 4 } } }, files);
    const [system, , b, c] = await wholeTransient(systemFrom(study, files), steps, [down]);
    const posteriors = { ...result.posteriors, ...result.causes };
    for (const [truth, found, bus] of [
      [system, { ...result.system, timeline: result.timeline }],
      [b, result.buses.b, "b"],
      [c, result.buses.c, "c"],
    ]) {
      for (const index of INDICES) expectToHold(found[index], truth[index]);
      [2.5, 6, 9].forEach((time, step) =>
        expectToHold(found.timeline.find(({ hour }) => hour === time).lolp, truth.lolp[step]),
      );
      expect(found.timeline.reduce((total, { eens }) => total + eens.value, 0)).toBeCloseTo(found.eens.value, 9);
      for (const id of ["towers", "G2", "L3"]) {
        const { posterior, error } = bus ? posteriors[id].buses[bus] : posteriors[id];
        expect(Math.abs(posterior - truth.withOut[id] / truth.lole)).toBeLessThan(Math.min(2 * error, 0.02));
      }
    }
  });

  test("reports each step's multipliers, and draws a frame for each", async () => {
    const [{ result, view }] = (await reportOf({ ...study, analyses: { a: { type: "short-term", hours: 5 } } }, files))
      .analyses;
    expect(result).toMatchObject({ storm: [{ regions: { west: 30 }, branches: { L3: 20 } }, { branches: { L1: 4 } }] });
    const { frames } = view.sections.find((section) => section.kind === "diagram");
    expect(frames.map(({ label }) => label)).toEqual(["0 to 2.5 h", "2.5 to 5 h"]);
    expect(frames[1].regions[1]).toEqual({ name: "east", buses: ["c"], multiplier: 60 });
  });
});

test("the analytic bounds hold on random networks", async () => {
  const property = fc.asyncProperty(cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 1 }), async (grid) => {
    const { system } = await shortTerm({ case: grid }, { hours: 6, initial: { G0: {} } });
    const [truth] = await wholeTransient(systemFrom({ case: grid }), [{ hours: 6 }], ["G0"]);
    for (const index of INDICES) expectToHold(system[index], truth[index]);
  });
  await fc.assert(property, { numRuns: 15, seed: 1 });
});

test("the analytic method follows a repair far shorter than its marks", async () => {
  const { system } = await shortTerm(
    { case: feeder({ failureRate: 0, repairTime: 0.01 }) },
    { hours: 24, initial: { L1: {} } },
  );
  expectToHold(system.lole, 0.01);
  expect(system.lole.upper - system.lole.lower).toBeLessThan(0.0004);
});

describe("Wang's figures", () => {
  test.each([
    [1, 0.2838],
    [0.1, 0.3577],
    [0.01, 0.3668],
    [0.001, 0.3678],
  ])("Table 1, at a repair rate of %f an hour", async (rate, printed) => {
    const study = { case: feeder({ failureRate: "1 /h", repairRate: `${rate} /h` }) };
    expect((await shortTerm(study, { hours: 1, tolerance: 1e-4 })).system.lole.value).toBeCloseTo(printed, 4);
    expectToHold((await shortTerm(study, { hours: 1, method: "importance" })).system.lole, printed, 2e-4);
  });

  test("Table 3, which is printed in per cent", async () => {
    const [{ result }] = (await runStudy(example("series-parallel.study.yaml"))).analyses;
    // A component is out if it has failed and its repair still lasts. Second failures add under 0.3 %.
    const isOut = (time, rate, logMean, logSd) =>
      rate * simpson((age) => 1 - normalCdf(Math.log(age), logMean, logSd), 0, time);
    const pathIsOut = (time) =>
      isOut(time, 0.001, -0.0549, 1.051) +
      isOut(time, 0.002, -0.0607, 1.1834) +
      isOut(time, 0.003, -0.5141, 1.1516) * isOut(time, 0.004, 0.7305, 1.1062);
    expectToHold(
      (result as Risk).system.lole,
      simpson((time) => pathIsOut(time) ** 2, 0, 1, 20),
      0.006,
    );
  });
});

describe("repairs that are not exponential", () => {
  const never = { failureRate: 1e-9 };

  test.each(["auto", "sequential"])("go on from where they stand, by %s", async (method) => {
    const study = { case: feeder({ ...never, repairLaw: { weibull: [10, 3] } }) };
    const result = await shortTerm(study, { hours: 4, method, initial: { L1: { downFor: 9 } } });
    const survival = (time) => Math.exp(0.9 ** 3 - (time / 10) ** 3);
    expect(result.method).toBe(method === "auto" ? "importance" : method);
    expectToHold(result.system.lole, simpson(survival, 9, 13));
    expect(result.system.interruptions.value).toBeLessThan(1e-9);
  });

  test("keep their mean under repairLaw: lognormal", async () => {
    const options = { hours: 2, repairLaw: "lognormal", initial: { L1: {} } };
    const { timeline } = await shortTerm({ case: feeder({ ...never, repairTime: 3 }) }, options);
    expectToHold(timeline.at(-1).lolp, 1 - normalCdf(Math.log(2), Math.log(3) - Math.LN2 / 2, Math.sqrt(Math.LN2)));
  });
});

describe.each(["auto", "sequential"])("loads that vary, by %s", (method) => {
  const weak = { ...line, rating: 8 };

  test("follow the profile from its start hour", async () => {
    const study = { case: feeder(weak, weak), load: { profile: "load.csv" } };
    const { system } = await shortTerm(
      study,
      { hours: 3.5, start: 1, method },
      { "load.csv": "load\n1\n0.5\n0.5\n1\n0.5\n1" },
    );
    const [one, both] = [(time) => 2 * out(time) * (1 - out(time)), (time) => out(time) ** 2];
    expectToHold(system.lole, simpson(both, 0, 3.5) + simpson(one, 2, 3));
    expectToHold(system.eens, 5 * simpson(both, 0, 3.5) + simpson((time) => 5 * both(time) + 2 * one(time), 2, 3));
    const failures = simpson(one, 0, 2) + simpson(one, 3, 3.5) + simpson((time) => 2 * (1 - out(time)) ** 2, 2, 3);
    expectToHold(system.interruptions, (failures * 200) / 8760 + one(2));
  });

  test("take one normal draw of the forecast error", async () => {
    const { system } = await shortTerm(
      { case: feeder({ rating: 12 }), load: { spread: 0.1 } },
      { hours: 2, tolerance: 0.05, method },
    );
    const beyond = 1 - normalCdf(2, 0, 1);
    expectToHold(system.lole, 2 * beyond);
    expectToHold(system.eens, 2 * (Math.exp(-2) / Math.sqrt(2 * Math.PI) - 2 * beyond));
  });
});

describe("importance sampling", () => {
  test("finds a loss that takes four rare failures, and reports its gain", async () => {
    const rare = { failureRate: 0.1, repairTime: 10 };
    const result = await shortTerm({ case: feeder(rare, rare, rare, rare) }, { hours: 1, method: "importance" });
    expectToHold(
      result.system.lole,
      simpson((time) => out(time, 0.1 / 8760, 0.1) ** 4, 0, 1),
    );
    expect(result.timeline[0].lolp.upper).toBeLessThan(result.timeline.at(-1).lolp.value);
    expect(result.importance.gain).toBeGreaterThan(1e18);
    expect(result.importance.effectiveSampleSize).toBeLessThan(result.paths);
    expect(result.importance.rates.L1.original).toBe(0.1);
    expect(result.importance.rates.L1.tilted).toBeGreaterThan(5000);
  });

  test("finds a forecast error of six standard deviations", async () => {
    const { system } = await shortTerm({ case: feeder({ rating: 13 }), load: { spread: 0.05 } }, { hours: 1 });
    expectToHold(system.lole, normalCdf(-6, 0, 1), 1e-4);
    expect(system.lole.lower).toBeGreaterThan(0);
  });

  test("gives the same digits for the same seed", async () => {
    const run = () => shortTerm({ case: feeder(line, line) }, { hours: 1, method: "importance" });
    expect(await run()).toEqual(await run());
  });
});

test("cut sets account for the whole risk when none is left out, and for less when some are", async () => {
  const study = { case: feeder(line, line) };
  const { listed, system } = await shortTerm(study, { hours: 8, method: "cut-sets" });
  const hours = simpson((time) => out(time) ** 2, 0, 8);
  expect(listed.cutSets).toEqual([{ members: ["L1", "L2"], hours: expect.closeTo(hours, 6), shed: 10 }]);
  expectToHold(listed.buses.town.lole.union, hours);
  expect(listed.interruptions.upper).toBeCloseTo(system.interruptions.value, 6);

  const first = await shortTerm(study, { hours: 8, method: "cut-sets", order: 1 });
  expect(first.listed.lole.union.value).toBe(0);
  expectToHold(first.system.lole, hours);
});

test("plain simulation says when it has seen too few failures", async () => {
  const rare = { failureRate: 20, repairTime: 5 };
  const lead = leadTimeOf(systemFrom({ case: feeder(rare, rare) }), { hours: 1, start: 0 });
  const host = hostOf({ timeLimit: 1e-9 });
  const { system } = await simulateRisk(lead, "sequential", { tolerance: 0.01, seed: 1 }, host);
  expect(host.warnings).toEqual([expect.stringMatching(/(Too few failures|No load was lost).*"importance"/)]);
  expect(system.lole.upper).toBeGreaterThan(simpson((time) => out(time, 20 / 8760) ** 2, 0, 1));
});

test("faults are marked on their tokens", () => {
  const text = `gridrel: 1
case:
  buses: [{ id: 1, load: 5 }]
  generators: [{ id: G, bus: 1, capacity: 9, mttf: 90, repairTime: 1 }, { id: firm, bus: 1, capacity: 1 }]
load: { profile: load.csv }
analyses:
  a: { type: short-term, hours: 3 }
#                               ^ error: The lead time ends at hour 3, and the profiles at hour 2
  b: { type: short-term, hours: 1, start: 2 }
#                                         ^ error: The lead time ends at hour 3
  c: { type: short-term, hours: 1, initial: { firm: { downFor: 1 } } }
#                                             ^^^^ error: "firm" has no repair data
  d: { type: short-term, hours: 1, method: cut-sets, repairLaw: lognormal }
#                                          ^^^^^^^^ error: Cut sets need exponential repairs
  e: { type: short-term, hours: 1, order: 3 }
#                                  ^^^^^ error: "order" belongs to "method: cut-sets"`;
  expectDiagnostics("a.study.yaml", text, { "load.csv": "load\n1\n0.5" });

  expectDiagnostics(
    "a.study.yaml",
    `gridrel: 1
case: rbts.case.yaml
weather: { normalDuration: 200, adverseDuration: 2, adverseShare: 0.5 }
analyses:
  a: { type: short-term, hours: 1 }
#            ^^^^^^^^^^ warning: Two-state weather describes the long run`,
  );
  expectDiagnostics(
    "a.study.yaml",
    `gridrel: 1
case: rbts.case.yaml
analyses:
  a: { type: short-term, hours: 1, initial: { G99: {} } }
#                                             ^^^ error: G99`,
  );
});

test("importance sampling finds the rare interruptions that follow a loss at the start", async () => {
  const [failure, repair] = [1 / 8760, 1 / 5];
  const study = { case: feeder({ failureRate: 1, repairTime: 5 }) };
  const { id } = study.case.branches[0];
  const { system } = await shortTerm(study, { hours: 2, method: "importance", initial: { [id]: {} } });
  const up = (time: number) => (repair / (failure + repair)) * (1 - Math.exp(-(failure + repair) * time));
  const hoursUp = simpson(up, 0, 2);
  expectToHold(system.lole, 2 - hoursUp);
  expectToHold(system.interruptions, failure * hoursUp);
  // The tolerance is on the half-width, and a frequency has 2.5 times as much.
  expect(relativeError(system.interruptions)).toBeLessThanOrEqual(0.05);
});
