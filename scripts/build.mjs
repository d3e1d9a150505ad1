// Bundles each entry point into dist/, so that neither the package nor the .vsix needs node_modules.
import { copyFileSync, existsSync } from "node:fs";
import { build } from "esbuild";

const NODE_ENTRIES = {
  cli: "server/src/cli/main.ts",
  "chunk-worker": "server/src/study/chunk-worker.ts",
  index: "server/src/index.ts",
  server: "server/src/editor/main.ts",
  "run-worker": "server/src/editor/run-worker.ts",
  extension: "client/extension.ts",
};
const BROWSER_ENTRIES = {
  results: "webviews/results.ts",
  preview: "webviews/preview.ts",
};

const bundle = (entries, options) =>
  Promise.allSettled(
    Object.entries(entries)
      .filter(([, file]) => existsSync(file))
      .map(([name, file]) =>
        build({
          entryPoints: { [name]: file },
          bundle: true,
          outdir: "dist",
          logLevel: "warning",
          ...options,
        }),
      ),
  );

await bundle(NODE_ENTRIES, {
  platform: "node",
  target: "node20",
  external: ["vscode"],
});
await bundle(BROWSER_ENTRIES, { target: "es2022", minify: true });
copyFileSync("node_modules/highs/build/highs.wasm", "dist/highs.wasm");
