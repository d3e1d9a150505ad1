import * as z from "zod";
import { mapping, measure, refuse } from "./fields";
import { choiceFields, tablePath } from "./table";

const duration = z
  .array(z.tuple([measure("share", { min: 0, max: 1 }), measure("share", { min: 0, max: 5 })]))
  .min(2)
  .superRefine((points, context) => {
    const last = points.length - 1;
    if (last < 1) return;
    const back = points.findIndex(([share], i) => i > 0 && share < points[i - 1][0]);
    if (back > 0) refuse(context, "Shares of time must not fall. Put the points in order.", { path: [back, 0] });
    else if (points[0][0] !== 0) refuse(context, "The curve must start at share 0.", { path: [0, 0] });
    else if (points[last][0] !== 1) refuse(context, "The curve must end at share 1.", { path: [last, 0] });
  });

export const loadSchema = mapping({
  profile: tablePath
    .optional()
    .describe("An hourly table, in CSV or .xlsx, with a column of load or one for each bus or area."),
  ...choiceFields,
  unit: z
    .enum(["factor", "MW"])
    .optional()
    .describe("What the profile's values are. By default, what its heading says, or else factors."),
  duration: duration
    .optional()
    .describe("A load duration curve: points of share of time and factor, straight between them."),
  spread: measure("share", { min: 0, below: 1 / 3 })
    .optional()
    .describe("The standard deviation of the forecast error, as a share of load."),
}).superRefine((load, context) => {
  if (load.profile && load.duration) {
    refuse(context, '"duration" conflicts with "profile". Keep one of them.', { path: ["duration"], onKey: true });
  }
  for (const key of (["unit", "column", "sheet"] as const).filter((key) => load[key] !== undefined)) {
    const at = { path: [key], onKey: true };
    if (!load.profile) refuse(context, `"${key}" describes a profile. Add one, or remove it.`, at);
    else if (Object.hasOwn(Object(load.profile) as object, key))
      refuse(context, `"${key}" is given twice. Remove one.`, at);
  }
});
