import * as z from "zod";
import { SOLVERS } from "../../model/study";
import { inlineCaseSchema } from "./case";
import { changesSchema } from "./changes";
import { definition, formatVersion, label, mapping, measure, reference, refuse } from "./fields";
import { loadSchema } from "./load";
import { outageFields } from "./outage";
import { stormSchema } from "./storm";
import { tablePath } from "./table";
import { weatherSchema } from "./weather";

export const TIME_SERIES = ["DAY_AHEAD", "REAL_TIME"] as const;

const factor = measure("share", { min: 0 });
const defaults = mapping(outageFields).optional();

const weatherYears = z
  .union([z.array(label), z.record(label, measure("share", { above: 0 }))], {
    error: "Expected a list of names, or a mapping of names to weights.",
  })
  .superRefine((years, context) => {
    if (!Object.keys(years).length) refuse(context, "This names no year. Add one, or remove the key.");
    const twin = Array.isArray(years) ? years.findIndex((name, i) => years.indexOf(name) < i) : -1;
    if (twin >= 0) refuse(context, "This year is listed twice. Remove one, or give weights.", { path: [twin] });
  });

const commonCause = mapping({
  id: definition("component").describe("The name of this cause, unique among components too."),
  members: z.array(reference("component")).min(1).describe("The components that it takes out."),
  probability: measure("share", { above: 0, max: 1 })
    .default(1)
    .describe("The chance that each member is out while the cause is present."),
  exposed: z
    .boolean()
    .optional()
    .describe("Whether a storm multiplies its failure rate, as it does its member branches'."),
  ...outageFields,
});

/** Every key of a study but its analyses. */
export const settingsSchema = mapping({
  gridrel: formatVersion,
  name: label.optional().describe("A title for results."),
  case: z
    .union([reference("file"), inlineCaseSchema], { error: "Expected the path of a case, or a case written here." })
    .optional()
    .describe(
      "A case file, a MATPOWER .m, a PSS/E .raw, a pandapower .json, a .pras file, a folder of RTS-GMLC tables, or a case written here.",
    ),
  timeSeries: z
    .enum(TIME_SERIES)
    .optional()
    .describe("With RTS-GMLC tables: which of their series to read, along with their storage."),
  changes: changesSchema
    .optional()
    .describe("What to add to the case, remove from it and alter. Its file stays as it is."),
  scale: mapping({
    load: factor.default(1).describe("A factor on every load."),
    generation: factor.default(1).describe("A factor on every capacity."),
  })
    .default({ load: 1, generation: 1 })
    .describe("Factors on the case's loads and capacities."),
  load: loadSchema.optional().describe("How load varies. Absent: constant at its peak."),
  outputs: z
    .union([tablePath, z.array(tablePath)], { error: "Expected the path of a table, or a list of them." })
    .optional()
    .describe(
      "Hourly tables with a column for each unit: factors, or MW where the heading says so. A store's is its inflow.",
    ),
  failureFactors: tablePath
    .optional()
    .describe("An hourly table of factors on failure rates, with a column for each component."),
  weatherYears: weatherYears
    .optional()
    .describe("Names, or names with weights. Each takes the place of `{year}` where an hourly table is named."),
  outages: mapping({
    table: tablePath.optional().describe("A table of outage data by component id."),
    placeholder: z
      .boolean()
      .optional()
      .describe("Marks the outage data as typical values, not this system's own. Every result then says so."),
    defaults: mapping({
      generators: defaults.describe("Outage data for generators that still have none."),
      storage: defaults.describe("Outage data for stores that still have none."),
      branches: defaults.describe("Outage data for branches that still have none."),
    })
      .optional()
      .describe("Outage data for components that the table leaves out."),
  })
    .optional()
    .describe("Outage data for components that have none in the case."),
  locations: tablePath.optional().describe("A table of each bus's latitude and longitude, in degrees."),
  weather: weatherSchema.optional().describe("Two-state weather, which makes exposed branches fail together."),
  storm: stormSchema.optional().describe("A storm's passage, for short-term analyses."),
  commonCauses: z.array(commonCause).default([]).describe("Events that take out several components at once."),
  shedding: z
    .enum(["least", "cheapest"])
    .optional()
    .describe("What is kept lowest first: the MW shed, which is the default, or the cost of interruption."),
  solver: z.enum(SOLVERS).default("auto").describe("The solver of the load-shedding problem."),
});

export type StudySettings = z.output<typeof settingsSchema>;
