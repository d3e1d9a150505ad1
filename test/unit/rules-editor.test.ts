import { describe, expect, test } from "vitest";
import { ruleCompletion, ruleDefinition, ruleFormatting, ruleHover } from "../../server/src/editor/rules";
import { previewRules } from "../../server/src/study/preview-rules";
import { HURRICANE } from "../support/rules";

/** The example with more lines, in which ‸ marks the cursor. */
function at(more: string) {
  const text = `${HURRICANE}\n${more}`;
  const lines = text.slice(0, text.indexOf("‸")).split("\n");
  return ["/a.fuzzy", text.replace("‸", ""), { line: lines.length - 1, character: lines.at(-1).length }] as const;
}

describe("completion", () => {
  test.each([
    ["if ‸", "wind rain"],
    ["if wind ‸", "is"],
    ["if wind is H‸", "Low High not"],
    ["if (rain is not ‸", "Low Medium High"],
    ["if wind is not Low ‸", "and or then"],
    ["if wind is Low then ‸", "multiplier"],
    ["if wind is Low then multiplier is Low ‸", "with and"],
    ["| rain \\ ‸", "wind rain"],
    ["| rain \\ wind | Low | ‸ |", "Low High"],
    ["| wind \\ rain | Low |\n| ‸", "Low High"],
    ["| rain \\ wind | Low |\n| Low |‸|", "Low Medium High"],
    ["implication ‸", "min product"],
    ["if wind # is ‸", ""],
    ["  New‸", ""],
  ])("%j offers %j", (more, labels) => {
    expect(
      ruleCompletion(...at(more))
        .map(({ label }) => label)
        .join(" "),
    ).toBe(labels);
  });

  test("it replaces the whole word, hyphens and all", () => {
    const { textEdit } = ruleCompletion(...at("  New s-c‸u")).find(({ label }) => label === "s-curve");
    expect(textEdit).toMatchObject({ range: { start: { character: 6 }, end: { character: 10 } } });
  });
});

test.each([
  ["if ra‸in is High then multiplier is Low", 8],
  ["if rain is Hi‸gh then multiplier is Low", 11],
  ["| wind \\ rain | Hi‸gh |", 11],
  ["| wind \\ rain | High |\n| Hi‸gh | High |", 6],
  ["| wind \\ rain | High |\n| High | Hi‸gh |", 16],
  ["if rain is No‸ne then multiplier is Low", undefined],
])("the definition of %j is on line %s", (more, line) => {
  expect(ruleDefinition(...at(more))?.range.start.line).toBe(line);
});

test.each([
  ["if wind is Hi‸gh then multiplier is Low", "left 70, top-left 130, top-right 160, right 160\n\nUsed by 4 rules"],
  ["if wi‸nd is High then multiplier is Low", "input wind, from 0 to 160 mph"],
  ["  Pla‸ne linear 2 -3 4", "2 × wind - 3 × rain + 4"],
  ["  New gaus‸sian 1 2", "`gaussian centre sd`"],
  ["impli‸cation min", "clips its term"],
  ['  "[x](comm‸and:y)" gaussian 1 2', "\\[x\\](command:y)"],
])("the hover on %j", (more, text) => {
  expect(ruleHover(...at(more)).contents).toMatchObject({ value: expect.stringContaining(text) });
});

test("formatting replaces the whole text, unless it is tidy", () => {
  expect(ruleFormatting(HURRICANE)).toEqual([]);
  const range = { start: { line: 0, character: 0 }, end: { line: 1, character: 7 } };
  expect(ruleFormatting("\nand\tmin")).toEqual([{ range, newText: "and min\n" }]);
});

describe("the preview", () => {
  test("shows the rules that fire at the chosen values, and the surface", () => {
    const { drawing } = previewRules("a.fuzzy", HURRICANE, { values: [["wind", 999]], across: "rain" }) as never;
    expect(drawing.inputs.map(({ value }) => value)).toEqual([160, 15]);
    expect(drawing.rules.filter(({ strength }) => strength > 0)).toEqual([
      { text: "if wind is High and rain is Medium then multiplier is High", line: 22, strength: 1 },
    ]);
    expect(drawing.outputs[0].value).toBeCloseTo(200 / 9, 7);
    expect(drawing.surface).toMatchObject({ across: 1, up: 0 });
    expect(drawing.surface.cells[0][0]).toBeCloseTo(4, 3);
    expect(drawing.surface.cells.at(-1)[0]).toBeCloseTo(31 / 3, 3);
  });

  test("names the first error", () => {
    const preview = previewRules("a.fuzzy", HURRICANE.replace("| High        |", "| Hi |"), { values: [] });
    expect(preview).toEqual({ fault: { line: 22, message: expect.stringContaining('"Hi"') } });
  });
});
