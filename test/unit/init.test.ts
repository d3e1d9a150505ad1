import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { kindOf } from "../../server/src/study/file-kind";
import { typicalOutage } from "../../server/src/study/typical-outages";
import { gridrel, scratch } from "../support/cli";
import { CASE, MATPOWER } from "../support/editor";

describe("gridrel init", () => {
  function inFolder(files: Record<string, string>) {
    const cwd = scratch(files);
    const read = (name: string) => readFileSync(path.join(cwd, name), "utf8");
    const write = (name: string, text: string) => writeFileSync(path.join(cwd, name), text);
    return { cwd, read, write, run: (...args: string[]) => gridrel(args, { cwd }) };
  }

  test("writes a study that runs as it is, on placeholder data until the mark is taken off", () => {
    const { run, read, write } = inFolder({ "my #1 grid.m": MATPOWER });
    const study = "my #1 grid.study.yaml";
    expect(run("init", "my #1 grid.m")).toMatchObject({ status: 0, stderr: expect.stringContaining(`run "${study}"`) });
    expect(read("my #1 grid.outages.csv")).toMatch(/RTS-79.*^G1,4\.47,40$.*^L1,0\.4,11$/ms);

    const { status, stdout, stderr } = run("run", study, "--format", "json");
    const available = (rate: number, hours: number) => 8760 / (8760 + rate * hours);
    expect(JSON.parse(stdout).results.peak.system.lolp.value).toBeCloseTo(
      1 - available(4.47, 40) * available(0.4, 11),
      9,
    );
    expect([status, stdout.includes("placeholder"), stderr.includes("placeholder")]).toEqual([0, true, true]);

    write(
      study,
      read(study)
        .replace(/.*placeholder.*\n/, "")
        .replace("#changes:", "changes:"),
    );
    expect(run("run", study)).toEqual({ status: 0, stdout: expect.not.stringContaining("placeholder"), stderr: "" });
  });

  test("takes a unit's and a branch's kind from the file", () => {
    const network = `${MATPOWER.replace("50 0 0 0 1 1 0 230", "50 0 0 0 1 1 0 138")}mpc.genfuel = { 'hydro' };\n`;
    const { run, read } = inFolder({ "n.m": network });
    run("init", "n.m");
    expect(read("n.outages.csv")).toMatch(/# Hydro units.*\nG1,4\.42,20\n# Transformers.*\nL1,0\.02,768\n$/);
  });

  test.each(["n.study.yaml", "n.outages.csv"])("writes nothing where %s exists", (name) => {
    const { cwd, run, read } = inFolder({ "n.m": MATPOWER, [name]: "Mine." });
    expect(run("init", "n.m")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`"${name}" already exists`),
    });
    expect([read(name), readdirSync(cwd).length]).toEqual(["Mine.", 2]);
    expect(run("init", "n.m", "-o", "other.study.yaml").status).toBe(0);
    expect(read("other.study.yaml")).toContain("table: other.outages.csv");
  });

  test("keeps a case's own outage data, and names it from the study's folder", () => {
    const { run, read } = inFolder({ "data/a.case.yaml": CASE });
    run("init", "data/a.case.yaml", "--output", "a.study.yaml");
    expect(read("a.study.yaml")).toContain("case: data/a.case.yaml");
    expect(read("a.study.yaml")).not.toContain("outages");
    expect(run("init", "a.study.yaml", "-o", "b.study.yaml").stderr).toContain("a study already");
  });

  test("reports a faulty network, and writes nothing", () => {
    const { cwd, run } = inFolder({ "n.m": MATPOWER.replace("mpc.gen", "gen") });
    expect(run("init", "n.m")).toMatchObject({ status: 1, stderr: expect.stringContaining('"mpc.gen" is missing') });
    expect(readdirSync(cwd)).toEqual(["n.m"]);
  });
});

test.each([
  [{ id: "G1", capacity: 12 }, undefined, [2.98, 60]],
  [{ id: "G1", capacity: 900 }, "ST coal", [7.62, 100]],
  [{ id: "G1", capacity: 900 }, "NB nuclear", [7.96, 150]],
  [{ id: "G1", capacity: 900 }, "HY hydro", [4.42, 20]],
  [{ id: "G1", capacity: 80 }, "GT ng", [9.04, 31]],
  [{ id: "G1", capacity: 80 }, "W2 wind", [0, 0]],
  [{ id: "ext_grid0", capacity: 80 }, undefined, [0, 0]],
  [{ id: "L1", reactance: 0.1 }, undefined, [0.4, 11]],
  [{ id: "L1", reactance: 0.1 }, "transformer", [0.02, 768]],
  [{ id: "L1", reactance: 0.1, tap: 0.98 }, undefined, [0.02, 768]],
])("%j, of the kind %s, gets the typical rate and repair time %j", (component, kind, figures) => {
  const { failureRate, repairTime } = typicalOutage(component, kind);
  expect([failureRate, repairTime]).toEqual(figures);
});

test.each([
  ["# Ours.\ngridrel: 1 # the version\nanalyses: {", "study"],
  ["---\n  gridrel: 1\n  buses: []", "case"],
  ["gridrel: 1\r\nbuses: []\r\n", "case"],
  ['{\n  "buses": [{ "id": "}" }],\n  "gridrel": 1\n}', "case"],
  ["{ gridrel: 1, case: { buses: [] } }", "study"],
  ['{ "gridrel": 1, "results": {} }', undefined],
  ['{ "votes": { "gridrel": 1 } }', undefined],
  ["tools:\n  gridrel: 1", undefined],
  ["gridrel: 1.2.3", undefined],
])("%j is of the kind %s, whatever its name", (text, kind) => {
  expect(kindOf("notes.txt", text)).toBe(kind);
});
