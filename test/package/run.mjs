// Installs the package outside the checkout, from `npm pack` and from a local git URL, and uses it as a user would.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { saved, SYSTEM } from "../support/pras.mjs";

const ROOT = path.resolve(import.meta.dirname, "../..");
const TSC = path.join(ROOT, "node_modules/typescript/bin/tsc");
const STUDY = "node_modules/gridrel/examples/rbts.study.yaml";
/** The exact LOLP of the RBTS at peak load. */
const LOLP = 0.0097613;

const USE = `
async function main() {
  const report: Report = await runStudy("${STUDY}", { workers: 2 });
  const { system } = report.analyses.find(({ type }) => type === "adequacy")?.result as AdequacyResult;
  // @ts-expect-error The types are real ones, so this is refused.
  const wrong: string = system.lolp.value;
  const faults = check("absent.study.yaml").map(({ severity }) => severity);
  console.log(JSON.stringify({ lolp: wrong, faults, html: render(report, "html").includes("<script") }));
}
void main();`;

const temp = mkdtempSync(path.join(tmpdir(), "gridrel-package-"));
after(() => rmSync(temp, { recursive: true }));

function run(cwd, program, ...args) {
  return execFileSync(program, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    stdio: ["ignore", "pipe", "inherit"],
  });
}

function assertLolp(lolp) {
  assert.ok(Math.abs(lolp / LOLP - 1) < 0.02, `LOLP is ${lolp}`);
}

async function installAndUse(name, source) {
  const home = path.join(temp, name);
  mkdirSync(home);
  writeFileSync(path.join(home, "package.json"), '{ "private": true }');
  run(home, "npm", "install", "--no-audit", "--no-fund", source);

  const installed = path.join(home, "node_modules/gridrel");
  const extras = readdirSync(installed).filter(
    (entry) => !/^(dist|docs|examples|schemas|LICENSE|README.md|package.json)$/.test(entry),
  );
  assert.deepEqual(extras, []);
  for (const file of ["chunk-worker.js", "server.js", "run-worker.js", "pras-reader.js", "highs.wasm"]) {
    assert.ok(existsSync(path.join(installed, "dist", file)), `${file} is missing`);
  }

  const gridrel = (...args) => run(home, path.join(home, "node_modules/.bin/gridrel"), ...args);
  const { results } = JSON.parse(gridrel("run", STUDY, "--format", "json"));
  assertLolp(Object.values(results).find(({ system }) => system?.lolp).system.lolp.value);
  assert.match(gridrel("run", STUDY, "--format", "html"), /^<!doctype html>/i);

  writeFileSync(path.join(home, "a.pras"), await saved(SYSTEM));
  assert.match(gridrel("convert", "a.pras"), /id: L, from: A, to: B.*reverseRating: 20/);

  // TypeScript turns the same import into `require` in one file, and leaves it in the other.
  const program = `import { check, render, runStudy, type AdequacyResult, type Report } from "gridrel";\n${USE}`;
  for (const file of ["use.cts", "use.mts"]) writeFileSync(path.join(home, file), program);
  const compile = [TSC, "--strict", "--skipDefaultLibCheck", "--module", "nodenext", "use.cts", "use.mts"];
  execFileSync(process.execPath, compile, { cwd: home, stdio: "inherit" });
  for (const file of ["use.cjs", "use.mjs"]) {
    const { lolp, ...rest } = JSON.parse(run(home, process.execPath, file));
    assertLolp(lolp);
    assert.deepEqual(rest, { faults: ["error"], html: true });
  }
}

test("installed from npm pack", async () => {
  run(ROOT, "npm", "pack", "--loglevel=warn", "--pack-destination", temp);
  const tarball = readdirSync(temp).find((file) => file.endsWith(".tgz"));
  await installAndUse("packed", path.join(temp, tarball));
});

test("installed from a git URL", async () => {
  // A repository of the files as they stand, so that what is not yet committed is tested too.
  const repository = path.join(temp, "repository");
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((name) => name && existsSync(path.join(ROOT, name)))) {
    cpSync(path.join(ROOT, file), path.join(repository, file));
  }
  const git = (...args) => run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", ...args);
  git("init", "--quiet");
  git("add", "--all");
  git("commit", "--quiet", "--message", "Copy the checkout");
  await installAndUse("cloned", `git+${pathToFileURL(repository)}`);
});
