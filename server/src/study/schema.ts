import * as z from "zod";
import { ANALYSES } from "../analyses";
import { mapping } from "../formats/schema/fields";
import { settingsSchema } from "../formats/schema/study";

const [first, ...others] = Object.values(ANALYSES).map(({ schema }) => schema);

export const studySchema = mapping({
  ...settingsSchema.shape,
  analyses: z
    .record(z.string(), z.discriminatedUnion("type", [first, ...others]))
    .refine((analyses) => Object.keys(analyses).length > 0, "There is nothing to run. Add an analysis.")
    .describe("What to compute, by name."),
});
