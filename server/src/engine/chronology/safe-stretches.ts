// On a large network states do not recur, and a solve for each change would take nearly all of a simulation's time.
// One solve proves many hours safe instead: with every unit that is out at any time in them, in their worst conditions.
// Only speed depends on it.
import type { State } from "../system/network";
import type { Dispatcher } from "./dispatcher";

/** Outages whose next changes have been drawn already. */
export interface Foreseen {
  /** Until when only units change, but no later than `to`, and every element that is out at any time before then. */
  outlook(from: number, to: number): { until: number; down: State };
}

/** A proof is tried only where it would spare about this many solves. */
const LEAST_SPARED = 3;
/** Factors on the length of a stretch: after a proof, after a failure, and while it is too short to try. */
const GROWTH = { proven: 1.5, failed: 0.5, untried: 1.1 };

export class SafeStretches {
  private safeUntil = -Infinity;
  private readonly leastHours: number;
  private hours: number;

  /** The dispatcher must have `hasWorstConditions`. Without these proofs, it would make so many solves in an hour. */
  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly outages: Foreseen,
    solvesPerHour: number,
  ) {
    this.leastHours = LEAST_SPARED / solvesPerHour;
    this.hours = 2 * this.leastHours;
  }

  /** At the start of each sample. */
  start(): void {
    this.safeUntil = -Infinity;
  }

  /** Whether it is proven that nothing is lost between two times. A new proof may reach on to `end`. */
  isSafe(from: number, to: number, end: number): boolean {
    if (to <= this.safeUntil) return true;
    if (this.hours < this.leastHours) {
      this.hours *= GROWTH.untried;
      return false;
    }
    const { until, down } = this.outages.outlook(from, Math.min(from + this.hours, end));
    if (until <= to || until < Math.min(from + this.leastHours, end)) return false;
    if (!this.dispatcher.isSafeAtWorst(down, from, until)) {
      this.hours = GROWTH.failed * (until - from);
      return false;
    }
    this.hours = Math.max(this.hours, GROWTH.proven * (until - from));
    this.safeUntil = until;
    return true;
  }
}
