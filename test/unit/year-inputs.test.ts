// Stores, maintenance, hourly tables by component and by area, and weather years: from text to the study.
import { describe, expect, it } from "vitest";
import { definition } from "../../server/src/editor/definition";
import { hover } from "../../server/src/editor/hover";
import { fileOf } from "../../server/src/editor/locations";
import { rename } from "../../server/src/editor/rename";
import { writeCase } from "../../server/src/formats/write-case";
import { applyEdits, at, fixture } from "../support/editor";
import { caseOf, plain, studyIn } from "../support/imports";
import { expectDiagnostics, reportOf } from "../support/study";

const STORE = { id: "B", bus: "S1", capacity: 10, energy: 40 };
const GRID = {
  buses: [
    { id: "N", load: 40, area: "North" },
    { id: "S1", load: 20, area: "South" },
    { id: "S2", load: 60, area: "South" },
  ],
  generators: [
    { id: "G", bus: "N", capacity: 150, mttf: 900, repairTime: 100 },
    { id: "W", bus: "S1", capacity: 50 },
  ],
  storage: [STORE],
  branches: [
    { id: "L1", from: "N", to: "S1", reactance: 0.1 },
    { id: "L2", from: "S1", to: "S2", reactance: 0.1 },
  ],
};
const open = (study, files = {}) => studyIn({ case: GRID, ...study }, files);

describe("stores", () => {
  it("are added, set and removed, and take outage data from a table", () => {
    const changes = {
      add: { storage: [{ id: "P", bus: "N", capacity: "0.1 GW", energy: "1 GWh", efficiency: "75 %" }] },
      set: { P: { maintenance: [{ start: "8 wk", duration: "2 d" }] } },
      remove: ["B"],
    };
    const { study } = open({ changes, outages: { table: "o.csv" } }, { "o.csv": "id,FOR,MTTR\nP,0.2,24\nB,0.1,5" });
    expect(study.case.storage).toEqual([
      {
        ...{ id: "P", bus: "N", capacity: 100, energy: 1000, efficiency: 0.75 },
        ...{ failureRate: 365 / 4, repairTime: 24, maintenance: [{ start: 1344, duration: 48 }] },
      },
    ]);
  });

  it("are written with the rest of a case", () => {
    const link = { id: "DC", from: "N", to: "S2", controllable: true, rating: 5, reverseRating: 2 };
    const grid = { ...GRID, storage: [{ ...STORE, maintenance: [{ start: 1, duration: 2 }] }] };
    grid.branches = [...grid.branches, link] as never;
    expect(caseOf("a.case.yaml", { "a.case.yaml": writeCase(grid) })).toMatchObject(grid);
  });

  it("have their faults marked", () => {
    const withStores = (lines: string) =>
      expectDiagnostics("a.case.yaml", `gridrel: 1\nbuses: [{ id: 1 }, { id: 2 }]\n${lines}`);
    withStores(`storage:
  - { id: A, bus: 1, capacity: 5, energy: 20, efficiency: 1.2 }
#                                                         ^^^ error: at most 1, not 1.2. Give the energy that comes out
  - { id: B, bus: 1, capacity: 5, energy: 20, efficiency: 85 }
#                                                         ^^ error: write 85 %
  - { id: C, bus: 1, capacity: 5, energy: 20, hours: 4 }
#                                             ^^^^^ error: Multiply the hours by the capacity
  - { id: D, bus: 1, capacity: 5, energy: 20, rte: 0.9 }
#                                             ^^^ error: Did you mean "efficiency"?
  - { id: E, bus: 1, capacity: 5, energy: 20, maintenance: [{ start: 2024-03-01, duration: 5 }] }
#                                                                    ^^^^^^^^^^ error: is a date`);
    withStores(`generators: [{ id: A, bus: 1, capacity: 5 }]
storage:
  - { id: A, bus: 3, capacity: 50, energy: 4 }
#         ^ error: already in use
#                 ^ error: Unknown bus
#                                          ^ warning: If it is in hours
branches:
  - { id: L, from: 1, to: 2, reactance: 1, reverseRating: 5 }
#                                          ^^^^^^^^^^^^^ error: An AC branch has one rating`);
  });
});

describe("tables by component", () => {
  it("give outputs as factors, inflows in MW, and factors of any size on failure rates", () => {
    const files = {
      "a.csv": "hour,W (MW),B (kW),Total (MW)\n1,25,2000,27\n2,50,0,50",
      "b.csv": "G (%)\n100\n90",
      "f.csv": "G\n1\n40",
    };
    const { study, messages } = open({ outputs: ["a.csv", "b.csv"], failureFactors: "f.csv" }, files);
    expect(messages).toEqual([]);
    expect([study.outputs, study.inflows, study.failureFactors].map(plain)).toEqual([
      { W: [0.5, 1], G: [1, 0.9] },
      { B: [2, 0] },
      { G: [1, 40] },
    ]);
  });

  it("take the place of a unit's profile, and pass over what is removed", () => {
    const changes = { set: { W: { profile: "p.csv" } }, remove: ["B"] };
    const { study } = open({ changes, outputs: "a.csv" }, { "p.csv": "W\n1\n1", "a.csv": "W,B\n0.5,1\n0,1" });
    expect([plain(study.outputs), study.inflows]).toEqual([{ W: [0.5, 0] }, undefined]);
  });

  it.each([
    [{ outputs: "a.csv" }, "W,Wx\n1,1", 'a.csv:1 error Unknown component "Wx"'],
    [{ outputs: "a.csv" }, "W,L1\n1,1", 'a.csv:1 error "L1" is a branch'],
    [{ outputs: "a.csv" }, "W,W (MW)\n1,1", 'a.csv:1 error "W" has two columns'],
    [{ outputs: "a.csv" }, "W\n1\n30", 'a.csv:3 error "30" is too large for a factor'],
    [{ outputs: "a.csv" }, "W (MW)\n1\n60", 'a.csv:1 warning This takes "W" above its capacity'],
    [{ outputs: ["a.csv", "two.csv"] }, "G\n1\n1", '"G" has a column in both'],
    [{ outputs: "a.csv", failureFactors: "two.csv" }, "W\n1\n1\n1", '"two.csv" has 2 hours, and "a.csv" has 3'],
    [{ failureFactors: "a.csv" }, "W\n1", 'a.csv:1 warning "W" never fails'],
    [{ failureFactors: "a.csv" }, "G\n1\n-2", "a.csv:3 error A profile cannot be negative"],
    [{ failureFactors: "a.csv" }, "G (MW)\n1", "Give factors on the failure rate"],
    [
      { outputs: "a.csv" },
      "date,hour,W\n2024-02-28,24,1\n2024-03-01,1,1\n2024-03-01,2,1\n2024-03-01,3,1",
      "a.csv:3 warning 29 February",
    ],
  ])("mark the fault in %j: %j", (study, text, fault) => {
    expect(open(study, { "a.csv": text, "two.csv": "G\n1\n1" }).messages[0]).toContain(fault);
  });
});

describe("load by area", () => {
  const loadIn = (text: string) => open({ load: { profile: "l.csv" } }, { "l.csv": text });

  it.each([
    "North,South\n1,0.5\n0.5,1",
    "hour,north (MW),Area South (MW),load (MW)\n1,40,40,80\n2,20,80,100",
    "hour,area,MW\n1,North,40\n1,South,40\n2,North,20\n2,South,80",
    "N,South\n1,0.5\n0.5,1",
  ])("shares an area's column among its buses in %j", (text) => {
    const { study, messages } = loadIn(text);
    const { byBus } = study.load.profile;
    expect([messages, plain(byBus)]).toEqual([[], { N: [1, 0.5], S1: [0.5, 1], S2: [0.5, 1] }]);
    expect(byBus.get("S1")).toBe(byBus.get("S2"));
  });

  it.each([
    ["North,South,S1\n1,1,1", 'Bus "S1" has a column, and so has its area'],
    ["North,Suoth\n1,1", 'Unknown bus or area "Suoth"'],
    ["South\n1", "stay at their peak load: N."],
  ])("marks the fault in %j", (text, fault) => expect(loadIn(text).messages[0]).toContain(fault));
});

describe("weather years", () => {
  it("have weights that add up to 1, lengths of their own, and factors on one peak", () => {
    const changes = { setBuses: { N: { load: 0 } } };
    const files = { "l-a.csv": "N,South\n10,40\n5,80", "l-b.csv": "N,South\n20,8\n0,8\n10,8" };
    const load = { profile: "l-{year}.csv", unit: "MW" };
    const { study, messages } = open({ changes, weatherYears: { a: 3, b: 1 }, load }, files);
    expect(study.case.buses[0].load).toBe(20);
    expect(study.weatherYears.map(({ name, weight, load }) => [name, weight, plain(load.profile.byBus).N])).toEqual([
      ["a", 0.75, [0.5, 0.25]],
      ["b", 0.25, [1, 0, 0.5]],
    ]);
    expect(messages[0]).toContain('"a" has 2 hours, and "b" has 3');
  });

  it("may be the columns of one table", () => {
    const load = { profile: "l.csv", column: "{year}" };
    const changes = { set: { W: { profile: { file: "w.csv", column: "{year}" } } } };
    const files = { "l.csv": "hour,1995,2008\n1,0.5,1\n2,0.6,0.9", "w.csv": "1995,2008\n0.1,0.3\n0.2,0.4" };
    const { study, messages } = open({ weatherYears: [1995, 2008], load, changes }, files);
    expect(messages).toEqual([]);
    expect(study.weatherYears.map(({ load, outputs }) => [...load.profile.common, ...outputs.get("W")])).toEqual([
      [0.5, 0.6, 0.1, 0.2],
      [1, 0.9, 0.3, 0.4],
    ]);
  });

  it.each([
    [{ weatherYears: ["a", "c"], outputs: "{year}.csv" }, /"c.csv" does not exist.*no table for the year "c"/],
    [{ outputs: "{year}.csv" }, /the study has none. Add "weatherYears"/],
    [{ weatherYears: ["a", "b"], outputs: "a.csv" }, /every year would be the same/],
    [{ weatherYears: ["a", "b"], outputs: "{year}.csv" }, /"G" has a column in the weather year "b", and none in "a"/],
    [{ weatherYears: ["a", "a"], outputs: "{year}.csv" }, /listed twice/],
    [{ weatherYears: { a: 0 }, outputs: "{year}.csv" }, /must be above 0/],
    [{ weatherYears: [] }, /names no year/],
    [{ weatherYears: ["a"], outages: { table: "{year}.csv" } }, /Only hourly tables can differ/],
  ])("are refused in %j", (study, fault) => {
    const opened = open(study, { "a.csv": "W\n1", "b.csv": "W,G\n1,1" });
    expect([opened.study, opened.messages[0]]).toEqual([undefined, expect.stringMatching(fault)]);
  });

  it("need quotes in YAML's brackets, and at the start of a value", () => {
    const marked = (lines: string) => expectDiagnostics("a.study.yaml", `gridrel: 1\n${lines}\nanalyses: {}`);
    marked("load: { profile: l-{year}.csv }\n#                ^^^^^^^^^^^^ error: needs quotes");
    marked("outputs: {year}.csv\n#        ^^^^^^^^^^ error: needs quotes");
  });
});

describe("what an analysis leaves out", () => {
  const files = { "a.csv": "G\n1\n2", "b.csv": "G\n1\n3", "l.csv": "load\n1\n0.5" };
  const planned = (start: number, duration: number) => ({ set: { G: { maintenance: [{ start, duration }] } } });
  const YEAR = {
    ...{ case: GRID, changes: planned(1, 1), load: { profile: "l.csv" } },
    ...{ weatherYears: { a: 3, b: 1 }, failureFactors: "{year}.csv" },
    commonCauses: [{ id: "C", members: ["B", "W"], failureRate: 1, repairTime: 10 }],
  };

  it.each([
    [{ type: "adequacy", method: "enumeration" }, /This method takes no account of storage \(B\).*failure rates/s],
    [{ type: "short-term", hours: 1 }, /no account of storage.*failure rates.*only the first weather year/s],
    [{ type: "cut-sets" }, /"failureFactors".*No analysis uses storage.*No analysis uses maintenance/s],
    [{ type: "state", out: ["B"] }, /error "B" is a store/],
  ])("gets a warning in %j", (analysis, said) => {
    expect(studyIn({ ...YEAR, analyses: { analysis } }, files).messages.join("\n")).toMatch(said);
  });

  it("is among its assumptions, as is all that it takes in", async () => {
    const analyses = {
      year: { type: "adequacy", network: false, tolerance: 0.5 },
      cuts: { type: "cut-sets", order: 1 },
    };
    const report = await reportOf({ ...YEAR, analyses }, files);
    const [year, cuts] = report.analyses.map(({ view }) => view.assumptions.map(({ text }) => text).join("\n"));
    expect(year).toMatch(
      /weighted mean over 2 years of 2 hours: a \(75 %\), b \(25 %\).*1 store with 10 MW and 40 MWh/s,
    );
    expect(year).toMatch(/Hourly factors scale the failure rates of 1 component. Maintenance takes out 1 component/);
    expect(cuts).toContain("The study's storage, factors on failure rates, maintenance, weather years and profiles");
  });

  it.each([
    [{ changes: planned(2, 1) }, "starts at hour 2, and the period has 2 hours"],
    [{ changes: planned(1, 4) }, "runs 3 h past the end of the period"],
    [{ changes: { set: { B: { initial: 0, chargeCapacity: 0 } } } }, "never gives anything"],
    [{ shedding: "cheapest" }, 'No bus has a "cost"'],
  ])("gets a warning in %j", (study, said) => {
    expect(open({ load: YEAR.load, ...study }, files).messages).toEqual([expect.stringContaining(said)]);
  });
});

describe("the editor", () => {
  const STUDY = `gridrel: 1
case: a.case.yaml
changes: { add: { storage: [{ id: B, bus: 2, capacity: 5, energy: 20 }] } }
weatherYears: [dry, wet]
outputs: flow-{year}.csv
analyses: { year: { type: adequacy } }`;
  const marked = (text: string, cursor: string) =>
    fixture({
      "a.study.yaml": STUDY.replace(text, cursor),
      "flow-dry.csv": "B (MW)\n1\n2",
      "flow-wet.csv": "B (MW)\n3\n4",
    });

  it("tells how each year's table was read, and goes to the first", () => {
    const { file, position, workspace, studies } = marked("flow-", "fl‸ow-");
    expect(hover(file, position, workspace, studies).contents.value).toMatch(/dry.*peak of 2 MW.*wet.*peak of 4 MW/s);
    expect(fileOf(definition(file, position, workspace).uri)).toBe(at("flow-dry.csv"));
  });

  it("renames a store in every year's table", () => {
    const { file, position, workspace } = marked("id: B", "id: ‸B");
    for (const [uri, edits] of Object.entries(rename(file, position, "Lake", workspace).changes)) {
      workspace.buffers.set(fileOf(uri), applyEdits(workspace.text(fileOf(uri)), edits));
    }
    expect(workspace.check(file).diagnostics).toEqual([]);
    expect(workspace.text(at("flow-wet.csv"))).toBe("Lake (MW)\n3\n4");
  });
});
