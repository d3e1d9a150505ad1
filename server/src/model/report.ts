import type { Diagnostic } from "./diagnostic";
import type { Place } from "./geography";
import type { Estimate } from "./result";
import type { AnalysisType, Results } from "./results";
import type { Amount, View } from "./view";

export interface Verdict {
  label: string;
  unit: string;
  limit: number;
  /** `unsure` when the limit lies inside the figure's range, or above a range that rests on an assumption. */
  outcome: "met" | "missed" | "unsure";
  /** That assumption, where it alone keeps the target from being met. */
  assumes?: string;
}

/** All that a page needs of an analysis. */
export interface ShownAnalysis {
  name: string;
  type: AnalysisType;
  view: View;
  verdicts: Verdict[];
  seed?: number;
  /** True while it is still running, or when it was stopped early. */
  partial: boolean;
}

/** A union, told apart by `type`. `result` is what `--format json` prints under the name. */
export type AnalysisReport<Type extends AnalysisType = AnalysisType> = {
  [T in Type]: ShownAnalysis & { type: T; result: Results[T] };
}[Type];

/** As much of the case as the diagram draws. */
export interface NetworkOutline {
  buses: {
    id: string;
    load: number;
    capacity: number;
    /** The MW and MWh of its stores, where it has any. */
    storage?: { capacity: number; energy: number };
    position?: [number, number];
    location?: Place;
  }[];
  generators: { id: string; bus: string }[];
  branches: { id: string; from: string; to: string; rating?: number; reverseRating?: number }[];
}

/** A study's data as text: by item, such as "Branch L1", and then by key. */
export type Definitions = Record<string, Record<string, string>>;

/** One difference between two studies. Without a `key`, the whole item was added or removed. */
export interface Edit {
  item: string;
  key?: string;
  baseline?: string;
  value?: string;
}

export interface Comparison<Analysis = AnalysisReport> {
  baseline: Report<Analysis>;
  edits: Edit[];
  /** By analysis, for each headline figure that both have. `difference` is `value` less `baseline`. */
  differences: Record<string, (Amount & { label: string; baseline: Amount["value"]; difference: Estimate })[]>;
}

/** The outcome of a run, with what is needed to repeat it. Plain data, safe to send as JSON. */
export interface Report<Analysis = AnalysisReport> {
  title: string;
  version: string;
  /** Every file read, by its path from the study's folder. */
  inputs: { file: string; sha256: string }[];
  network: NetworkOutline;
  definitions: Definitions;
  analyses: Analysis[];
  diagnostics: Diagnostic[];
  comparison?: Comparison<Analysis>;
}
