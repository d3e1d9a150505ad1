// The hourly method against plain simulation, and what a capacity credit costs.
//   HOURLY_PARTS=coverage npm run bench -- hourly
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { range } from "d3-array";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { runStudy } from "../../server/src/study/run-study";
import { batteryStudy, carriedForward, COLD_SPELL } from "../support/cold-spell";
import { printTable, timeStudy } from "./measure";
import { secondsPerState } from "./plain-sampling";

const reference = (name: string) => `../shared/reference/${name}.study.yaml`;
const PARTS = process.env.HOURLY_PARTS ?? "speed credit";
/** A search for a capacity is stopped after so many adequacy runs. */
const MOST_RUNS = 10;

/** A plain sample is a year of one LP in every hour, on the network. */
async function speed() {
  if (!existsSync(reference("gmlc-year"))) return console.log("Skipped RTS-GMLC: it is not part of the project.");
  const perLp = await secondsPerState(reference("gmlc-grid-storage"), 3, true);
  const plain = ((1.96 * 2.02) / 0.02) ** 2 * 8784 * perLp;
  const targets = [
    { name: "gmlc-grid-storage", target: 2000, most: 1000, runs: 1 },
    { name: "gmlc-year", target: 30_000, most: 500, runs: 3 },
  ];
  const rows = targets.map(({ name, target, most, runs }) => {
    const { seconds, megabytes, results } = timeStudy(reference(name), { runs });
    return {
      study: name,
      "ms per LP": 1000 * perLp,
      "plain, s": plain,
      years: results.year.years,
      "Gridrel, s": seconds,
      "times faster": plain / seconds,
      target,
      MB: megabytes,
      "most MB": most,
    };
  });
  printTable("The hourly method against plain simulation", rows);
}

/** The RTS-79 over its year, with sun and perhaps a battery. */
function studyOf(folder: string, storage: object[]) {
  const random = stream(1);
  const clouds = range(364).map(() => 0.3 + 0.7 * random());
  const sun = (hour) => clouds[Math.floor(hour / 24)] * Math.max(Math.sin((Math.PI * ((hour % 24) - 6)) / 12), 0);
  const outputs = path.join(folder, "sun.csv");
  writeFileSync(outputs, ["Sun", ...range(8736).map((hour) => sun(hour).toFixed(4))].join("\n"));
  return {
    case: path.resolve("examples/rts79.case.yaml"),
    changes: { add: { generators: [{ id: "Sun", bus: 15, capacity: 300 }], storage } },
    load: { profile: path.resolve("examples/rts-hourly.csv") },
    outputs,
  };
}

function credit(folder: string) {
  const withBattery = studyOf(folder, [{ id: "Battery", bus: 15, capacity: 100, energy: 400, efficiency: 0.85 }]);
  const without = studyOf(folder, []);
  const cases = [
    { name: "battery, copper plate", study: withBattery, of: "Battery", network: false },
    { name: "sun, convolution", study: without, of: "Sun", network: false },
    { name: "sun, DC", study: without, of: "Sun", network: true },
    { name: "battery, DC", study: withBattery, of: "Battery", network: true },
  ];
  const rows = cases
    .filter(({ name }) => name.match(process.env.CREDIT_CASES ?? ""))
    .map(({ name, study, of, network }) => {
      const secondsOf = (it: object) =>
        timeStudy({ ...study, analyses: { it: { ...it, network, tolerance: 0.1 } } }, { runs: 1 }).seconds;
      const adequacy = secondsOf({ type: "adequacy" });
      const runsOf = (it: object) => {
        const runs = secondsOf({ ...it, timeLimit: MOST_RUNS * adequacy }) / adequacy;
        return runs < MOST_RUNS ? runs : `over ${MOST_RUNS}`;
      };
      return {
        resource: name,
        "adequacy, s": adequacy,
        "credit, in adequacy runs": runsOf({ type: "capacity-credit", of: [of] }),
        "need, in adequacy runs": runsOf({ type: "capacity-need", target: { lole: 1 } }),
        aim: 5,
      };
    });
  printTable("Capacity credit and need, each to 10 %", rows);
}

/** Steady rates let the control variate serve, and a cold spell does not. */
async function coverage(folder: string) {
  const seeds = range(Number(process.env.COVERAGE_SEEDS ?? 200));
  const rows = [];
  for (const [name, system] of Object.entries({ "steady rates": batteryStudy(), "a cold spell": COLD_SPELL })) {
    const eensWith = (load: number, capacity: number) =>
      carriedForward({ ...system, loads: system.loads.map((mw) => mw + load), store: { ...system.store, capacity } })
        .eens;
    const rootOf = (rising: (megawatts: number) => number, low = 0, high = 20) => {
      for (let step = 0; step < 16; step++)
        [low, high] = rising((low + high) / 2) > 0 ? [low, (low + high) / 2] : [(low + high) / 2, high];
      return low;
    };
    const { lole, eens, lolf, lossDays, dailyLole } = carriedForward(system);
    const without = eensWith(0, 0);
    const [elcc, efc] = [rootOf((mw) => eensWith(mw, 20) - without), rootOf((mw) => eens - eensWith(-mw, 0))];
    const truths = Object.entries({ lole, eens, lolf, lossDays, dailyLole, elcc, efc });
    const row = Object.fromEntries(truths.map(([index]) => [index, 0]));
    for (const [table, text] of Object.entries(system.files)) writeFileSync(path.join(folder, table), text);
    for (const seed of seeds) {
      const analyses = {
        year: { type: "adequacy", tolerance: 0.05, seed },
        credit: { type: "capacity-credit", of: ["B"], tolerance: 0.1, seed },
      };
      const file = path.join(folder, "coverage.study.json");
      writeFileSync(file, JSON.stringify({ gridrel: 1, ...system.study, analyses }));
      const [year, credit] = (await runStudy(file, { workers: 1 })).analyses.map(({ result }) => result);
      for (const [index, truth] of truths) {
        const { lower, upper } = year.system[index] ?? credit[index];
        if (lower <= truth && truth <= upper) row[index] += 100 / seeds.length;
      }
    }
    rows.push({ system: name, ...row });
  }
  printTable(`Intervals that hold the exact answer, in % of ${seeds.length} seeds`, rows);
}

async function main() {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  try {
    if (PARTS.includes("speed")) await speed();
    if (PARTS.includes("coverage")) await coverage(folder);
    if (PARTS.includes("credit")) credit(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

void main();
