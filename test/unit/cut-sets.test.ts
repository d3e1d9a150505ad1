import { range } from "d3-array";
import { describe, expect, it } from "vitest";
import { RELIEVED_BY_AN_OUTAGE } from "../support/networks";
import { reportOf, resultsOf } from "../support/study";

const studyOf = (settings, order) => ({ ...settings, analyses: { cuts: { type: "cut-sets", order } } });
const cutSetsOf = async (settings, order) => (await resultsOf(studyOf(settings, order))).cuts;
const namesOf = ({ cutSets }) => cutSets.map(({ members }) => members.join("+"));
const near = (value) => expect.closeTo(value, 9);

const line = { from: "plant", to: "town", reactance: 0.1, failureRate: 10, repairRate: 990 };
const TWO_LINES = {
  buses: [{ id: "plant" }, { id: "town", load: 50 }],
  generators: [{ id: "G", bus: "plant", capacity: 100 }],
  branches: [
    { id: "A", ...line },
    { id: "B", ...line },
  ],
};

describe("the cut-sets analysis", () => {
  it("gives two lines in parallel their closed form", async () => {
    const { cutSets, system } = await cutSetsOf({ case: TWO_LINES }, 3);
    expect(cutSets).toEqual([
      { members: ["A", "B"], probability: near(1e-4), frequency: near(0.198), duration: near(8760 / 1980), shed: 50 },
    ]);
    expect(system.coverage.value).toEqual(near(1));
  });

  it("finds 104 sets in the stressed RTS-79, most probable first, which leave out 4 % of its LOLP", async () => {
    const { cutSets, system } = await cutSetsOf({ case: "rts79.case.yaml", scale: { load: 1.5, generation: 1.5 } }, 2);
    expect(cutSets).toHaveLength(104);
    expect(cutSets[0].members).toEqual(["G22", "G23"]);
    expect(system.probability).toMatchObject({
      upper: near(0.143927252),
      lower: near(0.084980205),
      union: near(0.108857155),
    });
    expect(system.coverage.value).toBeCloseTo(0.96, 1);
  });

  it("gives a bus sets that are not the system's, and a table of each", async () => {
    const [{ result, view }] = (await reportOf(studyOf({ case: "rbts.case.yaml" }, 3))).analyses;
    const { cutSets, buses } = result as never;
    expect(namesOf(buses["6"])).toContain("L1+L2+L6");
    expect(namesOf({ cutSets })).not.toContain("L1+L2+L6");

    const [table, byBus] = view.sections.filter((section) => section.kind === "table");
    expect(table.columns.filter(({ filter }) => filter).map(({ label }) => label)).toEqual([
      "Members",
      "Sheds at",
      "Order",
    ]);
    expect(table.rows).toHaveLength(namesOf({ cutSets }).length);
    expect(byBus.rows).toHaveLength(Object.values(buses).flatMap(namesOf).length);
    expect(table.rows[0][table.outageColumn]).toEqual([{ kind: "component", id: "L9" }]);
  });

  it("lists each way in which an uncertain cause can strike, so that the union is the LOLP", async () => {
    const commonCauses = [{ id: "tower", members: ["A", "B"], probability: 0.8, failureRate: 2, repairRate: 98 }];
    const { cutSets, system } = await cutSetsOf({ case: TWO_LINES, commonCauses }, 2);
    expect(cutSets.map(({ members, strikes, probability }) => [members, strikes, probability])).toEqual([
      [["tower"], { tower: ["A", "B"] }, near(0.02 * 0.8 ** 2)],
      [["B", "tower"], { tower: ["A"] }, near(0.01 * 0.02 * 0.8)],
      [["A", "tower"], { tower: ["B"] }, near(0.01 * 0.02 * 0.8)],
      [["A", "B"], undefined, near(1e-4)],
    ]);
    expect(cutSets[0].duration).toEqual(near(8760 / 98));
    expect(system.probability.union).toEqual(near(0.98 * 0.01 ** 2 + 0.02 * (1 - 0.99 * 0.2) ** 2));
  });

  it("lists a derating, and gives no frequency where the data has no durations", async () => {
    const generators = [{ ...TWO_LINES.generators[0], derated: { capacity: 30, forcedOutageRate: 0.1 } }];
    const { cutSets, system } = await cutSetsOf({ case: { ...TWO_LINES, generators } }, 2);
    expect(cutSets[0]).toEqual({ members: ["G (derated)"], probability: 0.1, shed: 20 });
    expect(cutSets[1].frequency).toEqual(near(0.198));
    expect(system.frequency).toBeUndefined();
  });

  it("warns when the intact system fails, and still gives the other buses their sets", async () => {
    const buses = [
      { id: "plant", load: 10, cost: 9 },
      { id: "town", load: 80, cost: 1 },
    ];
    const { analyses, diagnostics } = await reportOf(studyOf({ case: { ...RELIEVED_BY_AN_OUTAGE, buses } }, 2));
    expect(diagnostics).toMatchObject([
      { severity: "warning", message: expect.stringContaining("already sheds 40 MW") },
    ]);
    expect(analyses[0].result).toMatchObject({
      cutSets: [{ members: [], probability: 1, frequency: 0, duration: undefined }],
      buses: { town: { cutSets: [{ members: [] }] }, plant: { cutSets: [{ members: ["G"] }] } },
    });
  });

  it("works at peak load under a load curve, and says so", async () => {
    const load = {
      duration: [
        [0, 1],
        [1, 0.5],
      ],
    };
    const [{ result, view }] = (await reportOf(studyOf({ case: "rbts.case.yaml", load }, 2))).analyses;
    expect(result).toEqual(await cutSetsOf({ case: "rbts.case.yaml" }, 2));
    expect(view.assumptions).toContainEqual({ topic: "Left out", text: expect.stringContaining("load curve") });
  });

  it("refuses a search that would not finish, with its size and an order that would", async () => {
    const branches = range(300).map((i) => ({ id: `L${i}`, ...line, rating: 100 + i }));
    const { analyses, diagnostics } = await reportOf(studyOf({ case: { ...TWO_LINES, branches } }, 5));
    expect(analyses).toEqual([]);
    expect(diagnostics).toMatchObject([
      { severity: "error", message: expect.stringMatching(/19,918,128,986 sets.*Order 3 would finish/) },
    ]);
  });
});
