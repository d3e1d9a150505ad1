// A rule base applied to values that someone wrote: in a storm's track, or on the command line.
import { infer } from "../engine/inference/infer";
import { unknown } from "../formats/nearest";
import { readMeasure } from "../formats/units";
import { isError, type Problem } from "../model/diagnostic";
import type { RuleBase, Variable } from "../model/rules";

interface Applied {
  /** The inputs after clamping, each rule's strength, and the outputs. Absent after an error. */
  value?: { inputs: number[]; strengths: number[]; outputs: number[] };
  /** Each path is the name of an input, or empty. */
  problems: Problem[];
}

export function withUnit(value: number, { unit }: Pick<Variable, "unit">, digits = 10): string {
  return [Number(value.toPrecision(digits)), unit].join(" ").trim();
}

export function describeInputs(inputs: readonly Variable[], values: readonly number[]): string {
  return inputs.map((input, i) => `${input.name} = ${withUnit(values[i], input)}`).join(", ");
}

/** A number, bare or with the input's own unit, brought within the input's range. */
function readInput(written: string, input: Variable, problems: Problem[]): number {
  const { name, unit, range } = input;
  const text = written.trim();
  const read = readMeasure(unit && text.endsWith(unit) ? text.slice(0, -unit.length) : text, "number");
  if ("fault" in read || !Number.isFinite(read.value)) {
    const message = `Expected a number${unit ? ` in ${unit}` : ""} for ${name}, not "${text}".`;
    problems.push({ path: [name], message });
    return NaN;
  }
  const clamped = Math.min(Math.max(read.value, range[0]), range[1]);
  if (clamped !== read.value) {
    const outside = `${name} = ${withUnit(read.value, input)} is outside ${range.join("..")}`;
    const message = `${outside}, so ${clamped} is used. Check the value, or widen the range.`;
    problems.push({ path: [name], severity: "warning", message });
  }
  return clamped;
}

function checkNames({ inputs }: RuleBase, given: ReadonlyMap<string, string>): Problem[] {
  const names = inputs.map(({ name }) => name);
  const strangers = [...given.keys()].filter((name) => !names.includes(name));
  if (strangers.length)
    return strangers.map((name) => ({ path: [name], onKey: true, ...unknown("input", name, names) }));
  const missing = names.filter((name) => !given.has(name));
  return missing.length ? [{ path: [], message: `No value is given for ${missing.join(" or ")}. Add it.` }] : [];
}

export function applyRules(base: RuleBase, given: ReadonlyMap<string, string>): Applied {
  const problems = checkNames(base, given);
  if (problems.length) return { problems };
  const inputs = base.inputs.map((input) => readInput(given.get(input.name) ?? "", input, problems));
  if (problems.some(isError)) return { problems };

  const { strengths, outcomes } = infer(base, inputs);
  const outputs = base.outputs.map(({ name, fallback }, output) => {
    const { value, outline } = outcomes[output];
    if (value !== undefined) return value;
    const place = describeInputs(base.inputs, inputs);
    const fault = outline
      ? `The rules that fire at ${place} give ${name} no area within its range`
      : `No rule fires for ${name} at ${place}`;
    problems.push(
      fallback === undefined
        ? { path: [], message: `${fault}. Add a rule for it, or widen a term.` }
        : { path: [], severity: "warning", message: `${fault}, so its default of ${fallback} is used.` },
    );
    return fallback ?? NaN;
  });
  return problems.some(isError) ? { problems } : { value: { inputs, strengths, outputs }, problems };
}

/** For rules whose only output is a failure-rate multiplier. */
export function multiplierOf(
  base: RuleBase,
  weather: ReadonlyMap<string, string>,
): { multiplier: number; problems: Problem[] } {
  const { value, problems } = applyRules(base, weather);
  const multiplier = value?.outputs[0] ?? 1;
  if (value && multiplier < 0) {
    const result = `${multiplier.toPrecision(4)} at ${describeInputs(base.inputs, value.inputs)}`;
    problems.push({
      path: [],
      message: `A multiplier cannot be negative, but the rules give ${result}. Correct them.`,
    });
  }
  return { multiplier, problems };
}
