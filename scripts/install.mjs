// Installs the dependencies on a fresh clone, so that `npm start` and `npm test` need nothing before them.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changed("node_modules/.package-lock.json") < changed("package-lock.json")) {
  execSync("npm install --no-audit --no-fund", { stdio: "inherit" });
}
