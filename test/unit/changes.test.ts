// Two units, out 0.1 and 0.2 of the time, either of which can carry the 50 MW: LOLP is 0.02.
import { describe, expect, test } from "vitest";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { render } from "../../server/src/views/render";
import { at, CASE, MATPOWER } from "../support/editor";
import { expectDiagnostics, reportOf, resultsOf } from "../support/study";

const FILES = {
  "a.case.yaml": CASE,
  "n.m": MATPOWER,
  "o.csv": "id,mttf,repairTime\nG1,900,100\nL1,990,10",
  "sun.csv": "factor\n1\n0",
};
const IMPORTED = { case: "n.m", outages: { table: "o.csv" } };
const analyses = { peak: { type: "adequacy" } };
const UNIT = { id: "G3", bus: 2, capacity: 50, forcedOutageRate: 0.5 };

const lolpOf = async (changes: object, more = {}) =>
  (await resultsOf({ case: "a.case.yaml", changes, analyses, ...more }, FILES)).peak.system.lolp.value;

describe("changes", () => {
  test.each([
    ["nothing", {}, 0.02],
    ["a unit added", { add: { generators: [UNIT] } }, 0.01],
    ["a unit removed", { remove: ["G2"] }, 0.1],
    ["a unit replaced", { remove: ["G2"], add: { generators: [{ ...UNIT, id: "G2" }] } }, 0.05],
    ["a capacity", { set: { G1: { capacity: 40 } } }, 0.2],
    ["a rating", { set: { L1: { rating: "40000 kW" } } }, 1],
    ["a load", { setBuses: { 2: { load: 70 } } }, 0.28],
    ["a rate, beside the case's repair data", { set: { G1: { failureRate: 30 } } }, 0.05],
    ["a rate given in another way", { set: { G1: { mttf: 292 } } }, 0.05],
    ["a forced outage rate", { set: { G1: { forcedOutageRate: 0.5 } } }, 0.1],
    ["a forced outage rate, beside a repair time", { set: { G1: { forcedOutageRate: 0.4, repairTime: 9 } } }, 0.08],
    ["an added unit's values", { add: { generators: [UNIT] }, set: { G3: { forcedOutageRate: 0.1 } } }, 0.002],
    ["a unit with a profile", { add: { generators: [{ id: "S", bus: 2, capacity: 50, profile: "sun.csv" }] } }, 0.01],
  ])("%s", async (_, changes, lolp) => {
    expect(await lolpOf(changes)).toBeCloseTo(lolp, 9);
  });

  test("work with an imported case and its outage table", async () => {
    expect(await lolpOf({ set: { G1: { mttf: 400 } } }, IMPORTED)).toBeCloseTo(1 - 0.8 * 0.99, 9);
    const changes = { remove: ["G1"], add: { generators: [{ ...UNIT, forcedOutageRate: 0.3 }] } };
    expect((await reportOf({ ...IMPORTED, changes, analyses }, FILES)).diagnostics).toEqual([]);
    expect(await lolpOf(changes, IMPORTED)).toBeCloseTo(0.3, 9);
  });

  test("give an investment the result that they give a study", async () => {
    const changes = { set: { G1: { failureRate: 30 } }, setBuses: { 2: { load: 70 } } };
    const plans = { type: "fuzzy-adequacy", investments: { plan: { cost: 1, ...changes } } };
    const results = await resultsOf({ case: "a.case.yaml", analyses: { plans } }, FILES);
    expect(results.plans.investments.plan.system.lolp.centroid).toBeCloseTo(1 - 0.75 * 0.8, 6);
    expect(await lolpOf(changes)).toBeCloseTo(1 - 0.75 * 0.8, 9);
  });

  test("are described in plain sentences", () => {
    const changes = {
      remove: ["G1"],
      add: { generators: [UNIT] },
      set: { L1: { rating: 150, repairTime: "2 d" } },
      setBuses: { 2: { load: { fuzzy: [40, 50, 60] } } },
    };
    const files = { ...FILES, "s.study.json": JSON.stringify({ gridrel: 1, ...IMPORTED, changes, analyses }) };
    const sources = new Sources(new Map(Object.entries(files).map(([name, text]) => [at(name), text])));
    expect(sources.open(at("s.study.json"), loadStudy).value.changes).toEqual([
      "Removed generator G1 (60 MW at bus 1).",
      "Added generator G3 (50 MW at bus 2).",
      "Changed the load of bus 2 from 50 MW to fuzzy [40, 50, 50, 60] MW.",
      "Changed the repairTime of branch L1 from 10 h to 48 h.",
      "Changed the rating of branch L1 from 100 MW to 150 MW.",
    ]);
  });
});

describe("faults in changes are marked where they are written", () => {
  const expectIn = (marked: string, files = {}) =>
    expectDiagnostics("s.study.yaml", `gridrel: 1\ncase: a.case.yaml\n${marked}`, { ...FILES, ...files });
  const PEAK = "\nanalyses: { peak: { type: adequacy } }";

  test("ids, and keys of another kind of component", () =>
    expectIn(`changes:
  remove: [G7, G2]
#          ^^ error: Unknown component "G7"
  set:
    G1: { rating: 5 }
#         ^^^^^^ error: "G1" is a generator, which has no "rating"
    G2: { capacity: 5 }
#   ^^ error: also under "remove"
  setBuses: { 9: { load: 5 } }
#             ^ error: Unknown bus "9"${PEAK}`));

  test("what does not fit the case", () =>
    expectIn(`changes:
  add:
    generators: [{ id: G1, bus: 2, capacity: 5 }]
#                      ^^ error: already in use
  set:
    L1: { to: 3, failureRate: 1 }
#             ^ error: Unknown bus "3"
#                ^^^^^^^^^^^ error: needs repair data${PEAK}`));

  test("a bus that is cut off", async () => {
    const { diagnostics } = await reportOf(`gridrel: 1\ncase: a.case.yaml\nchanges: { remove: [L1] }${PEAK}`, FILES);
    expect(diagnostics[0]).toMatchObject({ start: { line: 3 }, message: expect.stringContaining('"2" is cut off') });
  });

  test("a load that a profile in MW overrules", () =>
    expectIn(
      `load: { profile: p.csv }
changes: { setBuses: { 2: { load: 70 } } }
#                                 ^^ warning: does not change the total load${PEAK}`,
      { "p.csv": "hour,load (MW)\n1,40\n2,50" },
    ));

  test("a removed component that the study still names", () =>
    expectIn(`changes: { remove: [G2] }
analyses: { loss: { type: state, out: [G2] } }
#                                      ^^ error: removed under "changes"`));
});

test("placeholder data are named in the JSON until the mark is taken off", async () => {
  const study = (placeholder) => ({ case: "n.m", outages: { table: "o.csv", placeholder }, analyses });
  expect(render(await reportOf(study(true), FILES), "json")).toContain("placeholder data");
  expect(render(await reportOf(study(false), FILES), "json")).not.toContain("placeholder data");
});
