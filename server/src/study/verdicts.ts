import { INDICES } from "../analyses/views/indices";
import type { Verdict } from "../model/report";
import type { Estimate } from "../model/result";
import type { Targets } from "../model/study";

/** Sets the system's indices against their targets. An index that the result lacks is not shown to be met. */
export function verdictsOf(indices: Partial<Record<keyof Targets, Estimate>> = {}, targets: Targets = {}): Verdict[] {
  return (Object.entries(targets) as [keyof Targets, number][]).map(([index, limit]) => {
    const { lower = -Infinity, upper = Infinity, assumes, ceiling = Infinity } = indices[index] ?? {};
    const target = { ...INDICES[index], limit };
    if (upper > limit) return { ...target, outcome: lower > limit ? "missed" : "unsure" };
    return assumes && ceiling > limit ? { ...target, outcome: "unsure", assumes } : { ...target, outcome: "met" };
  });
}
