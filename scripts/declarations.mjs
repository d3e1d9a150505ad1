// Writes the declarations that an entry point's own declaration needs, and no others.
import { rmSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

export function writeDeclarations(entry, outDir) {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, ".").options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir: ".",
    outDir,
  };
  const program = ts.createProgram([entry], options);
  rmSync(outDir, { recursive: true, force: true });

  const files = new Set([path.resolve(entry)]);
  for (const file of files) {
    const { emitSkipped } = program.emit(program.getSourceFile(file), (output, text) => {
      ts.sys.writeFile(output, text);
      for (const { fileName: name } of ts.preProcessFile(text).importedFiles) {
        // The package has no dependencies, so its users would not have that one's types.
        if (!name.startsWith(".")) throw new Error(`The library's types must not need "${name}", as ${file} does.`);
        files.add(path.resolve(ts.resolveModuleName(name, file, options, ts.sys).resolvedModule.resolvedFileName));
      }
    });
    if (emitSkipped) throw new Error(`The types of ${file} cannot be written.`);
  }
}
