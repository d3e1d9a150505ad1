// Benchmarks run from the project's root, after a build.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const REPORT_MEMORY = `data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`;

/** A run this long is steady enough to time once. */
const LONG_SECONDS = 15;

/** A whole `gridrel` process from a cold start: the least wall time of its runs, and its peak memory. */
export function timeCommand(args: string[], runs = 3) {
  const time = () => {
    const start = performance.now();
    const run = spawnSync(process.execPath, ["--import", REPORT_MEMORY, "dist/cli.js", ...args], {
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
    const seconds = (performance.now() - start) / 1000;
    if (run.status !== 0) throw new Error(`gridrel ${args.join(" ")} failed:\n${run.stderr}`);
    return { seconds, megabytes: Number([...run.stderr.matchAll(/peak (\d+)/g)].at(-1)[1]) / 1024, stdout: run.stdout };
  };
  const tries = [time()];
  while (tries.length < runs && tries[0].seconds < LONG_SECONDS) tries.push(time());
  return tries.sort((a, b) => a.seconds - b.seconds)[0];
}

/** Times a study, given by its path or as data whose paths are absolute. */
export function timeStudy(study: string | object, { workers = 1, runs = 3 } = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  try {
    const file = typeof study === "string" ? study : path.join(folder, "bench.study.json");
    if (file !== study) writeFileSync(file, JSON.stringify({ gridrel: 1, ...(study as object) }));
    const { stdout, ...cost } = timeCommand(["run", file, "--format", "json", "--workers", String(workers)], runs);
    return { ...cost, results: JSON.parse(stdout).results };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Prints rows as a Markdown table, with their keys as its header and numbers to three digits. */
export function printTable(title: string, rows: Record<string, string | number>[]) {
  const cell = (value) =>
    typeof value === "number" ? value.toLocaleString("en", { maximumSignificantDigits: 3 }) : value;
  const header = Object.keys(rows[0]);
  const lines = [header, header.map(() => "---"), ...rows.map((row) => header.map((key) => cell(row[key])))];
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.join(" | ")} |`).join("\n")}`);
}
