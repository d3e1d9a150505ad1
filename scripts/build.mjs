// Bundles each entry point into dist/, so that neither the package nor the .vsix needs node_modules.
//   node scripts/build.mjs [ENTRY]... [--types] [--debug]
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import writeFileAtomic from "write-file-atomic";

const NODE = {
  platform: "node",
  target: "node20",
  external: ["vscode"],
  // The module build of HiGHS finds its WebAssembly through import.meta, which these bundles do not have.
  alias: { highs: "./node_modules/highs/build/highs.js" },
  // A script that is started from cached bytecode can only `require`.
  supported: { "dynamic-import": false },
};
// Its terms ask that every copy keeps them.
const H5WASM_NOTICE = readFileSync("node_modules/h5wasm/LICENSE.txt", "utf8").replace(/^/gm, "// ");
const BROWSER = { target: "es2022" };
const ENTRIES = {
  cli: ["server/src/cli/launch.ts", NODE],
  commands: ["server/src/cli/main.ts", NODE],
  "chunk-worker": ["server/src/study/chunk-worker.ts", NODE],
  // The build of h5wasm for browsers keeps its files in memory, and has no use for its own address.
  "pras-reader": [
    "server/src/study/pras-reader.ts",
    { ...NODE, charset: "utf8", banner: { js: H5WASM_NOTICE }, define: { "import.meta.url": '""' } },
  ],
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
  if (!Object.hasOwn(ENTRIES, name)) throw new Error(`"${name}" is not one of ${Object.keys(ENTRIES).join(", ")}.`);
  const [entry, options] = ENTRIES[name];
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

/** Keeps the bytecode that reading a study compiles, for server/src/cli/launch.ts. */
async function cacheBytecode() {
  const { output } = spawnSync(process.execPath, ["dist/cli.js", "check", "examples/rts79.study.yaml"], {
    env: { ...process.env, GRIDREL_CODE_CACHE_FD: "3" },
    stdio: ["ignore", "ignore", "inherit", "pipe"],
    maxBuffer: Infinity,
  });
  await write("commands.cache", output[3]);
}

async function emitTypes() {
  const { writeDeclarations } = await import("./declarations.mjs");
  writeDeclarations(ENTRIES.index[0], "dist/types");
}

/** One step that fails does not hold up the others. */
async function attempt(steps) {
  for (const { status, reason } of await Promise.allSettled(steps)) {
    if (status === "fulfilled") continue;
    // esbuild prints its own errors.
    if (!reason.errors) console.error(reason);
    process.exitCode = 1;
  }
}

mkdirSync("dist", { recursive: true });
const names = new Set(wanted.length > 0 ? wanted : Object.keys(ENTRIES));
// The command line is a launcher, its commands, and threads that must run the same code as they do.
if (names.has("cli")) names.add("commands").add("chunk-worker").add("pras-reader");
await attempt([...[...names].map(bundle), write("highs.wasm", readFileSync("node_modules/highs/build/highs.wasm"))]);
await attempt([names.has("cli") && cacheBytecode(), flags.types && emitTypes()]);
