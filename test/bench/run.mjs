// Runs each `*.bench.ts` whose name contains an argument, or all of them, in a process of its own.
import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync } from "node:fs";
import { cpus } from "node:os";
import { build } from "esbuild";

const OUT = "node_modules/.cache/gridrel-bench";
const wanted = process.argv.slice(2);
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);

for (const file of readdirSync("test/bench").filter((name) => name.endsWith(".bench.ts"))) {
  if (wanted.length && !wanted.some((word) => file.includes(word))) continue;
  const outfile = `${OUT}/${file}.cjs`;
  await build({
    entryPoints: [`test/bench/${file}`],
    bundle: true,
    platform: "node",
    outfile,
    alias: { highs: "./node_modules/highs/build/highs.js" },
  });
  copyFileSync("dist/highs.wasm", `${OUT}/highs.wasm`);
  if (spawnSync(process.execPath, [outfile], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
