import type { Diagnostic } from "./diagnostic";
import type { View } from "./view";

export interface Verdict {
  label: string;
  unit: string;
  limit: number;
  /** `unsure` when the limit lies inside the figure's range. */
  outcome: "met" | "missed" | "unsure";
}

export interface AnalysisReport {
  name: string;
  type: string;
  /** What `--format json` prints under this name. */
  result: object;
  view: View;
  verdicts: Verdict[];
  seed?: number;
  /** True while it is still running, or when it was stopped early. */
  partial: boolean;
}

/** As much of the case as the diagram draws. */
export interface NetworkOutline {
  buses: {
    id: string;
    load: number;
    capacity: number;
    position?: [number, number];
  }[];
  generators: { id: string; bus: string }[];
  branches: { id: string; from: string; to: string; rating?: number }[];
}

/** The outcome of a run, with what is needed to repeat it. Plain data, safe to send as JSON. */
export interface Report {
  title: string;
  version: string;
  /** Every file read, by its path from the study's folder. */
  inputs: { file: string; sha256: string }[];
  network: NetworkOutline;
  analyses: AnalysisReport[];
  diagnostics: Diagnostic[];
}
