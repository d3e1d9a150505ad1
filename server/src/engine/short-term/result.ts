import type { Estimate } from "../../model/result";
import type { ConvergencePoint } from "../simulation/estimation";
import type { Blames } from "../simulation/posterior";

/** How many times wider than the tolerance the range of the interruptions may be. */
export const FREQUENCY_ROOM = 2.5;

export interface TimelinePoint {
  hour: number;
  /** At this moment, under the load of the hour that has led up to it. */
  lolp: Estimate;
  /** MWh since the point before. */
  eens: Estimate;
}

/** Indices over the lead time. */
export interface ShortTermIndices {
  /** Hours. */
  lole: Estimate;
  /** MWh. */
  eens: Estimate;
  /** Crossings into loss of load. A loss that is under way at the start is none. */
  interruptions: Estimate;
}

export interface ImportanceReport {
  /** Events a year, before any storm, for each outage that can occur. */
  rates: Record<string, { original: number; tilted: number }>;
  /** The shift of the forecast error, in standard deviations. */
  loadShift?: number;
  tuningPaths: number;
  /** How many paths of equal weight the LOLE rests on. */
  effectiveSampleSize: number;
  /** How many plain paths one of these is worth, for the LOLE. Absent when no load was lost. */
  gain?: number;
}

/** What every method finds. */
export interface Risk extends Blames {
  method: "analytic" | "sequential" | "importance";
  system: ShortTermIndices;
  timeline: TimelinePoint[];
  /** A bus at which no loss was found has no timeline. */
  buses: Record<string, ShortTermIndices & { timeline?: TimelinePoint[] }>;
  /** From a simulation. */
  paths?: number;
  convergence?: ConvergencePoint[];
  importance?: ImportanceReport;
}
