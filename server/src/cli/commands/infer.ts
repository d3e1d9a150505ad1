import path from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { startOf, type Diagnostic } from "../../model/diagnostic";
import { applyRules, withUnit } from "../../study/apply-rules";
import { loadRules } from "../../study/load-rules";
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

async function infer(rules: string, given: Values, { format }: { format: string }): Promise<void> {
  const file = path.resolve(rules);
  const { value: base, diagnostics } = new Sources().open(file, loadRules);
  const { value, problems = [] } = base ? applyRules(base, given) : {};
  const faults = problems.map(({ severity = "error", message }): Diagnostic => ({
    ...startOf(file),
    severity,
    message,
  }));
  printDiagnostics([...diagnostics, ...faults]);
  const outputs = base && value ? base.outputs.map((output, i) => ({ ...output, value: value.outputs[i] })) : [];
  const json = {
    gridrel: 1,
    outputs: Object.fromEntries(outputs.map((output) => [output.name, output.value])),
    strengths: value?.strengths ?? [],
    diagnostics: [...diagnostics, ...faults],
  };
  const lines = outputs.map((output) => printable(`${output.name} = ${withUnit(output.value, output, DIGITS)}`) + "\n");
  await writeResult(format === "json" ? `${JSON.stringify(json, null, 2)}\n` : lines.join(""), { inputs: [] });
}

export function addInfer(program: Command): void {
  program
    .command("infer")
    .description("give a rule base's outputs for one value of each input")
    .argument("<rules>", "a .fuzzy, .fis or .fcl file")
    .argument("<name=value...>", "each input, such as wind=120", assignment)
    .addOption(new Option("--format <format>", "how to print the outputs").choices(["text", "json"]).default("text"))
    .action(infer);
}
