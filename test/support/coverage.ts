// How often each sampling method's 95 % intervals hold the exact answer.
import { runStudy } from "../../server/src/study/run-study";
import { knownSystem, studyOf } from "./known-systems";

/** The options of each method that samples. A simulation can take minutes, so it is cancelled after some chunks. */
export const METHODS: Record<string, { type: string; hours?: number; [option: string]: unknown }> = {
  "adequacy, sampling": { type: "adequacy", method: "sampling", tolerance: 0.02 },
  "short-term, auto": { type: "short-term", hours: 24, tolerance: 0.02 },
  "adequacy, sequential": { type: "adequacy", method: "sequential", tolerance: 0.15, chunks: 40 },
  "adequacy, hourly": { type: "adequacy", method: "hourly", tolerance: 0.15, chunks: 56 },
  "short-term, sequential": { type: "short-term", hours: 24, method: "sequential", tolerance: 0.1, chunks: 40 },
  "short-term, importance": { type: "short-term", hours: 24, method: "importance", tolerance: 0.05, chunks: 2000 },
};

/** The LP's own tolerance, as a share. */
const ROUNDING = 1e-7;

/** One entry for each interval on a LOLE or an EENS. */
export async function intervalsOf(seeds: number[], methods = Object.keys(METHODS)) {
  const found = [];
  for (const seed of seeds) {
    const { kind, isTrap, grid, exact } = await knownSystem(seed);
    for (const method of methods) {
      const { chunks = Infinity, ...options } = METHODS[method];
      const { file, overlays } = studyOf(grid, { a: { ...options, seed } });
      const control = new AbortController();
      let done = 0;
      const onProgress = () => ++done >= Number(chunks) && control.abort();
      const report = await runStudy(file, { overlays, workers: 1, signal: control.signal, onProgress });
      if (!report.analyses.length) throw new Error(`Seed ${seed}: ${JSON.stringify(report.diagnostics)}`);
      const [result, truth] = [report.analyses[0].result, exact(options.hours)];
      for (const site of ["system", ...Object.keys(truth.buses)]) {
        const pick = (from) => (site === "system" ? from.system : from.buses[site]);
        for (const index of ["lole", "eens"]) {
          const [estimate, value] = [pick(result)[index], pick(truth)[index]];
          const covers = estimate.lower <= value * (1 + ROUNDING) && estimate.upper >= value * (1 - ROUNDING);
          found.push({ method, seed, kind, isTrap, site, index, estimate, truth: value, covers });
        }
      }
    }
  }
  return found;
}

export const shareOf = (intervals, holds = ({ covers }) => covers) => intervals.filter(holds).length / intervals.length;
