// Files as editors, spreadsheets and chat windows save them.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readTable } from "../../server/src/formats/csv";
import { readCyclones } from "../../server/src/formats/cyclone/read";
import { readOutageTable } from "../../server/src/formats/outage-table";
import { readPandapower } from "../../server/src/formats/pandapower";
import { caseOf, markedIn } from "../support/imports";
import { pandapowerText } from "../support/pandapower";
import { example } from "../support/study";

const FENCE = "```";

it.each([
  ["a.case.yaml", `${FENCE}yaml\ngridrel: 1\nname: a//b\nbuses: [{ id: north }]\n${FENCE}\n`],
  ["a.case.json", `${FENCE}json\n{ "gridrel": 1, "name": "a//b", "buses": [{ "id": "north" }] }\n${FENCE}`],
  ["a.case.json", '// Mine\n{ "gridrel": 1, /* a\n"b" */ "name": "a//b", // "c\n"buses": [{ "id": "north" }] }'],
])("reads %s from %j, and keeps its places", (file, text) => {
  const { name, locate } = caseOf(file, { [file]: text });
  expect([name, markedIn(text, locate(["buses", 0, "id"]))]).toEqual(["a//b", expect.stringMatching(/^"?north"?$/)]);
});

it("reads a pandapower network within a fence and comments, and leaves a long string's slashes alone", () => {
  const name = `${"a".repeat(20_000)} // b /* c */`;
  const network = pandapowerText({ bus: [{ vn_kv: 110, name }], load: [{ bus: 0, p_mw: 7 }] });
  const text = `${FENCE}json\n// Mine\n${network.replace("{", '{ /* "a" */')}\n${FENCE}`;
  expect(caseOf("a.json", { "a.json": text }).buses).toMatchObject([{ name, load: 7 }]);
});

it("places a stray comma in a pandapower file", () => {
  const text = pandapowerText({ bus: [{ vn_kv: 110 }] }).replace('"f_hz": 50', '"f_hz": 50,');
  expect(readPandapower("a.json", text).diagnostics).toMatchObject([
    { message: expect.stringContaining("comma"), start: { line: text.split("\n").length - 1 } },
  ]);
});

it("reads a number in brackets as negative", () => {
  const table = readTable("a.csv", "bus,longitude\n1,(97.5)\n2,3").value;
  expect(table.number(table.rows[0], table.column("longitude"), "angle")).toBe(-97.5);
});

it("reads an outage table's full-width brackets, and warns of one without rows", () => {
  const read = (text: string) => readOutageTable("o.csv", text, new Set(["G"]));
  expect(read("id,FOR （%）,MTTR （d）\nG,4,2").value[0].data).toEqual({ forcedOutageRate: 0.04, repairTime: 48 });
  expect(read("id,FOR").diagnostics).toMatchObject([
    { severity: "warning", message: expect.stringContaining("no rows") },
  ]);
});

it.each([
  ["semicolons", (text: string) => `sep=;\n${text.replaceAll(",", ";")}`],
  ["tabs", (text: string) => text.replace(/, */g, "\t")],
  ["quotes", (text: string) => text.replace(/[^,\n]+/g, '"$&"')],
])("reads a cyclone's deck with %s", (_, resave) => {
  const deck = readFileSync(example("gulf-hurricane.dat"), "utf8").replace(/^#.*\n/gm, "");
  const fixesIn = (text: string) => JSON.stringify(readCyclones("a.dat", text).value[0].fixes);
  expect(fixesIn(resave(deck))).toBe(fixesIn(deck));
});
