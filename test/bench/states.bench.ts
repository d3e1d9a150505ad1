// What one drawn DC state costs on real grids, against one warm HiGHS LP, whose totals it must match.
import { existsSync } from "node:fs";
import path from "node:path";
import { max, range } from "d3-array";
import { dc } from "../../server/src/engine/evaluation/dc/dc";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { systemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { plainLp } from "../support/plain-lp";
import { printTable } from "./measure";

const defaults = { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } };
const GRIDS = [
  ...["118", "300"].map((buses) => `pglib-opf/pglib_opf_case${buses}_ieee.m`),
  ...["_ACTIVSg500", "1354pegase", "1888rte", "_ACTIVSg2000", "2383wp", "3120sp"].map(
    (name) => `matpower/case${name}.m`,
  ),
].map((file) => path.resolve("../shared/data", file));
const [STATES, PLAIN_STATES] = [10_000, 100];

function timed<T>(work: () => T): [T, number] {
  const start = performance.now();
  return [work(), 1000 * (performance.now() - start)];
}

async function measure(grid: string) {
  const file = path.resolve("bench.study.json");
  const study = { gridrel: 1, case: grid, outages: { defaults }, analyses: { intact: { type: "state" } } };
  const loaded = new Sources(new Map([[file, JSON.stringify(study)]])).open(file, loadStudy);
  const { network, outages } = systemOf(loaded.value.study);
  const random = stream(1);
  const states = range(STATES).map(() => range(outages.length).filter((i) => random() < outages[i].unavailability));
  const evaluator = await dc.create(network, "auto", String);
  const ours = states.map((down) => timed(() => evaluator.curtailment(down).total));
  const lp = await plainLp(network);
  lp.shed([]);
  const plain = states.slice(0, PLAIN_STATES).map((down) => timed(() => lp.shed(down)));
  lp.dispose();
  if (plain.some(([total], i) => !(Math.abs(total - ours[i][0]) < 1e-3))) throw new Error(`The totals differ: ${grid}`);
  const meanTime = (timings) => timings.reduce((total, [, time]) => total + time, 0) / timings.length;
  return {
    case: path.basename(grid),
    "failing (%)": (100 * ours.filter(([total]) => total > 0).length) / STATES,
    "ours (µs)": meanTime(ours),
    "slowest (ms)": max(ours, ([, time]) => time) / 1000,
    "LP (µs)": meanTime(plain),
    "times faster": meanTime(plain) / meanTime(ours),
  };
}

void (async () => {
  const rows = [];
  for (const grid of GRIDS) if (existsSync(grid)) rows.push(await measure(grid));
  if (rows.length) printTable("One drawn DC state", rows);
})();
