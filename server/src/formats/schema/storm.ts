import * as z from "zod";
import { label, mapping, measure, reference } from "./fields";

const step = z
  .object({ hours: measure("time", { above: 0 }).describe("How long this step lasts.") })
  .catchall(z.record(z.string(), label).describe("This region's weather: a value for each input of the rule table."));

export const stormSchema = mapping({
  rules: reference("file").describe("The .fuzzy, .fis or .fcl rules that turn weather into a failure-rate multiplier."),
  regions: z
    .record(z.string(), z.array(reference("bus")))
    .describe("The buses of each region. A bus in none has a multiplier of 1."),
  track: z
    .union([reference("file"), z.array(step).min(1)], { error: "Expected a list of steps, or the path of a CSV." })
    .describe("The weather step by step, or a CSV with a column `hours` and columns such as `south.wind`."),
  shares: z
    .record(reference("component"), z.record(z.string(), measure("share", { min: 0 })))
    .optional()
    .describe("A branch's length in each region, in any one unit. Otherwise it lies half in each end's region."),
});

export type StormSettings = z.output<typeof stormSchema>;
