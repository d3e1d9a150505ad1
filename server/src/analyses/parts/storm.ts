// What a short-term result says of its storm, whatever the method.
import { branchExposures } from "../../engine/short-term/exposure";
import type { LeadTime } from "../../engine/chronology/lead-time";
import type { ShortTermResult } from "../../model/results/short-term";
import type { Study } from "../../model/study";

type StormResult = Pick<ShortTermResult, "storm" | "regions" | "cyclone" | "branches">;

export function stormOf({ storm, case: { branches } }: Study, lead: LeadTime): StormResult {
  if (!storm) return {};
  return {
    regions: storm.regions,
    storm: storm.steps.map((step) => ({
      ...step,
      branches: Object.fromEntries(branches.map(({ id }, i) => [id, step.branches[i]])),
    })),
    cyclone: storm.cyclone,
    branches: branchExposures(lead, storm.steps.length),
  };
}
