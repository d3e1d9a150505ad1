// How likely each branch is to be out as a storm passes.
import { maxIndex } from "d3-array";
import type { BranchExposure } from "../../model/results/short-term";
import { transientOver, type LeadTime } from "../chronology/lead-time";

/**
 * For the branches that the storm can take out, by id. A branch is in service if it is up, and no cause that is
 * present has struck it: P(out) = 1 − (1 − u) ∏ (1 − p uc), where cause c strikes each member with probability p.
 */
export function branchExposures(lead: LeadTime, stormSteps: number): Record<string, BranchExposure> {
  const { system, steps, marks, hours } = lead;
  const outagesAt = transientOver(lead);
  const chancesAt = (time: number): number[] => {
    const present = outagesAt(time).map(({ unavailability }) => unavailability);
    const chances = [...present];
    system.outages.forEach(({ cause }, i) => {
      cause?.members.forEach((member) => (chances[member] += (1 - chances[member]) * cause.probability * present[i]));
    });
    return chances;
  };
  const middles = steps.slice(0, stormSteps).map(({ from }, i) => (from + (steps[i + 1]?.from ?? hours)) / 2);
  const [atMiddles, atMarks] = [middles.map(chancesAt), marks.map(chancesAt)];

  const exposures = system.outages.flatMap(({ id, kind }, i): [string, BranchExposure][] => {
    if (kind !== "branch" || steps.every(({ multipliers }) => multipliers[i] === 1)) return [];
    const mark = maxIndex(atMarks, (chances) => chances[i]);
    const peak = { unavailability: atMarks[mark][i], hour: marks[mark] };
    return peak.unavailability ? [[id, { unavailability: atMiddles.map((chances) => chances[i]), peak }]] : [];
  });
  return Object.fromEntries(exposures);
}
