// The hourly method as a user meets it, against exact answers.
import { range, sum } from "d3-array";
import { expect, test } from "vitest";
import { carriedForward, COLD_SPELL } from "../support/cold-spell";
import { csv } from "../support/storage";
import { reportOf, resultsOf } from "../support/study";

const hourly = async (study, files = {}, options = {}) =>
  (await resultsOf({ ...study, analyses: { it: { type: "adequacy", tolerance: 0.03, ...options } } }, files)).it;
/** A 95 % interval is doubled, since there are many. */
const expectWithin = ({ lower, upper }, wanted) => {
  expect(wanted).toBeGreaterThanOrEqual(lower - (upper - lower) / 2 - 1e-9);
  expect(wanted).toBeLessThanOrEqual(upper + (upper - lower) / 2 + 1e-9);
};
const oneBus = (generators, storage = [], load = 100) => ({
  buses: [{ id: "T", load }],
  generators: generators.map((unit) => ({ bus: "T", ...unit })),
  storage: storage.map((store) => ({ bus: "T", ...store })),
});

test("a battery through a cold spell has the indices of the exact distribution", async () => {
  const result = await hourly(COLD_SPELL.study, COLD_SPELL.files, { tolerance: 0.015 });
  const truth = carriedForward(COLD_SPELL);
  expect(result.method).toBe("hourly");
  for (const index of ["lole", "eens", "lolf", "lossDays", "dailyLole"])
    expectWithin(result.system[index], truth[index]);
  expectWithin(result.system.eensPpm, (1e6 * truth.eens) / sum(COLD_SPELL.loads));
  expectWithin(result.storage.B.emptyInLoss, truth.empty / truth.lole);
  expect(result.hourly).toEqual(truth.lolp.map((lolp) => expect.closeTo(lolp, 1.5)));
  expect(result.storage.B.energy).toEqual(truth.stored.map((energy) => expect.closeTo(energy, 0)));
  // Each hour of loss is 10 MW short of power, however full the battery is.
  expectWithin(result.shortOf.power, (10 * truth.lole) / truth.eens);
  expect(result.shortOf.network.value).toBe(0);
  expect(result.distributions.depth.quantiles[0.99].value).toBeCloseTo(30, 0);
});

test("a reservoir keeps its inflow while it is out, and what would spill is generation", async () => {
  const store = { id: "H", capacity: 10, energy: 8, chargeCapacity: 0, initial: 0, inflow: 5 };
  const { badWeek, system } = await hourly(
    {
      case: oneBus([{ id: "F", capacity: 90 }], [{ ...store, maintenance: [{ start: 0, duration: 2 }] }]),
      load: { profile: "load.csv", unit: "MW" },
    },
    { "load.csv": csv({ load: [100, 90, 94, 100, 100, 100] }) },
  );
  expect(badWeek).toMatchObject({
    shed: [10, 0, 0, 0, 2, 5],
    stored: [5, 8, 8, 3, 0, 0].map((one) => expect.closeTo(one)),
  });
  expect([system.eens.value, system.lolf.value]).toEqual([expect.closeTo(17), 2]);
});

test("without stores it agrees with convolution, with maintenance, weather years, areas and a forecast error", async () => {
  const study = {
    case: {
      buses: [
        { id: "N", load: 60, area: "North" },
        { id: "S", load: 40, area: "South" },
      ],
      generators: [
        {
          id: "A",
          bus: "N",
          capacity: 70,
          mttf: 90,
          repairTime: 10,
          derated: { capacity: 30, mttf: 50, repairTime: 5 },
        },
        { id: "B", bus: "S", capacity: 40, mttf: 40, repairTime: 10, maintenance: [{ start: 4, duration: 6 }] },
        { id: "C", bus: "S", capacity: 20, mttf: 100, repairTime: 5 },
      ],
      branches: [{ id: "L", from: "N", to: "S", reactance: 0.1, rating: 25, mttf: 200, repairTime: 10 }],
    },
    commonCauses: [{ id: "Gas", members: ["B", "C"], probability: 0.5, mttf: 100, repairTime: 4 }],
    weatherYears: { mild: 3, cold: 1 },
    load: { profile: "{year}.csv", spread: 0.05 },
  };
  const shape = (hours, top) => csv({ load: range(hours).map((hour) => top * (0.8 + 0.2 * Math.sin(hour))) });
  const files = { "mild.csv": shape(30, 0.8), "cold.csv": shape(24, 1) };
  const [simulated, exact] = [
    await hourly(study, files, { method: "hourly", tolerance: 0.05 }),
    await hourly(study, files, { method: "enumeration", tolerance: 1e-3 }),
  ];
  const sitesOf = ({ system, areas, weatherYears }) => [system, areas.North, areas.South, weatherYears.cold.system];
  sitesOf(simulated).forEach((site, i) => {
    for (const index of ["lole", "eens", "eensPpm"]) expectWithin(site[index], sitesOf(exact)[i][index].value);
  });
});

test("in AC, a battery makes up the losses too, and charges only from what is left of them", async () => {
  const study = {
    case: {
      buses: [{ id: "G" }, { id: "T", load: 100 }],
      generators: [{ id: "F", bus: "G", capacity: 100, reactive: [-100, 100] }],
      storage: [{ id: "B", bus: "T", capacity: 30, energy: 60, initial: 0.5 }],
      branches: [{ id: "L", from: "G", to: "T", reactance: 0.02, resistance: 0.02 }],
    },
    load: { profile: "load.csv", unit: "MW" },
  };
  const { badWeek } = await hourly(
    study,
    { "load.csv": csv({ load: [110, 90, 140] }) },
    { network: "ac", timeLimit: 2 },
  );
  // 100 MW sent at 1.05 pu lose R P² / V² = 1.81 MW.
  expect(badWeek.discharge).toEqual([11.81, -8.19, 26.37].map((megawatts) => expect.closeTo(megawatts, 1)));
  expect(badWeek.shed).toEqual([0, 0, 15.44].map((megawatts) => expect.closeTo(megawatts, 1)));
});

test("outages without durations are refused, with the remedy", async () => {
  const grid = oneBus([{ id: "G", capacity: 120, forcedOutageRate: 0.1 }], [{ id: "B", capacity: 10, energy: 10 }]);
  const { diagnostics } = await reportOf({ case: grid, analyses: { it: { type: "adequacy" } } });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toMatchObject([
    { message: expect.stringContaining('"G" has only a forcedOutageRate') },
  ]);
});

// The systems and their exact figures are from the tests of NREL's PRAS. Outages so brief make each hour independent.
const BRIEF = { mttf: 0.009, repairTime: 0.001 };
const BATTERY = { id: "S", bus: "B", capacity: 10, energy: 10, initial: 0, ...BRIEF };
test.each([
  {
    name: "PRAS's test system 2",
    grid: { buses: [{ id: "B" }], generators: [{ id: "G", bus: "B", capacity: 10, ...BRIEF }], storage: [BATTERY] },
    loads: { B: [8, 9] },
    published: { lole: 0.2, eens: 1.5542 },
  },
  {
    name: "PRAS's test system 3",
    grid: {
      buses: [{ id: "A" }, { id: "B" }],
      generators: [{ id: "G", bus: "A", capacity: 25, ...BRIEF }],
      storage: [BATTERY],
      branches: [{ id: "L", from: "A", to: "B", rating: 15, controllable: true, ...BRIEF }],
    },
    loads: { A: [8, 9], B: [6, 7] },
    published: { lole: 0.320951, eens: 3.179289 },
  },
])("$name has PRAS's figures", async ({ grid, loads, published }) => {
  const { system } = await hourly(
    { case: grid, load: { profile: "load.csv", unit: "MW" } },
    { "load.csv": csv(loads) },
  );
  expectWithin(system.lole, published.lole);
  expectWithin(system.eens, published.eens);
});
