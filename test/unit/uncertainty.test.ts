import { readFileSync } from "node:fs";
import { range, sum } from "d3-array";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { quantileFunctionOf } from "../../server/src/engine/uncertainty/distributions";
import { permutationOf } from "../../server/src/engine/uncertainty/hypercube";
import { summaryOf } from "../../server/src/engine/uncertainty/summary";
import { bruteForce } from "../support/brute-force";
import { cases, RELIEVED_BY_AN_OUTAGE } from "../support/networks";
import { example, expectDiagnostics, reportOf, resultsOf, systemFrom } from "../support/study";

const INDICES = ["lolp", "lolf", "eens"];
const WIDE = { uniform: [0.5, 1.5] };
const VARY = { failureRate: WIDE, repairTime: WIDE };

const studyOf = (study, options) => ({
  ...study,
  analyses: { it: { type: "uncertainty", samples: 2000, ...options } },
});
const uncertaintyOf = async (study, options = {}, files = {}) => (await resultsOf(studyOf(study, options), files)).it;
const expectNear = (got, wanted, share, plus = 1e-12) =>
  expect(Math.abs(got - wanted)).toBeLessThanOrEqual(share * Math.abs(wanted) + plus);

/** One bus of 50 MW, which any one of the units can serve. */
const plant = (...units) => ({
  case: {
    buses: [{ id: 1, load: 50 }],
    generators: units.map((data, i) => ({ id: `G${i}`, bus: 1, capacity: 60, ...data })),
  },
});
const UNIT = { failureRate: 10, repairRate: 90 };

/** A site's indices from one LP for each state, with factors on each outage's two rates. */
async function trueIndices(system, factorOn, site = 0) {
  const outages = system.outages.map((outage) => {
    const failureRate = outage.failureRate * factorOn(outage.id, "failureRate");
    const repairRate = outage.repairRate * factorOn(outage.id, "repairRate");
    const unavailability = failureRate && failureRate / (failureRate + repairRate);
    return { ...outage, failureRate, repairRate, unavailability };
  });
  const { lolp, epns, perYear } = await bruteForce({ ...system, outages });
  const { hours } = system.period;
  return { lolp: lolp[site], eens: epns[site] * hours, lolf: (perYear[site] * hours) / 8760 };
}

async function expectFiniteDifferences(study, files = {}) {
  const system = systemFrom(study, files);
  const failing = system.outages.filter(({ unavailability }) => unavailability > 0);
  fc.pre(failing.length > 0);
  const chosen = [...new Set([failing[0], failing.at(-1)])];
  const options = {
    vary: VARY,
    samples: 100,
    tolerance: 1e-9,
    sweep: [1.3],
    secondDerivatives: chosen.map(({ id }) => id),
  };
  const result = await uncertaintyOf(study, options, files);
  const STEP = 1e-3;
  const sizeOf = ({ component, parameter }) => failing.find(({ id }) => id === component)[parameter];
  const moved = (...moves) =>
    trueIndices(system, (id, rate) => {
      const own = moves.filter(([{ component, parameter }]) => component === id && parameter === rate);
      return 1 + STEP * sum(own, ([, sign]) => sign);
    });
  const centre = await moved();
  const slack = (index) => 1e-7 * (centre[index] + 1);

  for (const { id } of failing) {
    for (const [parameter, key] of Object.entries({ failureRate: "perFailureRate", repairRate: "perRepairRate" })) {
      const rate = { component: id, parameter };
      const [up, down] = [await moved([rate, 1]), await moved([rate, -1])];
      for (const index of INDICES) {
        const difference = (up[index] - down[index]) / (2 * STEP);
        expectNear(result.derivatives[id][index][key] * sizeOf(rate), difference, 1e-4, slack(index));
      }
    }
  }
  for (const { first, second, ...found } of result.secondDerivatives) {
    const corners = [];
    for (const a of [1, -1]) for (const b of [1, -1]) corners.push([a * b, await moved([first, a], [second, b])]);
    for (const index of INDICES) {
      const difference = sum(corners, ([sign, indices]) => sign * indices[index]) / (4 * STEP ** 2);
      expectNear(found[index] * sizeOf(first) * sizeOf(second), difference, 1e-4, slack(index));
    }
  }

  // Along the line to the sweep's point, the expansions are the series of one variable.
  const along = (t) => trueIndices(system, (_, rate) => 1 + t * (rate === "failureRate" ? 0.3 : 1 / 1.3 - 1));
  const [end, ahead, behind] = [await along(1), await along(STEP), await along(-STEP)];
  const [{ linear, quadratic, exact }] = result.sweep;
  for (const index of INDICES) {
    const [first, second] = [ahead[index] - behind[index], ahead[index] + behind[index] - 2 * centre[index]];
    expectNear(exact[index], end[index], 1e-6, slack(index));
    expectNear(linear[index] - centre[index], first / (2 * STEP), 1e-4, slack(index));
    expectNear(quadratic[index] - linear[index], second / (2 * STEP ** 2), 1e-4, slack(index));
  }
}

describe("derivatives and expansions agree with finite differences of one LP for each state", () => {
  test("on random networks", () =>
    fc.assert(
      fc.asyncProperty(cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 1, odd: true }), (grid) =>
        expectFiniteDifferences({ case: grid }),
      ),
      { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 8) },
    ));

  test("where a repair starts the loss of load", () => expectFiniteDifferences({ case: RELIEVED_BY_AN_OUTAGE }));

  test("with a derating and a load profile", () =>
    expectFiniteDifferences(
      {
        ...plant({ ...UNIT, derated: { capacity: 20, failureRate: 30, repairRate: 200 } }, UNIT),
        load: { profile: "p.csv" },
      },
      { "p.csv": "hour,load\n1,0.3\n2,1\n3,1.5" },
    ));
});

describe("distributions", () => {
  test("one unit's LOLP has its closed form, and so has the chance of missing a target", async () => {
    const study = studyOf(plant({ ...UNIT, failureRate: { uniform: [5, 15] } }), {
      targets: { lolp: 12 / 102, lole: 8760, epns: 1 },
    });
    const [{ result, verdicts }] = (await reportOf(study)).analyses;
    const { exact, linear, missing } = result;
    expectNear(exact.lolp.mean, 1 - 9 * Math.log(105 / 95), 1e-6);
    expectNear(exact.lolp.quantiles[0.9], 14 / 104, 1e-3);
    expectNear(linear.lolp.sd, (0.009 * 10) / Math.sqrt(12), 1e-3);
    expectNear(missing.lolp.value, 0.3, 1e-9);
    expect(verdicts.map(({ outcome }) => outcome)).toEqual(["unsure", "met", "missed"]);
  });

  test("each bus's draws are those of brute force", async () => {
    const unit = { capacity: 40, ...UNIT };
    const study = {
      case: {
        buses: [
          { id: "a", load: 30, cost: 1 },
          { id: "b", load: 30, cost: 2 },
        ],
        generators: [
          { id: "G", bus: "a", ...unit },
          { id: "H", bus: "a", ...unit },
        ],
        branches: [{ id: "L", from: "a", to: "b", reactance: 0.1, failureRate: 3, repairTime: 20 }],
      },
    };
    const { buses } = await uncertaintyOf(study, {
      groups: { all: { members: ["G", "H", "L"], failureRate: { uniform: [1, 2] } } },
      tolerance: 1e-6,
    });
    for (const [bus, id] of ["a", "b"].entries()) {
      const median = await trueIndices(systemFrom(study), (_, rate) => (rate === "failureRate" ? 1.5 : 1), bus + 1);
      for (const index of INDICES) expectNear(buses[id].exact[index].quantiles[0.5], median[index], 1e-6);
    }
  });

  test("a shared factor spreads an index more than independent ones, and its members split its share", async () => {
    const narrow = { failureRate: { uniform: [0.99, 1.01] } };
    const apart = await uncertaintyOf(plant(UNIT, UNIT), { vary: narrow });
    const shared = await uncertaintyOf(plant(UNIT, UNIT), { groups: { twins: { members: ["G0", "G1"], ...narrow } } });
    expectNear(shared.exact.lolp.sd / apart.exact.lolp.sd, Math.SQRT2, 0.04);
    expect(shared.shares.map(({ lolp }) => lolp)).toEqual([expect.closeTo(0.5), expect.closeTo(0.5)]);
    expect(shared.swings).toMatchObject([{ group: "twins", lolp: { share: 1 } }]);
  });

  test("shares go with the square of each parameter's spread and slope", async () => {
    const data = { failureRate: { normal: [10, 0.2] }, repairRate: { normal: [90, 0.9] } };
    const { shares } = await uncertaintyOf(plant(data));
    // LOLF is 1 / (1/10 + 1/90), whose relative slopes are 0.9 and 0.1.
    const lolf = (0.9 * 0.02) ** 2 / ((0.9 * 0.02) ** 2 + (0.1 * 0.01) ** 2);
    expect(shares[0]).toEqual({
      component: "G0",
      parameter: "failureRate",
      lolp: expect.closeTo(0.8),
      eens: expect.closeTo(0.8),
      lolf: expect.closeTo(lolf, 4),
    });
  });

  test("a forced outage rate gives the probabilities that rates give, and no frequencies", async () => {
    const timed = await uncertaintyOf(plant(UNIT), { vary: VARY });
    const untimed = await uncertaintyOf(plant({ forcedOutageRate: 0.1 }), { vary: VARY });
    for (const method of ["linear", "quadratic", "exact"])
      expectNear(untimed[method].eens.sd, timed[method].eens.sd, 1e-9);
    expect(untimed.exact.lolf).toBeUndefined();
    expectNear(untimed.derivatives.G0.lolp.perForcedOutageRate, 1, 1e-9);
  });

  test("a common cause's rate is drawn like any other", async () => {
    const flood = { id: "flood", members: ["G0", "G1"], ...UNIT, failureRate: { uniform: [5, 15] }, probability: 0.5 };
    const { exact } = await uncertaintyOf({ ...plant({}, {}), commonCauses: [flood] });
    expectNear(exact.lolp.mean, 0.25 * (1 - 9 * Math.log(105 / 95)), 1e-6);
    expectNear(exact.lolf.quantiles[0.5], 0.25 * 9, 1e-6);
  });

  test("a distribution whose peak is at zero is still drawn", async () => {
    const { exact } = await uncertaintyOf(plant({ forcedOutageRate: { triangular: [0, 0, 0.3] } }));
    expectNear(exact.lolp.mean, 0.1, 1e-3);
  });

  test.each([
    [{ triangular: [1, 2, 6] }, 3],
    [{ lognormal: [0, 0.5] }, Math.exp(0.125)],
    [{ gamma: [4, 0.5] }, 2],
    [{ records: { failures: 3, years: 7 } }, 0.5],
    [{ normal: [0, 1] }, Math.sqrt(2 / Math.PI)],
  ])("%j has its mean", (distribution, mean) => {
    const quantile = quantileFunctionOf(distribution);
    expectNear(sum(range(2000), (i) => quantile((i + 0.5) / 2000)) / 2000, mean, 1e-3);
  });

  test("the kernel density of a normal sample is normal, widened by Silverman's bandwidth", () => {
    const quantile = quantileFunctionOf({ normal: [10, 1] });
    const sample = Float64Array.from(range(4000), (i) => quantile((i + 0.5) / 4000));
    const variance = 1 + (0.9 * 4000 ** -0.2) ** 2;
    for (const { value, density } of summaryOf(sample, 21).density) {
      expectNear(density, Math.exp(-((value - 10) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance), 0, 3e-4);
    }
  });

  test.each([1, 2, 100, 1025])("a hypercube of %i draws visits every stratum once", (size) => {
    const order = permutationOf(size, stream(size));
    expect(
      range(size)
        .map(order)
        .sort((a, b) => a - b),
    ).toEqual(range(size));
  });
});

describe("on the test systems", () => {
  test("the RBTS gives Zhao's Table I, and warns where an expansion fails", async () => {
    const factor = { triangular: [0.5, 1, 1.5] };
    const options = { vary: { failureRate: factor, repairTime: factor }, sweep: [0.75, 1, 1.25] };
    const { analyses, diagnostics } = await reportOf(studyOf({ case: "rbts.case.yaml" }, options));
    const printed = { linear: [960.7, 242.6], quadratic: [1070.2, 201.6], exact: [1051.2, 228.7] };
    for (const [method, [mean, sd]] of Object.entries(printed)) {
      expectNear(analyses[0].result[method].eens.mean, mean, 0.01);
      expectNear(analyses[0].result[method].eens.sd, sd, 0.06);
    }
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining("0.75, the linear expansion makes LOLP and EENS negative"),
      expect.stringContaining("1.25, the linear expansion is off by 21 % on EENS"),
    ]);
  });

  test("more states are drawn when the weights are uneven, and the error from them is honest", async () => {
    const grid = parse(readFileSync(example("rts79.case.yaml"), "utf8"));
    const lines = { members: grid.branches.map(({ id }) => id), failureRate: { uniform: [1, 101] } };
    const wide = await uncertaintyOf({ case: "rts79.case.yaml" }, { groups: { lines }, samples: 100 });
    expect(wide.states).toBeGreaterThan(wide.firstStates);
    expect(wide.relativeStateError.lolp).toBeLessThan(0.02);

    // The 90 % point of the factor is 90.6, among 100 strata.
    const branches = grid.branches.map((branch) => ({ ...branch, failureRate: 90.6 * branch.failureRate }));
    const { it } = await resultsOf({
      case: { ...grid, branches },
      analyses: { it: { type: "adequacy", tolerance: 0.02 } },
    });
    const { value, upper } = it.system.lolp;
    expectNear(wide.exact.lolp.quantiles[0.9], value, 0, wide.stateError.lolp + upper - value);
  });

  test("a cancel during the draws keeps those made", async () => {
    const stop = new AbortController();
    const onProgress = (_, share) => share < 1 && share > 0.1 && stop.abort();
    const { analyses, diagnostics } = await reportOf(
      studyOf(plant(UNIT), { vary: VARY }),
      {},
      { signal: stop.signal, onProgress },
    );
    expect(analyses[0].result.samples).toBeLessThan(500);
    expect(diagnostics[0].message).toContain("of 2,000 draws");
  });
});

test("bad input is marked on its token", () =>
  expectDiagnostics(
    "bad.study.yaml",
    `gridrel: 1
case:
  buses: [{ id: 1, load: 50 }]
  generators:
    - { id: A, bus: 1, capacity: 60, forcedOutageRate: 0.1 }
    - { id: B, bus: 1, capacity: 60 }
analyses:
  nothing:
    type: uncertainty
#         ^^^^^^^^^^^ error: Nothing is uncertain
  flat:
    type: uncertainty
    vary: { failureRate: { uniform: [2, 2] } }
#   ^^^^ error: Nothing is uncertain
  cut:
    type: uncertainty
    vary: { failureRate: { normal: [1, 1] } }
#                          ^^^^^^ warning: below zero with a probability of 16 %
    groups:
      idle: { members: [B], repairTime: 2 }
#                       ^ warning: B never fails
      empty: { members: [A] }
#     ^^^^^ error: This group has no factor
    secondDerivatives: [A]
#                       ^ error: A has no failure and repair rates
    targets: { lolf: 1, dailyLole: 1 }
#              ^^^^ error: LOLF needs the duration
#                       ^^^^^^^^^ error: Daily LOLE needs an hourly load profile
`,
  ));

test("a fuzzy factor is sent to the analysis that treats it", async () => {
  const { diagnostics } = await reportOf(studyOf(plant(UNIT), { vary: { repairTime: { fuzzy: [0.5, 1, 2] } } }));
  expect(diagnostics).toMatchObject([{ severity: "error", message: expect.stringContaining('"fuzzy-adequacy"') }]);
});

test.each([
  ["cannot be mixed", plant({ ...UNIT, failureRate: { fuzzy: [5, 10, 15] } })],
  ["fuzzy data of G0 is held", plant({ ...UNIT, repairRate: { fuzzy: [80, 90, 99] } })],
  ["outage data of G0 can fall below zero", plant({ ...UNIT, repairRate: { normal: [90, 40] } })],
  ["uncertain load at bus 1", { case: { ...plant(UNIT).case, buses: [{ id: 1, load: { normal: [50, 2] } }] } }],
  [
    "hide the risk from the weather",
    { case: "rbts.case.yaml", weather: { normalDuration: 200, adverseDuration: 2, adverseShare: 0.4 } },
  ],
])("what is not treated is named: %s", async (message, study) => {
  const { diagnostics } = await reportOf(studyOf(study, { vary: { failureRate: WIDE } }));
  expect(diagnostics.map((diagnostic) => diagnostic.message)).toEqual([expect.stringContaining(message)]);
});
