// How an estimate stands against the tolerance that was asked of it.
import { percent } from "../../model/percent";
import { halfWidth, type Estimate } from "../../model/result";
import { FREQUENCY, type Index } from "./figures";

export interface Tolerances {
  tolerance: number;
  /** How many times wider a frequency may be. By default, `USUAL_FREQUENCY_ROOM`. */
  frequencyRoom?: number;
}

export const USUAL_FREQUENCY_ROOM = 10;

export function toleranceOn(index: Index, { tolerance, frequencyRoom = USUAL_FREQUENCY_ROOM }: Tolerances): number {
  return index === FREQUENCY ? frequencyRoom * tolerance : tolerance;
}

/** 0 for a figure that was never seen, since no amount of work can bring that within a share of itself. */
export function relativeError(estimate: Estimate): number {
  return estimate.value ? halfWidth(estimate) / estimate.value : 0;
}

/** `work` is what was done, such as "5,000 states", and `what` names the figures that lag. */
export function stoppedShort(work: string, what: string, reached: number, wanted: number): string {
  return `Stopped after ${work}, with ±${percent(reached, 3)} on ${what} against a tolerance of ${percent(wanted, 3)}.`;
}
