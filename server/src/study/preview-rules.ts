// Everything that the preview draws for a rule base's text.
import { max, range as indices, sort, ticks } from "d3-array";
import { infer, type Inference } from "../engine/inference/infer";
import { formulaValue, knotsOf, membership } from "../engine/inference/membership";
import { outlineOf, type Outline } from "../engine/inference/outline";
import { readRules } from "../formats/rules/read";
import { ruleText } from "../formats/rules/write";
import type { Polyline, PreviewChoice, PreviewVariable, RulePreview, Surface } from "../model/rule-preview";
import type { RuleBase, Variable } from "../model/rules";

const CURVE_TOLERANCE = 1e-5;
const SURFACE_TOLERANCE = 1e-4;
const SURFACE_STEPS = 32;
const LINE_STEPS = 200;

/** The surface is most of the work, and the sliders of its own axes do not change it. */
let lastSurface: { key: string; surface: Surface } | undefined;

const polylineOf = ({ x, y }: Outline): Polyline => x.map((at, i) => [at, y[i]]);

function drawVariable({ name, unit, range, terms }: Variable, value: number | undefined): PreviewVariable {
  const curves = terms.map(({ name: term, shape }) => {
    // An outline's parabolas are drawn as straight lines, so they must be short.
    const knots = sort([...knotsOf([shape], range), ...ticks(...range, 20)]);
    const outline = outlineOf((x) => membership(shape, x), knots, CURVE_TOLERANCE);
    return { name: term, curve: polylineOf(outline) };
  });
  return { name, unit, range, value, terms: curves };
}

function drawOutput(
  base: RuleBase,
  output: number,
  point: number[],
  { strengths, outcomes }: Inference,
): PreviewVariable {
  const variable = base.outputs[output];
  const { value = variable.fallback, outline } = outcomes[output];
  if (base.inference === "mamdani")
    return { ...drawVariable(variable, value), aggregate: outline && polylineOf(outline) };
  const terms = variable.terms.map(({ name, shape }, term) => {
    const height = max(base.rules, ({ conclusion }, rule) =>
      conclusion.variable === output && conclusion.term === term ? strengths[rule] : 0,
    );
    const at = formulaValue(shape, point);
    return {
      name,
      curve: [
        [at, 0],
        [at, height ?? 0],
      ] satisfies Polyline,
    };
  });
  return { name: variable.name, unit: variable.unit, range: variable.range, value, terms };
}

/** The inputs that are not on an axis stay at `point`. */
function surfaceOf(base: RuleBase, point: readonly number[], choice: PreviewChoice): Surface {
  const positionOf = (variables: readonly Variable[], name?: string): number =>
    Math.max(
      variables.findIndex((variable) => variable.name === name),
      0,
    );
  const output = positionOf(base.outputs, choice.output);
  const across = positionOf(base.inputs, choice.across);
  const others = indices(base.inputs.length).filter((input) => input !== across);
  const up = others.find((input) => base.inputs[input].name === choice.up) ?? others.at(0);

  const key = JSON.stringify([base, across, up, output, point.filter((_, input) => input !== across && input !== up)]);
  if (lastSurface?.key === key) return lastSurface.surface;

  const steps = up === undefined ? LINE_STEPS : SURFACE_STEPS;
  const sweep = (input: number, from: readonly number[]): (readonly number[])[] => {
    const [low, high] = base.inputs[input].range;
    return indices(steps + 1).map((step) => from.with(input, low + ((high - low) * step) / steps));
  };
  const respond = (at: readonly number[]): number | null =>
    infer(base, at, SURFACE_TOLERANCE).outcomes[output].value ?? base.outputs[output].fallback ?? null;
  const rows = up === undefined ? [point] : sweep(up, point);
  const surface = { across, up, output, cells: rows.map((row) => sweep(across, row).map(respond)) };
  lastSurface = { key, surface };
  return surface;
}

export function previewRules(file: string, text: string, choice: PreviewChoice): RulePreview {
  const { value, diagnostics } = readRules(file, text);
  if (!value) return { fault: { line: diagnostics[0].start.line, message: diagnostics[0].message } };
  const { base, syntax } = value;
  const chosen = new Map(choice.values);
  const point = base.inputs.map(({ name, range: [low, high] }) =>
    Math.min(Math.max(chosen.get(name) ?? (low + high) / 2, low), high),
  );
  const inference = infer(base, point);
  const drawing = {
    inputs: base.inputs.map((input, i) => drawVariable(input, point[i])),
    outputs: base.outputs.map((_, output) => drawOutput(base, output, point, inference)),
    rules: base.rules.map((rule, i) => ({
      text: ruleText(rule, base),
      line: syntax.rules[i].at.start.line,
      strength: inference.strengths[i],
    })),
    surface: surfaceOf(base, point, choice),
  };
  return { drawing };
}
