import { existsSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { plainLp } from "../support/plain-lp";
import { systemFrom } from "../support/study";

const DATA = path.resolve(import.meta.dirname, "../../../shared/data");
const defaults = { generators: { mttf: 600, repairTime: 50 }, branches: { failureRate: 4, repairTime: 10 } };

// Outages and loads are raised, so that a few states include islands and overloads.
test.skipIf(!existsSync(DATA)).each([
  ["pglib-opf/pglib_opf_case118_ieee.m", 1.1, 200],
  ["pglib-opf/pglib_opf_case300_ieee.m", 1.1, 50],
  ["matpower/case_ACTIVSg500.m", 1, 20],
  ["matpower/case1354pegase.m", 1.02, 4],
  ["matpower/case1888rte.m", 1.02, 3],
  ["matpower/case_ACTIVSg2000.m", 1.1, 4],
  ["matpower/case2383wp.m", 1, 3],
  ["matpower/case3120sp.m", 1, 3],
])("sampled states of %s shed what one plain LP does", async (file, load, states) => {
  const system = systemFrom({ case: path.join(DATA, file), scale: { load }, outages: { defaults } });
  const [evaluator, plain] = await Promise.all([evaluatorOf(system), plainLp(system.network)]);
  const random = stream(1);
  let failures = 0;
  for (let i = 0; i < states; i++) {
    const down = [...system.outages.keys()].filter((outage) => random() < system.outages[outage].unavailability);
    const { total } = evaluator.curtailment(down);
    expect(total).toBeCloseTo(plain.shed(down), 3);
    failures += Number(total > 0);
  }
  expect(failures).toBeGreaterThan(states / 10);
  plain.dispose();
});
