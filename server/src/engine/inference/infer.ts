// Mamdani and Sugeno inference.
import { sum } from "d3-array";
import type { Condition, RuleBase } from "../../model/rules";
import { aggregate, type Activation } from "./aggregate";
import { defuzzify } from "./defuzzify";
import { formulaValue, membership } from "./membership";
import { OPERATORS } from "./operators";
import type { Outline } from "./outline";

/** It keeps a centroid within about a hundred-millionth of the output's range. */
const TOLERANCE = 1e-9;

export interface Outcome {
  /** Absent where no rule fires. The output's default is not applied. */
  value?: number;
  /** Mamdani: the aggregated set. */
  outline?: Outline;
}

export interface Inference {
  /** How strongly each rule fires, with its weight. */
  strengths: number[];
  outcomes: Outcome[];
}

function degreeOf(condition: Condition, base: RuleBase, inputs: readonly number[]): number {
  if ("not" in condition) return 1 - degreeOf(condition.not, base, inputs);
  if ("join" in condition) {
    return condition.parts.map((part) => degreeOf(part, base, inputs)).reduce(OPERATORS[base[condition.join]]);
  }
  return membership(base.inputs[condition.variable].terms[condition.term].shape, inputs[condition.variable]);
}

function activationsOf(base: RuleBase, output: number, strengths: readonly number[]): Activation[] {
  // Where it changes nothing, rules with one conclusion are joined first, and their term is worked out once.
  const joinsFirst = base.inference === "sugeno" || base.aggregation === "max";
  const activations = new Map<number, Activation>();
  base.rules.forEach(({ conclusion: { variable, term, negated } }, rule) => {
    if (variable !== output || strengths[rule] === 0) return;
    const key = joinsFirst ? 2 * term + Number(negated) : rule;
    const strength = OPERATORS[base.aggregation](activations.get(key)?.strength ?? 0, strengths[rule]);
    activations.set(key, { shape: base.outputs[output].terms[term].shape, negated, strength });
  });
  return [...activations.values()];
}

/** The inputs are in the order of the base's, and are not clamped. A drawing may ask for a looser tolerance. */
export function infer(base: RuleBase, inputs: readonly number[], tolerance = TOLERANCE): Inference {
  const strengths = base.rules.map(({ condition, weight }) => weight * degreeOf(condition, base, inputs));
  const outcomes = base.outputs.map(({ range }, output): Outcome => {
    const activations = activationsOf(base, output, strengths);
    if (!activations.length) return {};
    if (base.inference === "sugeno") {
      const total = base.defuzzifier === "weighted-sum" ? 1 : sum(activations, ({ strength }) => strength);
      return { value: sum(activations, ({ shape, strength }) => (strength / total) * formulaValue(shape, inputs)) };
    }
    const { curve, outline } = aggregate(base, activations, range, tolerance);
    return { value: defuzzify(base.defuzzifier, outline, curve), outline };
  });
  return { strengths, outcomes };
}
