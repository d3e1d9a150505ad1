// Bundles each entry point into dist/, so that neither the package nor the .vsix needs node_modules.
//   node scripts/build.mjs [ENTRY]... [--types] [--debug]
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import writeFileAtomic from "write-file-atomic";

// The module build of HiGHS finds its WebAssembly through import.meta, which these bundles do not have.
const alias = { highs: "./node_modules/highs/build/highs.js" };
const NODE = { platform: "node", target: "node20", external: ["vscode"], alias };
const BROWSER = { target: "es2022" };
const ENTRIES = {
  cli: ["server/src/cli/main.ts", NODE],
  "chunk-worker": ["server/src/study/chunk-worker.ts", NODE],
  index: ["server/src/index.ts", NODE],
  server: ["server/src/editor/main.ts", NODE],
  "run-worker": ["server/src/editor/run-worker.ts", NODE],
  extension: ["client/extension.ts", NODE],
  results: ["webviews/results.ts", BROWSER],
  preview: ["webviews/preview.ts", BROWSER],
};

const { values: flags, positionals: wanted } = parseArgs({
  allowPositionals: true,
  options: { types: { type: "boolean" }, debug: { type: "boolean" } },
});

/** A process that is starting meanwhile finds the old file or the new one, never half of either. */
function write(name, contents) {
  return writeFileAtomic(`dist/${name}`, contents, { fsync: false, mode: name === "cli.js" ? 0o755 : 0o644 });
}

async function bundle(name) {
  const [entry, options] = ENTRIES[name];
  if (!existsSync(entry)) return console.warn(`Skipped ${name}: there is no ${entry}.`);
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: !flags.debug,
    write: false,
    logLevel: "warning",
    ...options,
  });
  await write(`${name}.js`, outputFiles[0].text);
}

mkdirSync("dist", { recursive: true });
const names = wanted.length > 0 ? wanted : Object.keys(ENTRIES);
// The command line's threads must run the same code as it does.
if (wanted.includes("cli")) names.push("chunk-worker");
const steps = [...names.map(bundle), write("highs.wasm", readFileSync("node_modules/highs/build/highs.wasm"))];
if (flags.types) steps.push(import("./types.mjs").then(({ emitTypes }) => emitTypes(ENTRIES.index[0], "dist/types")));

// One broken entry does not hold up the others.
for (const { status, reason } of await Promise.allSettled(steps)) {
  if (status === "fulfilled") continue;
  // esbuild prints its own errors.
  if (!reason.errors) console.error(reason);
  process.exitCode = 1;
}
