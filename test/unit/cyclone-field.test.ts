import fc from "fast-check";
import { expect, test } from "vitest";
import { GALE, KNOT } from "../../server/src/model/cyclone";
import { bearingBetween, distanceBetween } from "../../server/src/model/geography";
import { galeReachOf, windFieldOf } from "../../server/src/model/wind-field";

const NONE = [0, 0, 0, 0];
const fix = (own) => ({ time: 0, centre: [25, -80], maxWind: 50, radii: [NONE, NONE, NONE], ...own });
const standing = (own, factor = 1) => windFieldOf([fix(own), fix({ ...own, time: 6 })], factor)(3);

test("distances and bearings are those of a sphere", () => {
  expect(distanceBetween([0, 179], [0, -179])).toBeCloseTo((2 * 6371 * Math.PI) / 180, 9);
  expect(distanceBetween([0, 0], [45, 90])).toBeCloseTo((6371 * Math.PI) / 2, 9);
  expect(bearingBetween([0, 0], [45, 90])).toBeCloseTo(45, 12);
  expect(bearingBetween([10, 5], [0, 5])).toBeCloseTo(180, 12);
});

test("wind rises straight to its greatest, passes through each radius, and then falls as the root of distance", () => {
  const field = standing({ maxWindRadius: 30, radii: [60, 100, 400].map((km) => [km, km, km, km]) });
  const expected = [
    [0, 0],
    [15, 25],
    [30, 50],
    [60, 64 * KNOT],
    [100, 50 * KNOT],
    [200, Math.sqrt(50 * 34) * KNOT],
    [400, 34 * KNOT],
    [1600, 17 * KNOT],
  ];
  for (const [km, wind] of expected) expect(field.windAt(km, 10)).toBeCloseTo(wind, 10);
});

test("a radius that is not further out and weaker than the last is passed over", () => {
  const field = standing({ maxWind: 30, maxWindRadius: 50, radii: [[80, 0, 0, 0], [40, 0, 0, 0], NONE] });
  expect(field.windAt(200, 45)).toBeCloseTo(15, 10);
});

test("quadrants run clockwise from the north-east, and blend between their middles", () => {
  const field = standing({ maxWindRadius: 25, radii: [NONE, NONE, [100, 200, 300, 400]] });
  [45, 135, 225, -45].forEach((bearing, i) => expect(field.windAt(100 * (i + 1), bearing)).toBeCloseTo(GALE, 10));
  expect(field.windAt(400, 15)).toBeCloseTo((2 / 3) * (GALE / 2) + GALE / 3, 10);
});

test("an unknown radius of greatest wind is Willoughby's until one is known, and then the last known", () => {
  const fieldAt = windFieldOf([fix({}), fix({ time: 1, maxWindRadius: 20 }), fix({ time: 2 })], 1);
  expect(fieldAt(0).eyewalls[0]).toBeCloseTo(32.616, 3);
  expect(fieldAt(2).windAt(20, 0)).toBeCloseTo(50, 10);
});

test("between fixes, winds blend and the centre goes the short way over the date line", () => {
  const fixes = [
    fix({ centre: [10, 179], maxWindRadius: 10 }),
    fix({ time: 4, centre: [14, -177], maxWindRadius: 40 }),
  ];
  const field = windFieldOf(fixes, 1)(1);
  expect(field.centre).toEqual([11, 180]);
  expect(field.windAt(40, 0)).toBeCloseTo(0.75 * 25 + 0.25 * 50, 10);
});

test("rain is R-CLIPER's, and the wind factor leaves it alone", () => {
  // At 68 kt, U is 2.
  const field = standing({ maxWind: 68 * KNOT, maxWindRadius: 30 }, 0.5);
  const inchesADay = (km) => (field.rainAt(km) * 24) / 25.4;
  expect(inchesADay(0)).toBeCloseTo(6.82, 10);
  expect(inchesADay(38.5)).toBeCloseTo(8, 10);
  expect(inchesADay(38.5 + 118)).toBeCloseTo(8 / Math.E, 10);
  expect(field.windAt(30, 0)).toBeCloseTo(34 * KNOT, 10);
  expect(standing({ maxWind: 5 * KNOT }).rainAt(0)).toBe(0);
});

test("no gale blows beyond the reach", () => {
  const km = fc.integer({ min: 0, max: 600 });
  const any = fc.record({
    maxWind: fc.integer({ min: 5, max: 90 }),
    maxWindRadius: fc.integer({ min: 5, max: 300 }),
    radii: fc.array(fc.tuple(km, km, km, km), { minLength: 3, maxLength: 3 }),
  });
  const holds = (early, late, beyond, bearing) => {
    const field = windFieldOf([fix(early), fix({ ...late, time: 3 })], 1)(1);
    return field.windAt(galeReachOf(field) + beyond / 10, bearing) < GALE;
  };
  fc.assert(fc.property(any, any, km, km, holds), { seed: 1, numRuns: 500 });
});
