// Clusters in the unit cube, as a rule base in the data's own units that a person can read.
import { nice, sum } from "d3-array";
import { defaultSettings } from "../../model/rules";
import type { Rule, RuleBase, Shape, Term, Variable } from "../../model/rules";
import type { FuzzyCluster, Point } from "./clusters";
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

/** Each term is named for where it lies, as in `About120`. */
function variableOf(scale: Scale, terms: readonly { at: number; shape: Shape }[]): Variable {
  const uses = new Map<string, number>();
  const named = terms.map(({ at, shape }): Term => {
    const name = `About${placeOn(scale, at, 2)}`;
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    return { name: earlier ? `${name}_${earlier + 1}` : name, shape };
  });
  return { name: scale.name, unit: scale.unit, range: nice(scale.low, scale.low + scale.span, 20), terms: named };
}

/** Rule i joins term i of every variable. */
function assemble(variables: Variable[]): Pick<RuleBase, "inputs" | "outputs" | "rules"> {
  const inputs = variables.slice(0, -1);
  const rules = variables[0].terms.map((_, term): Rule => {
    const parts = inputs.map((_input, variable) => ({ variable, term }));
    const condition = parts.length > 1 ? ({ join: "and", parts } as const) : parts[0];
    return { condition, conclusion: { variable: 0, term, negated: false }, weight: 1 };
  });
  return { inputs, outputs: variables.slice(-1), rules };
}

function planeOf({ centre, height, slopes }: SugenoRule, scales: readonly Scale[]): Shape {
  const output = scales[slopes.length];
  const written = slopes.map((slope, axis) => Number(((slope * output.span) / scales[axis].span).toPrecision(5)));
  // From the rounded slopes, so that the plane still has its height at the centre, however far that is from 0.
  const rise = sum(written, (slope, axis) => slope * (scales[axis].low + centre[axis] * scales[axis].span));
  return { kind: "linear", parameters: [...written, rounded(output.low + height * output.span - rise, output, 5)] };
}

export function sugenoBase(learned: readonly SugenoRule[], scales: readonly Scale[]): RuleBase {
  const rules = learned.toSorted((a, b) => a.centre[0] - b.centre[0]);
  const variables = scales.map((scale, axis) => {
    const terms = rules.map((rule): { at: number; shape: Shape } => {
      if (axis === scales.length - 1) return { at: rule.height, shape: planeOf(rule, scales) };
      const at = rule.centre[axis];
      return { at, shape: { kind: "gaussian", parameters: [placeOn(scale, at), widthOn(scale, rule.sd[axis])] } };
    });
    return variableOf(scale, terms);
  });
  return { ...defaultSettings("sugeno"), and: "product", ...assemble(variables) };
}

/** The cluster's spread along an axis, below (side -1) or above (side 1) its centre. */
function spreadOf({ centre, weights }: FuzzyCluster, points: readonly Point[], axis: number, side: number): number {
  const offsets = points.map((point) => Math.max(side * (point[axis] - centre[axis]), 0));
  const weight = sum(offsets, (offset, i) => (offset > 0 ? weights[i] : 0));
  const variance = weight && sum(offsets, (offset, i) => weights[i] * offset ** 2) / weight;
  return Math.max(Math.sqrt(variance), LEAST_SD);
}

/** Each cluster's shadow on each axis becomes a two-sided Gaussian. */
export function mamdaniBase(
  found: readonly FuzzyCluster[],
  points: readonly Point[],
  scales: readonly Scale[],
): RuleBase {
  const clusters = found.toSorted((a, b) => a.centre[0] - b.centre[0]);
  const variables = scales.map((scale, axis) => {
    const terms = clusters.map((cluster): { at: number; shape: Shape } => {
      const at = cluster.centre[axis];
      const flank = (side: number): number[] => [
        placeOn(scale, at),
        widthOn(scale, spreadOf(cluster, points, axis, side)),
      ];
      return { at, shape: { kind: "gaussian2", parameters: [...flank(-1), ...flank(1)] } };
    });
    return variableOf(scale, terms);
  });
  return { ...defaultSettings("mamdani"), ...assemble(variables) };
}
