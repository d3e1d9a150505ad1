// Whatever value a network's field is given, the file is refused with a cause, or else it converts and solves.
import fc from "fast-check";
import { expect, it } from "vitest";
import { convert } from "../../server/src/study/convert";
import { openCase, sourcesOf } from "../support/imports";
import { FEEDER, pandapowerText, THREE_WINDINGS } from "../support/pandapower";
import { ringFiles } from "../support/rings";
import { example, reportOf } from "../support/study";

const RUNS = { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 100) };
const NUMBERS = ["0", "-1", "1", "2", "4", "0.5", "-360", "1e9", "1e308", "-1e308", "1e-320", "1e999"];
const WORDS = ["", "NaN", "Inf", "-Inf", "null", "true", "[]", "x", "__proto__", "\u001b", "\n", ",", '"', "'"];

const RING = ringFiles(4);
const TRANSFORMERS = `1,2,0,'1',2,3,2,900,0.01\n3000,0.1,50\n140,138,5,60\n138
1,2,3,'1',3,2\n0,0.1,100,0,0.1,50,0,0.05,20\n1,140\n1\n1\n0\n`;
const RAW_30 = `0, 100 / PSS/E-30.3\n\n\n1,'A',138,3,0.1,5\n2,'B',138\n3,'C',138\n0\n2,'1',1,1,1,50,9,1,1,1,1\n0
1,'1',0,0,9,-9,1,0,100,0,1,0,0,1,1,100,80,0\n0\n1,2,'1',0.01,0.1,0.02,90,0,0,0,0.1,0,0.1,1\n0\n${TRANSFORMERS}0\n0\n0
2,1,1.1,0.9,0,100,'',10,2,10\n0\nQ`;
const RAW_35 = `0, 100, 35\n\n\n0\n1,'A',138,3,1,1,1,1,0,1.1,0.9\n2,'B',138\n3,'C',138\n0\n2,'1',1,1,1,50\n0\n2,'1',1,0,5\n0
1,'1',0,0,9,-9,1,0,0,100,0,1,0,0,1,1,100,80,0\n0\n0\n1,3,'@1',0.001\n0\n${TRANSFORMERS}${"0\n".repeat(10)}2,'1',1,0,1,1,1,0,0,100,'',10,1,2,10
0\n0\n0\n1,'S',0,0\n1,'BAR',1,1\n0\n1,2,'1','Sw',2,0\n0\n1,2,'M','1'\n0\n0\nQ`;
const PANDAPOWER = pandapowerText({
  ...FEEDER,
  bus: [...FEEDER.bus, { vn_kv: 20, min_vm_pu: 0.9, max_vm_pu: 1.1 }],
  gen: [{ bus: 1, p_mw: 3, min_q_mvar: -2, max_q_mvar: 6, in_service: true }],
  shunt: [{ bus: 1, p_mw: 0, q_mvar: -1, step: 3, vn_kv: 10 }],
  motor: [{ bus: 1, pn_mech_mw: 1, efficiency_percent: 90, cos_phi: 0.8 }],
  switch: [{ et: "b", bus: 2, element: 3, closed: true, z_ohm: 0 }],
  trafo3w: [THREE_WINDINGS],
  dcline: [{ from_bus: 0, to_bus: 2, p_mw: 1 }],
});
const GMLC = {
  "ring/bus.csv":
    "Bus ID,Bus Name,MW Load,MVAR Load,MW Shunt G,MVAR Shunt B,lat,lng\n1,A,10,2,0,-1,33,-113\n2,B,5,0,0,0,34,-112",
  "ring/gen.csv": "GEN UID,Bus ID,PMax MW,QMax MVAR,QMin MVAR,FOR,MTTF Hr,MTTR Hr\nG,1,20,10,-5,0.1,450,50",
  "ring/branch.csv": "UID,From Bus,To Bus,R,X,B,Cont Rating,Tr Ratio\nA,1,2,0.003,0.014,0.461,175,1.015",
};

/** Replaces up to three of the text's numbers and words. */
function mutated(text: string) {
  const pieces = text.split(/(-?[\w.]+)/);
  const edit = fc.tuple(
    fc.nat((pieces.length - 3) / 2),
    fc.oneof(fc.constantFrom(...NUMBERS), fc.constantFrom(...NUMBERS, ...WORDS)),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3, size: "max" })
    .map((edits) => edits.reduce((now, [at, value]) => now.with(2 * at + 1, value), pieces).join(""));
}

it.each([
  ["ring.m", "ring.m", RING["ring.m"]],
  ["old.raw", "old.raw", RAW_30],
  ["new.raw", "new.raw", RAW_35],
  ["net.json", "net.json", PANDAPOWER],
  ...Object.entries(GMLC).map(([file, text]) => [file, "ring", text]),
  ["ring.case.json", "ring.case.json", RING["ring.case.json"]],
])("survives other values in %s", async (file, name, sample) => {
  expect(openCase(name, { ...GMLC, [file]: sample }).value).toBeDefined();
  const holds = async (text: string) => {
    const files = { ...GMLC, [file]: text };
    const { analyses, diagnostics } = await reportOf({ case: name, analyses: { it: { type: "state" } } }, files);
    expect(analyses.length === 0).toBe(diagnostics.some(({ severity }) => severity === "error"));
    const said = diagnostics.map(({ message }) => message).join();
    if (!text.includes("NaN")) expect(said).not.toMatch(/NaN|undefined|\[object/);
    if (!analyses.length) return;
    const { shed, flows } = analyses[0].result as { shed: number; flows: Record<string, number> };
    expect([shed, ...Object.values(flows)].every(Number.isFinite)).toBe(true);
    const { value: read } = openCase(name, files);
    if (!read.dropped) return;
    const converted = sourcesOf(files).open(example(name), convert).value;
    const { value: again, diagnostics: faults } = openCase(converted.name, { [converted.name]: converted.text });
    expect(again?.case ?? faults).toEqual({ gridrel: 1, ...read.case });
  };
  await fc.assert(fc.asyncProperty(mutated(sample), holds), RUNS);
});
