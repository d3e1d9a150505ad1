// Whatever is done to a file, its reader gives a result or says where the fault is.
import fc from "fast-check";
import { expect, it } from "vitest";
import { decode } from "../../server/src/formats/decode";
import { readOutageTable } from "../../server/src/formats/outage-table";
import { readLoadProfile } from "../../server/src/formats/load-profile";
import { readOutputProfiles } from "../../server/src/formats/output-profile";
import { readTrack } from "../../server/src/formats/track";
import { openCase } from "../support/imports";
import { ringFiles } from "../support/rings";

const RUNS = { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
const RING = ringFiles(4);
const PIECES = [
  ..."\n\t ,;:'\"%#/()[]{}=~-+*^.0".split(""),
  ...["", "...", "%{\n", "\n%}\n", "end", "if ", "else", "for ", "Inf", "NaN", "1e999", "1e-320", "-1", "4", "Q"],
  ...["mpc", "mpc.bus", "(:, 3)", "size", "sum(", "constructor", "__proto__", "\n0\n", "1,5", "(MW)", "\ud83d"],
];

const damaged = (text: string) =>
  fc
    .array(fc.tuple(fc.nat(text.length), fc.nat(6), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 4 })
    .map((edits) => edits.reduce((now, [at, cut, piece]) => now.slice(0, at) + piece + now.slice(at + cut), text));

function numbersIn(value: unknown): number[] {
  if (typeof value === "number") return [value];
  if (typeof value !== "object" || value === null) return [];
  return [...(value instanceof Map ? value.values() : Object.values(value))].flatMap(numbersIn);
}

const asCase =
  (name: string, file = name) =>
  (text: string) =>
    openCase(name, { ...RING, [file]: text });
const STATEMENTS = `define_constants; k = find(mpc.bus(:, PD) > 1 & ~isinf(mpc.bus(:, 4)));
if numel(k) > 1, mpc.bus(k, [PD QD]) = mpc.bus(k, 3:4) / 2^2; else mpc.gen(end + 1, :) = mpc.gen(1, :)'; end
mpc.branch(2, :) = []; mpc.bus_name = {'a'; 'b''s'; 'c'; 'd'};`;
const DEVICES = `1,2,0,'1',2,3\n3000,0.1,50\n140,138,5,60\n138\n1,2,3,'1',3,2\n0,0.1,100,0,0.1,50,0,0.05,20\n1,140\n1\n1\n0\n0
'P',1,5,100,500\n1\n3\n0\n'V',1\n2,1,1,150\n3,2,1,-90\n0\nQ`;
const PROFILE = 'Title\ndate;time;1;Bus 2 (MW)\n01.02.2024;23:00;0,5;"1.200,5"\n02.02.2024;00:00;60 %;7\n';
const BY_AREA = [
  "utc,area,MWh",
  ...["0:00", "0:30", "1:00", "1:30"].map((time) => `2024-11-03T${time}Z,N,4\n2024-11-03T${time}Z,S,5`),
].join("\n");
const BY_DAY = `Year,Month,Day,${Array.from({ length: 24 }, (_, hour) => hour + 1)}\n2024,3,9${",1".repeat(24)}\n2024,3,10${",1".repeat(23)}`;
const PERIODS =
  "Date,Hour,Interval,load\n03-Nov-24,2,1,1\n03-Nov-24,2,2,1\n03-Nov-24,2X,1,1\n03-Nov-24,2X,2,1\nSource: us";
const TRACK = "time,region,wind\n1/2/24 3 pm,N,4\n1/2/24 3 pm,S,5\n1/2/24 9 pm,N,6\n1/2/24 9 pm,S,7";
const BUSES = [{ id: "1", load: 10 }, { id: "2" }];
const UNITS = ["1", "Bus 2"].map((id) => ({ id, bus: "1", capacity: 2000 }));

it.each([
  ["MATPOWER tables", RING["ring.m"], asCase("ring.m")],
  ["MATPOWER statements", STATEMENTS, (text) => asCase("ring.m")(RING["ring.m"] + text)],
  ["RAW files", RING["ring.raw"], asCase("ring.raw")],
  ["RAW transformers and DC lines", DEVICES, (text) => asCase("ring.raw")(RING["ring.raw"].slice(0, -2) + text)],
  ["RTS-GMLC branches", RING["ring/branch.csv"], asCase("ring", "ring/branch.csv")],
  ["RTS-GMLC units", RING["ring/gen.csv"], asCase("ring", "ring/gen.csv")],
  ["YAML cases", RING["ring.case.yaml"], asCase("ring.case.yaml")],
  ["load profiles", PROFILE, (text) => readLoadProfile("p.csv", text, BUSES)],
  ["rows for each area", BY_AREA, (text) => readLoadProfile("p.csv", text, BUSES, { column: "N" })],
  ["rows for each day", BY_DAY, (text) => readLoadProfile("p.csv", text, BUSES)],
  ["numbered periods", PERIODS, (text) => readLoadProfile("p.csv", text, BUSES)],
  ["storm tracks", TRACK, (text) => readTrack("t.csv", text, ["N", "S"], [{ name: "wind" }])],
  ["output profiles", PROFILE, (text) => readOutputProfiles("p.csv", text, UNITS)],
  [
    "outage tables",
    "id,mttf (d),MTTR,FOR\nG1,50,24,0.02\nL1,,,1%\n",
    (text) => readOutageTable("o.csv", text, new Set(["G1", "L1"])),
  ],
])("survives damage to %s", (_, sample, read) => {
  expect(read(sample).value).toBeDefined();
  const holds = (text: string) => {
    const { value, diagnostics } = read(text);
    expect(value === undefined).toBe(diagnostics.some(({ severity }) => severity === "error"));
    expect(numbersIn(value).every(Number.isFinite)).toBe(true);
    expect(numbersIn(diagnostics).every((place) => place >= 1)).toBe(true);
    expect(diagnostics.map(({ message }) => message).join()).not.toMatch(/undefined|\[object|(?<!"[^"]{0,40})NaN/);
  };
  fc.assert(fc.property(damaged(sample), holds), RUNS);
});

it("decodes any bytes to text with plain line ends, or refuses them", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => !decode(bytes)?.text.includes("\r")),
    RUNS,
  );
});
