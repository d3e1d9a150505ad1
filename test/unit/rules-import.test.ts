import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { infer } from "../../server/src/engine/inference/infer";
import { formatFuzzy } from "../../server/src/formats/rules/format";
import { readRules } from "../../server/src/formats/rules/read";
import { writeRules } from "../../server/src/formats/rules/write";
import { checkRules } from "../../server/src/study/check-rules";
import { CASES } from "../fuzzylite/cases.mjs";
import { baseOf, HURRICANE, outputAt } from "../support/rules";

const FIS = CASES["trimf.fis"];
const FCL = `(* A fan. *)
function_block fan
VAR_INPUT heat, damp : REAL; END_VAR
VAR_OUTPUT speed : REAL; END_VAR
FUZZIFY damp TERM wet := trian 0 100 100; END_FUZZIFY
FUZZIFY heat // no range
  TERM cold := (10, 1), (30, 0);
  TERM hot := (10, 0) (30, 1);
END_FUZZIFY
DEFUZZIFY speed
  TERM slow := 100; TERM fast := 500;
  METHOD : CoGS; DEFAULT := 0;
END_DEFUZZIFY
RULEBLOCK first
  AND : PROD; ACCU : MAX;
  RULE 1 : IF Heat IS COLD THEN speed IS slow;
  RULE 2 : IF heat IS hot THEN speed IS fast WITH 0.5;
  RULE 3 : IF NOT (heat IS cold) AND damp IS wet THEN speed IS fast;
END_RULEBLOCK
END_FUNCTION_BLOCK`;

const faultsOf = (file: string, text: string) =>
  readRules(file, text).diagnostics.map(
    ({ start, severity, message }) => `${start.line}:${start.column} ${severity}: ${message}`,
  );

describe(".fis", () => {
  test("layout, comments and names that .fuzzy must quote change nothing", () => {
    const loose = `% By hand\n${FIS.replaceAll("=", " = ").replaceAll("\n", "\r\n  ").replace("'a'", "'wind speed'")}`;
    expect(outputAt(baseOf(loose, "a.FIS"), 3, 4)).toBe(outputAt(baseOf(FIS, "a.fis"), 3, 4));
  });

  test("two terms may share a name", () => {
    const base = baseOf(FIS.replaceAll("'t2'", "'t1'"), "a.fis");
    expect(base.rules).toEqual(baseOf(FIS, "a.fis").rules);
  });

  test("a Sugeno system adds its rules, whatever AggMethod says", () => {
    expect(baseOf(CASES["wtaver.fis"].replace("'sum'", "'max'"), "a.fis").aggregation).toBe("sum");
  });

  const fis = (system: string, output: string, more = "", rule = "1, 1 (1) : 1") =>
    `[System]\n${system}\n[Input1]\nName='x'\nRange=[0 10]\nMF1='a':'trimf',[-1 5 11 0]\n${more}` +
    `[Output1]\nName='y'\nRange=[-10 10]\nMF1='b':${output}\n[Rules]\n${rule}`;

  test.each([
    ["som", "-10 -8 -2 2", -2],
    ["lom", "-10 -8 -2 2", -8],
    ["som", "-5 -3 4 6", 0],
    ["lom", "-5 -3 4 6", 4],
    ["lom", "-5 -3 3 5", -3],
    ["som", "1 2 3 4", 2],
  ])("%s of the trapezoid %s goes by absolute value, and is %d", (method, corners, value) => {
    const base = baseOf(fis(`DefuzzMethod='${method}'`, `'trapmf',[${corners}]`), "a.fis");
    expect(outputAt(base, 5)).toBeCloseTo(value, 8);
    expect(baseOf(writeRules(base))).toEqual(base);
  });

  test.each([
    ["mamdani", "'trimf',[2 4 6 0]", 4],
    ["mamdani", "'gaussmf',[0.5 0 0 0]", 0],
    ["sugeno", "'linear',[2 1 0 0]", 11],
    ["sugeno", "'constant',7", 7],
  ])("a %s term may be padded or bare, as in %s", (type, term, value) => {
    expect(outputAt(baseOf(fis(`Type='${type}'`, term), "a.fis"), 5)).toBeCloseTo(value, 7);
  });

  test("an input may serve only a linear output", () => {
    const text = fis(
      "Type='sugeno'",
      "'linear',[1 2 0]",
      "[Input2]\nName='z'\nRange=[0 10]\nNumMFs=0\n",
      "1 0, 1 (1) : 1",
    );
    const { value } = readRules("a.fis", text);
    expect([outputAt(value.base, 5, 3), checkRules(value)]).toEqual([11, []]);
    expect(baseOf(writeRules(value.base))).toEqual(value.base);
  });

  test("linzmf falls in a straight line", () => {
    const { shape } = baseOf(FIS.replace("'trimf',[1 4 9]", "'linzmf',[2 6]"), "a.fis").inputs[0].terms[0];
    expect(shape).toEqual({ kind: "points", parameters: [2, 1, 6, 0] });
  });

  test.each([
    ["1 2, 1 (0.45) : 2\n", "", "5:1 error: NumRules is 4, but the file has 3"],
    ["'trimf'", "'custom'", '17:10 error: Unknown membership function "custom"'],
    ["[1 4 9]", "[4 1 9]", "17:10 error: The corners are out of order"],
    ["[1 4 9]", "[1 4 9 10]", '17:10 error: "triangle" takes 3 numbers'],
    ["2 -1,", "2 -3,", "36:3 error: b has no term 3"],
    ["2 -1,", "2.3 1,", "36:1 error: Hedges are not supported"],
    ["Range=[0 10]\n", "", "13:2 error: This has no Range"],
    ["NumMFs=2", "Enabled=0", '16:1 warning: "Enabled" is not read'],
  ])("%j as %j", (from, to, fault) => {
    expect(faultsOf("a.fis", FIS.replace(from, to))).toEqual([expect.stringContaining(fault)]);
  });
});

describe(".fcl", () => {
  test("the standard's forms", () => {
    const base = baseOf(FCL, "a.fcl");
    expect(base).toMatchObject({ inference: "sugeno", and: "product", or: "probabilistic-sum" });
    expect(base.inputs.map(({ range }) => range)).toEqual([
      [10, 30],
      [0, 100],
    ]);
    expect(base.outputs[0].fallback).toBe(0);
    expect(outputAt(base, 25, 80)).toBeCloseTo((0.25 * 100 + 0.6 * 500) / 0.85, 10);
    expect(outputAt(baseOf(FCL.replace("MAX", "NSUM"), "a.fcl"), 25, 80)).toBeCloseTo((25 + 0.975 * 500) / 1.225, 10);
  });

  test("a file that fuzzylite wrote without an ACCU adds its rules, as fuzzylite does", () => {
    const text = `//Code automatically generated with fuzzylite 6.0.\n${FCL.replace("ACCU : MAX;", "")}`;
    expect(faultsOf("a.fcl", text)).toEqual([]);
    expect(baseOf(text, "a.fcl").aggregation).toBe("sum");
  });

  test.each([
    ["gauss 50 10", [10, 90]],
    ["gauss2 40 5 60 10", [20, 100]],
    ["gbell 2 0.5 0", [-1998, 1998]],
    ["sigm -3 50", [47, 53]],
    ["SShape 5 8", [5, 8]],
  ])("without a RANGE, %s spans %j", (shape, range) => {
    expect(baseOf(FCL.replace("trian 0 100 100", shape), "a.fcl").inputs[1].range).toEqual(range);
  });

  test.each([
    ["LM", -8],
    ["RM", -2],
  ])("%s goes by value, and is %d", (method, value) => {
    const text = FCL.replace("100; TERM fast := 500", "trape -10 -8 -2 2; TERM fast := trian 2 3 4").replace(
      "CoGS",
      method,
    );
    expect(outputAt(baseOf(text, "a.fcl"), 10, 0)).toBeCloseTo(value, 8);
  });

  test("each conclusion after a comma has its own weight", () => {
    const { rules } = baseOf(FCL.replace("WITH 0.5", "WITH 0.5, speed IS slow"), "a.fcl");
    expect(rules.map(({ weight }) => weight)).toEqual([1, 0.5, 1, 1]);
  });

  test.each([
    ["IS slow", "IS slw", '16:42 warning: This rule is left out. Unknown speed term "slw". Did you mean "slow"?'],
    ["IS COLD", "IS cool", '16:23 error: Unknown heat term "cool"'],
    [" ACCU : MAX;", "", "12:12 warning: No ACCU is given"],
    ["ACCU : MAX", "AND : MIN", '15:21 error: "and" is already product'],
    ["trian 0 100 100", "sigm 0 50", "5:9 error: These terms do not show the range"],
    ["(30, 1);", "(30, top);", '8:28 error: Expected a degree, not "top"'],
    ["END_FUNCTION_BLOCK", "", "19:1 error: Expected a block or END_FUNCTION_BLOCK"],
    ["END_FUNCTION_BLOCK", "END_FUNCTION_BLOCK FUNCTION_BLOCK", "20:20 error: Only one function block"],
  ])("%j as %j", (from, to, fault) => {
    expect(faultsOf("a.fcl", FCL.replace(from, to))).toContainEqual(expect.stringContaining(fault));
  });
});

test.each([...Object.entries<string>(CASES), ["fan.fcl", FCL]])("%s converts and reads back the same", (name, text) => {
  const base = baseOf(text, name);
  expect(baseOf(writeRules(base))).toEqual(base);
});

describe("damaged files give only results and diagnostics", () => {
  const SCRAPS = [
    ..."\"'|\\()[]:;,=#%-\n\r\0é",
    "..",
    "(*",
    " ",
    "0",
    "1e100",
    "-1e100",
    "1e-320",
    "NaN",
    "not",
    "__proto__",
  ];
  const damaged = (text: string) => {
    const pieces = text.split(/(\w+)/);
    const edit = fc.tuple(fc.nat(pieces.length - 1), fc.nat(2), fc.constantFrom("", ...SCRAPS, ...pieces));
    return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => {
      const copy = [...pieces];
      for (const [at, count, scrap] of edits) copy.splice(at, count, scrap);
      return copy.join("");
    });
  };

  test.each([
    ["table.fuzzy", HURRICANE],
    ["lines.fuzzy", writeRules(baseOf(FCL, "a.fcl"))],
    ["mamdani.fis", CASES["DefuzzMethod-mom.fis"]],
    ["sugeno.fis", CASES["wtaver.fis"]],
    ["fan.fcl", FCL],
    ["bell.fcl", CASES["Bell.fcl"]],
  ])("%s", (file, whole) => {
    const property = fc.property(damaged(whole), (text) => {
      const { value, diagnostics } = readRules(file, text);
      expect(diagnostics.some(({ severity }) => severity === "error")).toBe(!value);
      if (!value) return;
      const outputsOf = (base) =>
        infer(
          base,
          base.inputs.map(({ range }) => 0.7 * range[0] + 0.3 * range[1]),
        ).outcomes.map((outcome) => outcome.value);
      expect(JSON.stringify(checkRules(value))).not.toContain("Infinity");
      expect(outputsOf(value.base).every((output) => output === undefined || Number.isFinite(output))).toBe(true);
      expect(outputsOf(baseOf(writeRules(value.base)))).toEqual(outputsOf(value.base));
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });

  test("the formatter loses no text, changes no meaning, and settles at once", () => {
    const property = fc.property(damaged(HURRICANE), (text) => {
      const tidy = formatFuzzy(text);
      expect(tidy.replace(/[\s|:-]/g, "")).toBe(text.replace(/[\s|:-]/g, ""));
      expect(readRules("a.fuzzy", tidy).value?.base).toEqual(readRules("a.fuzzy", text).value?.base);
      expect(formatFuzzy(tidy)).toBe(tidy);
    });
    fc.assert(property, { seed: 1, numRuns: 600 });
  });
});
