import { existsSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { convert } from "../../server/src/study/convert";
import { loadCase } from "../../server/src/study/load-case";
import { Sources } from "../../server/src/study/sources";
import { gridrel, scratch } from "../support/cli";
import { caseOf, openCase, sourcesOf } from "../support/imports";
import { ringFiles, RINGS } from "../support/rings";
import { example } from "../support/study";

const RING = ringFiles(6);
const DATA = path.resolve(import.meta.dirname, "../../../shared/data");

/** Rows without their ids and names, which differ from format to format. */
function rowsOf({ buses, generators, branches }) {
  return [
    ...buses.map(({ id, load }) => `bus ${id} ${load}`),
    ...generators.map(({ bus, capacity }) => `unit ${bus} ${capacity}`),
    ...branches.map(
      ({ from, to, reactance = 0, tap = 1, rating }) =>
        `branch ${[from, to].sort()} ${(reactance * tap).toFixed(12)} ${rating}`,
    ),
  ].sort();
}

function expectRoundTrip(file: string, sources: Sources) {
  const { text, name } = sources.open(file, convert).value;
  expect(openCase(name, { [name]: text }).value.case).toEqual({
    gridrel: 1,
    ...sources.open(file, loadCase).value.case,
  });
}

it.each(RINGS)("reads the same network from %s", (name) => {
  expect(rowsOf(caseOf(name, RING))).toEqual(rowsOf(caseOf("ring.case.yaml", RING)));
});

it.each(["ring.m", "ring.raw", "ring"])("converts %s to a case that reads back the same", (name) => {
  expectRoundTrip(example(name), sourcesOf(RING));
});

it("keeps odd ids and names as they are", () => {
  const ids = ["007", "NO", "true", "null", "1e3", "0x10", "a: b", "#1", "[x](command:y)", "=1+1", "Süd", "a\nb", "<<"];
  const files = {
    "odd/bus.csv": `Bus ID,Bus Name,MW Load\n${ids.map((id) => `"${id}","${id}",1e-7`).join("\n")}`,
    "odd/gen.csv": "GEN UID,Bus ID,PMax MW\n12,007,5",
    "odd/branch.csv": "UID,From Bus,To Bus,X,Cont Rating\n",
  };
  expect(caseOf("odd", files).buses.map(({ id }) => id)).toEqual(ids);
  expectRoundTrip(example("odd"), sourcesOf(files));
});

it("converts names that could not be ids, and keeps control characters out of its comments", () => {
  const text = `${RING["ring.m"].replace("ring", "x")}mpc.bus_name = {'__proto__'; 'a\x1b'; '1'; '~'; 'null'; ' '};`;
  const sources = sourcesOf({ "a\x1b\nb.m": text });
  expectRoundTrip(example("a\x1b\nb.m"), sources);
  expect(sources.open(example("a\x1b\nb.m"), convert).value.text).not.toContain("\x1b");
});

it("prints a conversion, and replaces a file only when forced", () => {
  const cwd = scratch({ "ring.m": RING["ring.m"], "old.case.yaml": "mine" });
  const run = (...options: string[]) => gridrel(["convert", "ring.m", ...options], { cwd });
  const written = () => readFileSync(path.join(cwd, "old.case.yaml"), "utf8");
  const { stdout } = run();
  expect(stdout).toContain("  - { id: L1, from: 1, to: 2, reactance: 0.05, resistance: 0.01, rating: 60 }\n");
  expect([run("-o", "old.case.yaml").status, written()]).toEqual([1, "mine"]);
  expect([run("-o", "old.case.yaml", "--force").status, written()]).toEqual([0, stdout]);
  expect(run("-o", "ring.m", "--force").stderr).toContain("one of the inputs");
});

it("writes JSON to a file that is named so", () => {
  const cwd = scratch(RING);
  const [json, yaml] = ["new.case.json", "new.case.yaml"].map((name) => {
    expect(gridrel(["convert", "ring.m", "-o", name], { cwd }).status).toBe(0);
    return new Sources().open(path.join(cwd, name), loadCase);
  });
  expect(json.diagnostics).toEqual([]);
  expect(json.value.case).toEqual(yaml.value.case);
});

describe("limits", () => {
  it("refuses a file over 50 MB", () => {
    const file = path.join(scratch({ "huge.m": "" }), "huge.m");
    truncateSync(file, 50 * 2 ** 20 + 1);
    expect(new Sources().open(file, loadCase).diagnostics[0].message).toContain("limit of 50 MB");
  });

  it("refuses more than 20,000 buses", () => {
    expect(openCase("ring.m", ringFiles(20_001)).diagnostics[0].message).toContain("the limit is 20000");
  });
});

describe.skipIf(!existsSync(DATA))("published files", () => {
  const rowsIn = (name: string) => rowsOf(new Sources().open(path.join(DATA, name), loadCase).value.case);
  const without = (rows: string[], others: string[]) => {
    const left = [...rows];
    for (const row of others) if (left.includes(row)) left.splice(left.indexOf(row), 1);
    return left;
  };

  it("opens every network, and converts it without change", () => {
    const files = readdirSync(DATA, { recursive: true, encoding: "utf8" }).filter((name) =>
      /(\.m|\.raw|SourceData|pandapower.*json)$/i.test(name),
    );
    expect(files.length).toBeGreaterThan(10);
    for (const name of files) expectRoundTrip(path.join(DATA, name), new Sources());
  });

  it.each([14, 24])("reads revisions 33 and 35 of the %d-bus system alike", (size) => {
    expect(rowsIn(`powsybl-psse/IEEE_${size}_bus_rev35.raw`)).toEqual(rowsIn(`powsybl-psse/IEEE_${size}_bus.raw`));
  });

  it("finds RTS-GMLC the same in its three forms, but for renewables and the DC line", () => {
    const [tables, raw, matpower] = [
      "rts-gmlc/SourceData",
      "rts-gmlc/PSSE/RTS-GMLC.RAW",
      "matpower/case_RTS_GMLC.m",
    ].map(rowsIn);
    expect(without(matpower, tables)).toEqual([]);
    expect(without(tables, matpower).map((row) => row.split(" ")[0])).toEqual(Array(61).fill("unit"));
    expect(without(matpower, raw)).toEqual(["branch 113,316 0.000000000000 100"]);
    expect(without(raw, matpower)).toEqual(["unit 113 0", "unit 316 0"]);
  });
});
