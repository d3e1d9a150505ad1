// Clusters in the unit cube, as a rule base in the data's own units that a person can read.
import { mean, nice, sort, sum, transpose } from "d3-array";
import { defaultSettings } from "../../model/rules";
import type { Rule, RuleBase, Shape, Term, Variable } from "../../model/rules";
import type { FuzzyCluster } from "./clusters";
import { LEAST_SD, type SugenoRule } from "./sugeno";

/** A variable, and how it maps to 0..1. The output is the last of a list of these. */
export interface Scale extends Pick<Variable, "name" | "unit"> {
  low: number;
  span: number;
}

/** Keeps the digits down to the `digits`th of the variable's span. */
function rounded(value: number, { span }: Scale, digits = 4): number {
  const kept = digits + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(span));
  return kept < 1 ? 0 : Number(value.toPrecision(Math.min(kept, 17)));
}

const placeOn = (scale: Scale, share: number, digits?: number): number =>
  rounded(scale.low + share * scale.span, scale, digits);
const widthOn = (scale: Scale, share: number): number => rounded(share * scale.span, scale);

/** A rule's term on one axis, and where it lies from 0 to 1. */
interface Placed {
  at: number;
  shape: Shape;
}

/** The terms go from left to right, each named for where it lies, as in `About120`. */
function variableOf(scale: Scale, placed: readonly Placed[]): Variable {
  const uses = new Map<string, number>();
  const terms = sort(placed, ({ at }) => at).map(({ at, shape }): Term => {
    const name = `About${placeOn(scale, at, 3)}`;
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    return { name: earlier ? `${name}_${earlier + 1}` : name, shape };
  });
  return { name: scale.name, unit: scale.unit, range: nice(scale.low, scale.low + scale.span, 20), terms };
}

/** Each rule is a list of its terms, axis by axis. */
function assemble(
  learned: readonly Placed[][],
  scales: readonly Scale[],
): Pick<RuleBase, "inputs" | "outputs" | "rules"> {
  const variables = transpose(learned).map((placed, axis) => variableOf(scales[axis], placed));
  const rules = sort(learned, ([{ at }]) => at).map((placed): Rule => {
    const terms = placed.map(({ shape }, axis) => variables[axis].terms.findIndex((term) => term.shape === shape));
    const parts = terms.slice(0, -1).map((term, variable) => ({ variable, term }));
    const condition = parts.length > 1 ? ({ join: "and", parts } as const) : parts[0];
    return { condition, conclusion: { variable: 0, term: terms[parts.length], negated: false }, weight: 1 };
  });
  return { inputs: variables.slice(0, -1), outputs: variables.slice(-1), rules };
}

function planeOf({ centre, height, slopes }: SugenoRule, scales: readonly Scale[]): Shape {
  const output = scales[slopes.length];
  const written = slopes.map((slope, axis) => Number(((slope * output.span) / scales[axis].span).toPrecision(5)));
  // From the rounded slopes, so that the plane still has its height at the centre, however far that is from 0.
  const rise = sum(written, (slope, axis) => slope * (scales[axis].low + centre[axis] * scales[axis].span));
  return { kind: "linear", parameters: [...written, rounded(output.low + height * output.span - rise, output, 5)] };
}

export function sugenoBase(rules: readonly SugenoRule[], scales: readonly Scale[]): RuleBase {
  const learned = rules.map((rule) => {
    const premise = rule.centre.map((at, axis): Placed => {
      const parameters = [placeOn(scales[axis], at), widthOn(scales[axis], rule.sd[axis])];
      return { at, shape: { kind: "gaussian", parameters } };
    });
    return [...premise, { at: rule.height, shape: planeOf(rule, scales) }];
  });
  return { ...defaultSettings("sugeno"), and: "product", ...assemble(learned, scales) };
}

/**
 * A cluster's spread along an axis, below (side -1) or above (side 1) its centre. It is measured over the cluster's
 * own members: under c-means every other point belongs a little too, and those would blur it.
 */
function spreadOf({ centre, members }: FuzzyCluster, axis: number, side: number): number {
  const offsets = members.map((point) => side * (point[axis] - centre[axis])).filter((offset) => offset > 0);
  return Math.max(Math.sqrt(mean(offsets, (offset) => offset ** 2) ?? 0), LEAST_SD);
}

/** Each cluster's shadow on each axis becomes a two-sided Gaussian. */
export function mamdaniBase(clusters: readonly FuzzyCluster[], scales: readonly Scale[]): RuleBase {
  const learned = clusters.map((cluster) =>
    cluster.centre.map((at, axis): Placed => {
      const scale = scales[axis];
      const parameters = [-1, 1].flatMap((side) => [placeOn(scale, at), widthOn(scale, spreadOf(cluster, axis, side))]);
      return { at, shape: { kind: "gaussian2", parameters } };
    }),
  );
  return { ...defaultSettings("mamdani"), ...assemble(learned, scales) };
}
