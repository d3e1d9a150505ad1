// The options and checks that the fuzzy analyses of a network share.
import { mapping } from "../formats/schema/fields";
import { fuzzyMeasure } from "../formats/schema/uncertain";
import type { Problem } from "../model/diagnostic";
import type { Study } from "../model/study";

export const varyField = mapping({
  load: fuzzyMeasure("share", { min: 0 }).default(1).describe("One factor on all loads, which rise and fall together."),
  failureRate: fuzzyMeasure("share", { min: 0 })
    .default(1)
    .describe("A factor on each failure rate. Each component takes its own value."),
  repairTime: fuzzyMeasure("share", { above: 0 })
    .default(1)
    .describe("A factor on each repair time. Each component takes its own value."),
})
  .prefault({})
  .describe("Fuzzy factors on the case's data, on top of any fuzzy numbers written in the case.");

export function checkWeatherUnused({ weather }: Study): Problem[] {
  if (!weather) return [];
  const message = "This analysis leaves out the study's weather: branches fail independently, at their average rates.";
  return [{ path: ["type"], severity: "warning", message }];
}
