import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { adequacyOf, csv, expectNear } from "../support/adequacy";
import { bruteForce } from "../support/brute-force";
import { cases, RELIEVED_BY_AN_OUTAGE } from "../support/networks";
import { reportOf, systemFrom } from "../support/study";

const RUNS = Number(process.env.PROPERTY_RUNS ?? 12);

async function expectBruteForce(study, files = {}) {
  const system = systemFrom(study, files);
  const truth = await bruteForce(system);
  const result = await adequacyOf(study, { tolerance: 1e-9 }, files);
  const { hours } = system.period;
  [result.system, ...system.busIds.map((id) => result.buses[id])].forEach(({ lolp, epns, lolf }, site) => {
    expectNear(lolp.value, truth.lolp[site]);
    expectNear(epns.value, truth.epns[site]);
    expectNear(lolf.value, (truth.perYear[site] * hours) / 8760);
  });
  for (const [id, { lolp, epns }] of truth.ifDown) {
    expectNear(result.components[id].lolp.ifDown, lolp);
    expectNear(result.components[id].eens.ifDown / hours, epns);
  }
  result.hourly?.forEach((lolp, hour) => expectNear(lolp, truth.hourly[hour]));
}

const factors = fc.array(
  fc.integer({ min: 0, max: 24 }).map((n) => n / 20),
  { minLength: 4, maxLength: 4 },
);
const tiny = cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 2 });

describe("every index agrees with one plain LP for each state and hour", () => {
  test("at constant load, on odd networks", () =>
    fc.assert(
      fc.asyncProperty(cases({ maxBuses: 4, maxGenerators: 3, maxLoops: 2, odd: true }), (grid) =>
        expectBruteForce({ case: grid }),
      ),
      { seed: 1, numRuns: 2 * RUNS },
    ));

  test("where a repair starts the loss of load", () => expectBruteForce({ case: RELIEVED_BY_AN_OUTAGE }));

  test("over a load profile, with and without forecast error", () =>
    fc.assert(
      fc.asyncProperty(tiny, factors, fc.constantFrom(0, 0, 0.07), (grid, load, spread) =>
        expectBruteForce({ case: grid, load: { profile: "p.csv", spread } }, { "p.csv": csv({ load }) }),
      ),
      { seed: 2, numRuns: RUNS },
    ));

  test("with a profile for each bus, and a derated wind farm", () =>
    fc.assert(
      fc.asyncProperty(tiny, factors, factors, factors, (grid, first, second, output) => {
        const derated = { capacity: 10, failureRate: 40, repairTime: 30 };
        const generators = grid.generators.with(0, { ...grid.generators[0], profile: "wind.csv", derated });
        const files = {
          "p.csv": csv(Object.fromEntries(grid.buses.map(({ id }) => [id, id ? second : first]))),
          "wind.csv": csv({ G0: output }),
        };
        return expectBruteForce({ case: { ...grid, generators }, load: { profile: "p.csv" } }, files);
      }),
      { seed: 3, numRuns: RUNS },
    ));
});

test("two like units have the textbook indices and importance", async () => {
  const unit = { bus: 1, capacity: 50, failureRate: 10, repairRate: 90 };
  const grid = {
    buses: [{ id: 1, load: 30 }],
    generators: [
      { id: "A", ...unit },
      { id: "B", ...unit },
    ],
  };
  const { method, system, components } = await adequacyOf({ case: grid });
  expect([method, system.lolp.basis]).toEqual(["convolution", "exact"]);
  expectNear(system.lolp.value, 0.01);
  expectNear(system.eens.value, 0.01 * 30 * 8760);
  expectNear(system.lolf.value, 0.01 * 180);
  expectNear(system.duration.value, 8760 / 180);
  const wanted = {
    ifUp: 0,
    ifDown: 0.1,
    birnbaum: 0.1,
    fussellVesely: 1,
    achievementWorth: 10,
    perFailureRate: 9e-4,
    perRepairRate: -1e-4,
  };
  for (const [name, value] of Object.entries(wanted)) expectNear(components.A.lolp[name], value);
  expect(components.A.lolp).not.toHaveProperty("reductionWorth");
});

test("a straight duration curve gives the closed form, on a network and without one", async () => {
  const grid = {
    buses: [{ id: "plant" }, { id: "town", load: 100 }],
    generators: [{ id: "G", bus: "plant", capacity: 90, forcedOutageRate: 0.1 }],
    branches: [{ id: "L", from: "plant", to: "town", reactance: 0.1, rating: 80 }],
  };
  // The load is uniform from 50 to 100 MW, and the limit is the line's 80 MW or the unit's 90 MW.
  for (const [network, short] of [
    [true, 20],
    [false, 10],
  ] as const) {
    const { system, buses } = await adequacyOf(
      {
        case: grid,
        load: {
          duration: [
            [0, 1],
            [1, 0.5],
          ],
        },
      },
      { network },
    );
    expectNear(system.lolp.value, 0.1 + (0.9 * short) / 50);
    expectNear(buses.town.epns.value, 7.5 + (0.9 * short ** 2) / 100);
    expect(system.lolf).toBeUndefined();
  }
});

test("a common cause strikes each member with its probability", async () => {
  const line = { from: "plant", to: "town", reactance: 0.1 };
  const study = {
    case: {
      buses: [{ id: "plant" }, { id: "town", load: 10 }],
      generators: [{ id: "G", bus: "plant", capacity: 90 }],
      branches: [
        { id: "A", ...line, failureRate: 10, repairRate: 90 },
        { id: "B", ...line },
      ],
    },
    commonCauses: [{ id: "ice", members: ["A", "B"], probability: 0.5, failureRate: 5, repairRate: 20 }],
  };
  const { system, causes, components } = await adequacyOf(study);
  expectNear(system.lolp.value, 0.2 * 0.5 * 0.55);
  // An event ends when the ice clears, or when A is repaired and the ice had spared it.
  expectNear(system.lolf.value, 0.2 * 0.5 * (0.55 * 20 + 0.05 * 90));
  expectNear(causes.ice.buses.town.posterior, 1);
  expectNear(components.A.posterior, 0.1 / 0.55);
});

describe("the published generating indices of RTS-79", () => {
  const year = (load = {}) =>
    adequacyOf({ case: "rts79.case.yaml", load: { profile: "rts-hourly.csv", ...load } }, { network: false });

  test("over the year", async () => {
    const { system } = await year();
    expect(system.lole.value).toBeCloseTo(9.39418, 4);
    expect(system.dailyLole.value).toBeCloseTo(1.36886, 5);
  });

  test("with a 2 % forecast error", async () =>
    expect((await year({ spread: 0.02 })).system.dailyLole.value).toBeCloseTo(1.4511, 4));
});

test.each([
  ["auto", "bounds"],
  ["sampling", "confidence"],
])("capacities without a common step are still right by %s", async (method, basis) => {
  const generators = Array.from({ length: 40 }, (_, i) => ({
    id: i,
    bus: 1,
    capacity: 100 + i * 1e-5 * Math.PI,
    forcedOutageRate: 0.02,
  }));
  const { system } = await adequacyOf(
    { case: { buses: [{ id: 1, load: 3050 }], generators } },
    { method, tolerance: 0.03 },
  );
  expect(system.lolp.basis).toBe(basis);
  let [term, tail] = [0.98 ** 40, 0];
  for (let out = 1; out <= 40; out++) tail += (term *= ((41 - out) / out) * (0.02 / 0.98)) * Number(out >= 10);
  expect(system.lolp.upper - system.lolp.lower).toBeLessThan(0.06 * system.lolp.value);
  expectNear(system.lolp.value, tail, 0.06);
});

test("bounds hold the true value, however early enumeration stops", async () => {
  const study = {
    case: "rts79.case.yaml",
    analyses: { it: { type: "adequacy", method: "enumeration", tolerance: 0.05, timeLimit: 0.001 } },
  };
  const { analyses, diagnostics } = await reportOf(study);
  const { lolp } = analyses[0].result["system"];
  expect(lolp.basis).toBe("bounds");
  expect(lolp.lower).toBeLessThan(0.08464);
  expect(lolp.upper).toBeGreaterThan(0.08466);
  expect(diagnostics[0].message).toContain("Stopped after");
});

test("a system that never fails gives exact zeros", async () => {
  const { system } = await adequacyOf({
    case: { buses: [{ id: 1, load: 5 }], generators: [{ id: "G", bus: 1, capacity: 9 }] },
  });
  expect(system.eens).toEqual({ value: 0, lower: 0, upper: 0, basis: "exact" });
  expect(system.duration).toBeUndefined();
});

test("bounds from rounded capacities hold the sums over every state", async () => {
  // Two units out leave the load just short, by less than the rounding.
  const generators = [0, 1, 2, 3].map((id) => ({
    id,
    bus: 1,
    capacity: 50 + id * Math.PI,
    failureRate: 9,
    repairTime: 80,
  }));
  const study = { case: { buses: [{ id: 1, load: 100 + 3 * Math.PI + 2e-5 }], generators } };
  const [truth, { system }] = [await bruteForce(systemFrom(study)), await adequacyOf(study, { tolerance: 0.9 })];
  for (const [{ lower, upper }, value] of [
    [system.lolp, truth.lolp[0]],
    [system.epns, truth.epns[0]],
    [system.lolf, truth.perYear[0]],
  ]) {
    expect(lower).toBeLessThan(upper);
    expect(value).toBeGreaterThan(lower - 1e-12);
    expect(value).toBeLessThan(upper + 1e-12);
  }
});

test("two thousand units are exact, and match the binomial sum", async () => {
  const generators = Array.from({ length: 2000 }, (_, id) => ({ id, bus: 1, capacity: 197, forcedOutageRate: 0.04 }));
  const { method, system, components } = await adequacyOf({
    case: { buses: [{ id: 1, load: 197 * 1899.5 }], generators },
  });
  const atLeast = (least, count) => {
    let [term, tail] = [0.96 ** count, 0];
    for (let out = 1; out <= count; out++)
      tail += (term *= ((count + 1 - out) / out) * (0.04 / 0.96)) * Number(out >= least);
    return tail;
  };
  expect([method, system.lolp.basis]).toEqual(["convolution", "exact"]);
  expectNear(system.lolp.value, atLeast(101, 2000));
  expectNear(components[7].lolp.ifDown, atLeast(100, 1999));
});

test.each([0.96, 0.9, 0.5])(
  "among units of many sizes, with load at %s, each outage is as if the unit were gone",
  async (share) => {
    const generators = Array.from({ length: 400 }, (_, id) => ({
      id,
      bus: 1,
      capacity: id ? 10 + (id % 50) : 700,
      forcedOutageRate: id === 2 ? 0.6 : 0.02 + 0.001 * (id % 37),
    }));
    const buses = [{ id: 1, load: share * generators.reduce((total, { capacity }) => total + capacity, 0) }];
    const { components } = await adequacyOf({ case: { buses, generators } });
    for (const id of [0, 1, 2, 399]) {
      const { system } = await adequacyOf({ case: { buses, generators: generators.toSpliced(id, 1) } });
      for (const index of ["lolp", "eens"]) {
        const wanted = system[index].value;
        expect(Math.abs(components[id][index].ifDown - wanted)).toBeLessThanOrEqual(1e-9 * wanted + 1e-15);
      }
    }
  },
);

test("a day counts at its hour of greatest risk, which may be after the sun has set", async () => {
  const hours = (at: Record<number, number>, otherwise) =>
    Array.from({ length: 48 }, (_, hour) => at[hour % 24] ?? otherwise);
  const generators = [
    { id: "G", bus: 1, capacity: 70, forcedOutageRate: 0.1 },
    { id: "firm", bus: 1, capacity: 50 },
    { id: "sun", bus: 1, capacity: 100, profile: "sun.csv" },
  ];
  const files = {
    "p.csv": csv({ load: hours({ 12: 1, 19: 0.8 }, 0.3) }),
    "sun.csv": csv({ sun: hours({ 12: 1 }, 0) }),
  };
  const { system } = await adequacyOf(
    { case: { buses: [{ id: 1, load: 100 }], generators }, load: { profile: "p.csv" } },
    {},
    files,
  );
  expectNear(system.dailyLole.value, 2 * 0.1);
});

describe("a rare, large loss behind a common, small one", () => {
  const line = { from: "source", reactance: 0.1, mttf: 1980, repairTime: 20 };
  const idle = Array.from({ length: 40 }, (_, i) => ({
    id: `S${i}`,
    bus: "source",
    capacity: 41 + i,
    mttf: 230,
    repairTime: 20,
  }));
  const grid = {
    buses: [{ id: "source" }, { id: "village", load: 1 }, { id: "city", load: 1000 }],
    generators: [{ id: "firm", bus: "source", capacity: 9000 }, ...idle],
    branches: [{ id: "V", to: "village", ...line }, ...["A", "B", "C"].map((id) => ({ id, to: "city", ...line }))],
  };
  const reportWith = async (eens) =>
    (await reportOf({ case: grid, analyses: { it: { type: "adequacy", targets: { eens } } } })).analyses[0];

  test("is counted, so that its target is missed", async () => {
    const { result, verdicts } = await reportWith(92);
    expectNear(result["system"].eens.value, 8760 * (0.01 + 1000 * 0.01 ** 3), 0.01);
    expect(verdicts[0].outcome).toBe("missed");
  });

  test("leaves a target unsure while only an assumption would meet it", async () => {
    const { result, verdicts } = await reportWith(100);
    const { upper, assumes, ceiling } = result["system"].eens;
    expect(upper).toBeLessThan(100);
    expect(assumes).toContain("neither found by search nor drawn");
    expect(verdicts[0].outcome).toBe("unsure");
    expect((await reportWith(1.01 * ceiling)).verdicts[0].outcome).toBe("met");
  });
});
