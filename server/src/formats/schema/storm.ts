import * as z from "zod";
import { mapping, reference } from "./fields";

export const stormSchema = mapping({
  rules: reference("file").describe("The rule table that turns weather into a failure-rate multiplier."),
  regions: z.record(z.string(), z.array(reference("bus"))).describe("The buses of each region."),
});
