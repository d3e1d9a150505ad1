import { readFileSync } from "node:fs";
import path from "node:path";
import AdmZip from "adm-zip";
import { range } from "d3-array";
import { csvParseRows } from "d3-dsv";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rename } from "../../server/src/editor/rename";
import { Workspace } from "../../server/src/editor/workspace";
import { readSheet, WorkbookFault } from "../../server/src/formats/workbook";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { gridrel, scratch } from "../support/cli";
import { loadIn, STYLE, workbook, workbookParts, zipped } from "../support/tables";

const RUNS = { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
const LOAD = [
  ["Demand"],
  [],
  ["Time", "Load (MW)"],
  ...range(3).map((hour) => [
    [45_299 + hour / 24, STYLE.date],
    [50 + hour, STYLE.megawatts],
  ]),
];
const OUTAGES = [
  ["Unit", "EFORd (%)"],
  ["007", [0.04, STYLE.percent]],
  ["=G & <2>", 10],
];
const studyWith = (settings: string) => `gridrel: 1
case:
  buses: [{ id: T, load: 100 }]
  generators: [{ id: "007", bus: T, capacity: 60 }, { id: "=G & <2>", bus: T, capacity: 70 }]
analyses: { a: { type: adequacy } }
${settings}`;
const BOTH = studyWith("load: { profile: a.xlsx, sheet: load }\noutages: { table: { file: a.xlsx, sheet: Units } }");

function open(settings: string, files: Record<string, Uint8Array | string>) {
  const folder = scratch({ "a.study.yaml": studyWith(settings), ...files });
  const { value, diagnostics } = new Sources().open(path.join(folder, "a.study.yaml"), loadStudy);
  return { ...value, diagnostics, messages: diagnostics.map(({ message }) => message) };
}

describe("reading", () => {
  it("gives dates, percentages and text as a spreadsheet shows them", () => {
    const { study, tables, messages } = open(BOTH.slice(BOTH.indexOf("load: { profile")), {
      "a.xlsx": workbook({ Load: LOAD, Units: OUTAGES }),
    });
    expect(messages).toEqual([]);
    expect(study.case.generators.map(({ forcedOutageRate }) => forcedOutageRate)).toEqual([0.04, 0.1]);
    expect(study.load.profile.common).toEqual(Float64Array.of(0.5, 0.51, 0.52));
    expect(tables).toMatchObject([{ sheet: "Load", start: "2024-01-08 00:00", hours: 3 }]);
  });

  it("knows the 1904 calendar, the hour 24:00, and that a number's point is decimal", () => {
    const rows = [[[0.5, STYLE.clock], [1, STYLE.clock], [43_837.25, STYLE.date], null, 1.234, "1,5\nMW"]];
    expect(readSheet(workbook({ A: rows }, 'date1904="1"')).text).toBe('12:00,24:00,2024-01-08 06:00,,1.2340,"1,5 MW"');
  });

  it("reads rich text, a formula's value and cells without addresses", () => {
    const cells =
      '<x:c t="inlineStr"><x:is><x:r><x:t>Lo</x:t></x:r><x:r><x:t>ad</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:is></x:c><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c><x:c t="e"><x:v>#N/A</x:v></x:c>';
    const parts = {
      ...workbookParts({ A: [] }),
      "xl/sheet0.xml": `<x:worksheet><x:row>${cells}</x:row></x:worksheet>`,
    };
    expect(readSheet(zipped(parts)).text).toBe('"Load",2,"#N/A"');
  });

  it("takes the only sheet in sight that has numbers, and else asks for one", () => {
    const said = (sheets, more = "") =>
      open(`load: { profile: a.xlsx${more} }`, { "a.xlsx": workbook(sheets) }).messages;
    expect(said({ Notes: [["By us"]], ".old": LOAD, Load: LOAD })).toEqual([]);
    expect(said({ 2023: LOAD, 2024: LOAD })).toEqual([
      '"a.xlsx" has the sheets "2023", "2024". Choose one, as in sheet: "2023".',
    ]);
    expect(said({ 2023: LOAD, 2024: LOAD }, ", sheet: 2024")).toEqual([]);
    expect(said({ Load: LOAD }, ", sheet: Lod")[0]).toContain('Did you mean "Load"');
  });

  it("places a fault by row and column", () => {
    const { diagnostics } = open("load: { profile: a.xlsx }", {
      "a.xlsx": workbook({ Load: [...LOAD, [[45_299.125, STYLE.date], "n/a"]] }),
    });
    expect(diagnostics[0]).toMatchObject({ start: { line: 7, column: 2 }, message: 'Expected a number, not "n/a".' });
  });

  it.each([
    ["a.xlsx", "hour,load\n1,1", /is not an \.xlsx workbook/],
    ["a.xlsx", Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 0]), /password/],
    ["a.xls", Buffer.from([0xd0, 0xcf, 0x11, 0xe0, 0]), /Save it as \.xlsx/],
    ["a.csv, sheet: A", "load\n1", /has no sheets/],
  ])("names what is wrong with %s", (name, content, message) => {
    expect(open(`load: { profile: ${name} }`, { [name.split(",")[0]]: content }).messages).toEqual([
      expect.stringMatching(message),
    ]);
  });

  it("refuses what unpacks beyond the limit, whether or not it says so", () => {
    const declaring = (size: number) => {
      const bytes = workbook({ Load: LOAD });
      // The size stands 22 bytes before the name in the archive's directory.
      bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/sheet0.xml") - 22);
      return () => readSheet(bytes);
    };
    expect(declaring(251 * 2 ** 20)).toThrow("limit of 250 MB");
    expect(declaring(20)).toThrow("damaged");
    const far = range(1, 5000).map((row) => `<row r="${row}"><c r="XFD${row}"><v>1</v></c></row>`);
    const parts = { ...workbookParts({ A: [] }), "xl/sheet0.xml": `<worksheet>${far.join("")}</worksheet>` };
    expect(() => readSheet(zipped(parts))).toThrow("limit of 250 MB");
  });

  it("survives damage to the archive and to its parts", () => {
    const holds = (bytes: Uint8Array) => {
      try {
        const { megawatts = [], messages } = loadIn(readSheet(bytes).text);
        expect(megawatts.length + messages.length).toBeGreaterThan(0);
        expect(megawatts.every(Number.isFinite)).toBe(true);
      } catch (error) {
        if (!(error instanceof WorkbookFault)) throw error;
      }
    };
    const parts = workbookParts({ Load: LOAD });
    const whole = zipped(parts);
    const flips = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(flips, (edits) =>
        holds(edits.reduce((bytes, [at, byte]) => bytes.with(at, byte), new Uint8Array(whole))),
      ),
      RUNS,
    );
    const pieces = fc.constantFrom(
      ...'<>"&/=-. A9'.split(""),
      "",
      "1e999",
      "99999999999",
      "&#x110000;",
      "<row>",
      "</c>",
      "<!--",
      "__proto__",
    );
    const edit = (name: string, at: number, cut: number, piece: string) => {
      const [xml, from] = [parts[name], at % parts[name].length];
      holds(zipped({ ...parts, [name]: xml.slice(0, from) + piece + xml.slice(from + cut) }));
    };
    fc.assert(fc.property(fc.constantFrom(...Object.keys(parts)), fc.nat(), fc.nat(5), pieces, edit), RUNS);
  });

  it("is never edited as text by a rename", () => {
    const file = path.join(
      scratch({ "a.study.yaml": BOTH, "a.xlsx": workbook({ Load: LOAD, Units: OUTAGES }) }),
      "a.study.yaml",
    );
    expect(() => rename(file, { line: 3, character: 23 }, "G1", new Workspace())).toThrow("row 2 of a.xlsx");
  });
});

it("writes a run as a workbook, with numbers as numbers and names as text", () => {
  const cwd = scratch({ "a.study.yaml": BOTH, "a.xlsx": workbook({ Load: LOAD, Units: OUTAGES }) });
  expect(gridrel(["run", "a.study.yaml", "-o", "out.xlsx"], { cwd })).toMatchObject({ status: 0, stdout: "" });
  const bytes = readFileSync(path.join(cwd, "out.xlsx"));
  const lole = csvParseRows(readSheet(bytes, "Summary").text).find(
    ([, section, , quantity]) => section === "Headline" && quantity === "LOLE",
  );
  // Either unit alone serves the load, in each of three hours.
  expect([Number(lole[4]), lole[5]]).toEqual([expect.closeTo(3 * 0.04 * 0.1, 12), "h in 3 h"]);

  const zip = new AdmZip(bytes);
  const names = [...zip.readAsText("xl/workbook.xml").matchAll(/<sheet [^>]*name="([^"]*)"/g)].map(([, name]) => name);
  const text = names.map((name) => readSheet(bytes, name).text).join("\n");
  expect(names.length).toBeGreaterThan(3);
  for (const id of ['"007"', '"=G & <2>"']) expect(text).toContain(id);
  expect(zip.getEntries().some((entry) => /<f[ >]/.test(entry.getData().toString()))).toBe(false);
  expect(gridrel(["run", "a.study.yaml", "-o", "a.xlsx"], { cwd }).stderr).toContain("one of the inputs");
});
