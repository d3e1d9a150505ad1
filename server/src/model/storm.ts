import type { Cyclone } from "./cyclone";

/** One step of a storm's track, after its rule table has given the failure-rate multipliers. */
export interface StormStep {
  hours: number;
  /** By region name. */
  regions: Record<string, number>;
  /** In the order of the case's branches; 1 for those that are not exposed. */
  branches: number[];
}

export interface Storm {
  /** Bus ids by region name. A cyclone has no regions. */
  regions: Record<string, string[]>;
  /** After the last step, every multiplier is 1. */
  steps: StormStep[];
  cyclone?: Cyclone;
}
