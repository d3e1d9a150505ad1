// Several clusters need Slurm's database, which test/cluster does without. So here a script stands in for Slurm.
import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { cancel, isQueued } from "../../server/src/cli/cluster/slurm";
import { scratch } from "../support/cli";

const ARRAY = { name: "gridrel-1", folder: ".", cores: 1, command: "true" };
const SCRIPT = `#!/bin/sh
case "$*" in *--clusters=east,west*) ;; *) exit ;; esac
echo "$0" >> "$0.calls"
printf 'CLUSTER: east\\n\\nCLUSTER: west\\n%s' "$JOBS"
`;

afterEach(() => vi.unstubAllEnvs());

test.skipIf(process.platform === "win32")(
  "jobs are sought, and cancelled, on the clusters that sbatch used",
  async () => {
    const folder = scratch({ squeue: SCRIPT, scancel: SCRIPT });
    for (const name of ["squeue", "scancel"]) chmodSync(path.join(folder, name), 0o755);
    vi.stubEnv("PATH", folder);
    vi.stubEnv("SBATCH_CLUSTERS", "east,west");
    expect(await isQueued(ARRAY)).toBe(false);
    vi.stubEnv("JOBS", "71_[1-4]");
    expect(await isQueued(ARRAY)).toBe(true);
    await cancel(ARRAY);
    expect(readFileSync(path.join(folder, "scancel.calls"), "utf8")).toContain("scancel");
  },
);
