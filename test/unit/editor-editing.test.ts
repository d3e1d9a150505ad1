import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { ANALYSES } from "../../server/src/analyses";
import { completionFor } from "../../server/src/editor/capabilities";
import { completion } from "../../server/src/editor/completion";
import { definition, locateLink } from "../../server/src/editor/definition";
import { fileOf } from "../../server/src/editor/locations";
import { outline } from "../../server/src/editor/outline";
import { references } from "../../server/src/editor/references";
import { rename } from "../../server/src/editor/rename";
import { applyEdits, at, CASE, fixture, MATPOWER, STUDY, textIn } from "../support/editor";
import { example } from "../support/study";

const HEAD = "gridrel: 1\ncase: a.case.yaml\n";

describe("completion", () => {
  const offers = (name: string, marked: string, others = {}) => {
    const { file, position, workspace } = fixture({ ...others, [name]: marked });
    return completion(file, position, workspace);
  };
  const labels = (name: string, marked: string, others = {}) => offers(name, marked, others).map(({ label }) => label);
  const accept = (name: string, marked: string, wanted: string) =>
    applyEdits(marked.replace("‸", ""), [offers(name, marked).find(({ label }) => label === wanted).textEdit]);

  test("offers the keys that are not there yet", () => {
    expect(labels("b.study.yaml", "‸")).toEqual(expect.arrayContaining(["gridrel", "case", "analyses"]));
    expect(labels("b.study.yaml", `${HEAD}‸`)).not.toContain("case");
    expect(labels("b.study.yaml", `${HEAD}scale:\n  load: 1\n  ‸\nname: x`)).toEqual(["generation"]);
    expect(labels("b.study.yaml", `${HEAD}scale: { load: 1, ‸`)).toEqual(["generation"]);
  });

  test("offers the options of the analysis's own type, wherever that is written", () => {
    const found = labels("b.study.yaml", `${HEAD}analyses:\n  a:\n    ‸\n    type: cut-sets\n`);
    expect(found).toContain("order");
    expect(found).not.toContain("out");
  });

  test("completes a key, with a colon only where it has none", () => {
    expect(accept("b.case.yaml", "buses:\n  - { id: 1, lo‸ }", "load")).toBe("buses:\n  - { id: 1, load:  }");
    expect(accept("b.case.yaml", "buses:\n  - lo‸d: 5", "load")).toBe("buses:\n  - load: 5");
    expect(accept("b.case.json", '{ "buses": [{ "lo‸" }] }', "load")).toBe('{ "buses": [{ "load":  }] }');
  });

  test("offers values", () => {
    expect(labels("b.study.yaml", "solver: ‸")).toEqual(["auto", "highs", "javascript-lp-solver"]);
    expect(labels("b.study.yaml", "analyses:\n  a: { type: ‸ }")).toEqual(Object.keys(ANALYSES));
    expect(accept("b.case.json", '{ "branches": [{ "exposed": ‸ }] }', "false")).toContain('"exposed": false');
    expect(accept("b.study.json", '{ "solver": "h‸" }', "highs")).toBe('{ "solver": "highs" }');
  });

  test("offers ids, also from a case that has errors or is imported", () => {
    const inList = `${HEAD}analyses:\n  a: { type: state, out: [G1, ‸] }`;
    expect(labels("b.study.yaml", inList, { "a.case.yaml": CASE.replace("60", "-60") })).toEqual(["G1", "G2", "L1"]);
    expect(labels("b.study.yaml", inList.replace("a.case.yaml", "n.m"), { "n.m": MATPOWER })).toEqual(["G1", "L1"]);
    expect(labels("b.study.yaml", `${HEAD}commonCauses:\n  - members:\n      - ‸`)).toEqual(["G1", "G2", "L1"]);
    expect(labels("a.case.yaml", CASE.replace("to: 2", "to: ‸"))).toEqual(["north", "2"]);
  });

  test.each([
    ["analyses:\n‸", "analyses:\n@"],
    ["analyses:\n  a: { type: state }\n‸\nname: x", "analyses:\n  a: { type: state }\n@\nname: x"],
    ["analyses:\n  a: { type: state }\n    ‸", "analyses:\n  a: { type: state }\n@"],
    ["analyses:\n‸\n  a: { type: state }", "analyses:\n@\n  a: { type: state }"],
    ["analyses:\n  a:\n    type: state\n  cu‸", "analyses:\n  a:\n    type: state\n@"],
  ])("offers each type of analysis on the blank line of %j", (marked, wanted) => {
    const item = completionFor(
      {},
      offers("b.study.yaml", marked).find(({ label }) => label === "cut-sets"),
    );
    const added = "  cut-sets:\n    type: cut-sets\n    order: 2";
    expect(applyEdits(marked.replace("‸", ""), [item.textEdit])).toBe(wanted.replace("@", added));
  });

  test("offers ids under changes, and the keys of that kind of component", () => {
    expect(labels("b.study.yaml", `${HEAD}changes:\n  set:\n    ‸`)).toEqual(["G1", "G2", "L1"]);
    expect(labels("b.study.yaml", `${HEAD}changes:\n  setBuses: { ‸ }`)).toEqual(["north", "2"]);
    const keysOf = (id: string) => labels("b.study.yaml", `${HEAD}changes: { set: { ${id}: { ‸ } } }`);
    expect(["G1", "L1"].map((id) => keysOf(id).filter((key) => /capacity|rating/.test(key)))).toEqual([
      ["capacity"],
      ["rating"],
    ]);
  });

  test("offers the files beside a study", () => {
    const { workspace } = fixture();
    workspace.buffers.set(example("new.study.yaml"), "case: rb");
    const found = completion(example("new.study.yaml"), { line: 0, character: 8 }, workspace);
    expect(found.map(({ label }) => label)).toContain("rbts.case.yaml");
  });

  test.each(Object.keys(ANALYSES))("the snippet for %s makes a study without faults", (type) => {
    const { newText } = offers("b.study.yaml", `${HEAD}analyses:\n  ‸`).find(({ label }) => label === type).textEdit;
    const filled = newText.replace(/\$\{\d+:([^}]*)\}|\$\{\d+\|([^,|]*)[^}]*\}|\$\d+/g, "$1$2").replace(/^/gm, "  ");
    const files = { "a.case.yaml": readFileSync(example("rbts.case.yaml"), "utf8") };
    const { workspace } = fixture({ ...files, "b.study.yaml": `${HEAD}analyses:\n  peak: { type: state }\n${filled}` });
    expect(workspace.check(at("b.study.yaml")).diagnostics).toEqual([]);
  });
});

describe("definitions and references", () => {
  const shown = (workspace, { uri, range }) =>
    `${path.basename(uri)}:${range.start.line + 1} ${textIn(workspace.text(fileOf(uri)), range)}`;

  test("an id leads to its definition, and a path to its file", () => {
    for (const [marked, wanted] of [
      [STUDY.replace("G2]", "G‸2]"), "a.case.yaml:7 G2"],
      [STUDY.replace("a.case", "a.‸case"), "a.case.yaml:1 "],
    ]) {
      const { file, position, workspace } = fixture({ "a.study.yaml": marked });
      expect(shown(workspace, definition(file, position, workspace))).toBe(wanted);
    }
  });

  test("a link leads to an imported row, and a derating to its generator", () => {
    const { workspace } = fixture({ "n.m": MATPOWER, "n.study.yaml": STUDY.replace("a.case.yaml", "n.m") });
    const locate = (study, id) => shown(workspace, locateLink(at(study), { kind: "component", id }, workspace));
    expect(locate("n.study.yaml", "L1")).toMatch(/^n\.m:12 /);
    expect(locate("a.study.yaml", "G1 (derated)")).toBe("a.case.yaml:6 G1");
  });

  test("references span the studies of a case, and no others", () => {
    const { file, position, workspace } = fixture({
      "a.case.yaml": CASE.replace("G1", "G‸1"),
      "other.case.yaml": CASE,
      "other.study.yaml": STUDY.replace("a.case", "other.case"),
    });
    const found = references(file, position, true, workspace).map((location) => shown(workspace, location));
    expect(found).toEqual(["a.case.yaml:6 G1", "a.study.yaml:6 G1"]);
  });

  test("references reach what a study changes", () => {
    const { file, position, workspace } = fixture({
      "a.case.yaml": CASE.replace("G1", "G‸1"),
      "a.study.yaml": `${STUDY}changes:\n  set: { G1: { capacity: 70 } }`,
    });
    const found = references(file, position, false, workspace).map((location) => shown(workspace, location));
    expect(found).toEqual(["a.study.yaml:6 G1", "a.study.yaml:8 G1"]);
  });

  test("the outline lists buses, components and analyses", () => {
    const { workspace } = fixture();
    const tree = (name) =>
      outline(workspace.document(at(name))).map(({ name, children }) => `${name}: ${children.map((c) => c.name)}`);
    expect(tree("a.case.yaml")).toEqual(["buses: north,2", "generators: G1,G2", "branches: L1"]);
    expect(tree("a.study.yaml")).toEqual(["analyses: peak,cuts,loss"]);
  });
});

describe("rename", () => {
  function renamed(files: Record<string, string>, id: string) {
    const { file, position, workspace } = fixture(files);
    for (const [uri, edits] of Object.entries(rename(file, position, id, workspace).changes)) {
      workspace.buffers.set(fileOf(uri), applyEdits(workspace.text(fileOf(uri)), edits));
    }
    expect(workspace.check(at("a.study.yaml")).diagnostics).toEqual([]);
    return (name: string) => workspace.text(at(name));
  }

  test("changes a component in YAML and JSON, quoted as each needs", () => {
    const json = '{ "gridrel": 1, "case": "a.case.yaml", "analyses": { "a": { "type": "state", "out": ["G1"] } } }';
    const text = renamed({ "a.study.yaml": STUDY.replace("G1", "G‸1"), "b.study.json": json }, "Unit: 1");
    expect(text("a.case.yaml")).toBe(CASE.replace("G1", '"Unit: 1"'));
    expect(text("a.study.yaml")).toBe(STUDY.replace("G1", '"Unit: 1"'));
    expect(text("b.study.json")).toBe(json.replace("G1", "Unit: 1"));
  });

  test("changes a bus, and not a number that looks like it or an alias that follows it", () => {
    const marked = CASE.replace("id: 2", "id: &town ‸2").replace("to: 2", "to: *town");
    const text = renamed({ "a.case.yaml": marked }, "south");
    expect(text("a.case.yaml")).toBe(marked.replace("‸2", "south"));
    expect(text("a.study.yaml")).toBe(STUDY);
  });

  test("keeps the suffix of a derating", () => {
    const grid = CASE.replace("capacity: 60", "capacity: 60, derated: { capacity: 30, forcedOutageRate: 0.1 }");
    const text = renamed({ "a.case.yaml": grid, "a.study.yaml": STUDY.replace("G1", "G‸1 (derated)") }, "U1");
    expect(text("a.study.yaml")).toBe(STUDY.replace("G1", '"U1 (derated)"'));
  });

  test("reaches an outage table and a load profile", () => {
    const study = `${STUDY}outages: { table: o.csv }\nload: { profile: p.csv }\n`;
    const tables = { "o.csv": 'id,failureRate,repairTime\n"L1",2,10\n', "p.csv": "hour,2\n1,0.5\n2,1\n" };
    const files = { ...tables, "a.study.yaml": study };
    const line = renamed({ ...files, "a.case.yaml": CASE.replace("L1", "L‸1") }, "tie, east");
    expect(line("o.csv")).toBe('id,failureRate,repairTime\n"tie, east",2,10\n');
    const bus = renamed({ ...files, "a.case.yaml": CASE.replace("id: 2", "id: ‸2") }, "south");
    expect([bus("p.csv"), bus("o.csv")]).toEqual(["hour,south\n1,0.5\n2,1\n", tables["o.csv"]]);
  });

  test("refuses what would break a study", () => {
    const marked = { "a.study.yaml": STUDY.replace("G1", "G‸1") };
    expect(() => renamed(marked, "L1")).toThrow("already in use");
    expect(() => renamed(marked, " ")).toThrow("cannot be used");
    expect(() => renamed({ ...marked, "b.study.yaml": `${HEAD}analyses: { a: [` }, "U")).toThrow("b.study.yaml has a");
    const imported = { "n.m": MATPOWER, "a.study.yaml": marked["a.study.yaml"].replace("a.case.yaml", "n.m") };
    expect(() => renamed(imported, "U")).toThrow("import its case first");
  });
});
