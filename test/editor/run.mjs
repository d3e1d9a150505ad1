// The editor tests, on the packaged extension.
//   node test/editor/run.mjs [--desktop]
// The API suite runs in the desktop VS Code that VSCODE_EXECUTABLE names, or that --desktop downloads. Failing that,
// it runs in a browser host, which needs Linux. The suites that drive the user interface always run there.
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { runTests } from "@vscode/test-electron";
import { HOST_DIR, runExtensionTests } from "./host.mjs";

const here = (name) => path.join(import.meta.dirname, name);
const [extensionPath, testsPath] = [here("../.."), here("api-suite.cjs")];
const executable = process.env.VSCODE_EXECUTABLE;
const hasHost = process.platform === "linux";
const onDesktop = executable || process.argv.includes("--desktop") || !hasHost;

function runApiSuite(folder) {
  if (!onDesktop) return runExtensionTests({ extensionPath, testsPath, folder });
  return runTests({
    vscodeExecutablePath: executable,
    extensionDevelopmentPath: extensionPath,
    extensionTestsPath: testsPath,
    launchArgs: [folder, "--disable-extensions"],
  });
}

execSync("npm run package", { cwd: extensionPath, stdio: "inherit" });
if (hasHost) execFileSync("bash", [here("install-host.sh"), HOST_DIR], { stdio: "inherit" });

const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
try {
  cpSync(path.join(extensionPath, "examples"), folder, { recursive: true });
  process.exitCode = await runApiSuite(folder);
} finally {
  rmSync(folder, { recursive: true });
}

if (hasHost) {
  for (const suite of ["interface.mjs", "own-network.mjs"]) {
    const { status } = spawnSync(process.execPath, ["--test-reporter=spec", here(suite)], { stdio: "inherit" });
    if (status !== 0) process.exitCode = 1;
  }
} else console.log("Skipped the suites that drive the user interface, which need Linux.");
