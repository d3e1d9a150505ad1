/** Two-state weather, shared by all exposed branches. */
export interface Weather {
  /** Mean hours of a normal spell. */
  normalDuration: number;
  /** Mean hours of an adverse spell. */
  adverseDuration: number;
  /** The share of exposed branches' failures that fall in adverse weather. */
  adverseShare: number;
  repairInAdverse: boolean;
  /** Bus ids by region, each with weather of its own. Only simulation treats it. */
  regions?: Record<string, string[]>;
}
