import { relativeError, stoppedShort } from "../../engine/estimation/tolerance";
import type { Estimate } from "../../model/result";

/** The warning for an estimate from solved states that ended before it met its tolerance. */
export function shortOfTolerance(
  { lolp, eens }: { lolp: Estimate; eens: Estimate },
  states: number,
  tolerance: number,
): string {
  const count = states.toLocaleString("en");
  if (!states && !lolp.value)
    return "Stopped before one state was solved, so the figures say nothing. Allow more time.";
  if (lolp.value === 0)
    return `No loss of load was found in ${count} states, so only the upper ends of the ranges mean anything.`;
  const reached = Math.max(relativeError(lolp), relativeError(eens));
  const remedy =
    lolp.basis === "bounds" ? 'Use the method "auto", or a wider tolerance.' : "Allow more time, or a wider tolerance.";
  if (reached <= tolerance) return `Stopped after ${count} states, with too few events for the frequency. ${remedy}`;
  return `${stoppedShort(`${count} states`, "LOLP or EENS", reached, tolerance)} ${remedy}`;
}
