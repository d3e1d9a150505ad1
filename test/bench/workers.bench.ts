// What a second thread gains on long runs, and how much of a sharded run cannot be divided.
//   WORKERS_PARTS=^long npm run bench -- workers
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { printTable, timeCommand } from "./measure";

const SHARDS = 4;
/** One of so many shards does little but the work that every shard repeats. */
const MANY = 10_000;
const RTS = { case: path.resolve("examples/rts79.case.yaml") };
const STRESSED = { ...RTS, scale: { load: 1.5, generation: 1.5 } };
const IEEE_118 = {
  case: path.resolve("../shared/data/pglib-opf/pglib_opf_case118_ieee.m"),
  outages: { defaults: { generators: { mttf: 1200, repairTime: 50 }, branches: { failureRate: 0.4, repairTime: 10 } } },
};
const STUDIES = {
  sampling: [STRESSED, { type: "adequacy", method: "sampling", tolerance: 0.00012 }],
  "long sampling": [STRESSED, { type: "adequacy", method: "sampling", tolerance: 0.000012 }],
  sequential: [STRESSED, { type: "adequacy", method: "sequential", tolerance: 0.01 }],
  importance: [RTS, { type: "short-term", hours: 24, method: "importance", tolerance: 0.007 }],
  ...(existsSync(IEEE_118.case) && { "cut sets": [IEEE_118, { type: "cut-sets", order: 3 }] }),
} as const;

const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
const file = path.join(folder, "bench.study.json");
const time = (workers: number, ...args: string[]) =>
  timeCommand([...args, "--format", "json", "--workers", String(workers)], 1);

/** Two runs on one worker each, side by side. They share nothing, so what they gain is about all that the machine allows. */
function timeTwoAtOnce() {
  const run = '"$0" dist/cli.js run "$1" --format json --workers 1';
  const start = performance.now();
  const { status } = spawnSync("sh", ["-c", `${run} & ${run} && wait $!`, process.execPath, file], { stdio: "ignore" });
  if (status !== 0) throw new Error("Two runs at once failed.");
  return (performance.now() - start) / 1000;
}

function timeShards() {
  const files = Array.from({ length: SHARDS }, (_, i) => path.join(folder, `${i + 1}.shard`));
  const seconds = files.map((output, i) => {
    const shard = time(1, "run", file, "--shard", `${i + 1}/${SHARDS}`);
    writeFileSync(output, shard.stdout);
    return shard.seconds;
  });
  return { slowest: Math.max(...seconds), merge: time(1, "merge", ...files) };
}

const wanted = Object.entries(STUDIES).filter(([study]) => study.match(process.env.WORKERS_PARTS ?? ""));
const rows = wanted.map(([study, [settings, analysis]]) => {
  writeFileSync(file, JSON.stringify({ gridrel: 1, ...settings, analyses: { analysis } }));
  const one = time(1, "run", file);
  // The long run is there for its shards.
  const two = study.startsWith("long") ? undefined : time(2, "run", file);
  const { slowest, merge } = timeShards();
  if ((two ?? one).stdout !== one.stdout || merge.stdout !== one.stdout)
    throw new Error(`The digits of ${study} differ.`);
  const repeated = time(1, "run", file, "--shard", `1/${MANY}`).seconds;
  return {
    study,
    "1 worker (s)": one.seconds,
    "times faster on 2": two ? one.seconds / two.seconds : "",
    "two runs at once": two ? (2 * one.seconds) / timeTwoAtOnce() : "",
    [`on ${SHARDS} shards`]: one.seconds / (slowest + merge.seconds),
    "repeated (s)": repeated,
    "merge (s)": merge.seconds,
    "serial share (%)": (100 * (repeated + merge.seconds)) / one.seconds,
  };
});
rmSync(folder, { recursive: true });
printTable("Threads and shards", rows);
