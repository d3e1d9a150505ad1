import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** fuzzylite's first output at each point. It integrates over so many slices of the output's range. */
export function evaluate(name, text, points, slices) {
  const folder = mkdtempSync(path.join(tmpdir(), "fuzzylite-"));
  const [source, engine, data] = [name, "engine.fll", "points.fld"].map((file) => path.join(folder, file));
  const run = (file, ...options) =>
    execFileSync("fuzzylite", ["-i", file, "-if", file.slice(-3), "-decimals", "9", ...options], { encoding: "utf8" });
  try {
    writeFileSync(source, text);
    run(source, "-o", engine, "-of", "fll");
    writeFileSync(engine, readFileSync(engine, "utf8").replace(/(defuzzifier: \w+) \d+/g, `$1 ${slices}`));
    writeFileSync(data, points.map((point) => point.join(" ")).join("\n"));
    const lines = run(engine, "-of", "fld", "-d", data, "-dheader", "false", "-dinputs", "false").trim().split("\n");
    return lines.slice(-points.length).map((line) => parseFloat(line));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
