import * as z from "zod";
import type { Weather } from "../../model/weather";
import { mapping, measure, reference } from "./fields";

const spell = measure("time", { above: 0 });

export const weatherSchema: z.ZodType<Weather> = mapping({
  normalDuration: spell.describe("The mean length of a spell of normal weather."),
  adverseDuration: spell.describe("The mean length of a spell of adverse weather."),
  adverseShare: measure("share", { min: 0, max: 1 }).describe(
    "The share of exposed branches' failures that fall in adverse weather.",
  ),
  repairInAdverse: z.boolean().default(true).describe("Whether exposed branches are repaired in adverse weather."),
  regions: z
    .record(z.string(), z.array(reference("bus")))
    .optional()
    .describe("The buses of each region that has weather of its own. Only simulation treats it."),
});
