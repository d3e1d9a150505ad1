import { describe, expect, test } from "vitest";
import { runStudy } from "../../server/src/study/run-study";
import { render } from "../../server/src/views/render";
import { example, expectDiagnostics, reportOf, resultsOf } from "../support/study";

const textOf = (report) => render(report, "text").replaceAll(/\s+/g, " ");
const messagesOf = async (grid) =>
  (await reportOf({ case: grid, analyses: { a: { type: "state", network: "ac" } } })).diagnostics.map(
    ({ severity, message }) => `${severity}: ${message}`,
  );

/** The cable's charging is too much for the plant alone, so the town has no solution while its condenser is out. */
const CABLE = {
  buses: [{ id: "plant" }, { id: "town", load: 10, reactiveLoad: 1 }],
  generators: [
    { id: "G", bus: "plant", capacity: 50, reactive: [-5, 20] },
    { id: "SC", bus: "town", capacity: 0, reactive: [-40, 40], mttf: 90, repairTime: 10 },
  ],
  branches: [{ id: "L", from: "plant", to: "town", reactance: 0.1, resistance: 0.01, charging: 0.3 }],
};

describe("the RBTS", async () => {
  const report = await runStudy(example("rbts-ac.study.yaml"));
  const { corridor, cuts, peak } = Object.fromEntries(report.analyses.map(({ name, result }) => [name, result]));

  // The figures are from an independent interior-point method, which was checked against MATPOWER and Ipopt.
  test("a state gives its shedding, and says which limits bind", () => {
    expect(corridor).toMatchObject({ shed: expect.closeTo(10.7955, 3), shedInDc: 0, unsolved: [] });
    expect(corridor.voltages).toMatchObject({ 1: 1.05, 6: 0.97 });
    const [frame] = report.analyses[0].view.sections.find(({ kind }) => kind === "diagram").frames;
    expect(frame).toMatchObject({ buses: { values: { 1: 0, 6: 100 } }, state: { shed: corridor.buses } });
    expect(corridor.binding).toContainEqual({ id: "6", limit: "low-voltage", price: expect.any(Number) });
    expect(textOf(report)).toMatch(
      /What limits the supply is the rating of L6, the least voltage at bus.*DC sheds nothing/,
    );
  });

  test("cut sets are set beside DC's, with those that only AC finds", () => {
    const singles = cuts.cutSets.filter(({ members }) => members.length === 1).flatMap(({ members }) => members);
    expect(singles.sort()).toEqual(["L1", "L5", "L6", "L9"]);
    const table = report.analyses[1].view.sections.find(({ title }) => title === "Cut sets that only AC finds");
    const only = table.rows.map(([out]) => out.map(({ id }) => id).join());
    expect(only).toEqual(expect.arrayContaining(["L1", "L5", "L6", "G1,G3"]));
    expect(only).not.toContain("L9");
  });

  test("an index holds the reference's, and says that it rests on a local optimum", () => {
    const { lower, upper, assumes, ceiling } = peak.system.lolp;
    expect([lower < 0.015927, upper > 0.015908, ceiling >= upper]).toEqual([true, true, true]);
    expect(assumes).toContain("local optimum");
    expect(textOf(report)).toMatch(/LOLP is 0\.0159.* in AC, and 0\.0097.* in DC/);
  });
});

describe("a state without a solution", () => {
  const run = (options, study = {}) =>
    reportOf({ case: CABLE, ...study, analyses: { a: { network: "ac", ...options } } });
  const vary = { failureRate: { fuzzy: [0.9, 1, 1.1] } };
  // The condenser's mean unavailability over 24 hours from up.
  const overADay = 0.1 * (1 + (9 / 24) * Math.expm1(-24 / 9));

  test("names its buses", async () => {
    const report = await run({ type: "state", out: ["SC"] });
    expect(report.analyses[0].result).toMatchObject({ shed: 10, unsolved: ["plant", "town"], voltages: { town: 0 } });
    expect(textOf(report)).toContain("No dispatch was found that holds the voltages of buses plant and town");
  });

  test.each([{ type: "cut-sets" }, { type: "fuzzy-cut-sets", vary }])("is listed by $type", async (options) => {
    const report = await run(options);
    expect(report.analyses[0].result.unsolved).toEqual([{ members: ["SC"] }]);
    expect(textOf(report)).toContain("AC finds no solution in 1 set");
  });

  test.each([
    [{ type: "adequacy", method: "enumeration" }, 0.1],
    [{ type: "adequacy", method: "sequential", tolerance: 0.05 }, 0.1],
    [{ type: "fuzzy-adequacy", vary }, 0.1],
    [{ type: "uncertainty", samples: 100, vary: { failureRate: { triangular: [0.5, 1, 1.5] } } }, 0.1],
    [{ type: "short-term", hours: 24 }, overADay],
    [{ type: "short-term", hours: 24, method: "sequential", tolerance: 0.05 }, overADay],
    [{ type: "short-term", hours: 24, method: "importance", tolerance: 0.05 }, overADay],
  ])("has its probability from %j", async (options, probability) => {
    const report = await run(options);
    const { value, lower, upper } = report.analyses[0].result.unsolved;
    expect(Math.abs(value - probability)).toBeLessThan(upper - lower + 1e-9);
    expect(upper - lower).toBeLessThan(0.15 * probability);
    expect(textOf(report)).toContain("AC finds no solution");
  });

  test("is found at light load, where the peak is safe", async () => {
    const grid = { ...CABLE, buses: [{ id: "plant" }, { id: "town", load: 40, reactiveLoad: 30 }] };
    const study = { case: grid, load: { profile: "load.csv" } };
    const adequacy = { type: "adequacy", network: "ac" };
    const { listed, simulated } = await resultsOf(
      { ...study, analyses: { listed: adequacy, simulated: { ...adequacy, method: "sequential", tolerance: 0.1 } } },
      { "load.csv": `hour,load\n${Array.from({ length: 48 }, (_, i) => `${i},${i % 4 ? 1 : 0.2}`).join("\n")}` },
    );
    expect(listed.system.lolp.value).toBeCloseTo(0.1 / 4, 9);
    expect(simulated.system.lolp.value).toBeCloseTo(0.1 / 4, 2);
  });
});

test("an investment is judged in AC too", async () => {
  const reactor = { cost: 1, setBuses: { town: { shunt: -30 } } };
  const { a } = await resultsOf({
    case: CABLE,
    analyses: {
      a: { type: "fuzzy-adequacy", network: "ac", vary: { load: { fuzzy: [0.9, 1, 1.1] } }, investments: { reactor } },
    },
  });
  expect([a.exposure, a.investments.reactor.exposure]).toEqual([expect.closeTo(0.1, 6), 0]);
});

test("a state and cut sets can leave the network out", async () => {
  const { state, cuts } = await resultsOf({
    case: "rbts.case.yaml",
    analyses: {
      state: { type: "state", network: false, out: ["L9", "G1", "G2"] },
      cuts: { type: "cut-sets", network: false },
    },
  });
  expect(state).toMatchObject({ shed: 25, flows: {} });
  expect(cuts.cutSets.flatMap(({ members }) => members).filter((id) => id.startsWith("L"))).toEqual([]);
});

describe("bad input", () => {
  test("a case without reactive data, and a branch without impedance", () => {
    expectDiagnostics(
      "bad.study.yaml",
      `gridrel: 1
case:
  buses: [{ id: 1 }, { id: 2, load: 5 }]
  generators: [{ id: G, bus: 1, capacity: 9 }]
  branches: [{ id: L, from: 1, to: 2, reactance: 0 }]
#                                                ^ error: Branch "L" has no impedance
analyses:
  a: { type: state, network: ac }
#                            ^^ error: AC needs reactive data`,
    );
  });

  test("units without a reactive range", async () => {
    const messages = await messagesOf({ ...CABLE, generators: [{ id: "G", bus: "plant", capacity: 50 }] });
    expect(messages).toContainEqual(expect.stringContaining('warning: No unit has a "reactive" range'));
    expect(messages).toContainEqual(expect.stringContaining("no dispatch was found that holds the voltages"));
  });

  test("an intact system that sheds to hold a voltage", async () => {
    const weak = { ...CABLE, generators: CABLE.generators.slice(0, 1) };
    weak.branches = [{ ...CABLE.branches[0], reactance: 6, charging: 0 }];
    expect(await messagesOf(weak)).toEqual([
      expect.stringContaining('cannot otherwise hold the voltage at bus "town"'),
    ]);
  });
});
