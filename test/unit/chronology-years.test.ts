import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { repairOf } from "../../server/src/engine/chronology/repair";
import { simulateYears } from "../../server/src/engine/chronology/years";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { expectCoverage, expectToHold, feeder, hostOf, seeds, simpson } from "../support/chronology";
import { RELIEVED_BY_AN_OUTAGE } from "../support/networks";
import { expectDiagnostics, reportOf, resultsOf, systemFrom } from "../support/study";

const line = { failureRate: 20, repairTime: 50 };
const U = 20 / (20 + 8760 / 50);
const simulated = (options = {}) => ({ type: "adequacy", method: "sequential", tolerance: 0.02, ...options });
const simulate = async (study, files = {}, options = {}) =>
  (await resultsOf({ ...study, analyses: { a: simulated(options) } }, files)).a;
const column = (name: string, values: number[]) => [name, ...values].join("\n");
const DAY = Array.from({ length: 48 }, (_, hour) => 0.7 + 0.3 * Math.sin(hour / 4 + 1) ** 2);

describe("a simulated year", () => {
  test("covers the truth about 95 times in 100", async () => {
    const system = systemFrom({ case: feeder(line, line) });
    const results = [];
    for (const seed of seeds) results.push((await simulateYears(system, { tolerance: 0.1, seed }, hostOf())).system);
    expectCoverage(
      results.map(({ lolp }) => lolp),
      U ** 2,
    );
    expectCoverage(
      results.map(({ lolf }) => lolf),
      (U ** 2 * 2 * 8760) / 50,
    );
  });

  test("gives the same digits for the same seed, and others for another", async () => {
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => simulate({ case: feeder(line) }, {}, { seed })),
    );
    expect(again).toEqual(first);
    expect(other.system.eens.value).not.toBe(first.system.eens.value);
  });

  // In a period far shorter than a repair, nearly all depends on how it starts.
  test.each([
    [{ lognormal: [4, 1.2] }, Math.exp(4 + 1.2 ** 2 / 2)],
    [{ weibull: [60, 0.5] }, 120],
    [{ weibull: [100, 2] }, 50 * Math.sqrt(Math.PI)],
  ])("starts from the stationary state with the repair law %j", async (repairLaw, mean) => {
    const study = { case: feeder({ failureRate: 40, repairLaw }), load: { profile: "day.csv" } };
    const { system } = await simulate(study, { "day.csv": column("load", DAY) }, { tolerance: 0.03 });
    const cycle = 8760 / 40 + mean;
    expectToHold(system.lolp, mean / cycle);
    expectToHold(system.lolf, 48 / cycle);
  });

  test("follows events past the end of the period, so their durations are unbiased", async () => {
    const study = { case: feeder(line), load: { profile: "day.csv" } };
    const { duration } = (await simulate(study, { "day.csv": column("load", DAY) })).distributions;
    for (const share of [0.05, 0.5, 0.95]) expectToHold(duration.quantiles[share], -50 * Math.log(1 - share));
    expectToHold(duration.tailMean, 50 * (1 - Math.log(0.05)));
  });

  test("gives the distribution of a year's energy", async () => {
    // Repairs of almost exactly an hour make a year's MWh ten times a Poisson count.
    const { distributions } = await simulate({ case: feeder({ failureRate: 2, repairLaw: { weibull: [1, 1e4] } }) });
    const { none, quantiles, histogram, tailMean } = distributions.eens;
    expect(none).toBeCloseTo(Math.exp(-2), 1);
    expect([0.05, 0.5, 0.9].map((share) => Math.round(quantiles[share].value))).toEqual([0, 20, 40]);
    expectToHold(tailMean, 54.5, 1e-3);
    expect(histogram.reduce((total, { share }) => total + share, none)).toBeCloseTo(1, 12);
  });

  test("counts a repair that starts a loss of load", async () => {
    const { system } = await simulate({ case: RELIEVED_BY_AN_OUTAGE });
    const out = 20 / (20 + 87.6);
    const served = (1 - out) ** 2 * out;
    expectToHold(system.lolp, 1 - served);
    expectToHold(system.lolf, served * (87.6 + 2 * 20));
  });
});

describe("simulation agrees with the sum over every state", () => {
  const unit = { failureRate: 30, repairTime: 40 };
  const grid = (wind = {}) => ({
    buses: [
      { id: "a", load: 30, cost: 2 },
      { id: "b", load: 50, cost: 1 },
    ],
    generators: [
      { id: "G1", bus: "a", capacity: 70, ...unit, derated: { capacity: 40, ...unit } },
      { id: "G2", bus: "b", capacity: 35, ...unit, ...wind },
    ],
    branches: ["L1", "L2"].map((id) => ({ id, from: "a", to: "b", reactance: 0.1, rating: 25, ...line })),
  });
  const files = {
    "day.csv": column("load", DAY),
    "buses.csv": ["a,b", ...DAY.map((level, hour) => `${level},${DAY[(hour + 5) % 48]}`)].join("\n"),
    "wind.csv": column(
      "output",
      DAY.map((_, hour) => Math.cos(hour / 3) ** 2),
    ),
  };
  const commonCauses = [{ id: "towers", members: ["L1", "L2", "G2"], probability: 0.6, ...line }];

  test.each([
    ["a common profile", { case: grid(), load: { profile: "day.csv" } }],
    ["a forecast error", { case: grid(), load: { profile: "day.csv", spread: 0.1 } }],
    ["a forecast error on the peak", { case: grid(), load: { spread: 0.1 } }],
    ["profiles by bus", { case: grid(), load: { profile: "buses.csv" } }],
    ["a unit's output profile", { case: grid({ profile: "wind.csv" }), load: { profile: "day.csv" } }],
    ["a common cause", { case: grid(), commonCauses }],
    ["no network", { case: grid({ profile: "wind.csv" }), load: { profile: "buses.csv", spread: 0.05 } }, false],
  ])("with %s", async (_, study, network = true) => {
    const summed = { type: "adequacy", method: "enumeration", tolerance: 1e-6, network, posteriorsAt: ["b"] };
    const { a, b } = await resultsOf(
      { ...study, analyses: { a: simulated({ network, tolerance: 0.03 }), b: summed } },
      files,
    );
    for (const [found, known] of [
      [a.system, b.system],
      [a.buses.a, b.buses.a],
      [a.buses.b, b.buses.b],
    ]) {
      const indices = Object.keys(known).filter((index) => known[index] && index !== "eensPerMw");
      expect(Object.keys(found).filter((index) => found[index])).toEqual(indices);
      for (const index of indices) expectToHold(found[index], known[index].value);
    }
    for (const [id, known] of Object.entries<typeof b>({ ...b.components, ...b.causes })) {
      const found = a.posteriors[id] ?? a.causes[id];
      expect(Math.abs(found.posterior - known.posterior)).toBeLessThan(2 * found.error);
      expect(Math.abs(found.buses.b.posterior - known.buses.b.posterior)).toBeLessThan(2 * found.buses.b.error);
    }
  });
});

describe("two-state weather", () => {
  /** The chain of two like lines and the weather at each of their ends, which may be the same weather. */
  function bothOut({ normalDuration, adverseDuration, adverseShare, repairInAdverse, regions = undefined }) {
    const adverse = adverseDuration / (normalDuration + adverseDuration);
    const size = regions ? 16 : 8;
    const rates = Matrix.zeros(size, size);
    const repairs = [];
    for (let state = 0; state < size; state++) {
      const bad = regions ? (((state >> 2) & 1) + (state >> 3)) / 2 : state >> 2;
      const failure = 20 * ((bad * adverseShare) / adverse + ((1 - bad) * (1 - adverseShare)) / (1 - adverse));
      repairs.push((8760 / 50) * (repairInAdverse ? 1 : 1 - bad));
      for (let bit = 1; bit < size; bit *= 2) {
        const [on, off] = bit < 4 ? [failure, repairs[state]] : [8760 / normalDuration, 8760 / adverseDuration];
        rates.set(state ^ bit, state, state & bit ? off : on);
        rates.set(state, state, rates.get(state, state) - rates.get(state ^ bit, state));
      }
    }
    rates.setRow(0, Array(size).fill(1));
    const chances = solve(rates, Matrix.eye(size, 1)).to1DArray();
    const over = (factor) =>
      chances.reduce((total, chance, state) => total + (state % 4 === 3 ? chance * factor(state) : 0), 0);
    return { lolp: over(() => 1), lolf: over((state) => 2 * repairs[state]) };
  }
  const shared = { normalDuration: 300, adverseDuration: 30, adverseShare: 0.8 };

  test.each([
    { ...shared, repairInAdverse: true },
    { ...shared, repairInAdverse: false },
    { ...shared, repairInAdverse: true, regions: { coast: ["town"] } },
    { ...shared, repairInAdverse: false, regions: { coast: ["town"], hills: ["plant"] } },
  ])("agrees with the whole chain for %j", async (weather) => {
    // A short period, so that a start out of step with the weather would show.
    const study = { case: feeder(line, line), weather, load: { profile: "week.csv" } };
    const { system } = await simulate(study, { "week.csv": column("load", Array(168).fill(1)) }, { tolerance: 0.06 });
    const { lolp, lolf } = bothOut(weather);
    expect(lolp).toBeGreaterThan(1.2 * U ** 2);
    expectToHold(system.lolp, lolp);
    expectToHold(system.lolf, (lolf * 168) / 8760);
  });

  test("leaves alone what is not exposed", async () => {
    const cable = { ...line, exposed: false };
    const { system } = await simulate({ case: feeder(cable, cable), weather: { ...shared, repairInAdverse: false } });
    expectToHold(system.lolp, U ** 2);
  });
});

describe("a repair under way", () => {
  const meanLeft = (repairLaw, age) => {
    const [repair, random] = [repairOf({ data: { repairLaw }, repairRate: 1 }), stream(1)];
    return Array.from({ length: 40_000 }, () => repair.remaining(random, age)).reduce((a, b) => a + b) / 40_000;
  };

  test("is drawn given the time that it has lasted", () => {
    const weibull = simpson((t) => Math.exp(-((t / 10) ** 2)), 15, 80) / Math.exp(-2.25);
    expect(meanLeft({ weibull: [10, 2] }, 15) / weibull).toBeCloseTo(1, 1.5);
    const density = (z) => Math.exp(-(z ** 2) / 2);
    const from = (Math.log(20) - 2) / 0.5;
    const lognormal = simpson((z) => density(z) * Math.exp(2 + 0.5 * z), from, 10) / simpson(density, from, 10) - 20;
    expect(meanLeft({ lognormal: [2, 0.5] }, 20) / lognormal).toBeCloseTo(1, 1.5);
  });

  test("ends soon when it has far outlasted its law", () => {
    expect(meanLeft({ lognormal: [0, 0.01] }, 100)).toBeLessThan(0.01);
    expect(meanLeft({ weibull: [1, 500] }, 100)).toBe(0);
  });
});

describe("a run that cannot reach its tolerance", () => {
  test("says that it saw no failure, and gives an upper limit", async () => {
    const rare = { failureRate: 1e-6, repairTime: 1 };
    const { analyses, diagnostics } = await reportOf({ case: feeder(rare, rare), analyses: { a: simulated() } });
    const { system, years } = analyses[0].result as Awaited<ReturnType<typeof simulateYears>>;
    expect(diagnostics).toMatchObject([{ severity: "warning", message: expect.stringContaining("No load was lost") }]);
    const truth = (1e-6 / 8760) ** 2;
    expect(system.lolp).toMatchObject({
      value: 0,
      assumes: expect.any(String),
      ceiling: expect.closeTo(3.84 / years, 8),
    });
    expect(system.lolp.upper).toBeGreaterThan(truth);
    expect(system.lolp.upper).toBeLessThan(4 * truth);
  });

  test("keeps an honest interval when it is cancelled", async () => {
    const control = new AbortController();
    const host = hostOf({ signal: control.signal, onProgress: () => control.abort() });
    const { system } = await simulateYears(systemFrom({ case: feeder(line) }), { tolerance: 1e-5, seed: 1 }, host);
    expectToHold(system.lolp, U);
    expect(host.warnings).toEqual([expect.stringContaining("against a tolerance of 0.001 %")]);
  });

  test("ends although a system that always sheds has no events", async () => {
    const { system } = await simulate({ case: feeder({ ...line, rating: 5 }) });
    expect(system.lolp.value).toBeCloseTo(1, 12);
    expect(system.lolf.value).toBe(0);
  });

  test("refuses data that changes too often to follow", async () => {
    const flicker = { mttf: 1e-5, repairTime: 1e-6 };
    const { diagnostics } = await reportOf({ case: feeder(flicker), analyses: { a: simulated() } });
    expect(diagnostics.at(-1)).toMatchObject({ severity: "error", message: expect.stringContaining("too often") });
  });
});

test("simulation refuses data without an order in time", () => {
  const study = (data: string, load: string, message: string) => `gridrel: 1
case: { buses: [{ id: 1, load: 5 }], generators: [{ id: G, bus: 1, capacity: 9, ${data} }] }
load: ${load}
analyses:
  a: { type: adequacy, method: sequential }
#                              ^^^^^^^^^^ error: ${message}`;
  expectDiagnostics("a.study.yaml", study("forcedOutageRate: 0.1", "{}", '"G" has only a forcedOutageRate'));
  expectDiagnostics(
    "a.study.yaml",
    study("mttf: 90, repairTime: 1", "{ duration: [[0, 1], [1, 0.5]] }", "a duration curve"),
  );
});
