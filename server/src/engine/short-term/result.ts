import type { Estimate } from "../../model/result";
import type { ConvergencePoint } from "../simulation/estimation";
import type { Posterior } from "../simulation/posterior";
import type { LeadTime } from "./lead-time";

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
export interface Risk {
  method: "analytic" | "sequential" | "importance";
  system: ShortTermIndices;
  timeline: TimelinePoint[];
  /** A bus at which no loss was found has no timeline. */
  buses: Record<string, ShortTermIndices & { timeline?: TimelinePoint[] }>;
  /** Over the lead time. A component counts as out only by its own failure. Absent when no loss was found. */
  components?: Record<string, Posterior>;
  causes?: Record<string, Posterior>;
  /** From a simulation. */
  paths?: number;
  convergence?: ConvergencePoint[];
  importance?: ImportanceReport;
}

/** The posteriors of the outages that can occur, by id, with the causes apart. */
export function posteriorsBy(
  { system, downFor }: LeadTime,
  posteriorOf: (outage: number) => Posterior,
): Pick<Risk, "causes" | "components"> {
  const listed = (ofCauses: boolean): Record<string, Posterior> | undefined => {
    const entries = system.outages.flatMap(({ id, kind, failureRate }, i) =>
      (failureRate || downFor[i] !== null) && (kind === "cause") === ofCauses ? [[id, posteriorOf(i)] as const] : [],
    );
    return entries.length ? Object.fromEntries(entries) : undefined;
  };
  return { components: listed(false), causes: listed(true) };
}
