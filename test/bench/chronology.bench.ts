// The efficiency of importance sampling, the cost of a storm, and the memory that a long simulation takes.
import path from "node:path";
import { mean, range } from "d3-array";
import { halfWidth } from "../../server/src/model/result";
import { runStudy } from "../../server/src/study/run-study";
import { printTable, timeStudy } from "./measure";

const example = (name: string) => path.resolve("examples", name);
const PLAIN_SECONDS = 20;
const SEEDS = 10;

/** One analysis of the next hour, in this process and on one thread, with the CPU time that it took. */
async function nextHour(options: object) {
  const file = example("bench.study.json");
  const analyses = { risk: { type: "short-term", hours: 1, repairLaw: "lognormal", tolerance: 0.02, ...options } };
  const text = JSON.stringify({ gridrel: 1, case: "rbts-reinforced.case.yaml", analyses });
  const start = process.cpuUsage();
  const report = await runStudy(file, { overlays: new Map([[file, text]]), workers: 1 });
  const { user, system } = process.cpuUsage(start);
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  return { seconds: (user + system) / 1e6, ...(report.analyses[0].result as any) };
}

async function efficiency() {
  const first = await nextHour({ method: "importance" });
  const plain = await nextHour({ method: "sequential", timeLimit: PLAIN_SECONDS });
  const tilted = [];
  for (const seed of range(2, 2 + SEEDS)) tilted.push(await nextHour({ method: "importance", seed }));
  const cost = ({ seconds, system }, index: string) => seconds * halfWidth(system[index]) ** 2;
  printTable(
    `Time by variance on the next hour, tuning included. Plain: ${plain.paths.toLocaleString("en")} paths in ${plain.seconds.toFixed(1)} s`,
    ["lole", "eens", "interruptions"].map((index) => ({
      index,
      "plain, ±%": (100 * halfWidth(plain.system[index])) / plain.system[index].value,
      "importance, ±%": mean(tilted, ({ system }) => (100 * halfWidth(system[index])) / system[index].value),
      "importance, s": mean(tilted, ({ seconds }) => seconds),
      [`gain, ${SEEDS} seeds`]: cost(plain, index) / mean(tilted, (run) => cost(run, index)),
      "gain, first run of a process": cost(plain, index) / cost(first, index),
    })),
  );
}

function storm() {
  const steady = timeStudy({ case: example("rts79.case.yaml"), analyses: { peak: { type: "adequacy" } } });
  const hurricane = timeStudy(example("rts79-hurricane.study.yaml"));
  printTable("A 48-step hurricane over RTS-79, whole processes", [
    { "steady state, s": steady.seconds, "hurricane, s": hurricane.seconds, ratio: hurricane.seconds / steady.seconds },
  ]);
}

function memory() {
  const rows = [0.02, 0.005, 0.0025].map((tolerance) => {
    const analyses = { years: { type: "adequacy", method: "sequential", tolerance } };
    const { seconds, megabytes, results } = timeStudy({ case: example("rbts.case.yaml"), analyses }, { runs: 1 });
    return { years: results.years.years, seconds, "peak MB": megabytes };
  });
  printTable("Simulated years of the RBTS", rows);
}

void efficiency().then(storm).then(memory);
