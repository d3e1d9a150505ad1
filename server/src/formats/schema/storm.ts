import * as z from "zod";
import { formatInstant, instantOf } from "../../model/cyclone";
import { label, mapping, measure, reference, refuse } from "./fields";
import { tableChoice } from "./table";

const ISO_INSTANT =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d)(?::(\d\d)(?::00(?:\.0+)?)?)?)? ?(Z|UTC|[-+](?:0\d|1[0-4])(?::?[0-5]\d)?)?$/i;

/** Hours since 1970. Advisories are read out in local time, so the zone is never guessed. */
const instant = label.transform((written, context) => {
  // A deck's own stamps are in UTC.
  const text = written.trim().replace(/^(\d{4})(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3T$4Z");
  const [, year, month, day, hour = "00", minute = "00", zone] = ISO_INSTANT.exec(text) ?? [];
  const time = instantOf([year, month, day, hour, minute].join(""));
  if (time === undefined)
    return refuse(context, "Expected a date and a time with its zone, such as 2008-09-12T18:00Z.");
  if (!zone) {
    const replacement = formatInstant(time);
    const message = `This time has no zone. Write ${replacement} for UTC, or end it with an offset such as -05:00.`;
    return refuse(context, message, { replacement });
  }
  const [, sign, hours = 0, minutes = 0] = /^([-+])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  return time + (sign === "-" ? 1 : -1) * (Number(hours) + Number(minutes) / 60);
});

const cyclone = mapping({
  file: reference("file").describe("An ATCF deck of a best track or of forecasts, or a HURDAT2 archive."),
  storm: label.optional().describe("The storm's name, or an id such as AL092021, where the file has several."),
  issued: instant.optional().describe("The time of the official forecast to use. By default, the latest."),
  from: instant
    .optional()
    .describe("When the lead time starts, such as 2008-09-12T18:00Z. By default, when gales reach the network."),
  hours: measure("time", { min: 1, whole: true })
    .optional()
    .describe("How long the storm is followed. By default, until its gales have left the network."),
  windFactor: measure("share", { above: 0, max: 3 })
    .default(1)
    .describe("A factor on every wind, such as 0.8 for rough land."),
});

const step = z
  .object({ hours: measure("time", { above: 0 }).describe("How long this step lasts.") })
  .catchall(z.record(z.string(), label).describe("This region's weather: a value for each input of the rule table."));

const written = mapping({
  rules: reference("file").describe("The .fuzzy, .fis or .fcl rules that turn weather into a failure-rate multiplier."),
  cyclone: cyclone.optional().describe("A hurricane's published track, in place of `regions` and `track`."),
  regions: z
    .record(z.string(), z.array(reference("bus")))
    .optional()
    .describe("The buses of each region. A bus in none has a multiplier of 1."),
  track: z
    .union([reference("file"), tableChoice, z.array(step).min(1)], {
      error: "Expected a list of steps, or the path of a table.",
    })
    .optional()
    .describe(
      "The weather step by step, or a table with a column of `hours` or of times, and columns such as `south.wind`.",
    ),
  shares: z
    .record(reference("component"), z.record(z.string(), measure("share", { min: 0 })))
    .optional()
    .describe("A branch's length in each region, in any one unit. Otherwise it lies half in each end's region."),
});

type Written = z.output<typeof written>;
export type CycloneSettings = z.output<typeof cyclone>;
export type RegionSettings = Required<Pick<Written, "regions" | "track">> & Pick<Written, "shares">;
type StormSettings = { rules: string } & (RegionSettings | { cyclone: CycloneSettings });

export const stormSchema = written.transform(({ rules, cyclone, ...byRegion }, context): StormSettings => {
  const { regions, track, shares } = byRegion;
  const [extra] = Object.keys(byRegion);
  if (cyclone && !extra) return { rules, cyclone };
  if (cyclone) {
    const message = `A cyclone gives the weather along each branch, so "${extra}" has no use beside it. Remove one of them.`;
    return refuse(context, message, { path: [extra], onKey: true });
  }
  if (regions && track !== undefined) return { rules, regions, track, shares };
  if (!extra) return refuse(context, 'This storm has no weather. Add "cyclone", or "regions" and "track".');
  return refuse(context, `"${regions ? "track" : "regions"}" is missing. Add it.`);
});
