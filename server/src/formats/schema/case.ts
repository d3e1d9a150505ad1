import * as z from "zod";
import { MAX_VOLTAGE, type Case, type Range } from "../../model/case";
import { definition, formatVersion, label, mapping, measure, reference, refuse, text } from "./fields";
import { outageFields } from "./outage";
import { tablePath } from "./table";
import { quantity } from "./uncertain";

const capacity = measure("power", { min: 0 });
const coordinate = measure("number");
const reactivePower = measure("reactivePower");

function range(limit: z.ZodType<number>): z.ZodType<Range> {
  return z.tuple([limit, limit]).superRefine(([least, greatest], context) => {
    if (least > greatest) refuse(context, `These limits are in the wrong order. Write [${greatest}, ${least}].`);
  });
}

const maintenance = z
  .array(
    mapping({
      start: measure("time", { min: 0 }).describe("How long after the start of the period it begins, such as `8 wk`."),
      duration: measure("time", { min: 1 }).describe("How long it lasts."),
    }),
  )
  .optional()
  .describe("Planned outages. Failures and repairs go on beneath them.");

export const busSchema = mapping({
  id: definition("bus").describe("The name that components use for this bus."),
  name: text.optional().describe("A description of the bus."),
  area: label.optional().describe("The area that it is in, for results and for a load profile's columns."),
  load: quantity("power")
    .optional()
    .describe("Peak load. A negative one is an injection that may be curtailed freely."),
  cost: measure("cost", { min: 0 }).optional().describe("Cost of interruption. Load is shed first where it is lowest."),
  position: z.tuple([coordinate, coordinate]).optional().describe("Where the diagram draws the bus: east, north."),
  location: z
    .tuple([measure("angle", { min: -90, max: 90 }), measure("angle", { min: -180, max: 360 })])
    .optional()
    .describe("Where the bus is on the Earth: latitude, longitude. South and west are negative."),
  reactiveLoad: reactivePower
    .optional()
    .describe("Reactive load at peak, for AC. It is scaled and shed with the load."),
  voltage: range(measure("perUnit", { min: 0, max: MAX_VOLTAGE }))
    .optional()
    .describe("The least and greatest voltage, for AC. By default 0.95 to 1.05."),
  shunt: reactivePower.optional().describe("What a shunt supplies at 1 pu, for AC. A reactor's is negative."),
  shuntLoad: measure("power").optional().describe("What a shunt draws at 1 pu, for AC."),
});

export const generatorSchema = mapping({
  id: definition("component").describe("The name of this unit, unique among components."),
  bus: reference("bus").describe("The bus that it feeds."),
  capacity: capacity.describe("The most that it can generate."),
  reactive: range(reactivePower)
    .optional()
    .describe("The least and greatest reactive output, for AC. By default none."),
  ...outageFields,
  derated: mapping({ capacity: capacity.describe("What is left of the capacity."), ...outageFields })
    .optional()
    .describe("A second, independent outage that caps the unit."),
  profile: tablePath.optional().describe("An hourly table of factors on the capacity, for wind, solar or hydro."),
  maintenance,
});

export const storeSchema = mapping({
  id: definition("component").describe("The name of this store, unique among components."),
  bus: reference("bus").describe("The bus that it feeds, and charges from."),
  capacity: capacity.describe("The most power that it can give."),
  energy: measure("energy", { min: 0 }).describe("The energy that it can deliver when full."),
  chargeCapacity: capacity.optional().describe("The most power that it can take. By default its capacity."),
  efficiency: measure("share", { above: 0, max: 1 }, "Give the energy that comes out over what went in, such as 85 %.")
    .optional()
    .describe("Round-trip efficiency, taken on charging. By default 1."),
  initial: measure("share", { min: 0, max: 1 }, "Give a share of its energy, such as 50 %, and not MWh.")
    .optional()
    .describe("The share of its energy that it starts with. By default 1."),
  selfDischarge: measure("share", { min: 0, max: 1 })
    .optional()
    .describe("The share of its content that it loses in an hour."),
  inflow: capacity.optional().describe("A steady inflow, as of a river. A column under `outputs` takes its place."),
  ...outageFields,
  maintenance,
});

export const branchSchema = mapping({
  id: definition("component").describe("The name of this branch, unique among components."),
  from: reference("bus").describe("The bus at which a positive flow enters."),
  to: reference("bus").describe("The bus at which a positive flow leaves."),
  reactance: measure("reactance").optional().describe("Series reactance on 100 MVA. It may be zero or negative."),
  resistance: measure("perUnit").optional().describe("Series resistance on 100 MVA, for AC."),
  charging: measure("perUnit").optional().describe("The whole line's charging susceptance on 100 MVA, for AC."),
  tap: measure("perUnit", { above: 0 })
    .optional()
    .describe("Off-nominal turns ratio at the from end. By default 1. DC multiplies the reactance by it."),
  rating: measure("power", { min: 0 }).optional().describe("The most that it can carry. Absent: unlimited."),
  reverseRating: measure("power", { min: 0 })
    .optional()
    .describe("The most that a controllable branch can carry from `to` to `from`. By default its rating."),
  shift: measure("angle").optional().describe("Phase shift. A positive one lowers the flow."),
  exposed: z.boolean().optional().describe("Whether weather and storms affect it. By default they do."),
  controllable: z.boolean().optional().describe("A DC link, which carries any flow within its rating."),
  ...outageFields,
  maintenance,
});

const caseFields = {
  name: text.optional().describe("A title for results."),
  buses: z
    .array(busSchema)
    .min(1, "A case needs at least one bus.")
    .describe("The nodes of the network, with their loads."),
  generators: z.array(generatorSchema).default([]).describe("The generating units."),
  storage: z
    .array(storeSchema)
    .optional()
    .describe("Batteries, pumped hydro, reservoirs, and load that can be put off."),
  branches: z.array(branchSchema).default([]).describe("The lines, transformers and DC links."),
};

export const caseSchema: z.ZodType<Case> = mapping({ gridrel: formatVersion, ...caseFields });

export const inlineCaseSchema: z.ZodType<Case> = mapping({ gridrel: formatVersion.optional(), ...caseFields });
