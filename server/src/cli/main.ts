import { Command, CommanderError } from "commander";
import { version } from "../../../package.json";
import { addCheck } from "./commands/check";
import { addConvert } from "./commands/convert";
import { addInfer } from "./commands/infer";
import { addInit } from "./commands/init";
import { addLearn } from "./commands/learn";
import { addLsp } from "./commands/lsp";
import { addMerge } from "./commands/merge";
import { addRun } from "./commands/run";
import { EXIT, Failure } from "./failure";
import { tell } from "./terminal";

const COMMANDS = [addInit, addRun, addCheck, addInfer, addLearn, addConvert, addMerge, addLsp];

function fail(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has said why already. Printing the help or the version ends this way too.
    process.exitCode = error.exitCode === 0 ? EXIT.success : EXIT.usage;
    return;
  }
  const { message, stack = message } = error instanceof Error ? error : new Error(String(error));
  tell(`gridrel: ${process.env.GRIDREL_DEBUG ? stack : message}`);
  process.exitCode = error instanceof Failure ? error.exitCode : EXIT.fault;
}

// A reader such as `head` may close the pipe once it has seen enough.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(new Failure(`The results cannot be written (${error.code}).`));
});
// There is nowhere left to report it.
process.stderr.on("error", () => undefined);

const program = new Command("gridrel")
  .description("Power-system reliability studies as plain text.")
  .version(version)
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();
for (const addCommand of COMMANDS) addCommand(program);
program.parseAsync().catch(fail);
