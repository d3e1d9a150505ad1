import { describe, expect, it } from "vitest";
import { adequacyView } from "../../server/src/analyses/views/adequacy";
import { leaders } from "../../server/src/analyses/views/finding";
import { indicesOver } from "../../server/src/analyses/views/indices";
import { ANALYSES } from "../../server/src/analyses";
import { systemOf } from "../../server/src/engine/system/system";
import { withAssumptions } from "../../server/src/study/assumptions";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { verdictsOf } from "../../server/src/study/verdicts";
import { formatCell } from "../../server/src/views/figures";
import { formatFinding } from "../../server/src/views/sentences";
import { reportWith, sampled } from "../support/sample-report.mjs";
import { example, reportOf, systemFrom } from "../support/study";

// The town's 30 MW hang on a line, behind a unit. They are lost 1 - 0.9 × 0.98 of the time, and the mill's 10 MW 0.1.
const TOWN = {
  buses: [
    { id: "mill", load: 10 },
    { id: "town", name: "Avon", load: 30 },
  ],
  generators: [{ id: "G", bus: "mill", capacity: 50, failureRate: 10, repairRate: 90 }],
  branches: [{ id: "L", from: "mill", to: "town", reactance: 0.1, rating: 40, failureRate: 2, repairRate: 98 }],
};
const fuzzy = (...corners) => ({ fuzzy: corners });
const ANALYSIS = {
  adequacy: {},
  "cut-sets": {},
  state: { out: ["L"] },
  "short-term": { hours: 2 },
  "fuzzy-adequacy": { vary: { load: fuzzy(0.9, 1, 1.1) } },
  "fuzzy-cut-sets": {},
  uncertainty: { samples: 200, vary: { failureRate: { uniform: [0.5, 1.5] } } },
  blocks: { components: { A: { reliability: 0.9 }, B: { reliability: 0.8 } }, structure: { series: ["A", "B"] } },
  markov: {
    rates: { fail: 1, repair: { meanTime: 876 } },
    transitions: [
      { from: "up", to: "down", rate: "fail", times: 2 },
      { from: "down", to: "up", rate: "repair" },
    ],
  },
  decision: { alternatives: { A: { criteria: { cost: fuzzy(1, 2, 3) } }, B: { criteria: { cost: 5 } } } },
};

async function analyse(type: string, options = {}, study = {}, files = {}) {
  const { analyses, diagnostics } = await reportOf(
    { case: TOWN, analyses: { a: { type, ...ANALYSIS[type], ...options } }, ...study },
    files,
  );
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  const { view } = analyses[0];
  const assumed = Object.fromEntries(view.assumptions.map(({ topic, text }) => [topic, text]));
  return { ...analyses[0], finding: formatFinding(analyses[0]), assumed };
}

describe("a finding", () => {
  it("says how much is lost, whether targets are met, where and why", async () => {
    const { finding } = await analyse("adequacy", { targets: { lole: 100, eens: 50_000 } });
    expect(finding).toMatch(/^Expect to lose load for 1,034 h\/yr \(LOLE\), and to leave 39,770 MWh\/yr unsupplied/);
    expect(finding).toContain(
      "The target of LOLE at most 100 h is missed. The target of EENS at most 50,000 MWh is met.",
    );
    expect(finding).toContain("lost at bus town (78 %) and bus mill (22 %)");
    expect(finding).toContain("are G (87 %) and L (12 %)");
  });

  it.each([
    ["cut-sets", "G (83 %, shedding 40 MW) and L (17 %, shedding 30 MW). An outage of G or L alone sheds load."],
    ["state", "With L out, 30 MW is shed at peak load. All of that load is lost at bus town."],
    ["short-term", "Over the next 2 h, expect to lose load for"],
    ["fuzzy-adequacy", "about 39,800 (35,800 to 43,700) MWh/yr"],
    ["fuzzy-cut-sets", "in 12 events/yr"],
    ["uncertainty", "The variance of EENS comes most from the failure rate of G"],
    ["blocks", "The system works with a probability of 0.72. It fails as soon as A or B does."],
    ["markov", 'the likeliest state is "up", with a probability of 0.8333.'],
    ["decision", '"A" would be regretted least: about 2 (1 to 3), against 5 for "B".'],
  ])("of %s says what was found, and what it assumes", async (type, words) => {
    const { finding, assumed } = await analyse(type);
    expect(finding).toContain(words);
    expect(Object.keys(assumed).length).toBeGreaterThan(1);
  });

  it("has assumptions on the network, the load and the outage data for every type that has a case", () => {
    for (const analysis of Object.values(ANALYSES)) expect("scope" in analysis).toBe(analysis.needsCase);
  });

  it.each(Object.keys(ANALYSIS))("of %s reads well where nothing can fail", async (type) => {
    const grid = { buses: [{ id: 1, load: 1 }], generators: [{ id: "L", bus: 1, capacity: 5 }] };
    const generators = [...grid.generators, { id: "G", bus: 1, capacity: 1, failureRate: 1, repairTime: 5 }];
    const { finding, assumed } = await analyse(type, {}, { case: { ...grid, generators } });
    expect(finding + JSON.stringify(assumed)).not.toMatch(/NaN|undefined|false|–|\(\)| {2}| \./);
    expect(finding).toMatch(/\.$/);
  });

  it("says why a target is not called met", () => {
    const eens = { ...sampled(90, 2), assumes: "No rare loss was missed." };
    const verdicts = verdictsOf({ eens }, { eens: 100 });
    expect(formatFinding(reportWith([], { verdicts }).analyses[0])).toContain(
      "EENS at most 100 MWh is not shown to be met, because the interval rests on an assumption. No rare loss was missed.",
    );
    expect(verdictsOf({ eens: { ...eens, ceiling: 99 } }, { eens: 100 })[0].outcome).toBe("met");
    expect(verdictsOf({ eens: { ...eens, ceiling: 101 } }, { eens: 100 })[0].outcome).toBe("unsure");
  });

  it("says when it rests on placeholder data, even through a decision", async () => {
    const outages = { placeholder: true };
    expect((await analyse("adequacy", {}, { outages })).finding).toContain("placeholder");
    expect((await analyse("adequacy")).finding).not.toContain("placeholder");
    const files = { "other.study.yaml": { case: TOWN, outages, analyses: { a: { type: "adequacy" } } } };
    const cost = { study: "other.study.yaml", analysis: "a", index: "system.eens" };
    const alternatives = { A: { criteria: { cost } }, B: { criteria: { cost: 1 } } };
    expect((await analyse("decision", { alternatives }, {}, files)).finding).toContain("placeholder");
  });
});

describe("the assumptions", () => {
  it("say when the load is the peak all year, and only then", async () => {
    expect((await analyse("adequacy")).assumed.Load).toContain("The peak of 40 MW, held all year.");
    const { assumed } = await analyse(
      "adequacy",
      {},
      {
        load: {
          duration: [
            [0, 1],
            [1, 0.5],
          ],
        },
        scale: { load: 1.1 },
      },
    );
    expect(assumed.Load).toBe("A load duration curve, as factors on 44 MW (the case's, times 1.1).");
  });

  it("name the network model, and what it leaves out", async () => {
    expect((await analyse("adequacy")).assumed.Network).toContain("DC power flow over 2 buses and 1 branch.");
    const { assumed } = await analyse("adequacy", { network: false });
    expect(assumed.Network).toContain("Copper plate");
    expect(assumed["Left out"]).toContain("Branches");
  });

  it("give the sources of the outage data, and count what has none", async () => {
    const generators = [
      ...TOWN.generators,
      { id: "H", bus: "town", capacity: 5 },
      { id: "condenser", bus: "town", capacity: 0 },
    ];
    const branches = [{ id: "L", from: "mill", to: "town", reactance: 0.1 }];
    const study = { case: { ...TOWN, generators, branches }, outages: { table: "rates.csv" } };
    const { assumed } = await analyse("adequacy", {}, study, { "rates.csv": "id,failureRate,repairTime\nH,1,10\n" });
    expect(assumed["Outage data"]).toContain("the case for 1 component and rates.csv for 1 component");
    expect(assumed["Outage data"]).toContain("never failing: 1 branch.");
  });

  it("say what the study states and the analysis does not use", async () => {
    const weather = { normalDuration: 200, adverseDuration: 2, adverseShare: 0.5 };
    expect((await analyse("short-term", {}, { weather })).assumed["Left out"]).toContain("The study's weather.");
    expect((await analyse("cut-sets", {}, { weather })).assumed["Outage data"]).toContain("but for two-state weather");
  });
});

describe("a view", () => {
  const rowsOf = (view, title) =>
    view.sections.find((section) => section.title === title).rows.map((row) => row.map(formatCell));

  it("ranks the limits, names the first, and shades the network by them", async () => {
    const { result } = await analyse("adequacy");
    const limits = {
      M: { eensPerMw: sampled(470, 20) },
      L: { eensPerMw: sampled(590, 30) },
      N: { eensPerMw: sampled(0, 0) },
    };
    const grid = { ...TOWN, branches: ["L", "M", "N"].map((id) => ({ ...TOWN.branches[0], id })) };
    const view = adequacyView({ ...result, limits } as never, systemFrom({ case: TOWN }), {
      case: grid,
      load: {},
    } as never);
    expect(rowsOf(view, "What limits the system")).toEqual([
      ["1", "L", "mill", "town", "40", "590 ± 30"],
      ["2", "M", "mill", "town", "40", "470 ± 20"],
    ]);
    expect(formatFinding({ view, verdicts: [] } as never)).toContain(
      "that of L, from bus mill to bus town: one more MW would save 590 ± 30 MWh/yr.",
    );
    const frames = [expect.objectContaining({ branches: expect.objectContaining({ values: { L: 590, M: 470 } }) })];
    expect(view.sections).toContainEqual({ kind: "diagram", title: "Where the limits are", frames });
  });

  it("lists cut sets with where they shed, their shares, the load shed and their names", async () => {
    expect(rowsOf((await analyse("cut-sets")).view, "Minimal cut sets").map((row) => row.slice(0, 5))).toEqual([
      ["G", "mill, town", "83.3", "40", "50 MW at bus mill"],
      ["L", "town", "16.7", "30", "branch mill–Avon"],
    ]);
  });

  it("of uncertain data leads with the range, and swings its tornadoes about the base value", async () => {
    const { view, result } = await analyse("uncertainty");
    const { lower, upper } = result["system"].eens;
    expect(view.headline.find(({ label }) => label === "EENS").range).toEqual({ lower, upper });
    expect(view.sections.find(({ kind }) => kind === "bars")["base"].value).toBeCloseTo(0.118, 6);
  });

  it("of a chain gives each transition its rate, times its factor", async () => {
    const [{ transitions }] = (await analyse("markov")).view.sections as never[];
    expect(transitions.map(({ rate }) => [rate.label, formatCell(rate.value), rate.unit])).toEqual([
      ["2 × fail", "2", "/yr"],
      ["repair", "876", "h"],
    ]);
  });
});

it("names no outage as a leader while a doubtful one seems far larger", () => {
  const named = (...shares) => leaders(shares.map(([name, share, error]) => ({ name, share, error })))?.join("");
  expect(named(["G", 0.4, 0.6], ["L", 0.01, 0.002])).toBeUndefined();
  expect(named(["G", 0.1, 0.6], ["L", 0.01, 0.002], ["M", 0.3, 0.1])).toMatch(/^M \(30\s%\)$/);
});

it("states once what the intervals of two figures both assume", () => {
  const file = example("rbts.study.yaml");
  const loaded = new Sources().open(file, loadStudy).value;
  const headline = ["One thing. Another.", "Another."].map((assumes) => ({
    label: "LOLP",
    value: { value: 1, lower: 0, upper: 2, basis: "confidence", assumes },
  }));
  const view = { headline, finding: [], assumptions: [], sections: [] } as never;
  const { assumptions } = withAssumptions(view, Object.keys(loaded.study.analyses)[0], loaded, systemOf(loaded.study));
  expect(assumptions).toContainEqual({ topic: "Intervals", text: "One thing. Another." });
});

it("rounds the hours in a label or a unit", async () => {
  const { analyses } = await reportOf({ case: TOWN, analyses: { a: { type: "short-term", hours: 1 / 3 } } });
  expect(analyses[0].view.sections.find(({ kind }) => kind === "diagram").frames[0].label).toBe("0 to 0.333333 h");
  expect(indicesOver(168 + 1 / 3).eens.unit).toBe("MWh in 168.333 h");
});
