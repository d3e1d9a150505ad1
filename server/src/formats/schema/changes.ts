import * as z from "zod";
import type { Generator } from "../../model/case";
import type { Changes } from "../../model/changes";
import { branchSchema, busSchema, generatorSchema, storeSchema } from "./case";
import { mapping, reference } from "./fields";

type Fields = { [Key in keyof Changes]: z.ZodType<Changes[Key]> };

/** An investment passes a schema of units without `profile`, since no file is read for it. */
export function changeFields(unit: z.ZodType<Generator> & { shape: z.ZodRawShape } = generatorSchema): Fields {
  const settable = (shape: z.ZodRawShape): z.ZodType =>
    mapping(Object.fromEntries(Object.entries(shape).filter(([key]) => key !== "id"))).partial();
  return {
    add: mapping({
      buses: z.array(busSchema).default([]).describe("New buses."),
      generators: z.array(unit).default([]).describe("New units."),
      storage: z.array(storeSchema).default([]).describe("New stores."),
      branches: z.array(branchSchema).default([]).describe("New branches."),
    })
      .prefault({})
      .describe("What is built, written as in a case."),
    remove: z.array(reference("component")).default([]).describe("The ids of components to take away."),
    set: z
      .record(reference("component"), settable({ ...storeSchema.shape, ...unit.shape, ...branchSchema.shape }))
      .default({})
      .describe("New values for components, by id, such as `L7: { rating: 300 }`."),
    setBuses: z
      .record(reference("bus"), settable(busSchema.shape))
      .default({})
      .describe("New values for buses, by id, such as `14: { load: 250 }`."),
  } as Fields;
}

export const changesSchema: z.ZodType<Changes> = mapping(changeFields());
