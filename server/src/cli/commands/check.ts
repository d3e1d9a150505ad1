import path from "node:path";
import type { Command } from "commander";
import { checkFile } from "../../study/check-file";
import { Sources } from "../../study/sources";
import { printDiagnostics } from "../terminal";

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("report the faults in files, and in the files that they name, without running anything")
    .argument("<files...>", "studies, cases, networks or rule bases")
    .action((files: string[]) => {
      printDiagnostics(files.flatMap((file) => checkFile(path.resolve(file), new Sources())));
    });
}
