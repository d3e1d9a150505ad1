// Areas, maintenance and weather years, by every method.
import fc from "fast-check";
import { range, sum } from "d3-array";
import { describe, expect, test } from "vitest";
import { systemIndicesOf } from "../../server/src/engine/adequacy/system-indices";
import { overYears } from "../../server/src/engine/system/period-of";
import { systemOf } from "../../server/src/engine/system/system";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { adequacyOf, csv, expectNear } from "../support/adequacy";
import { bruteForce } from "../support/brute-force";
import { cases } from "../support/networks";
import { reportOf, resultsOf, studyFrom, systemFrom } from "../support/study";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 8);
const WEIGHTS = { mild: 0.75, cold: 0.25 };
const expectExact = ({ value }, wanted) => expectNear(value, wanted);
/** A 95 % interval is doubled, since there are many. */
const expectWithin = ({ lower, upper }, wanted) => {
  expect(wanted).toBeGreaterThanOrEqual(lower - (upper - lower) / 2 - 1e-6);
  expect(wanted).toBeLessThanOrEqual(upper + (upper - lower) / 2 + 1e-6);
};

/** Each year is worked out as a study of its own. */
async function expectBruteForce({ study, files }, options, expectIndex) {
  const result = await adequacyOf({ ...study, weatherYears: WEIGHTS }, options, files);
  const components = [...study.case.generators, ...study.case.branches];
  const plannedAt = (hour) =>
    range(components.length).filter((i) =>
      components[i].maintenance?.some(({ start, duration }) => start <= hour && hour < start + duration),
    );
  const branches = study.case.branches.map(({ id, from, to }) => ({ id, from, to, reactance: 0.1 }));
  const onPlate = { ...study, case: { ...study.case, branches } };
  const years = [];
  for (const [name, weight] of Object.entries(WEIGHTS)) {
    const alone = JSON.stringify(options.network === false ? onPlate : study).replaceAll("{year}", name);
    const system = systemFrom(JSON.parse(alone), files);
    const units = study.case.generators.length;
    const planned = (hour) => plannedAt(hour).filter((i) => options.network !== false || i < units);
    years.push({ name, weight, system, hours: system.period.hours, truth: await bruteForce(system, planned) });
  }
  const expectSite = ({ lole, eens, lolf }, site, some) => {
    const total = (figures) => sum(some, ({ weight, hours, truth }) => weight * hours * truth[figures][site]);
    expectIndex(lole, total("lolp"));
    expectIndex(eens, total("epns"));
    expectIndex(lolf, total("perYear") / 8760);
  };
  const { busIds, areas } = years[0].system;
  const sites = [result.system, ...busIds.map((id) => result.buses[id]), ...areas.ids.map((id) => result.areas[id])];
  sites.forEach((indices, site) => expectSite(indices, site, years));
  for (const year of years) expectSite(result.weatherYears[year.name].system, 0, [{ ...year, weight: 1 }]);
  const mean = sum(years, ({ name, weight }) => weight * result.weatherYears[name].system.eens.value);
  expectNear(result.system.eens.value, mean);
  expectNear(
    result.hours,
    sum(years, ({ weight, hours }) => weight * hours),
  );
  if (expectIndex !== expectExact) return;

  for (const id of years[0].truth.ifDown.keys()) {
    const ifDown = sum(years, ({ weight, hours, truth }) => weight * hours * truth.ifDown.get(id).epns);
    expectNear(result.components[id].eens.ifDown, ifDown);
  }
  result.hourly.forEach((lolp, hour) => {
    const long = years.filter(({ hours }) => hour < hours);
    expectNear(lolp, sum(long, ({ weight, truth }) => weight * truth.hourly[hour]) / sum(long, ({ weight }) => weight));
  });
}

const factors = fc.array(
  fc.integer({ min: 0, max: 24 }).map((n) => n / 20),
  { minLength: 9, maxLength: 9 },
);
const plans = fc.array(
  fc.array(fc.record({ start: fc.nat(3), duration: fc.integer({ min: 1, max: 2 }) }), { maxLength: 1 }),
  {
    minLength: 7,
    maxLength: 7,
  },
);

/** The mild year has five hours, and the cold one four. With `isPlain`, one factor drives every load. */
const studies = (isPlain = false) =>
  fc
    .tuple(cases({ maxBuses: 3, maxGenerators: 3, maxLoops: 1 }), factors, factors, factors, plans, fc.nat(7))
    .map(([grid, first, second, wind, plan, bits]) => {
      const [isByBus, hasWind] = [!isPlain && bits & 1, !isPlain && bits & 2];
      const planned = (component, i) =>
        isPlain || !plan[i].length ? component : { ...component, maintenance: plan[i] };
      const files = {};
      for (const [name, cut] of Object.entries({ mild: (all) => all.slice(0, 5), cold: (all) => all.slice(5) })) {
        const byBus = Object.fromEntries(grid.buses.map(({ id }) => [id, cut(id ? second : first)]));
        files[`load-${name}.csv`] = csv(isByBus ? byBus : { load: cut(first) });
        files[`wind-${name}.csv`] = csv({ G0: cut(wind).map((factor) => factor / 1.2) });
      }
      const study = {
        case: {
          buses: grid.buses.map((bus, i) => ({ ...bus, area: i === 1 ? "East" : "West" })),
          generators: grid.generators.map(planned),
          branches: grid.branches.map((branch, i) => planned(branch, 3 + i)),
        },
        load: { profile: "load-{year}.csv", spread: bits === 4 ? 0.07 : 0 },
        outputs: hasWind ? "wind-{year}.csv" : undefined,
      };
      return { study, files };
    });

describe("every site agrees with one plain LP for each state, hour and year", () => {
  test.each([
    ["by convolution", studies(), { network: false }, expectExact, 4],
    ["by enumeration", studies(), { tolerance: 1e-9 }, expectExact, 1],
    ["by enumeration along curves", studies(true), { tolerance: 1e-9 }, expectExact, 1],
    ["by sampling", studies(), { method: "sampling", tolerance: 0.1 }, expectWithin, 0.25],
    ["by sequential simulation", studies(), { method: "sequential", tolerance: 0.1 }, expectWithin, 0.5],
  ])("%s", (_, drawn, options, expectIndex, runs) =>
    fc.assert(
      fc.asyncProperty(drawn, (one) => expectBruteForce(one, options, expectIndex)),
      { seed: 1, numRuns: runs * RUNS, endOnFailure: true },
    ),
  );
});

test("the system's indices alone are those of the whole analysis", () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(studies(), studies(true)), async ({ study, files }) => {
      const [whole, accuracy] = [
        { ...study, weatherYears: WEIGHTS },
        { tolerance: 1e-9, seed: 1 },
      ];
      const { system } = await adequacyOf(whole, accuracy, files);
      const read = studyFrom(whole, files);
      const { indices } = await systemIndicesOf(overYears(systemOf(read), read), accuracy, createRunner());
      for (const index of ["lole", "eens", "dailyLole"]) expectExact(indices[index], system[index].value);
    }),
    { seed: 2, numRuns: RUNS },
  ));

const unit = { bus: "town", capacity: 50, failureRate: 10, repairRate: 90 };
const twoUnits = {
  buses: [{ id: "town", load: 30, area: "All" }],
  generators: [
    { id: "A", ...unit, maintenance: [{ start: 100, duration: 876 }] },
    { id: "B", ...unit },
  ],
};

test("without a series, maintenance falls in a year of 8,760 h", async () => {
  const { method, hours, system, areas } = await adequacyOf({ case: twoUnits });
  const lolp = 0.9 * 0.01 + 0.1 * 0.1;
  expect([method, hours]).toEqual(["convolution", 8760]);
  expectExact(system.lolp, lolp);
  expectExact(system.eensPpm, 1e6 * lolp);
  // The last term is the start of the maintenance, while B is out and A is not.
  expectExact(system.lolf, 0.9 * 0.01 * 180 + 0.1 * 0.1 * 90 + 0.1 * 0.9);
  expectExact(areas.All.eens, 30 * 8760 * lolp);
  expectWithin((await adequacyOf({ case: twoUnits }, { method: "sequential", tolerance: 0.1 })).system.lolp, lolp);
});

test("a lead time has the maintenance of its own hours", async () => {
  const ahead = (start) => ({ type: "short-term", hours: 4, start, tolerance: 0.2, initial: { B: { downFor: 0 } } });
  const { before, during } = await resultsOf({ case: twoUnits, analyses: { before: ahead(0), during: ahead(98) } });
  expect(before.system.eens.value).toBeLessThan(1);
  expect(during.system.eens.value).toBeGreaterThan(55);
  expect(during.system.eens.value).toBeLessThan(61);
});

test("maintenance is refused where the load has no order in time", async () => {
  const load = {
    duration: [
      [0, 1],
      [1, 0.5],
    ],
  };
  const { diagnostics } = await reportOf({ case: twoUnits, load, analyses: { it: { type: "adequacy" } } });
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('"A" has maintenance')]);
});

test("under weather, an area of one bus has that bus's indices", async () => {
  const line = { from: "plant", to: "town", reactance: 0.1, failureRate: 5, repairTime: 20 };
  const { areas, buses } = await adequacyOf({
    case: {
      buses: [{ id: "plant", load: 5 }, ...twoUnits.buses],
      generators: [{ id: "G", ...unit, bus: "plant" }],
      branches: ["L1", "L2"].map((id) => ({ id, ...line })),
    },
    weather: { normalDuration: 200, adverseDuration: 2, adverseShare: 0.5 },
  });
  for (const index of ["lole", "eens", "lolf", "eensPpm"]) expectExact(areas.All[index], buses.town[index].value);
});
