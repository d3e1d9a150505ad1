// Capacity credit and capacity need, against closed forms.
import { range, sum } from "d3-array";
import { expect, test } from "vitest";
import { csv } from "../support/storage";
import { reportOf, resultsOf } from "../support/study";

const run = async (study, options, files = {}) => (await resultsOf({ ...study, analyses: { it: options } }, files)).it;
const errorsOf = async (study, options) =>
  (await reportOf({ ...study, analyses: { it: options } })).diagnostics.filter(({ severity }) => severity === "error");
const covers = ({ lower, upper }, wanted) => lower - 1e-6 <= wanted && wanted <= upper + 1e-6;
const expectTight = (estimate, wanted, tolerance = 0.01) => {
  expect(estimate).toSatisfy((found) => covers(found, wanted), `${JSON.stringify(estimate)} misses ${wanted}`);
  expect((estimate.upper - estimate.lower) / 2).toBeLessThanOrEqual(tolerance * Math.abs(estimate.value));
};
const unit = (id, capacity, unavailability, bus = "T") => ({
  id,
  bus,
  capacity,
  ...(unavailability && { mttf: (5 * (1 - unavailability)) / unavailability, repairTime: 5 }),
});

/** By bisection, where a rising function passes 0. */
function rootOf(rising: (megawatts: number) => number) {
  let [low, high] = [-500, 500];
  while (high - low > 1e-9)
    [low, high] = rising((low + high) / 2) > 0 ? [low, (low + high) / 2] : [(low + high) / 2, high];
  return low;
}

const OLD = [
  [60, 0.1],
  [40, 0.05],
  [30, 0.08],
];
const NEW = [25, 0.15];
const LEVELS = range(24).map((hour) => 0.75 + 0.25 * Math.sin(hour));
const FLEET = {
  case: { buses: [{ id: "T", load: 110 }], generators: [...OLD, NEW].map(([mw, q], i) => unit(`G${i}`, mw, q)) },
  load: { profile: "load.csv" },
};
const FILES = { "load.csv": csv({ load: LEVELS }) };
const STEPS = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006];

/** Over every state, hour and forecast, with so many firm MW more. */
function indexOf(index: string, units: number[][], firm: number, spread = 0): number {
  if (units.length) {
    const [[capacity, down], ...rest] = units;
    return down * indexOf(index, rest, firm, spread) + (1 - down) * indexOf(index, rest, firm + capacity, spread);
  }
  return sum(STEPS, (chance, step) =>
    sum(LEVELS, (level) => {
      const short = Math.max(110 * level * (1 + (step - 3) * spread) - firm, 0);
      return chance * (index === "eens" ? short : Number(short > 1e-6));
    }),
  );
}

test.each([
  ["eens", 0],
  ["lole", 0],
  ["eens", 0.05],
])("a unit's credit by %s is exact, with a forecast error of %s", async (index, spread) => {
  const study = { ...FLEET, load: { ...FLEET.load, spread } };
  const result = await run(study, { type: "capacity-credit", of: ["G3"], index }, FILES);
  const [withIt, without] = [
    (mw) => indexOf(index, [...OLD, NEW], mw, spread),
    (mw) => indexOf(index, OLD, mw, spread),
  ];
  expect(result).toMatchObject({ method: "convolution", capacity: 25 });
  expectTight(
    result.elcc,
    rootOf((load) => withIt(-load) - without(0) - 1e-12),
  );
  expectTight(
    result.efc,
    rootOf((firm) => withIt(0) - without(firm) + 1e-12),
  );
  for (const point of result.curve) expect(point.index.value).toBeCloseTo(without(point.megawatts), 6);
  if (index !== "eens") return;
  const enlarged = indexOf(index, [...OLD, [25.25, 0.15]], 0, spread);
  expect(result.marginal.value).toBeCloseTo((withIt(0) - enlarged) / (withIt(0) - withIt(0.25)), 6);
});

test.each([2, 60])("the firm capacity for an EENS of %s MWh, or the surplus", async (eens) => {
  const { firmCapacity } = await run(FLEET, { type: "capacity-need", target: { eens } }, FILES);
  const wanted = rootOf((firm) => eens - indexOf("eens", [...OLD, NEW], firm));
  expect(Math.sign(wanted)).toBe(eens === 2 ? 1 : -1);
  expectTight(firmCapacity, wanted);
});

test("simulated credits cover the exact ones, over many seeds", async () => {
  // A store that never runs out is a unit.
  const { id, bus, capacity, mttf, repairTime } = FLEET.case.generators[3];
  const storage = [{ id, bus, capacity, energy: 1e4, chargeCapacity: 0, mttf, repairTime }];
  const study = { ...FLEET, case: { ...FLEET.case, generators: FLEET.case.generators.slice(0, 3), storage } };
  const [withIt, without] = [(mw) => indexOf("eens", [...OLD, NEW], mw), (mw) => indexOf("eens", OLD, mw)];
  const [elcc, efc] = [rootOf((load) => withIt(-load) - without(0)), rootOf((firm) => withIt(0) - without(firm))];
  const hits = [];
  for (const seed of range(Number(process.env.PROPERTY_RUNS ?? 12))) {
    const result = await run(study, { type: "capacity-credit", of: [id], tolerance: 0.06, seed }, FILES);
    expect(result.method).toBe("hourly");
    expect((result.efc.upper - result.efc.lower) / 2).toBeLessThanOrEqual(0.06 * result.efc.value);
    hits.push(covers(result.elcc, elcc), covers(result.efc, efc));
  }
  expect(sum(hits) / hits.length).toBeGreaterThan(0.85);
});

/** 80 MW behind a line of 50 MW, beside a local unit of 40 MW that is out a tenth of the time. */
const POCKET = {
  case: {
    buses: [
      { id: "N", load: 20 },
      { id: "T", load: 80 },
    ],
    generators: [unit("Far", 200, 0, "N"), unit("Near", 40, 0.1)],
    branches: [{ id: "L", from: "N", to: "T", reactance: 0.1, rating: 50 }],
  },
};

test("firm capacity counts only where the network can deliver it", async () => {
  const need = { type: "capacity-need", target: { eens: 8760 } };
  // EENS is 876 h times the 30 MW that are short, less the firm MW in the pocket.
  expectTight((await run(POCKET, { ...need, at: "T" })).firmCapacity, 20);
  expectTight((await run(POCKET, need)).firmCapacity, 25);
  expect(await errorsOf(POCKET, { ...need, at: "N" })).toMatchObject([
    { message: expect.stringMatching(/^No firm capacity meets this target.*another bus/) },
  ]);
});

test("ELCC shares the added load as the peaks are", async () => {
  // Without it 30 MW are always short. With it, x MW more in the pocket leave 0.1 (30 + x) + 0.9 (x − 10).
  const { elcc, efc } = await run(POCKET, { type: "capacity-credit", of: ["Near"] });
  expectTight(elcc, 36 / 0.8);
  expectTight(efc, 27);
});

test("sampled states are shared, so a marginal credit on a network is narrow, and the credits cover", async () => {
  const outputs = range(24).map((hour) => Math.max(Math.sin(hour / 3), 0));
  const lines = range(3).map((i) => ({
    id: `L${i}`,
    from: "N",
    to: "T",
    reactance: 0.1,
    rating: 30,
    forcedOutageRate: 0.05,
  }));
  const sizes = range(5, 25);
  const generators = [unit("Far", 200, 0, "N"), unit("Sun", 40, 0), ...sizes.map((mw) => unit(`G${mw}`, mw, 0.1))];
  const study = {
    case: { buses: [{ id: "N" }, { id: "T", load: 350 }], generators, branches: lines },
    load: { profile: "load.csv" },
    outputs: "sun.csv",
  };
  // The lines act as three units of 30 MW.
  let chances = [1];
  for (const [size, down] of [...sizes.map((mw) => [mw, 0.1]), ...lines.map(() => [30, 0.05])])
    chances = range(chances.length + size).map(
      (mw) => down * (chances[mw] ?? 0) + (1 - down) * (chances[mw - size] ?? 0),
    );
  const eens = (sun, firm) =>
    sum(LEVELS, (level, hour) =>
      sum(chances, (chance, mw) => chance * Math.max(350 * level - sun * outputs[hour] - firm - mw, 0)),
    );
  const marginal = (eens(40, 0) - eens(40.4, 0)) / (eens(40, 0) - eens(40, 0.4));
  const [elcc, efc] = [rootOf((load) => eens(40, -load) - eens(0, 0)), rootOf((firm) => eens(40, 0) - eens(0, firm))];

  const hits = [];
  for (const seed of range(Number(process.env.PROPERTY_RUNS ?? 2))) {
    const options = { type: "capacity-credit", of: ["Sun"], tolerance: 0.1, seed };
    const result = await run(study, options, { ...FILES, "sun.csv": csv({ Sun: outputs }) });
    expect([result.method, result.efc.basis]).toEqual(["states", "confidence"]);
    expect(result.marginal.upper - result.marginal.lower).toBeLessThan(0.2 * marginal);
    hits.push(covers(result.elcc, elcc), covers(result.efc, efc), covers(result.marginal, marginal));
  }
  expect(sum(hits) / hits.length).toBeGreaterThan(0.8);
});

test("a credit that means nothing is refused, with the cause", async () => {
  expect(await errorsOf(POCKET, { type: "capacity-credit", of: ["L"] })).toMatchObject([
    { message: expect.stringContaining('"L" is not a generator or a store') },
  ]);
  expect(await errorsOf(POCKET, { type: "capacity-credit", of: ["Near"], network: false })).toMatchObject([
    { message: expect.stringContaining("No load is lost even without") },
  ]);
});
