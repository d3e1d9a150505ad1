import type { Cyclone } from "../cyclone";
import type { Estimate, Range } from "../result";
import type { OutagePosteriors, ConvergencePoint } from "./simulation";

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
export interface Risk extends OutagePosteriors {
  method: "analytic" | "sampling" | "sequential" | "importance";
  system: ShortTermIndices;
  /** In AC, the mean probability of states without a solution. They count as losses of load. */
  unsolved?: Estimate;
  timeline: TimelinePoint[];
  /** A bus at which no loss was found has no timeline. */
  buses: Record<string, ShortTermIndices & { timeline?: TimelinePoint[] }>;
  /** How many were drawn, with the method `sampling`. */
  states?: number;
  /** From a simulation. */
  paths?: number;
  convergence?: ConvergencePoint[];
  importance?: ImportanceReport;
}

/** What the listed sets of the system, or of a bus, account for. These are not bounds on its true indices. */
export interface Listed {
  /** The most hours down first. `shed` is in MW, at this bus for a bus's sets. */
  cutSets: { members: string[]; hours: number; shed: number }[];
  /** The hours for which some set is down, and the first bounds of inclusion-exclusion on them. */
  lole: Range & { union: Estimate };
  interruptions: Range;
  /** The probability that some set is down. */
  timeline: { hour: number; union: Estimate }[];
}

export interface ListedRisk extends Listed {
  /** Present when the search was stopped: the order up to which no set is missing. */
  wholeToOrder?: number;
  order: number;
  /** Only those that have a set. */
  buses: Record<string, Listed>;
}

/** A branch's chance of being out, by its own failure or by a common cause, with repair times taken as exponential. */
export interface BranchExposure {
  /** At the middle of each of the storm's steps within the lead time. */
  unavailability: number[];
  /** The greatest at any time, and when that is. */
  peak: { unavailability: number; hour: number };
}

export interface ShortTermResult extends Risk {
  hours: number;
  /** With the method `cut-sets`. */
  listed?: ListedRisk;
  /** Each step's failure-rate multipliers, and the buses of each region. */
  storm?: { hours: number; regions: Record<string, number>; branches: Record<string, number> }[];
  regions?: Record<string, string[]>;
  cyclone?: Cyclone;
  /** With a storm: the same hours with every multiplier at 1. */
  withoutStorm?: Pick<Risk, "method" | "system">;
  /** With a storm: those whose failure rate it changes. */
  branches?: Record<string, BranchExposure>;
}
