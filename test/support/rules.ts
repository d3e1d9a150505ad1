import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { infer } from "../../server/src/engine/inference/infer";
import { readRules } from "../../server/src/formats/rules/read";

export const HURRICANE = readFileSync(new URL("../../examples/hurricane.fuzzy", import.meta.url), "utf8");

/** A rule base that must have no errors. */
export function baseOf(text: string, file = "test.fuzzy") {
  const { value, diagnostics } = readRules(file, text);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return value.base;
}

export const outputAt = (base, ...inputs: number[]) => infer(base, inputs).outcomes[0].value;
