import fc from "fast-check";
import { expect } from "vitest";

/** The corners of a triangle between two limits. */
export const triangle = (min: number, max: number) =>
  fc
    .array(fc.integer({ min: 0, max: 1000 }), { minLength: 3, maxLength: 3 })
    .map((steps) => ({ fuzzy: steps.sort((a, b) => a - b).map((step) => min + ((max - min) * step) / 1000) }));

/** The ends of a triangle's level. */
export const endsOf = ({ fuzzy: [a, b, c] }: { fuzzy: number[] }, alpha: number) => [
  a + (b - a) * alpha,
  c - (c - b) * alpha,
];

export const levelAt = ({ levels }, alpha: number) => levels.find((level) => Math.abs(level.alpha - alpha) < 1e-9);

/** Every way of taking one value from each list. */
export const combinations = (lists: number[][]): number[][] =>
  lists.reduce((points, list) => points.flatMap((point) => list.map((value) => [...point, value])), [[]]);

/** `within` is relative. */
export function expectLevel(value, alpha: number, [lower, upper]: number[], within = 1e-9) {
  const level = levelAt(value, alpha);
  const near = (wanted: number) => expect.closeTo(wanted, -Math.log10(2 * (within * Math.abs(wanted) + 1e-13)));
  expect([level.lower, level.upper]).toEqual([near(lower), near(upper)]);
}

export function expectInside(value, alpha: number, figure: number, within = 1e-9) {
  const { lower, upper } = levelAt(value, alpha);
  expect(figure).toBeGreaterThanOrEqual(lower * (1 - within) - 1e-13);
  expect(figure).toBeLessThanOrEqual(upper * (1 + within) + 1e-13);
}

export function expectNested({ levels }) {
  expect([levels[0].alpha, levels.at(-1).alpha]).toEqual([0, 1]);
  const outline = [...levels.map(({ lower }) => lower), ...levels.map(({ upper }) => upper).reverse()];
  expect(outline).toEqual(outline.toSorted((a, b) => a - b));
}
