// AC: whole studies against plain sampling with DC LPs, the cost of one state, published optima,
// and how often intervals hold.
// The last two run only when they are named:
//   AC_PARTS="optima|states|studies|coverage|control" npm run bench -- ac.bench
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { mean, range, sum } from "d3-array";
import { acEvaluator } from "../../server/src/engine/evaluation/ac/ac";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { runStudy } from "../../server/src/study/run-study";
import { acSystemFrom, leastCost } from "../support/ac";
import { controlledRuns } from "../support/dc-control";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const pglib = (name: string) => path.resolve(`../shared/data/pglib-opf/pglib_opf_${name}.m`);
const matpower = (name: string) => path.resolve(`../shared/data/matpower/${name}.m`);
const outages = {
  defaults: { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } },
};

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

/** `cv` is the coefficient of variation of one plain AC sample, for the index that converges last. That of the 118 buses is from 20,000 states. */
async function studies() {
  const rows = [];
  for (const { name, grid, cv, tolerance, target, reference } of [
    { name: "speed-ac", grid: pglib("case24_ieee_rts"), cv: 6.84, tolerance: 0.01, target: 10, reference: "speed-ac" },
    { name: "118 buses", grid: pglib("case118_ieee"), cv: 5.95, tolerance: 0.02, target: "", reference: "ieee118-ac" },
  ]) {
    const plain =
      ((1.96 * cv) / tolerance) ** 2 * (await secondsPerState(`../shared/reference/${reference}.study.yaml`));
    const analyses = { peak: { type: "adequacy", network: "ac", tolerance } };
    const { seconds, megabytes, results } = timeStudy({ case: grid, outages, analyses }, { runs: 1 });
    rows.push({
      study: name,
      tolerance,
      "plain DC, s": plain,
      "Gridrel in AC, s": seconds,
      "times faster": plain / seconds,
      target,
      MB: megabytes,
      states: results.peak.states,
      unsolved: results.peak.unsolved.value,
    });
  }
  printTable("AC adequacy against plain sampling with DC LPs", rows);
}

function states() {
  const rows = [
    [pglib("case24_ieee_rts"), 20_000],
    [pglib("case118_ieee"), 2000],
    [pglib("case300_ieee"), 200],
    [matpower("case_ACTIVSg500"), 200],
    [matpower("case1354pegase"), 40],
    [matpower("case1888rte"), 15],
    [matpower("case_ACTIVSg2000"), 40],
    [matpower("case2383wp"), 15],
  ].map(([file, count]: [string, number]) => {
    const { network, outages: all } = acSystemFrom(file, { outages });
    const began = cpuSeconds();
    const evaluator = acEvaluator(network);
    evaluator.curtailment([]);
    const setUp = cpuSeconds() - began;
    const random = stream(1);
    const solves = Array.from({ length: count }, () => {
      const down = [...all.keys()].filter((outage) => random() < all[outage].unavailability);
      const [start, before] = [cpuSeconds(), evaluator.counts.optimised];
      const { unsolved } = evaluator.curtailment(down);
      return { ms: 1000 * (cpuSeconds() - start), isOptimised: evaluator.counts.optimised > before, unsolved };
    });
    const meanOf = (some) => (some.length ? some.reduce((sum, { ms }) => sum + ms, 0) / some.length : "");
    const optimised = solves.filter(({ isOptimised }) => isOptimised);
    return {
      buses: String(network.load.length),
      states: count,
      "set-up, ms": 1000 * setUp,
      "by power flow, %": 100 * (1 - optimised.length / count),
      "power flow, ms": meanOf(solves.filter(({ isOptimised }) => !isOptimised)),
      "optimised, ms": meanOf(optimised),
      "mean, ms": meanOf(solves),
      "worst, ms": Math.max(...solves.map(({ ms }) => ms)),
      unsolved: solves.filter(({ unsolved }) => unsolved).length,
    };
  });
  printTable("The CPU time of one drawn state in AC", rows);
}

/** The units of a MATPOWER file, with their least outputs and their costs, which a study has no use for. */
function unitsIn(file: string, busIds: string[]) {
  const text = readFileSync(file, "utf8").replaceAll(/%.*/g, "");
  const rowsOf = (name: string) =>
    new RegExp(`mpc\\.${name} = \\[([^\\]]*)`)
      .exec(text)[1]
      .trim()
      .split(/;\s*/)
      .filter(Boolean)
      .map((row) => row.split(/\s+/).map(Number));
  const costs = rowsOf("gencost");
  return rowsOf("gen").flatMap(([bus, , , mostQ, leastQ, , , status, most, least], i) => {
    const unit = { active: [least, most], reactive: [leastQ, mostQ], cost: costs[i].slice(4) };
    return status ? [{ bus: busIds.indexOf(String(bus)), ...unit }] : [];
  });
}

/** From PGLib-OPF's BASELINE.md, v21.07. */
function optima() {
  const published = { case24_ieee_rts: 63_352, case73_ieee_rts: 189_760, case118_ieee: 97_214, case300_ieee: 565_220 };
  const rows = Object.entries(published).map(([name, cost]) => {
    const { network, busIds } = acSystemFrom(pglib(name));
    const found = leastCost(network, unitsIn(pglib(name), busIds));
    return { case: name, "published, $/h": cost.toExponential(4), "Gridrel, $/h": found.toFixed(2) };
  });
  printTable("The least cost of generation", rows);
}

/** LOLE and EENS by their definitions, over every state with a probability above 10⁻¹⁴. */
async function exactly(system) {
  const [evaluator, all] = [await evaluatorOf(system), system.outages];
  const failing = [];
  const visit = (down, chance) => {
    const { total } = evaluator.curtailment(down);
    if (total) failing.push({ down, total });
    for (let next = (down.at(-1) ?? -1) + 1; next < all.length; next++) {
      if (chance * all[next].unavailability > 1e-14) visit([...down, next], chance * all[next].unavailability);
    }
  };
  visit([], 1);
  const at = (hours) => {
    const chances = all.map(
      (one) => one.unavailability * -Math.expm1((-(one.failureRate + one.repairRate) * hours) / 8760),
    );
    const allUp = chances.reduce((product, chance) => product * (1 - chance), 1);
    const weightOf = ({ down }) => down.reduce((product, i) => (product * chances[i]) / (1 - chances[i]), allUp);
    return [sum(failing, weightOf), sum(failing, (state) => weightOf(state) * state.total)];
  };
  // Simpson's rule, an hour at a time.
  const day = range(25).map((hour) => at(hour).map((figure) => (figure * (hour % 24 ? 2 + 2 * (hour % 2) : 1)) / 3));
  return {
    adequacy: at(Infinity).map((figure) => 8760 * figure),
    "short-term": [0, 1].map((i) => sum(day, (both) => both[i])),
  };
}

async function coverage() {
  const grid = path.resolve("examples/rbts.case.yaml");
  const truth = await exactly(acSystemFrom(grid));
  const seeds = range(Number(process.env.COVERAGE_SEEDS ?? 200));
  const rows = [];
  for (const options of [
    { type: "adequacy", method: "sampling", tolerance: 0.05 },
    { type: "adequacy", method: "sequential", tolerance: 0.1 },
    { type: "short-term", hours: 24, method: "sequential", tolerance: 0.1 },
    { type: "short-term", hours: 24, method: "importance", tolerance: 0.05 },
  ]) {
    if (!new RegExp(process.env.COVERAGE_METHODS ?? "").test(options.method)) continue;
    const file = path.resolve("ac.study.json");
    const analyses = Object.fromEntries(seeds.map((seed) => [`seed${seed}`, { ...options, network: "ac", seed }]));
    const overlays = new Map([[file, JSON.stringify({ gridrel: 1, case: grid, analyses })]]);
    const results = (await runStudy(file, { overlays, workers: 1 })).analyses.map(({ result }) => result.system);
    const [lole, eens] = ["lole", "eens"].map((index, i) => {
      const exact = truth[options.type][i];
      return 100 * mean(results, (system) => Number(system[index].lower <= exact && exact <= system[index].upper));
    });
    rows.push({ analysis: `${options.type}, ${options.method}`, "LOLE, %": lole, "EENS, %": eens });
  }
  printTable(`Intervals that hold the RBTS's exact AC indices, over ${seeds.length} seeds`, rows);
}

async function control() {
  const seeds = Number(process.env.COVERAGE_SEEDS ?? 200);
  const rows = [];
  for (const [dc, mvarPerMw] of Object.entries({ "near AC": 1, "far from AC": 0.2 })) {
    const shares = (await controlledRuns(mvarPerMw, seeds)).map(({ name, truth, estimates }) => [
      `${name}, %`,
      100 * mean(estimates, ({ lower, upper }) => Number(lower <= truth && truth <= upper)),
    ]);
    rows.push({ DC: dc, ...Object.fromEntries(shares) });
  }
  printTable(`Intervals that hold with DC as a control variate, over ${seeds} seeds`, rows);
}

async function main() {
  if (!existsSync(pglib("case24_ieee_rts")))
    return console.log("Skipped AC: its networks are not part of the project.");
  const only = new RegExp(process.env.AC_PARTS ?? "optima|states|studies");
  for (const part of [optima, states, studies, coverage, control]) if (only.test(part.name)) await part();
}

void main();
