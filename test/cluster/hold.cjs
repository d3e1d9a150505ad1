// Loaded into every Slurm task. A task that finds a file `hold-N` stops there, once, until the test deals with it.
/* eslint-disable @typescript-eslint/no-require-imports -- Node preloads it with --require. */
const { existsSync, renameSync, writeFileSync } = require("node:fs");

const { SLURM_ARRAY_JOB_ID: job, SLURM_ARRAY_TASK_ID: task } = process.env;
if (task && existsSync("../fail")) throw new Error("This task was told to fail.");
if (task && existsSync(`../hold-${task}`)) {
  writeFileSync(`../hold-${task}`, `${job}_${task}`);
  renameSync(`../hold-${task}`, "../held");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}
