import { cpSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { gridrel, scratch } from "../support/cli";
import { example } from "../support/study";

const CUTS = "cuts: { type: cut-sets, order: 3 }";
const STORE = "changes: { add: { storage: [{ id: B, bus: 6, capacity: 10, energy: 40 }] } }\n";
const SAMPLED = {
  "cut sets and states": [CUTS, "sampled: { type: adequacy, method: sampling, tolerance: 0.002 }"],
  "years and paths": [
    "years: { type: adequacy, method: sequential, tolerance: 0.05 }",
    "day: { type: short-term, hours: 24, method: sequential, tolerance: 0.05 }",
    "hour: { type: short-term, hours: 1, method: importance, tolerance: 0.03 }",
  ],
  "hours with a store": ["hours: { type: adequacy, method: hourly, tolerance: 0.1 }"],
  AC: ["ac: { type: short-term, network: ac, hours: 1, method: importance, tolerance: 0.1 }"],
};
const studyOf = (analyses: string[]) =>
  `gridrel: 1\ncase: rbts.case.yaml\n${analyses[0].startsWith("hours") ? STORE : ""}analyses:\n${analyses.map((line) => `  ${line}\n`).join("")}`;

function project(analyses = [CUTS]) {
  const cwd = scratch({ "a.study.yaml": studyOf(analyses), "rbts.case.yaml": readFileSync(example("rbts.case.yaml")) });
  const call = (line: string) => gridrel(line.split(" "), { cwd });
  const at = (name: string) => path.join(cwd, name);
  const shard = (share: string, output: string) =>
    expect(call(`run a.study.yaml --shard ${share} --output ${output}`)).toMatchObject({ status: 0, stdout: "" });
  const edit = (name: string, change: (text: string) => string) =>
    writeFileSync(at(name), change(readFileSync(at(name), "utf8")));
  return { cwd, call, at, shard, edit };
}

const refusal = (message: string) => ({ status: 1, stdout: "", stderr: expect.stringContaining(message) });

test.each(Object.entries(SAMPLED))("%s have the same digits on one worker, on three, and from shards", (_, lines) => {
  const { call, shard } = project(lines);
  const single = call("run a.study.yaml --format json --workers 1");
  expect(single.status).toBe(0);
  expect(call("run a.study.yaml --format json --workers 3").stdout).toBe(single.stdout);
  for (const index of [1, 2, 3]) shard(`${index}/3`, `${index}`);
  expect(call("merge 3 1 2 --format json").stdout).toBe(single.stdout);
});

test("merge refuses a missing, duplicated, truncated, damaged or foreign shard by name", () => {
  const { call, at, shard, edit } = project();
  shard("1/2", "one");
  shard("2/2", "two");
  shard("2/3", "third");
  for (const copy of ["twin", "short", "bent"]) cpSync(at("two"), at(copy));
  edit("short", (text) => text.slice(0, -100));
  edit("bent", (text) => text.replace('"index":2', '"index":1'));

  expect(call("merge one")).toEqual(refusal("Shard 2/2 is missing"));
  expect(call("merge one absent")).toEqual(refusal('"absent" is missing'));
  expect(call("merge one two twin")).toEqual(refusal('"twin" duplicates "two"'));
  expect(call("merge one short")).toEqual(refusal('"short" is truncated'));
  expect(call("merge one bent")).toEqual(refusal('"bent" is damaged'));
  expect(call("merge third one two")).toEqual(refusal('"third" is from another run: it is one of 3 shards, not of 2'));
  expect(call("merge one two a.study.yaml")).toEqual(refusal('"a.study.yaml" is truncated, or is not a shard'));
  expect(call("merge one two --output two")).toMatchObject({ status: 2 });
});

test("a finished shard is not run again, until an input changes", () => {
  const { call, at, shard, edit } = project();
  shard("1/2", "one");
  shard("2/2", "two");
  const { mtimeMs } = statSync(at("one"));
  expect(call("run a.study.yaml --shard 1/2 --output one").stderr).toContain("already finished");
  expect(statSync(at("one")).mtimeMs).toBe(mtimeMs);

  edit("rbts.case.yaml", (text) => `${text}# Changed.\n`);
  const stale = 'it was computed from a different "rbts.case.yaml"';
  expect(call("merge one two")).toEqual(refusal(`"one" is out of date, like the rest: ${stale}`));
  shard("1/2", "one");
  expect(call("merge one two")).toEqual(refusal(`"two" is from another run: ${stale}`));
});

test("a shard can go to stdout, and be merged where its study has moved to", () => {
  const { cwd, call, at, edit } = project([CUTS, "intact: { type: state }"]);
  writeFileSync(at("only"), call("run a.study.yaml --only cuts --shard 1/1").stdout);
  const moved = scratch();
  cpSync(cwd, moved, { recursive: true });
  edit("a.study.yaml", () => "");

  expect(gridrel(["merge", "only"], { cwd: moved })).toEqual(refusal("--study"));
  const { stdout } = gridrel(["merge", "only", "--study", "a.study.yaml", "-f", "json"], { cwd: moved });
  expect(Object.keys(JSON.parse(stdout).results)).toEqual(["cuts"]);
});

test("--slurm says so where there is no Slurm", () => {
  const { cwd } = project();
  const outcome = gridrel(["run", "a.study.yaml", "--slurm", "2"], { cwd, env: { PATH: cwd } });
  expect(outcome).toEqual(refusal("is not on the PATH"));
});
