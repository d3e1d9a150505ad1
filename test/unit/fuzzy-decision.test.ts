import { describe, expect, it } from "vitest";
import { rankByRegret } from "../../server/src/engine/fuzzy/decision";
import { expectLevel } from "../support/fuzzy";
import { expectDiagnostics, reportOf, resultsOf } from "../support/study";

const fuzzy = (...corners) => ({ fuzzy: corners });
const decision = (alternatives: object) => ({
  type: "decision",
  alternatives: Object.fromEntries(Object.entries(alternatives).map(([name, criteria]) => [name, { criteria }])),
});
const decide = async (alternatives) => (await resultsOf({ analyses: { it: decision(alternatives) } })).it;
const cable = { type: "blocks", components: { A: { mttf: fuzzy(10, 20, 40) } }, structure: "A" };

describe("decision", () => {
  it("gives each regret with its exact centroid", async () => {
    const { regret, dominance } = await decide({ A: { cost: fuzzy(90, 110, 120) }, B: { cost: fuzzy(80, 100, 145) } });
    expectLevel(regret.cost.A.B, 0.9, [3.5, 13]);
    expectLevel(regret.cost.B.A, 0.5, [0, 22.5]);
    expect(regret.cost.A.B.centroid).toBeCloseTo(14.3386243, 6);
    expect(regret.cost.B.A.centroid).toBeCloseTo(55 / 3, 10);
    expect(dominance).toEqual({ A: { B: null }, B: { A: expect.closeTo(11 / 13, 12) } });
  });

  it("flags a ranking that depends on the measure", async () => {
    const { ranking } = await decide({ A: { cost: fuzzy(90, 110, 120) }, B: { cost: fuzzy(80, 100, 145) } });
    expect(ranking.cost).toMatchObject({ order: ["A", "B"], byMeanRegret: ["B", "A"], agree: false });
  });

  it("gives the crisp differences and order for crisp values", async () => {
    const { regret, ranking } = await decide({ A: { cost: 5 }, B: { cost: -2 }, C: { cost: 3 } });
    expect([regret.cost.A.B.centroid, regret.cost.B.A.centroid]).toEqual([7, 0]);
    expect(ranking.cost).toMatchObject({ order: ["B", "C", "A"], agree: true, transitive: true });
  });

  it("needs every criterion for dominance, and one of them strictly", async () => {
    const D = { cost: fuzzy(8, 10, 14), pns: fuzzy(1, 2, 4) };
    const E = { cost: fuzzy(9, 13, 15), pns: fuzzy(2, 4, 5) };
    const { dominance } = await decide({
      D,
      E,
      F: { cost: 16, pns: 6 },
      G: { cost: 16, pns: 6 },
      H: { cost: 1, pns: 9 },
    });
    expect(dominance.D).toEqual({ E: expect.closeTo(0.625, 12), F: 0, G: 0, H: null });
    expect(dominance.F.G).toBeNull();
  });

  it("notices preferences that run in a circle", () => {
    const beats = { rock: "scissors", paper: "rock", scissors: "paper" };
    expect(rankByRegret(Object.keys(beats), (a, b) => (beats[a] === b ? 0 : 1)).transitive).toBe(false);
  });

  it("adds up results of this study and of another, times fuzzy factors", async () => {
    const plans = decision({
      here: { cost: [100, { analysis: "cable", index: "mttf", factor: fuzzy(-2, 1, 3) }] },
      there: { cost: { study: "other.study.yaml", analysis: "cable", index: "mttf.levels.0.upper" } },
    });
    const results = await resultsOf({ analyses: { plans, cable } }, { "other.study.yaml": { analyses: { cable } } });
    expectLevel(results.plans.criteria.cost.here, 0, [20, 220]);
    expectLevel(results.plans.criteria.cost.there, 0, [40, 40]);
  });

  it("takes a crisp estimate by its value, and warns when its error could change the order", async () => {
    const unit = (id) => ({ id, bus: 1, capacity: 10, forcedOutageRate: 0.1 });
    const grid = {
      buses: [{ id: 1 }, { id: 2, load: 15 }],
      generators: [unit("G1"), unit("G2")],
      branches: [{ id: "L", from: 1, to: 2, reactance: 0.1, forcedOutageRate: 0.1 }],
    };
    const lolp = { analysis: "sampled", index: "system.lolp" };
    const { analyses, diagnostics } = await reportOf({
      case: grid,
      analyses: { sampled: { type: "adequacy", method: "sampling" }, plans: decision({ A: { lolp }, B: { lolp } }) },
    });
    expect(analyses[1].result.criteria.lolp.A.centroid).toBe(analyses[0].result.system.lolp.value);
    expect(diagnostics).toMatchObject([
      { severity: "warning", message: expect.stringContaining("less than the error") },
    ]);
  });

  it.each([
    ["mtbf", 'Did you mean "mttf"?'],
    ["survival", "not one figure"],
    ["mttf.mean.more", "no figure here"],
    ["constructor", "Unknown result"],
  ])("refuses the index %s", async (index, message) => {
    const plans = decision({ A: { life: { analysis: "cable", index } }, B: { life: 1 } });
    const { diagnostics } = await reportOf({ analyses: { plans, cable } });
    expect(diagnostics).toMatchObject([{ severity: "error", message: expect.stringContaining(message) }]);
  });

  it("marks a missing criterion", () => {
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
analyses:
  plans:
    type: decision
    alternatives:
      A: { criteria: { cost: 1, pns: 2 } }
      B: { criteria: { cost: 2 } }
#     ^ error: lacks the criterion "pns"`,
    );
  });

  it("marks a fault inside a fuzzy criterion or a reference", () => {
    expectDiagnostics(
      "a.study.yaml",
      `gridrel: 1
analyses:
  plans:
    type: decision
    alternatives:
      A: { criteria: { cost: { fuzzy: [3, 2, 4] } } }
#                                         ^ error: out of order
      B: { criteria: { cost: { analysis: x, indx: y } } }
#                                           ^^^^ error: Did you mean "index"?`,
    );
  });

  it("refuses studies that refer to each other", async () => {
    const asking = (study) => ({
      analyses: { plans: decision({ A: { cost: { study, analysis: "plans", index: "x" } }, B: { cost: 1 } }) },
    });
    const { diagnostics } = await reportOf(asking("other.study.yaml"), {
      "other.study.yaml": asking("test.study.yaml"),
    });
    expect(diagnostics.map(({ message }) => message)).toContainEqual(expect.stringContaining("in a circle"));
  });
});
