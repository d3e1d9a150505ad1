// Two units, out 0.1 and 0.2 of the time, either of which can carry the 50 MW: LOLP is 0.02, and EENS 8,760 MWh.
import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { codeLenses } from "../../server/src/editor/code-lens";
import { hover } from "../../server/src/editor/hover";
import { ranking } from "../../server/src/editor/hover-results";
import { at, CASE, fixture, MATPOWER, runHere, STUDY } from "../support/editor";
import { example } from "../support/study";

const ON = { runOnSave: true, runOnEdit: true };
const [A_CASE, A_STUDY] = [at("a.case.yaml"), at("a.study.yaml")];

describe("hover", () => {
  async function hoverIn(files: Record<string, string>, { run = false } = {}) {
    const { file, position, workspace, studies } = fixture(files);
    if (run) await studies.run(A_STUDY);
    return hover(file, position, workspace, studies)?.contents.value.replaceAll("&emsp;", "");
  }
  const inCase = (from: string, to: string, options?) => hoverIn({ "a.case.yaml": CASE.replace(from, to) }, options);

  test("on a key gives its meaning and unit", async () => {
    expect(await inCase("failureRate", "fail‸ureRate")).toMatch(/How often it fails.*Unit: \/yr/s);
  });

  test("on a number gives it in the default unit, where that is news", async () => {
    expect(await inCase("repairRate: 90", "repairTime: ‸2 d")).toBe("= **48 h**");
    expect(await inCase("load: 50", "load: ‸50")).toBeUndefined();
  });

  test.each([
    ["{ fuzzy: [8, ‸10, 14] }", "Triangular fuzzy", "10 /yr"],
    ["{ ‸fuzzy: [8, 10, 12, 14] }", "Trapezoidal fuzzy", "11 /yr"],
    ["{ fuzzy: [‸3, 3, 3] }", "Triangular fuzzy", "3 /yr"],
    ["{ normal: [‸0.001 /h, 1] }", "Normal", "8.76 /yr"],
    ["{ uniform: [‸2, 4] }", "Uniform", "3 /yr"],
    ["{ gamma: [‸0.5, 4] }", "Gamma", "2 /yr"],
    ["{ lognormal: [‸0, 1] }", "Lognormal", "1.64872 /yr"],
    ["{ records: { ‸failures: 2, years: 5 } }", "from field records", "0.5 /yr"],
  ])("on %s gives its shape and central value", async (number, shape, value) => {
    const text = await inCase("failureRate: 10", `failureRate: ${number}`);
    expect(text).toContain(shape);
    expect(text).toContain(`Central value: **${value}**`);
    expect(text).toMatch(/`[▁-█]{21}`/);
  });

  test("on a component gives its unavailability before any run", async () => {
    expect(await inCase("G2", "G‸2")).toMatch(/60 MW at bus north.*Unavailability \*\*0\.2\*\*.*Run a study/s);
  });

  test("on a branch and on a bus gives what one more MW would save", async () => {
    // The line carries 40 MW of the 50 all year, so each further MW saves 8,760 MWh.
    const grid = `gridrel: 1
buses: [{ id: north }, { id: town, load: 50 }]
generators: [{ id: G1, bus: north, capacity: 60 }, { id: G2, bus: north, capacity: 60, forcedOutageRate: 0.1 }]
branches: [{ id: L1, from: north, to: town, reactance: 0.1, rating: 40 }]
`;
    const on = (id: string) => hoverIn({ "a.case.yaml": grid.replace(`id: ${id}`, `id: ‸${id}`) }, { run: true });
    expect(await on("L1")).toContain("One more MW of its rating would save **8,760 MWh** of EENS: rank **1**");
    expect(await on("town")).toContain("| EENS saved by one more firm MW | 8,760 MWh |");
  });

  test("on a store gives its size, and how often it was empty when needed", async () => {
    // Of the 50 MW, the unit lacks 10. The battery gives 5 MW for 876 hours, and ends the last of them empty.
    const grid = `gridrel: 1
buses: [{ id: town, load: 50 }]
generators: [{ id: G1, bus: town, capacity: 40 }]
storage: [{ id: ‸battery, bus: town, capacity: 5, energy: 4380 }]
`;
    const study = "gridrel: 1\ncase: a.case.yaml\nanalyses: { year: { type: adequacy, tolerance: 0.2 } }";
    const text = await hoverIn({ "a.case.yaml": grid, "a.study.yaml": study }, { run: true });
    expect(text).toMatch(/5 MW and 4,380 MWh at bus town.*empty in \*\*90\b.*%\*\* of the hours with lost load/s);
  });

  test("on a component gives its sensitivities, rank and cut sets, in the case and in the study", async () => {
    const text = await inCase("G1", "G‸1", { run: true });
    expect(text).toContain("| If it never failed | 0 | 0 |");
    expect(text).toContain("| If it were out | 0.2 | 87,600 |");
    // 0.2 times the slope of λ / (λ + μ).
    expect(text).toContain("| Slope in failure rate, per 1/yr | 0.0018 |");
    expect(text).toContain("| Slope in repair rate, per 1/yr | -0.0002 |");
    expect(text).toContain("Rank **1**");
    expect(text).toContain("| G1, G2 | 0.02 | 50 |");
    expect(await hoverIn({ "a.study.yaml": STUDY.replace("G1", "G‸1") }, { run: true })).toBe(text);
  });

  test("ranks components alike where their errors overlap", () => {
    const unit = (birnbaum, error) => ({ unavailability: 0.1, eens: { birnbaum, errors: { birnbaum: error } } });
    const units = { A: unit(100, 2), B: unit(97, 2), C: unit(50, 0), D: unit(50 + 1e-13, 0), E: unit(1, 0) };
    const brief = (id) => ranking(id, units).replace(" by the EENS that its outages cause", "");
    expect(["A", "B", "C", "E"].map(brief)).toEqual([
      "Rank **1** of 5, tied with B.",
      "Rank **1** of 5, tied with A.",
      "Rank **3** of 5, tied with D.",
      "Rank **5** of 5.",
    ]);
  });

  test("on an imported row, or on its row in an outage table, gives the same", async () => {
    const files = {
      "a.study.yaml": "gridrel: 1\ncase: n.m\noutages: { table: o.csv }\nanalyses: { peak: { type: adequacy } }",
      "n.m": MATPOWER,
      "o.csv": "id,failureRate,repairRate\nG1,10,90\nL1,1,99",
    };
    const text = await hoverIn({ ...files, "n.m": MATPOWER.replace("0.1", "‸0.1") }, { run: true });
    expect(text).toMatch(/^\*\*L1\*\*.*Unavailability \*\*0\.01\*\*.*If it never failed \| 0\.1 /s);
    expect(await hoverIn({ ...files, "o.csv": files["o.csv"].replace("L1", "L‸1") }, { run: true })).toBe(text);
  });

  test("on a component gives its share of the variance", async () => {
    const files = {
      "a.study.yaml": "gridrel: 1\ncase: a.case.yaml\nanalyses: { doubt: { type: uncertainty, samples: 200 } }",
      "a.case.yaml": CASE.replace("G1", "G‸1").replace("failureRate: 10", "failureRate: { uniform: [8, 12] }"),
    };
    expect(await hoverIn(files, { run: true })).toMatch(/Share of the variance.*\| 100 % \| 100 % \| 100 % \|/s);
  });

  test("on a bus gives its indices", async () => {
    expect(await inCase("to: 2", "to: ‸2", { run: true })).toMatch(/\| LOLP \| 0\.02 \|.*\| EENS \| 8,760 MWh \|/s);
  });

  test("under changes gives a component as it now is, or as it was before it was removed", async () => {
    const under = (changes: string) => hoverIn({ "a.study.yaml": `${STUDY}changes: ${changes}` });
    expect(await under("{ set: { G‸1: { capacity: 75 } } }")).toContain("75 MW at bus north");
    expect(await under("{ remove: [L‸1] }")).toContain("bus north to bus 2");
    expect(await under("{ set: { L1: { ra‸ting: 75 } } }")).toMatch(/The most that it can carry.*Unit: MW/s);
  });

  test("keeps a name as text", async () => {
    const text = await inCase("G2", '"‸[x](command:y) <b>"');
    expect(text).toContain("\\[x\\](command:y) \\<b\\>");
    const named = { "a.case.yaml": CASE.replace("L1", "‸constructor") };
    expect(await hoverIn(named, { run: true })).toContain("It never fails.");
  });
});

describe("a study that has run", () => {
  async function running(files = {}) {
    const run = vi.fn(runHere);
    const { workspace, studies } = fixture(files, run);
    await studies.run(A_STUDY);
    const settled = () => vi.waitUntil(() => studies.sessions.every(({ progress }) => !progress), 60_000);
    const edit = (file: string, from: string, to: string, settings = ON) => {
      workspace.buffers.set(file, workspace.text(file).replace(from, to));
      studies.edited(file, settings);
      return settled();
    };
    const lenses = (file = A_STUDY) => codeLenses(file, workspace, studies, true).map(({ command }) => command.title);
    return { run, studies, edit, lenses, peak: () => lenses().find((title) => title.includes("LOLP")) };
  }

  test("shows its indices over each analysis and in its case, with its targets", async () => {
    const { peak, lenses } = await running({
      "a.study.yaml": STUDY.replace("adequacy", "adequacy, targets: { lole: 2.4 h, lolp: 0.1 }"),
    });
    expect(peak()).toContain(" · LOLP 0.02 · ");
    expect(peak()).toContain("✗ LOLE at most 2.4 h: missed");
    expect(peak()).toContain("✓ LOLP at most 0.1: met");
    expect(lenses(A_CASE)).toEqual(Array(3).fill(`a.study.yaml, peak · ${peak()}`));
  });

  test("follows an edit to a rate, and shows the change from a baseline", async () => {
    const { studies, edit, peak } = await running();
    studies.session(A_STUDY).setBaseline(studies.session(A_STUDY).finished);
    await edit(A_CASE, "failureRate: 10", "failureRate: 30");
    expect(peak()).toMatch(/^LOLP 0\.05 \(\+150 %\)/);
  });

  test("runs an unsaved edit as a draft, which is not for export, and a save in full", async () => {
    const { run, studies, edit } = await running();
    await edit(A_CASE, "failureRate: 10", "failureRate: 30");
    expect(studies.session(A_STUDY).finished).toBeUndefined();
    await studies.saved(A_CASE, ON);
    expect(studies.session(A_STUDY).finished).toBeDefined();
    expect(run.mock.calls.map(([order]) => order.isDraft)).toEqual([false, true, false]);
  });

  test("follows an edit to a rule table", async () => {
    const [rules, storm] = [at("h.fuzzy"), "{ rules: h.fuzzy, regions: { all: [north, 2] }, track: [TRACK] }"];
    const { run, edit } = await running({
      "h.fuzzy": readFileSync(example("hurricane.fuzzy"), "utf8"),
      "a.study.yaml": `${STUDY}storm: ${storm.replace("TRACK", "{ hours: 2, all: { wind: 140, rain: 26 } }")}`,
    });
    await edit(rules, "Medium | High   | High  ", "Medium | High   | Low   ");
    expect(run).toHaveBeenCalledTimes(2);
  });

  test("waits for a save after an edit to the network, or where live updates are off", async () => {
    const { run, studies, edit, peak } = await running();
    await edit(A_CASE, "failureRate: 10", "failureRate: 30", { ...ON, runOnEdit: false });
    expect(peak()).toMatch(/^Stale: LOLP 0\.02 /);
    await edit(A_CASE, "load: 50", "load: 70");
    await edit(A_CASE, "failureRate: 30", "failureRate: 10");
    await studies.saved(A_CASE, { ...ON, runOnSave: false });
    expect(run).toHaveBeenCalledTimes(1);
    await studies.saved(A_CASE, ON);
    expect(peak()).toMatch(/^LOLP 0\.28 /);
  });

  test("is not made stale by a comment, or by an edit that is undone", async () => {
    const { run, edit, peak } = await running();
    await edit(A_CASE, "buses:", "# Two of them.\nbuses:");
    await edit(A_CASE, "load: 50", "load: 70");
    await edit(A_CASE, "load: 70", "load: 50");
    expect(peak()).toMatch(/^LOLP 0\.02 /);
    expect(run).toHaveBeenCalledTimes(1);
  });

  test("keeps its last result, marked stale, through an error and a crash", async () => {
    const { run, studies, edit, peak, lenses } = await running();
    await edit(A_CASE, "failureRate: 10", "failureRate: -30");
    await studies.saved(A_CASE, ON);
    expect([lenses()[0], peak()]).toEqual(["The study has errors. Run again", expect.stringMatching(/^Stale: /)]);
    run.mockRejectedValueOnce(new Error("Out of memory"));
    await edit(A_CASE, "-30", "30");
    expect(lenses()[0]).toContain("The run crashed: Out of memory");
    expect(peak()).toMatch(/^Stale: LOLP 0\.02 /);
    await studies.saved(A_CASE, ON);
    expect(peak()).toMatch(/^LOLP 0\.05 /);
  });

  test("shows the latest of several quick edits", async () => {
    const { edit, peak } = await running();
    void edit(A_CASE, "failureRate: 10", "failureRate: 3");
    await edit(A_CASE, "failureRate: 3", "failureRate: 30");
    expect(peak()).toMatch(/^LOLP 0\.05 /);
  });
});

test("a file that has not changed is not read again", () => {
  const { workspace } = fixture();
  const before = workspace.case(A_CASE);
  workspace.buffers.set(A_STUDY, STUDY.replace("peak", "summer"));
  expect(workspace.study(A_STUDY).value.locateInCase).toBe(before.locate);
  workspace.buffers.set(A_CASE, CASE.replace("load: 50", "load: 70"));
  expect(workspace.study(A_STUDY).value.study.case.buses[1].load).toBe(70);
});
