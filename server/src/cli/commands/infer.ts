import path from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { diagnose, startOf, type Diagnostic, type Locate } from "../../model/diagnostic";
import type { Variable } from "../../model/rules";
import { FORMAT_VERSION } from "../../model/study";
import { applyRules, withUnit } from "../../study/apply-rules";
import { loadLocatedRules } from "../../study/load-rules";
import { Sources } from "../../study/sources";
import { printable } from "../../views/text";
import { writeResult } from "../output";
import { printDiagnostics } from "../terminal";

/** As many as inference can vouch for. */
const DIGITS = 7;

type Values = ReadonlyMap<string, string>;

function assignment(text: string, earlier: Values = new Map()): Values {
  const at = text.lastIndexOf("=");
  if (at < 1) throw new InvalidArgumentError("Give name=value, such as wind=120.");
  const name = text.slice(0, at).trim();
  if (earlier.has(name)) throw new InvalidArgumentError("This input is given twice.");
  return new Map([...earlier, [name, text.slice(at + 1)]]);
}

interface Answer {
  outputs: (Variable & { value: number })[];
  strengths: number[];
  diagnostics: Diagnostic[];
}

function answer(file: string, given: Values): Answer {
  const { value: rules, diagnostics } = new Sources().open(file, loadLocatedRules);
  if (!rules) return { outputs: [], strengths: [], diagnostics };
  const { value, problems } = applyRules(rules.base, given);
  // A value on the command line has no place of its own, so its fault shows on the input.
  const locate: Locate = ([input]) =>
    rules.syntax.variables.find(({ name }) => name.text === input)?.name.at ?? startOf(file);
  return {
    outputs: value?.outputs.map((output, i) => ({ ...rules.base.outputs[i], value: output })) ?? [],
    strengths: value?.strengths ?? [],
    diagnostics: [...diagnostics, ...problems.map((problem) => diagnose(problem, locate))],
  };
}

function asText({ outputs }: Answer): string {
  return outputs
    .map((output) => `${printable(`${output.name} = ${withUnit(output.value, output, DIGITS)}`)}\n`)
    .join("");
}

function asJson({ outputs, ...rest }: Answer): string {
  const values = Object.fromEntries(outputs.map(({ name, value }) => [name, value]));
  return `${JSON.stringify({ gridrel: FORMAT_VERSION, outputs: values, ...rest }, null, 2)}\n`;
}

async function infer(rules: string, given: Values | [], { format }: { format: string }): Promise<void> {
  const found = answer(path.resolve(rules), new Map(given));
  printDiagnostics(found.diagnostics);
  await writeResult(format === "json" ? asJson(found) : asText(found), { inputs: [] });
}

export function addInfer(program: Command): void {
  program
    .command("infer")
    .description("give a rule base's outputs for one value of each input")
    .argument("<rules>", "a .fuzzy, .fis or .fcl file")
    .argument("[name=value...]", "each input, such as wind=120", assignment)
    .addOption(new Option("--format <format>", "how to print the outputs").choices(["text", "json"]).default("text"))
    .action(infer);
}
