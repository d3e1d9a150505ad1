import path from "node:path";
import type { Command } from "commander";
import { parse } from "yaml";
import { Sources } from "../../study/sources";
import { writeResult } from "../output";
import { printDiagnostics } from "../terminal";

export function addConvert(program: Command): void {
  program
    .command("convert")
    .description("write another tool's network or rule base as a case or a rule table")
    .argument(
      "<file>",
      "a MATPOWER .m, a PSS/E .raw, a pandapower .json, a .pras file, a folder of RTS-GMLC tables, a .fis or a .fcl",
    )
    .option("-o, --output <path>", "write to this file, in place of stdout")
    .option("--force", "replace the output file if it exists")
    .action(async (file: string, options: { output?: string; force?: boolean }) => {
      const { convert } = await import("../../study/convert");
      const sources = new Sources();
      const { value, diagnostics } = sources.open(path.resolve(file), convert);
      printDiagnostics(diagnostics);
      if (!value) return;
      // A file is read by its extension, so YAML under this one would not open.
      const isJson = value.name.endsWith(".yaml") && /\.json$/i.test(options.output ?? "");
      const text = isJson ? `${JSON.stringify(parse(value.text), null, 2)}\n` : value.text;
      await writeResult(text, { ...options, inputs: sources.hashes.keys() });
    });
}
