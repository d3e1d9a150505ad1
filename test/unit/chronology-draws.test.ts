// What the simulations rest on: shared luck, safe short cuts, true likelihood ratios, and stopping when told.
import { mean, range } from "d3-array";
import { describe, expect, test } from "vitest";
import { blindTilt } from "../../server/src/engine/chronology/cross-entropy";
import { leadTimeOf } from "../../server/src/engine/chronology/lead-time";
import { pathsJob, recordersOf as pathRecorders } from "../../server/src/engine/chronology/path-job";
import { simulateRisk } from "../../server/src/engine/chronology/paths";
import { DAYS, ENERGY, EVENTS, HOURS } from "../../server/src/engine/chronology/recorders";
import { noTilt, TiltedHistory } from "../../server/src/engine/chronology/tilted-history";
import { recordersOf, yearsJob } from "../../server/src/engine/chronology/year-job";
import { simulateYears } from "../../server/src/engine/chronology/years";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { MODELS } from "../../server/src/engine/evaluation/models";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { expectToHold, feeder, hostOf, simpson, wholeTransient } from "../support/chronology";
import { subsets } from "../support/networks";
import { withModel } from "../support/opaque-model";
import { resultsOf, systemFrom } from "../support/study";

const unit = { failureRate: 30, repairTime: 40 };
const line = { failureRate: 20, repairTime: 50 };
const grid = (wind = {}) => ({
  buses: [
    { id: "a", load: 30, cost: 2 },
    { id: "b", load: 50, cost: 1 },
  ],
  generators: [
    { id: "G1", bus: "a", capacity: 70, ...unit },
    { id: "G2", bus: "b", capacity: 35, ...unit, ...wind },
  ],
  branches: ["L1", "L2"].map((id) => ({ id, from: "a", to: "b", reactance: 0.1, rating: 25, ...line })),
});
const LEVELS = range(48).map((hour) => 0.4 + 0.6 * Math.sin(hour / 4 + 1) ** 2);
const files = {
  "day.csv": ["load", ...LEVELS].join("\n"),
  "buses.csv": ["a,b", ...LEVELS.map((level, hour) => `${level},${LEVELS[(hour + 5) % 48]}`)].join("\n"),
  "wind.csv": ["output", ...LEVELS.map((_, hour) => Math.cos(hour / 3) ** 2)].join("\n"),
};

/** The sums of one chunk, by site and index. */
async function sumsOf(job, input, { indices, ...others }) {
  const place = Object.keys({ ...("evidence" in others && { evidence: 0 }), indices }).length - 1;
  await createRunner().each(job, input, 1, ({ tables }) => indices.table.merge(tables[place]));
  return range(3).flatMap((site) => [HOURS, ENERGY, EVENTS, DAYS].map((column) => indices.table.at(site, column).sum));
}
const yearsOf = (system, weather?) =>
  sumsOf(yearsJob, { system, weather, seed: 1, size: 400 }, recordersOf({ system, seed: 1 }));
function pathsOf(system) {
  const lead = leadTimeOf(system, { hours: 40, start: 0 });
  return sumsOf(pathsJob, { lead, tilt: noTilt(lead), seed: 1, size: 400 }, pathRecorders(lead));
}
const closeTo = (sums: number[]) => sums.map((sum) => expect.closeTo(sum, 3));

describe("two systems share their luck", () => {
  const weather = { normalDuration: 300, adverseDuration: 30, adverseShare: 0.8, regions: { coast: ["b"] } };
  const commonCauses = [{ id: "towers", members: ["L1", "L2"], probability: 0.6, ...line }];
  const load = { profile: "day.csv", spread: 0.05 };

  test.each([
    ["years", { type: "adequacy" }, {}],
    ["years in weather", { type: "adequacy" }, { weather, commonCauses, load }],
    ["paths", { type: "short-term", hours: 24 }, { commonCauses, load }],
  ])("so a 1 kW unit, first or last in the file, does not raise the LOLE of %s", async (_, options, settings) => {
    const tiny = { id: "tiny", bus: "b", capacity: 0.001, failureRate: 90, repairTime: 7 };
    const { generators } = grid();
    for (const seed of [1, 2]) {
      const analyses = { a: { ...options, method: "sequential", tolerance: 0.08, seed } };
      const found = [];
      for (const list of [generators, [tiny, ...generators], [...generators, tiny]]) {
        found.push((await resultsOf({ case: { ...grid(), generators: list }, ...settings, analyses }, files)).a.system);
      }
      for (const { lole, eens } of found.slice(1)) {
        expect(lole.value).toBeLessThanOrEqual(found[0].lole.value);
        expect(eens.value).toBeLessThan(found[0].eens.value);
        expect(eens.value / found[0].eens.value).toBeCloseTo(1, 3);
        expect(mean(lole.batches)).toBeCloseTo(lole.value, 9);
      }
    }
  });

  test("whatever the order of their files", async () => {
    const { buses, generators, branches } = grid();
    const turned = { buses, generators: generators.toReversed(), branches: branches.toReversed() };
    const causes = [{ ...commonCauses[0], members: ["L2", "L1"] }];
    const one = systemFrom({ case: grid(), commonCauses, load }, files);
    const other = systemFrom({ case: turned, commonCauses: causes, load }, files);
    const regions = { hills: ["a"], coast: ["b"] };
    const sameWeather = { ...weather, regions: { coast: ["b"], hills: ["a"] } };
    expect(await yearsOf(other, sameWeather)).toEqual(closeTo(await yearsOf(one, { ...weather, regions })));
    expect(await pathsOf(other)).toEqual(closeTo(await pathsOf(one)));
  });
});

describe("skipping safe hours", () => {
  test.each([
    ["a common profile", { case: grid(), load: { profile: "day.csv" } }],
    ["a forecast error", { case: grid(), load: { profile: "day.csv", spread: 0.1 } }],
    ["profiles by bus", { case: grid(), load: { profile: "buses.csv" } }],
    ["an output profile", { case: grid({ profile: "wind.csv" }), load: { profile: "day.csv" } }],
  ])("changes nothing with %s", async (_, study) => {
    const system = systemFrom(study, files);
    for (const simulate of [yearsOf, pathsOf]) {
      const [quick, plain] = [await simulate(system), await simulate(withModel(system, "opaque"))];
      expect(quick[HOURS]).toBeGreaterThan(100);
      expect(quick).toEqual(closeTo(plain));
    }
  });

  test("is not done for a model that proves nothing", async () => {
    const system = withModel(systemFrom({ case: grid(), load: { profile: "day.csv" } }, files), "perverse");
    const evaluator = await evaluatorOf(system);
    const truth = { lole: 0, eens: 0 };
    for (const down of subsets<number>(range(4))) {
      const chance = system.outages.reduce((all, { unavailability: u }, i) => all * (down.includes(i) ? u : 1 - u), 1);
      for (const level of LEVELS) {
        const { total } = evaluator.curtailment(down, { level });
        truth.lole += total ? chance : 0;
        truth.eens += total * chance;
      }
    }
    const found = (await simulateYears(system, { tolerance: 0.1, seed: 1 }, hostOf())).system;
    expectToHold(found.lole, truth.lole);
    expectToHold(found.eens, truth.eens);
  });
});

test("likelihood ratios have a mean of 1, in a storm and with a cause and a repair under way", () => {
  const commonCauses = [{ id: "towers", members: ["L1", "L2"], probability: 0.3, failureRate: 90, repairTime: 3 }];
  const lines = [
    { failureRate: 300, repairLaw: { weibull: [4, 0.6] } },
    { failureRate: 100, repairTime: 9 },
  ];
  const system = systemFrom({ case: feeder(...lines), commonCauses, load: { spread: 0.1 } });
  const storm = { steps: [7, 5].map((hours, i) => ({ hours, branches: [3 - 3 * i, 0.5 + i] })) };
  const lead = leadTimeOf(system, { hours: 20, start: 0, initial: { L2: { downFor: 1 } } }, storm as never);
  const targets = [
    { failing: [1, 2], chances: [1, 1], lasting: [], share: 0.2 },
    { failing: [1, 2, 3], chances: [0.3, 0.9, 0.5], lasting: [], share: 0.2 },
    { failing: [1], chances: [1], lasting: [2], share: 0.3 },
    { failing: [3], chances: [1], lasting: [], share: 0.3 },
  ];
  const history = new TiltedHistory(lead, { ...blindTilt(lead, 2, targets), shares: [0.2, 0.2, 0.6] });
  const ratios = range(60_000).map((sample) => {
    history.start(sample);
    history.advanceTo(12);
    if (history.down.length) history.interruptedAt(12);
    history.advanceTo(20);
    return history.likelihoodRatio();
  });
  // Their standard deviation is about 1.5, so this is over three standard errors.
  expect(Math.abs(mean(ratios) - 1)).toBeLessThan(0.02);
});

describe("a large loss that hides behind a small one", () => {
  const tie = (id, to, data) => ({ id, from: "source", to, reactance: 0.1, rating: 2000, ...data });
  const hidden = (data) => ({
    buses: [{ id: "source" }, { id: "village", load: 1 }, { id: "city", load: 1000 }],
    generators: [{ id: "firm", bus: "source", capacity: 9000 }],
    branches: [
      tie("V", "village", { mttf: 1980, repairTime: 20 }),
      ...["L1", "L2", "L3"].map((id) => tie(id, "city", data)),
    ],
  });
  const expectUseful = (estimate, truth) => {
    expectToHold(estimate, truth);
    expect(estimate.upper).toBeGreaterThan(truth * 0.9);
    expect(estimate.upper).toBeLessThan(10 * truth);
  };

  test("widens the intervals of years that have not met it, and the run says that it fell short", async () => {
    const control = new AbortController();
    let parts = 0;
    const host = hostOf({ signal: control.signal, onProgress: () => ++parts > 30 && control.abort() });
    const system = systemFrom({ case: hidden({ mttf: 3980, repairTime: 20 }) });
    const { system: whole, buses } = await simulateYears(system, { tolerance: 0.02, seed: 2 }, host);
    const city = 8760 * 1000 * 0.005 ** 3;
    expectUseful(buses.city.eens, city);
    expect(buses.city.eens.assumes).toMatch("at most twice");
    expect(whole.eens.upper).toBeGreaterThan(87.6 + city);
    expect(host.warnings).toEqual([expect.stringContaining("on EENS against a tolerance of 2 %")]);
  });

  test("is allowed for in the hours when load is high enough, and in the weather that brings it", async () => {
    const study = { case: hidden({ rating: 990, mttf: 2e6, repairTime: 20 }), load: { profile: "day.csv" } };
    const levels = range(48).map((hour) => (hour < 2 ? 1 : 0.5));
    const files = { "day.csv": ["load", ...levels].join("\n") };
    const analyses = { a: { type: "adequacy", method: "sequential", tolerance: 0.3 } };
    expectUseful((await resultsOf({ ...study, analyses }, files)).a.buses.city.lole, 2 * 3 * 1e-10);

    const weather = { normalDuration: 2000, adverseDuration: 20, adverseShare: 0.9 };
    const summed = { type: "adequacy", tolerance: 1e-4 };
    const { a, b } = await resultsOf({ case: study.case, weather, analyses: { ...analyses, b: summed } });
    expect(b.buses.city.lole.value).toBeGreaterThan(20 * 8760 * 3e-10);
    expectUseful(a.buses.city.lole, b.buses.city.lole.value);
  });

  const cause = { id: "towers", members: ["L1", "L2", "L3"], probability: 0.05, failureRate: 0.01, repairTime: 5 };
  test.each(
    (["sequential", "importance"] as const).flatMap((method) => [
      [method, "three lines", {}, []],
      [method, "a cause that seldom strikes them all", { commonCauses: [cause] }, []],
      [method, "two lines, with the third under repair", {}, ["L1"]],
    ]),
  )("is found by %s paths, behind %s", async (method, _, settings, down: string[]) => {
    const system = systemFrom({ case: hidden({ failureRate: 0.1, repairTime: 4 }), ...settings });
    const [whole, , , city] = await wholeTransient(system, [{ hours: 12 }], down);
    const initial = Object.fromEntries(down.map((id) => [id, { downFor: 0 }]));
    const lead = leadTimeOf(system, { hours: 12, start: 0, initial });
    const found = await simulateRisk(lead, method, { tolerance: 0.1, seed: 1 }, hostOf());
    for (const index of ["lole", "eens", "interruptions"]) {
      expectUseful(found.buses.city[index], city[index]);
      expectToHold(found.system[index], whole[index]);
    }
    if (method === "importance") expect(found.buses.city.lole.lower).toBeGreaterThan(city.lole / 2);
  });

  test("is found by importance sampling over a lead time of a hundred repairs", async () => {
    const system = systemFrom({ case: hidden({ failureRate: 1, repairTime: 10 }) });
    const lead = leadTimeOf(system, { hours: 1000, start: 0 });
    const { lole } = (await simulateRisk(lead, "importance", { tolerance: 0.02, seed: 1 }, hostOf())).buses.city;
    const truth = simpson((time) => ((1 - Math.exp(-time / 10 - time / 8760)) / 877) ** 3, 0, 1000, 2000);
    expectUseful(lole, truth);
    expect(lole.lower).toBeGreaterThan(truth / 2);
  });
});

describe("a stop", () => {
  /** A model that cancels the run at its nth solve, and is slow from then on. */
  function cancelledAt(solve: number, study) {
    const control = new AbortController();
    const count = { solves: 0 };
    const model = `cancelled ${Object.keys(MODELS).length}`;
    MODELS[model] = {
      ...MODELS.opaque,
      async create(...setting) {
        const inner = await MODELS.opaque.create(...setting);
        const curtailment = (down, conditions) => {
          if (++count.solves >= solve) control.abort();
          if (control.signal.aborted) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
          return inner.curtailment(down, conditions);
        };
        return { ...inner, curtailment };
      },
    };
    const system = systemFrom(study, {
      "year.csv": ["load", ...range(8760).map((hour) => LEVELS[hour % 48])].join("\n"),
    });
    return {
      count,
      system: { ...system, network: { ...system.network, model } },
      host: hostOf({ signal: control.signal }),
    };
  }
  const study = { case: grid(), load: { profile: "year.csv" } };

  test("does not wait for a year to end, and says that none has", async () => {
    const { count, system, host } = cancelledAt(100, study);
    const { years, system: indices } = await simulateYears(system, { tolerance: 0.01, seed: 1 }, host);
    expect(count.solves).toBeLessThan(130);
    expect(years).toBe(0);
    expect(indices.lolp).toMatchObject({ lower: 0, upper: 1 });
    expect(host.warnings).toEqual([expect.stringContaining("Stopped before one year was finished")]);
  });

  test("during tuning leaves the figures of the paths drawn so far", async () => {
    const { count, system, host } = cancelledAt(3000, { ...study, load: { profile: "year.csv", spread: 0.01 } });
    const found = await simulateRisk(
      leadTimeOf(system, { hours: 24, start: 0 }),
      "importance",
      { tolerance: 0.001, seed: 1 },
      host,
    );
    expect(count.solves).toBeLessThan(3030);
    expect(found.paths).toBeGreaterThan(0);
    expect(found.system.lole.value).toBeGreaterThan(0);
    expect(host.warnings).toHaveLength(1);
  });
});
