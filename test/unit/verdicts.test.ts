import { expect, test } from "vitest";
import { quotient, scaled } from "../../server/src/model/result";
import { verdictsOf } from "../../server/src/study/verdicts";

const eens = { value: 90, lower: 88, upper: 92, basis: "confidence" } as const;
const assumes = "No rare, large loss was missed.";

test.each([
  [100, "met", "unsure"],
  [90, "unsure", "unsure"],
  [80, "missed", "missed"],
])("a target of %d is %s, and %s if the interval rests on an assumption", (limit, proven, assumed) => {
  expect(verdictsOf({ eens }, { eens: limit })[0].outcome).toBe(proven);
  expect(verdictsOf({ eens: { ...eens, assumes } }, { eens: limit })[0].outcome).toBe(assumed);
});

test("an assumption follows an estimate into what is derived from it", () => {
  const assumed = { ...eens, assumes, batches: [89, 91] };
  expect(scaled(assumed, 2)).toMatchObject({ value: 180, assumes, batches: [178, 182] });
  expect(quotient(eens, assumed).assumes).toBe(assumes);
});
