import { halfWidth, type Estimate } from "../../model/result";

/** The warning for an estimate from solved states that ended before it met its tolerance. */
export function shortOfTolerance(
  { lolp, eens }: { lolp: Estimate; eens: Estimate },
  states: number,
  tolerance: number,
): string {
  const count = states.toLocaleString("en");
  if (lolp.value === 0)
    return `No loss of load was found in ${count} states, so only the upper ends of the ranges mean anything.`;
  const percent = (share: number): string => `${Number((100 * share).toPrecision(2))} %`;
  const reached = Math.max(halfWidth(lolp) / lolp.value, halfWidth(eens) / eens.value);
  const remedy =
    lolp.basis === "bounds" ? 'Use the method "auto", or a wider tolerance.' : "Allow more time, or a wider tolerance.";
  const lagging = reached > tolerance ? `±${percent(reached)} on LOLP or EENS` : "too few events for the frequency";
  return `Stopped after ${count} states, with ${lagging} against a tolerance of ${percent(tolerance)}. ${remedy}`;
}
