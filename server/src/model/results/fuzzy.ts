import type { Estimate, Fuzzy, FuzzyLevel } from "../result";
import type { UnsolvedSet } from "./cut-sets";

export interface FuzzyIndex extends Fuzzy {
  /** How far sampling, or the states left out, may have moved each end of each level. */
  errors: FuzzyLevel[];
}

export type FuzzyIndices = Record<"lolp" | "lole" | "epns" | "eens", FuzzyIndex>;

export interface Contingency {
  /** The ids of the outages. A common cause takes out all its members. */
  out: string[];
  probability: number;
  exposure: number;
  robustness: number;
}

/** MW, at the centre and at the ends of the widest level. */
export interface LoadPoint {
  /** The share of time with at least this load. */
  share: number;
  central: number;
  lower: number;
  upper: number;
}

/** Of the case as it is, or with one investment. */
export interface Outcome {
  system: FuzzyIndices;
  buses: Record<string, FuzzyIndices>;
  exposure: number;
  robustness: number;
  exposureError: number;
  /** What kind the errors are. */
  basis: Estimate["basis"];
  /** How many were listed or drawn. */
  states: number;
  /** In AC, the probability of states without a solution, at the central data. */
  unsolved?: Estimate;
}

export interface Hedge extends Outcome {
  cost: number;
  exposureRemoved: number;
  removedPerCost: number;
}

export interface FuzzyAdequacyResult extends Outcome {
  contingencies: Contingency[];
  loadCurve: LoadPoint[];
  investments: Record<string, Hedge>;
  /** The investments, the best first. */
  hedging: string[];
}

export interface CutSetIndices {
  /** Events a year. Absent, like the duration, when a member has no repair data. */
  failureRate?: Fuzzy;
  /** Hours a year. */
  downtime: Fuzzy;
  /** Hours. Absent where nothing fails. */
  duration?: Fuzzy;
  /** MWh a year. */
  eens: Fuzzy;
}

export interface FuzzyCutSetsResult {
  system: CutSetIndices;
  /** Only in AC, at any load that was tried. */
  unsolved?: UnsolvedSet[];
  buses: Record<string, CutSetIndices>;
}

export interface BlocksResult {
  reliability?: Fuzzy;
  /** Hours. */
  mttf?: Fuzzy;
  /** R(t), at `BAND_LEVELS`. */
  survival?: { hours: number; reliability: Fuzzy }[];
}

export interface MarkovResult {
  states: Record<string, Fuzzy>;
  groups: Record<string, Fuzzy>;
}
