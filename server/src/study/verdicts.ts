import { INDICES } from "../analyses/views/indices";
import type { Verdict } from "../model/report";
import type { Estimate } from "../model/result";
import type { Targets } from "../model/study";

/** Sets the system's indices against their targets. An index that the result lacks is not shown to be met. */
export function verdictsOf(result: object, targets: Targets = {}): Verdict[] {
  const { system } = result as { system?: Partial<Record<keyof Targets, Estimate>> };
  if (!system) return [];
  return (Object.entries(targets) as [keyof Targets, number][]).map(([index, limit]) => {
    const { lower = -Infinity, upper = Infinity } = system[index] ?? {};
    return { ...INDICES[index], limit, outcome: upper <= limit ? "met" : lower > limit ? "missed" : "unsure" };
  });
}
