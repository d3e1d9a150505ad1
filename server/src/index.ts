// The library: the whole of what the package exports. docs/command-line.md shows it in use.
import path from "node:path";
import type { Diagnostic } from "./model/diagnostic";
import { checkFile } from "./study/check-file";
import { Sources, type Overlays } from "./study/sources";

export type { Diagnostic } from "./model/diagnostic";
export type { AnalysisReport, Report, Verdict } from "./model/report";
export type { Estimate, Fuzzy } from "./model/result";
export type { AnalysisType, Results } from "./model/results";
export type { AdequacyIndices, AdequacyResult } from "./model/results/adequacy";
export type { CutSet } from "./model/results/cut-sets";
export type { RunOptions } from "./study/run";
export { runStudy } from "./study/run-study";
export { compared } from "./views/comparison";
export { render, type Format } from "./views/render";

/** The faults in a study, case, network or rule base, and in the files that it names. Nothing is run. */
export function check(file: string, overlays?: Overlays): Diagnostic[] {
  return checkFile(path.resolve(file), new Sources(overlays));
}
