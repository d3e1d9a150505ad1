// The pieces that schemas are made of. Their metadata drives hover, completion and references.
import * as z from "zod";
import { FORMAT_VERSION } from "../../model/study";
import { defaultUnit, readMeasure, type Dimension } from "../units";
import { unknownKey } from "./synonyms";

/** What a name refers to. A `component` is a generator, a store, a branch or a common cause. */
export type Referent = "bus" | "component" | "file";

declare module "zod" {
  interface GlobalMeta {
    /** The unit of a bare number. */
    unit?: string;
    refersTo?: Referent;
    defines?: Referent;
  }
}

export interface Limits {
  min?: number;
  above?: number;
  max?: number;
  below?: number;
  whole?: boolean;
}

const scalar = (expected: string): z.ZodType<number | string> => z.union([z.number(), z.string()], { error: expected });

export function limitFault(value: number, { min, above, max, below, whole }: Limits): string | undefined {
  if (!Number.isFinite(value)) return "This must be a finite number.";
  if (whole && !Number.isInteger(value)) return `This must be a whole number, not ${value}.`;
  if (min !== undefined && value < min) return `This must be at least ${min}, not ${value}.`;
  if (above !== undefined && value <= above) return `This must be above ${above}, not ${value}.`;
  if (max !== undefined && value > max) return `This must be at most ${max}, not ${value}.`;
  if (below !== undefined && value >= below) return `This must be below ${below}, not ${value}.`;
  return undefined;
}

/**
 * A number, bare or with a unit. Use it in place of `z.number()`, which would refuse `0.10`:
 * a document keeps such spellings as text.
 */
export function measure(dimension: Dimension, limits: Limits = {}, remedy?: string): z.ZodType<number> {
  return scalar("Expected a number.")
    .transform((written, context) => {
      const read = typeof written === "number" ? { value: written } : readMeasure(written, dimension);
      if ("fault" in read) return refuse(context, read.fault);
      const fault = limitFault(read.value, limits);
      if (!fault) return read.value;
      const isBare = Number(written) === read.value;
      // Where there is a remedy, a value just above 1 is more likely wrong than in per cent.
      if (dimension !== "share" || !isBare || read.value <= (remedy ? 10 : 1) || limitFault(read.value / 100, limits))
        return refuse(context, remedy ? `${fault} ${remedy}` : fault);
      const replacement = `${written} %`;
      return refuse(context, `${fault} If it is in per cent, write ${replacement}.`, { replacement });
    })
    .meta({ unit: defaultUnit(dimension) || undefined });
}

/** Reports a fault from inside a transform or a refinement. */
export function refuse(
  context: z.RefinementCtx,
  message: string,
  { path, ...params }: { path?: (string | number)[]; onKey?: boolean; replacement?: string } = {},
): never {
  context.addIssue({ code: "custom", message, path, params });
  return z.NEVER;
}

const UNUSABLE = "This name cannot be used. Choose another.";

/** Text that may be written as a number. */
export const text: z.ZodType<string> = scalar("Expected a name or a number. Put other values in quotes.")
  .transform(String)
  .refine((written) => written.trim() !== "", UNUSABLE);

/** Text that results may use as a key, such as an id. */
export const label: z.ZodType<string> = text.refine((written) => written !== "__proto__", UNUSABLE);

export const definition = (defines: Referent): z.ZodType<string> => label.meta({ defines });

/** A name that must be defined elsewhere. The study's loader checks buses and components. */
export const reference = (refersTo: Referent): z.ZodType<string> => label.meta({ refersTo });

/** A mapping that refuses unknown keys. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    // One line for each key, which `validate` puts back on that key.
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? JSON.stringify(
            issue.keys.map((key) => unknownKey(key, Object.keys(shape), issue.input as Record<string, unknown>)),
          )
        : undefined,
  });
}

/** A mapping with exactly one of the given keys, such as `{ normal: [1, 0.1] }`. */
export function oneOf<Shape extends Record<string, z.ZodType>>(
  shape: Shape,
): z.ZodType<{ [Key in keyof Shape]: Record<Key, z.output<Shape[Key]>> }[keyof Shape]> {
  const message = `Give exactly one of ${Object.keys(shape).join(", ")}.`;
  const optional = Object.fromEntries(Object.entries(shape).map(([key, field]) => [key, field.optional()]));
  return mapping(optional).refine((value) => Object.keys(value).length === 1, {
    message,
    when: ({ issues }) => issues.length === 0,
  }) as never;
}

export const formatVersion: z.ZodType<number> = measure("number", { min: 1, whole: true })
  .refine((version) => version <= FORMAT_VERSION, {
    error: ({ input }) =>
      `This file is in format version ${String(input)}, and this Gridrel reads up to version ${FORMAT_VERSION}. Upgrade Gridrel.`,
  })
  .describe("The version of the file format.");
