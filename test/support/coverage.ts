// How often each sampling method's 95 % intervals hold the exact answer.
import { runStudy } from "../../server/src/study/run-study";
import { knownSystem, studyOf } from "./known-systems";

/** The options of each method that samples. */
export const METHODS: Record<string, { type: string; hours?: number; [option: string]: unknown }> = {
  "adequacy, sampling": { type: "adequacy", method: "sampling", tolerance: 0.02 },
  "short-term, auto": { type: "short-term", hours: 24, tolerance: 0.02 },
};

/** The LP's own tolerance, as a share. */
const ROUNDING = 1e-7;

/** One entry for each interval on a LOLE or an EENS. */
export async function intervalsOf(seeds: number[], methods = Object.keys(METHODS)) {
  const found = [];
  for (const seed of seeds) {
    const { kind, isTrap, grid, exact } = await knownSystem(seed);
    const analyses = Object.fromEntries(methods.map((method, i) => [`a${i}`, { ...METHODS[method], seed }]));
    const { file, overlays } = studyOf(grid, analyses);
    const report = await runStudy(file, { overlays, workers: 1 });
    if (report.analyses.length < methods.length) throw new Error(`Seed ${seed}: ${JSON.stringify(report.diagnostics)}`);
    methods.forEach((method, i) => {
      const [result, truth] = [report.analyses[i].result, exact(METHODS[method].hours)];
      for (const site of ["system", ...Object.keys(truth.buses)]) {
        const pick = (from) => (site === "system" ? from.system : from.buses[site]);
        for (const index of ["lole", "eens"]) {
          const [estimate, value] = [pick(result)[index], pick(truth)[index]];
          const covers = estimate.lower <= value * (1 + ROUNDING) && estimate.upper >= value * (1 - ROUNDING);
          found.push({ method, seed, kind, isTrap, site, index, estimate, truth: value, covers });
        }
      }
    });
  }
  return found;
}

export const shareOf = (intervals, holds = ({ covers }) => covers) => intervals.filter(holds).length / intervals.length;
