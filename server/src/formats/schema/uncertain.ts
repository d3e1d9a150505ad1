// Numbers that may be fuzzy or random.
import * as z from "zod";
import type { FuzzyNumber, Quantity } from "../../model/quantity";
import { defaultUnit, type Dimension } from "../units";
import { mapping, measure, oneOf, refuse, type Limits } from "./fields";

const positive = measure("number", { above: 0 });

/** No load, rate or time has a mean this many powers of ten from 1. */
const MOST_DECADES = 15;

/** The mean and standard deviation of a logarithm, which are easily taken for those of the value itself. */
export const lognormal = z.tuple([measure("number"), positive]).superRefine(([logMean, logSd], context) => {
  const decades = (logMean + logSd ** 2 / 2) / Math.LN10;
  if (Math.abs(decades) <= MOST_DECADES && logSd <= MOST_DECADES * Math.LN10) return;
  const remedy = "Both numbers are of the natural logarithm: for a median of 50, the first is 3.91.";
  refuse(context, `This distribution reaches far beyond any real value. ${remedy}`);
});

function inOrder(corners: number[], context: z.RefinementCtx): void {
  const at = corners.findIndex((corner, i) => corner < corners[i - 1]);
  if (at < 0) return;
  const message = `The corners are out of order: ${corners[at]} is below ${corners[at - 1]}. List them from least to greatest.`;
  refuse(context, message, { path: [at] });
}

function corners(value: z.ZodType<number>): z.ZodType<FuzzyNumber["fuzzy"]> {
  const message = "A fuzzy number has three corners (a triangle) or four (a trapezoid).";
  return z
    .array(value)
    .min(3, message)
    .max(4, message)
    .superRefine(inOrder)
    .transform((list): FuzzyNumber["fuzzy"] => [list[0], list[1], list[list.length - 2], list[list.length - 1]])
    .describe("A fuzzy number: the least, the most possible (one value or a range) and the greatest.");
}

function distributions(dimension: Dimension, limits: Limits): Record<string, z.ZodType> {
  const value = measure(dimension, limits);
  const records = mapping({
    failures: measure("number", { min: 0, whole: true }).describe("How many failures were seen."),
    years: positive.describe("The years in service over which they were seen."),
  });
  return {
    triangular: z.tuple([value, value, value]).superRefine(inOrder).describe("Least, most likely, greatest."),
    uniform: z.tuple([value, value]).superRefine(inOrder).describe("Least, greatest."),
    normal: z.tuple([value, measure(dimension, { above: 0 })]).describe("Mean, standard deviation."),
    lognormal: lognormal.describe("Mean and standard deviation of the logarithm."),
    gamma: z.tuple([positive, measure(dimension, { above: 0 })]).describe("Shape, scale."),
    ...(dimension === "rate" && { records: records.describe("A rate estimated from field records.") }),
  };
}

function orCrisp<T>(dimension: Dimension, limits: Limits, shapes: Record<string, z.ZodType>): z.ZodType<number | T> {
  return z
    .union([measure(dimension, limits), oneOf(shapes) as z.ZodType<T>], { error: "Expected a number." })
    .meta({ unit: defaultUnit(dimension) || undefined });
}

/** A number or a fuzzy number. */
export function fuzzyMeasure(dimension: Dimension, limits: Limits = {}): z.ZodType<number | FuzzyNumber> {
  return orCrisp(dimension, limits, { fuzzy: corners(measure(dimension, limits)) });
}

/** A number, a fuzzy number or a distribution. */
export function quantity(dimension: Dimension, limits: Limits = {}): z.ZodType<Quantity> {
  const fuzzy = corners(measure(dimension, limits));
  return orCrisp(dimension, limits, { fuzzy, ...distributions(dimension, limits) });
}
