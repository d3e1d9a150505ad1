import { expect } from "vitest";
import { resultsOf } from "./study";

export const adequacyOf = async (study, options = {}, files = {}) =>
  (await resultsOf({ ...study, analyses: { it: { type: "adequacy", ...options } } }, files)).it;

/** A table of hourly series, with the hours numbered. */
export const csv = (columns: Record<string, number[]>) =>
  [
    ["hour", ...Object.keys(columns)],
    ...Object.values(columns)[0].map((_, i) => [i + 1, ...Object.values(columns).map((values) => values[i])]),
  ].join("\n");

export const expectNear = (got, wanted, share = 1e-6) =>
  expect(Math.abs(got - wanted)).toBeLessThanOrEqual(share * Math.abs(wanted) + 1e-7);
