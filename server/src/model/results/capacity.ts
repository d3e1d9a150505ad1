import type { Estimate } from "../result";

/** The indices by which capacity is measured. */
export type CapacityIndex = "eens" | "lole" | "dailyLole" | "lossDays";

interface CapacityResult {
  index: CapacityIndex;
  /** How each system was assessed. */
  method: "convolution" | "states" | "hourly";
  /** The index against the firm MW added, in rising order. For a credit, they are added to the case without `of`. */
  curve: { megawatts: number; index: Estimate }[];
}

export interface CapacityCreditResult extends CapacityResult {
  /** The MW of nameplate capacity in `of`. */
  capacity: number;
  /** The index of the case as it is, and without `of`. */
  with: Estimate;
  without: Estimate;
  /** MW: the effective load-carrying capability, and the equivalent firm capacity. */
  elcc: Estimate;
  efc: Estimate;
  /** The firm MW that one more MW of `of` is worth. Absent when the index does not respond. */
  marginal?: Estimate;
}

export interface CapacityNeedResult extends CapacityResult {
  /** The index of the case as it is. */
  present: Estimate;
  /** MW. Negative for a surplus. */
  firmCapacity: Estimate;
}
