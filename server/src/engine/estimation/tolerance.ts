// How an estimate stands against the tolerance that was asked of it.
import { percent } from "../../model/percent";
import { halfWidth, type Estimate } from "../../model/result";

/** 0 for a figure that was never seen, since no amount of work can bring that within a share of itself. */
export function relativeError(estimate: Estimate): number {
  return estimate.value ? halfWidth(estimate) / estimate.value : 0;
}

/** `work` is what was done, such as "5,000 states", and `what` names the figures that lag. */
export function stoppedShort(work: string, what: string, reached: number, wanted: number): string {
  return `Stopped after ${work}, with ±${percent(reached, 3)} on ${what} against a tolerance of ${percent(wanted, 3)}.`;
}
