import { describe, expect, test } from "vitest";
import { formatFuzzy } from "../../server/src/formats/rules/format";
import { readRules } from "../../server/src/formats/rules/read";
import { writeRules } from "../../server/src/formats/rules/write";
import { baseOf, HURRICANE, outputAt } from "../support/rules";
import { expectDiagnostics } from "../support/study";

const VARIABLES = `
input wind 0..10 m/s
  Low   triangle 0 0 10
  High  triangle 0 10 10
input rain 0..10
  Dry   triangle 0 0 10
  Wet   triangle 0 10 10
output risk 0..1
  Small triangle 0 0 1
  Large triangle 0 1 1`;

const check = (marked: string) => expectDiagnostics("test.fuzzy", marked);

describe("diagnostics", () => {
  test("the example has none", () => check(HURRICANE));

  test("unknown names, each with the nearest known one", () =>
    check(`${VARIABLES}
if wnid is Low and rain is Wte then risk is Small
#  ^^^^ error: Unknown input "wnid". Did you mean "wind"?
#                          ^^^ error: Unknown rain term "Wte". Did you mean "Wet"?
if wind is High then rain is Wet
#                    ^^^^ error: Unknown output "rain"

| wind \\ rian | Dry   | Wet   |
#        ^^^^ error: Unknown input "rian"
| Low         | Small | Larg  |
#                       ^^^^ error: Unknown risk term "Larg"
| Hihg        | -     | -     |
# ^^^^ error: Unknown wind term "Hihg"`));

  test("a fault costs only its own line", () =>
    check(`inference mamdami
#         ^^^^^^^ error: Did you mean "mamdani"?
 inptu wind 0..10
#^^^^^ error: Did you mean "input"?
  Low triangle 0 5 3
#              ^^^^^ error: The corners are out of order: 3 comes after 5
  Mid triangel 0 5 10
#     ^^^^^^^^ error: Did you mean "triangle"?
  Top gaussian 10 0
#              ^^^^ error: The sd must be above 0
  Low trapezoid 1 2 3
# ^^^ error: "Low" is defined twice
  Odd trapezoid 1 2 3
#               ^^^^^ error: takes 4 numbers (left, top-left, top-right, right), not 3
  Few triangle 1,5 3
#              ^^^ error: with a decimal point
output risk 1..0
#           ^^^^ error: A range runs from low to high
  Small constant 1
# ^^^^^ error: Only a Sugeno output has constant terms
defuzzifier weighted-sum
#           ^^^^^^^^^^^^ error: does not fit mamdani inference
if wind is Mid risk is Small
#              ^^^^ error: Expected "then"
if wind is Mid then risk is Small with 80
#                                      ^^ error: A weight must be from 0 to 1
if wind is then risk is Small
#          ^^^^ error: Expected a term`));

  test("a ragged table", () =>
    check(`${VARIABLES}
| wind \\ rain | Dry | Wet |
| Low | Small | Small |
 | High | Large |
#^^^^^^^^^^^^^^^^ error: This row has 2 cells, and the heading has 3`));

  test("an incomplete table, the term that it leaves unused, and the gap", () =>
    check(`
input wind 0..10 m/s
  Low   triangle 0 0 4
  High  triangle 6 10 10
# ^^^^ warning: No rule uses "High" of wind
input rain 0..10
  Dry   triangle 0 0 11
  Wet   triangle 0 10 10
output risk 0..1
#      ^^^^ warning: No rule gives risk at wind = 5 m/s, rain = 5
  Small triangle 0 0 1
| wind \\ rain | Dry   | Wet |
# ^^^^ warning: it has no row for High
| Low         | Small |     |
#                     ^ warning: the next cell is empty`));

  test("repeated and contradictory rules, in tables and lines alike", () =>
    check(`${VARIABLES}
| wind \\ rain | Dry   | Wet   |
| Low         | Small | Small |
| High        | Small | Large |
 if rain is Dry and wind is Low then risk is Small
#^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ warning: repeats the one on line 12
 if wind is Low and rain is Wet then risk is Large
#^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ warning: contradicts the one on line 12`));

  test.each([
    ["", "has no input"],
    [VARIABLES, "has no rule"],
    [`${VARIABLES}\nif ${"(".repeat(5000)}`, "Nesting is limited"],
    ['"'.repeat(2e6), "limited to 1 MB"],
    [
      HURRICANE + Array.from({ length: 98 }, (_, i) => `input x${i} 0..1\n A bell 0 1 1\n`).join(""),
      "limited to 100 variables",
    ],
    ["input x 0..1e999", "too large"],
    [`${VARIABLES}\nif constructor is Low then risk is Small`, 'Unknown input "constructor"'],
  ])("refusal %#", (text, message) => {
    expect(readRules("test.fuzzy", text).diagnostics[0].message).toContain(message);
  });
});

describe("rules as lines", () => {
  const strengthOf = (rule: string) => {
    const sugeno = VARIABLES.replace(/output[^]*/, "output risk 0..1\n  One constant 1");
    return outputAt(baseOf(`inference sugeno\ndefuzzifier weighted-sum${sugeno}\n${rule}`), 3, 9);
  };

  test.each([
    ["if wind is High and rain is not Dry then risk is One with 0.8", 0.24],
    ["IF wind IS Low OR wind is High AND rain is Dry THEN risk is One", 0.7],
    ["if (wind is Low or wind is High) and rain is Dry then risk is One", 0.1],
    ["if not (wind is Low and rain is Wet) then risk is One", 0.3],
  ])("%s", (rule, strength) => expect(strengthOf(rule)).toBeCloseTo(strength, 12));
});

describe("the formatter", () => {
  test("aligns terms and tables", () => {
    expect(formatFuzzy(HURRICANE.replace(/(?<!#.*)[ -]{2,}/g, (gap) => (gap.includes("-") ? "-" : " ")))).toBe(
      HURRICANE,
    );
  });

  test("keeps comments, faults and line ends", () => {
    const text = "\r\n# a  b\r\n\r\n\r\n|a\\b|X # one\r\n   # two\r\n|Long name|Y|Z|\r\nwhat  is this\r\n";
    expect(formatFuzzy(text)).toBe(
      "# a  b\r\n\r\n| a\\b       | X | # one\r\n  # two\r\n| Long name | Y | Z |\r\nwhat is this\r\n",
    );
  });
});

describe("the writer", () => {
  test("writes a full grid of rules as a table", () => {
    expect(writeRules(baseOf(HURRICANE))).toBe(HURRICANE.replace(/^#.*\n/gm, ""));
  });

  test.each(["if", "wind speed", 'a"b', "#1", "-", "a|b", "1..2", "Default", "triangle", "__proto__"])(
    "keeps the name %s",
    (name) => {
      const base = baseOf(HURRICANE);
      for (const named of [
        base.inputs[0],
        base.inputs[1].terms[0],
        ...base.inputs[0].terms.slice(1),
        base.outputs[0].terms[1],
      ])
        named.name = name;
      const asLines = { ...base, rules: base.rules.slice(4) };
      expect(baseOf(writeRules(base))).toEqual(base);
      expect(baseOf(writeRules(asLines))).toEqual(asLines);
    },
  );
});
