import { createRequire } from "node:module";
import type { Command } from "commander";

export function addLsp(program: Command): void {
  program
    .command("lsp")
    .description("start the language server, for any editor")
    .requiredOption("--stdio", "speak the protocol on stdin and stdout")
    .option("--clientProcessId <pid>", "end when this process does")
    .action(() => {
      // It is a bundle of its own, which no other command pays to load. It reads these options itself.
      createRequire(__filename)("./server.js");
    });
}
