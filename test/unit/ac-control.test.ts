import { mean } from "d3-array";
import { describe, expect, test } from "vitest";
import { criticalContingencies } from "../../server/src/engine/contingencies/critical-contingencies";
import { leastChanceOfAc } from "../../server/src/engine/estimation/dc-control-trial";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { acSystemFrom } from "../support/ac";
import { controlledRuns, drawn, townWith } from "../support/dc-control";

describe("DC as a control variate", () => {
  test.each([
    ["near AC", 1],
    ["far from AC", 0.2],
  ])("leaves the intervals of the system and its buses holding, where it is %s", async (_, mvarPerMw) => {
    for (const { estimates, truth } of await controlledRuns(mvarPerMw, 40)) {
      expect(estimates.filter(({ lower, upper }) => lower <= truth && truth <= upper).length).toBeGreaterThan(35);
      expect(mean(estimates, ({ value }) => value) / truth).toBeCloseTo(1, 1);
    }
  });

  test("is taken only where the run is long, and many of its draws shed in DC", async () => {
    const chosen = async (options) => leastChanceOfAc(await drawn(townWith(1), 1, 2000, options), 0, createRunner());
    expect(await chosen({})).toBeLessThan(1);
    expect(await chosen({ tolerance: 0.5 })).toBeUndefined();
    expect(await chosen({ share: 0.02 })).toBeUndefined();
  });
});

test("the search finds neighbouring condensers that are needed only together", async () => {
  const condenser = (id) => ({ id, bus: "town", capacity: 0, reactive: [-40, 40], mttf: 990, repairTime: 10 });
  const system = acSystemFrom({
    buses: [{ id: "plant" }, { id: "town", load: 10, reactiveLoad: 1 }],
    generators: [{ id: "G", bus: "plant", capacity: 50, reactive: [-5, 20] }, ...["A", "B", "C"].map(condenser)],
    branches: [{ id: "L", from: "plant", to: "town", reactance: 0.1, resistance: 0.01, charging: 0.3 }],
  });
  const unavailability = system.outages.map((outage) => outage.unavailability);
  const found = await criticalContingencies(system, unavailability, createRunner());
  expect(found.map(({ outages }) => outages)).toEqual([[1, 2, 3]]);
});
