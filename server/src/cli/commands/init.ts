import { lstatSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { Sources } from "../../study/sources";
import { Failure } from "../failure";
import { checkDestination, writeResult } from "../output";
import { printDiagnostics, shortPath, tell } from "../terminal";

async function init(file: string, { output }: { output?: string }): Promise<void> {
  const { newStudy, studyFileFor } = await import("../../study/new-study");
  const sources = new Sources();
  const network = path.resolve(file);
  const study = output === undefined ? studyFileFor(network, sources) : path.resolve(output);
  if (/\.json$/i.test(study)) throw new Failure("The study is written in YAML. Give a name that ends in .study.yaml.");
  const { value, diagnostics } = newStudy(network, study, sources);
  printDiagnostics(diagnostics);
  if (!value) return;

  const targets = value.files.map(([target]) => shortPath(target));
  const taken = targets.findLast((target) => lstatSync(target, { throwIfNoEntry: false }));
  if (taken) throw new Failure(`"${taken}" already exists, so nothing was written. Give another name with --output.`);
  for (const target of targets) checkDestination({ output: target, inputs: [] });
  for (const [target, text] of value.files) await writeResult(text, { output: target, inputs: [] });

  const name = shortPath(study);
  if (value.placeholders)
    tell(`Wrote ${targets[0]}, with placeholder outage rates for ${value.placeholders} components.`);
  tell(`Wrote ${name}. Next: gridrel run ${/^[\w./\\:-]+$/.test(name) ? name : `"${name}"`}`);
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a first study of a network, with placeholder outage rates where it has none")
    .argument("<network>", "a network file of any kind that Gridrel reads, or a folder of RTS-GMLC tables")
    .option("-o, --output <path>", "the study to write (default: NAME.study.yaml, beside the network)")
    .action(init);
}
