// The options and checks that the fuzzy analyses share.
import * as z from "zod";
import { mapping } from "../../formats/schema/fields";
import { fuzzyMeasure } from "../../formats/schema/uncertain";
import type { Problem } from "../../model/diagnostic";
import type { Study } from "../../model/study";

/**
 * A number or a fuzzy number, or else a mapping of another form. Zod forgives an unknown key more readily than a wrong
 * value, and would blame the keys of the other form. Marking every fault as final stops that.
 */
export function fuzzyOr<Amount, Other>(
  amount: z.ZodType<Amount>,
  other: z.ZodType<Other>,
  error: string,
): z.ZodType<Amount | Other> {
  const strict = amount.check((payload) => {
    payload.aborted = payload.issues.length > 0;
  });
  return z.union([strict, other], { error });
}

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
