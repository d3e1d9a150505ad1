// `gridrel run --slurm` on a real one-node Slurm. Run it as root, after a build, with slurm-wlm and munge installed.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  chownSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

const here = (name) => path.resolve(import.meta.dirname, name);
const STUDY = `gridrel: 1
case: rbts.case.yaml
analyses:
  "next day's risk": { type: short-term, hours: 24, method: sequential, tolerance: 0.05 }
  cuts: { type: cut-sets, order: 3 }
`;
const LIMIT = { timeout: 180_000 };

const temp = mkdtempSync(path.join(tmpdir(), "gridrel-"));
// munged insists that everyone can reach its socket.
chmodSync(temp, 0o711);
const cluster = path.join(temp, "slurm");
const env = {
  ...process.env,
  SLURM_CONF: path.join(cluster, "slurm.conf"),
  NODE_OPTIONS: `--require ${JSON.stringify(here("hold.cjs"))}`,
};
const call = (program, ...args) => execFileSync(program, args, { env, encoding: "utf8" });

/** A folder with the study in it. Its name needs quoting in a shell. */
function newFolder(...flags) {
  const folder = mkdtempSync(path.join(temp, "it's $here "));
  copyFileSync(here("../../examples/rbts.case.yaml"), path.join(folder, "rbts.case.yaml"));
  writeFileSync(path.join(folder, "a.study.yaml"), STUDY);
  for (const flag of flags) writeFileSync(path.join(folder, flag), "");
  return folder;
}

function start(cwd, ...options) {
  return startWith({ cwd }, ...options);
}

function startWith({ node = process.execPath, cli = here("../../dist/cli.js"), ...settings }, ...options) {
  const child = spawn(node, [cli, "run", "a.study.yaml", "--format", "json", ...options], { env, ...settings });
  const ending = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]);
  return { child, ended: ending.then(([[status], stdout, stderr]) => ({ status, stdout, stderr })) };
}

async function until(holds) {
  for (let tries = 0; !holds(); tries++) {
    assert.ok(tries < 600, `Waited in vain for ${holds}`);
    await sleep(100);
  }
}

/** Slurm's name for the task that is being held, once there is one. */
async function heldTask(folder) {
  const file = path.join(folder, "held");
  await until(() => existsSync(file));
  return readFileSync(file, "utf8");
}

let single;

/** Checks that a run gave the digits of a single one, and returns how many shards it submitted each time. */
async function submissionsOf({ ended }, wanted = single) {
  const { status, stdout, stderr } = await ended;
  assert.equal(status, 0, stderr);
  assert.deepEqual(JSON.parse(stdout).results, wanted);
  return [...stderr.matchAll(/Submitted (\d+) of/g)].map(([, count]) => Number(count));
}

before(async () => {
  call(here("start-slurm.sh"), cluster);
  const { status, stdout, stderr } = await start(newFolder()).ended;
  assert.equal(status, 0, stderr);
  single = JSON.parse(stdout).results;
});

after(() => {
  call(here("start-slurm.sh"), cluster, "stop");
  rmSync(temp, { recursive: true });
});

test("a killed task is submitted again, and finished shards are not", LIMIT, async () => {
  const folder = newFolder("hold-2");
  const run = start(folder, "--slurm", "4");
  call("scancel", "--batch", "--signal=KILL", await heldTask(folder));
  assert.deepEqual(await submissionsOf(run), [4, 1]);
  assert.deepEqual(await submissionsOf(start(folder, "--slurm", "4")), []);
});

test("years with a battery have the digits of a single run", LIMIT, async () => {
  const folder = newFolder();
  const study = `gridrel: 1
case: rbts.case.yaml
changes: { add: { storage: [{ id: battery, bus: 6, capacity: 10, energy: 40 }] } }
analyses:
  year: { type: adequacy, method: hourly, tolerance: 0.2 }
`;
  writeFileSync(path.join(folder, "a.study.yaml"), study);
  const { results } = JSON.parse((await start(folder).ended).stdout);
  assert.equal(results.year.method, "hourly");
  assert.deepEqual(await submissionsOf(start(folder, "--slurm", "2"), results), [2]);
});

test("a requeued task is harmless", LIMIT, async () => {
  const folder = newFolder("hold-1");
  const run = start(folder, "--slurm", "2");
  call("scontrol", "requeue", await heldTask(folder));
  assert.deepEqual(await submissionsOf(run), [2]);
});

test("Ctrl-C cancels the jobs, and the same command carries on", LIMIT, async () => {
  const folder = newFolder("hold-3");
  const { child, ended } = start(folder, "--slurm", "3");
  const held = await heldTask(folder);
  await until(() => call("squeue", "--noheader", "--format=%i").trim() === held);
  child.kill("SIGINT");
  const { status, stdout } = await ended;
  assert.deepEqual({ status, stdout }, { status: 130, stdout: "" });
  await until(() => call("squeue", "--noheader") === "");
  assert.deepEqual(await submissionsOf(start(folder, "--slurm", "3")), [1]);
});

test("a run that lost its terminal is taken up where it is", LIMIT, async () => {
  const folder = newFolder("hold-1");
  const first = start(folder, "--slurm", "1");
  const held = await heldTask(folder);
  first.child.kill("SIGHUP");
  await first.ended;
  const second = start(folder, "--slurm", "1");
  call("scontrol", "requeue", held);
  assert.deepEqual(await submissionsOf(second), []);
});

test("jobs are waited for and cancelled, whatever defaults squeue and scancel have", LIMIT, async () => {
  const cwd = newFolder("hold-1");
  const hiding = { ...env, SQUEUE_PARTITION: "unlisted", SQUEUE_STATES: "all", SCANCEL_STATE: "pending" };
  const { child, ended } = startWith({ cwd, env: hiding }, "--slurm", "1");
  await heldTask(cwd);
  child.kill("SIGTERM");
  assert.equal((await ended).status, 130);
  await until(() => call("squeue", "--noheader") === "");
  assert.deepEqual(await submissionsOf(startWith({ cwd, env: hiding }, "--slurm", "1")), [1]);
});

test("jobs in a hidden partition are waited for", LIMIT, async () => {
  // Root sees every partition, so this runs as nobody, from copies that nobody can read.
  const [cwd, nobody] = [newFolder(), 65534];
  const [node, dist] = [path.join(cwd, "node"), path.join(cwd, "dist")];
  copyFileSync(process.execPath, node);
  cpSync(here("../../dist"), dist, { recursive: true });
  chownSync(cwd, nobody, nobody);
  const settings = { node, cli: path.join(dist, "cli.js"), cwd, uid: nobody, gid: nobody };
  const hidden = { ...env, NODE_OPTIONS: "", SBATCH_PARTITION: "unlisted" };
  assert.deepEqual(await submissionsOf(startWith({ ...settings, env: hidden }, "--slurm", "2")), [2]);
});

test("tasks that always fail are named with their logs", LIMIT, async () => {
  const folder = newFolder("fail");
  const { status, stderr } = await start(folder, "--slurm", "2").ended;
  assert.equal(status, 1);
  const [, log] = /Shard 2\/2: "(.*)"/.exec(stderr);
  assert.match(readFileSync(path.join(folder, log), "utf8"), /told to fail/);
});
