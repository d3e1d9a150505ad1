// A criterion of a decision: how it is written, and the fuzzy number that it stands for.
import { mean, sum } from "d3-array";
import * as z from "zod";
import { cut, fuzzyOf, levelOf, product } from "../../engine/fuzzy/number";
import { unknown } from "../../formats/nearest";
import { label, mapping, reference } from "../../formats/schema/fields";
import { fuzzyMeasure } from "../../formats/schema/uncertain";
import { StudyError, type Path } from "../../model/diagnostic";
import { central } from "../../model/quantity";
import type { Fuzzy, Range } from "../../model/result";
import type { Context } from "../analysis";
import { fuzzyOr } from "./fuzzy-inputs";

const amount = fuzzyMeasure("number");

const link = mapping({
  study: reference("file").optional().describe("The study that holds the analysis. By default, this one."),
  analysis: label.describe("The name of the analysis whose result is used."),
  index: label.describe("The keys that lead to a figure in its result, such as `system.eens`."),
  factor: amount.optional().describe("Multiplies the figure, as a price of energy does. It may be fuzzy."),
});

const term = fuzzyOr(amount, link, "Expected a number, a fuzzy number or { analysis, index }.");

export const criterionSchema = z.union([term, z.array(term).min(1, "This sum is empty. Add a term.")], {
  error: "Expected a number, a fuzzy number, { analysis, index }, or a list of these to add up.",
});

type Term = z.output<typeof term>;
type Link = z.output<typeof link>;
type Criterion = z.output<typeof criterionSchema>;

/** A figure by its range at each level, and the half-width of its error. */
interface Figure {
  at: (alpha: number) => Range;
  error: number;
}

export interface Valued {
  value: Fuzzy;
  /** The half-width of the error in the estimates that it uses, which is no part of its fuzziness. */
  error: number;
}

const UNITS = new Map(Object.entries({ eens: "MWh", epns: "MW", shed: "MW", lole: "h", mttf: "h", duration: "h" }));

export function isLink(written: Criterion): written is Link {
  return typeof written === "object" && "analysis" in written;
}

export function termsOf(criterion: Criterion, path: Path): { term: Term; path: Path }[] {
  if (!Array.isArray(criterion)) return [{ term: criterion, path }];
  return criterion.map((term, i) => ({ term, path: [...path, i] }));
}

/** Known only for an index that is taken as it is. */
export function unitOf(criterion: Criterion): string | undefined {
  if (!isLink(criterion) || criterion.factor !== undefined) return undefined;
  return UNITS.get(criterion.index.slice(criterion.index.lastIndexOf(".") + 1));
}

const levels = z.array(z.object({ alpha: z.number(), lower: z.number(), upper: z.number() }));

/** A route is the user's own text, and may end anywhere in a result, so what it finds is parsed like any input. */
const figureSchema = z.union([
  z.number().transform((value): Figure => ({ at: (alpha) => cut(value, alpha), error: 0 })),
  z
    .object({ value: z.number(), lower: z.number(), upper: z.number() })
    .transform(({ value, lower, upper }): Figure => ({ at: (alpha) => cut(value, alpha), error: (upper - lower) / 2 })),
  z
    .object({ levels, centroid: z.number(), mean: z.number(), errors: levels.default([]) })
    .transform((fuzzy): Figure => ({
      at: (alpha) => levelOf(fuzzy, alpha),
      error: mean(fuzzy.errors, ({ lower, upper }) => (lower + upper) / 2) ?? 0,
    })),
]);

/** Follows a dotted route. A key may have dots of its own, as a bus id can. */
function figureAt(node: unknown, route: string, path: Path): Figure {
  const figure = route === "" ? figureSchema.safeParse(node).data : undefined;
  if (figure) return figure;
  const entries = typeof node === "object" && node !== null ? Object.entries(node) : [];
  const children = new Map(entries.filter(([, child]) => child !== undefined));
  const keys = [...children.keys()];
  if (!keys.length) throw new StudyError("The result has no figure here. Name another index.", path);
  if (route === "")
    throw new StudyError(`This is not one figure. Go on with one of ${keys.slice(0, 8).join(", ")}.`, path);
  const key = children.has(route) ? route : keys.find((name) => route.startsWith(`${name}.`));
  if (key === undefined) throw new StudyError(unknown("result", route.split(".")[0], keys).message, path);
  return figureAt(children.get(key), route.slice(key.length + 1), path);
}

async function evaluateTerm(term: Term, path: Path, context: Pick<Context, "reportOf">): Promise<Figure> {
  if (!isLink(term)) return { at: (alpha) => cut(term, alpha), error: 0 };
  const figure = figureAt((await context.reportOf(term)).result, term.index, [...path, "index"]);
  const { factor = 1 } = term;
  return {
    at: (alpha) => product(figure.at(alpha), cut(factor, alpha)),
    error: figure.error * Math.abs(central(factor)),
  };
}

export async function evaluate(criterion: Criterion, at: Path, context: Pick<Context, "reportOf">): Promise<Valued> {
  const terms: Figure[] = [];
  for (const { term, path } of termsOf(criterion, at)) terms.push(await evaluateTerm(term, path, context));
  const value = fuzzyOf((alpha) => {
    const ranges = terms.map((term) => term.at(alpha));
    return { lower: sum(ranges, ({ lower }) => lower), upper: sum(ranges, ({ upper }) => upper) };
  });
  return { value, error: sum(terms, ({ error }) => error) };
}
