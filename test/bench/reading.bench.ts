// Reading must take time and memory in proportion to size: at most 12 times as much for 10 times the buses.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { loadCase } from "../../server/src/study/load-case";
import { Sources } from "../../server/src/study/sources";
import { ringFiles, RINGS } from "../support/rings";
import { printTable, timeCommand } from "./measure";

const SIZES = [2_000, 20_000];
const RUNS = 3;

/** The least CPU time that it takes to read and check a case, without the start of a process. */
function secondsToRead(files: string[]) {
  const times = files.map((file) => {
    const before = process.cpuUsage();
    const { value, diagnostics } = new Sources().open(file, loadCase);
    if (!value) throw new Error(diagnostics[0].message);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  });
  return Math.min(...times);
}

const root = mkdtempSync(path.join(tmpdir(), "gridrel-"));
// Each run has a copy of its own, so that no cache of documents can answer.
const copies = (size: number) => Array.from({ length: RUNS }, (_, run) => path.join(root, `${size}-${run}`));
try {
  for (const size of SIZES) {
    for (const folder of copies(size)) {
      mkdirSync(path.join(folder, "ring"), { recursive: true });
      for (const [name, text] of Object.entries(ringFiles(size))) writeFileSync(path.join(folder, name), text);
    }
  }
  const rows = RINGS.map((name) => {
    const files = SIZES.map((size) => copies(size).map((folder) => path.join(folder, name)));
    const [small, large] = files.map(secondsToRead);
    const [smallRun, largeRun] = files.map(([file]) => timeCommand(["check", file], 1));
    return {
      case: name,
      "2,000 buses (s)": small,
      "20,000 buses (s)": large,
      growth: large / small,
      "growth of gridrel check": largeRun.seconds / smallRun.seconds,
      "2,000 buses (MB)": smallRun.megabytes,
      "20,000 buses (MB)": largeRun.megabytes,
    };
  });
  printTable("Reading and checking a case", rows);
} finally {
  rmSync(root, { recursive: true });
}
