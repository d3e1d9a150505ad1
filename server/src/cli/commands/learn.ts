import path from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { LEARNING_METHODS, type LearningMethod } from "../../model/rules";
import { Sources } from "../../study/sources";
import { repeated, wholeNumber } from "../arguments";
import { checkDestination, writeResult } from "../output";
import { printDiagnostics, tell } from "../terminal";

interface Options {
  method: LearningMethod;
  sheet?: string;
  target?: string;
  input?: string[];
  radius?: number;
  seed?: number;
  output?: string;
  force?: boolean;
}

function radiusOf(text: string): number {
  const radius = Number(text);
  if (radius >= 0.05 && radius <= 5) return radius;
  throw new InvalidArgumentError("Give a number from 0.05 to 5.");
}

async function learn(data: string, { input, output, force = false, ...options }: Options): Promise<void> {
  const file = path.resolve(data);
  const destination = { output, inputs: [file], force };
  checkDestination(destination);
  const { learnRules } = await import("../../study/learn-rules");
  const { value, diagnostics } = learnRules(file, new Sources(), { ...options, inputs: input });
  printDiagnostics(diagnostics);
  if (!value) return;
  await writeResult(value.text, destination);
  tell(value.summary);
}

export function addLearn(program: Command): void {
  program
    .command("learn")
    .description("learn a .fuzzy rule base from observations, and report its error on rows held out")
    .argument("<data>", "a CSV with a column for each input, and the output last")
    .addOption(new Option("--method <method>", "how to learn").choices(LEARNING_METHODS).default("subtractive"))
    .option("--sheet <name>", "the sheet of a workbook (default: the only one with numbers)")
    .option("--target <column>", "the output (default: the last column of numbers)")
    .option("--input <column>", "an input; repeat it for more (default: the other columns of numbers)", repeated)
    .option("--radius <share>", "the size of a cluster; smaller gives more rules (default: chosen)", radiusOf)
    .option("--seed <n>", "decides which rows are held out", wholeNumber(0, 2 ** 31 - 1))
    .option("-o, --output <path>", "write the rules to a file")
    .option("--force", "replace that file if it exists")
    .action(learn);
}
