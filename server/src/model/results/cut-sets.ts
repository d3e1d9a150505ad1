import type { Estimate, Range } from "../result";

export interface CutSet {
  members: string[];
  probability: number;
  /** Events a year. Absent, like the duration in hours, when a member has no repair data. */
  frequency?: number;
  duration?: number;
  /** MW. */
  shed: number;
}

export interface ListedCutSet extends CutSet {
  /** For each member that is a cause with a probability below 1, the components that it takes out in this set. */
  strikes?: Record<string, string[]>;
  probabilityWithoutWeather?: number;
}

export interface ListTotals {
  probability: Range & {
    /** Present only when it is known to six digits. */
    union?: number;
    /** The union with its error, exact or not. */
    unionRange: Estimate;
  };
  frequency?: Range;
  /** Under weather, the same figures if branches failed independently, at their mean rates. */
  withoutWeather?: ListTotals;
}

/** A listed set in which an island has no solution in AC, and is lost whole. */
export type UnsolvedSet = Pick<CutSet, "members">;

export interface CutSetsResult {
  /** Only in AC. */
  unsolved?: UnsolvedSet[];
  /** Present when the search was stopped: the order up to which no set is missing. */
  wholeToOrder?: number;
  /** Most probable first. */
  cutSets: ListedCutSet[];
  /** `lolp` is at peak load, over all states; `coverage` is the union's share of it. */
  system: ListTotals & { lolp?: Estimate; coverage?: Estimate };
  /** A bus's sets give the MW shed at that bus. */
  buses: Record<string, ListTotals & { cutSets: ListedCutSet[] }>;
}
