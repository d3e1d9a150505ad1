// A curve as a chain of parabolas, which close in on its kinks and bends until they match its area.

/** Rounding noise never settles, so there must be an end to splitting. */
const MAX_SPLITS = 20_000;

export type Curve = (x: number) => number;

/** An odd number of points. Each parabola runs from an even one, through the next, to the one after. */
export interface Outline {
  x: number[];
  y: number[];
}

/** `tolerance` is the error allowed in each piece, as a share of the whole area. */
export function outlineOf(curve: Curve, knots: readonly number[], tolerance: number): Outline {
  const heights = knots.map(curve);
  const middles = knots.slice(1).map((right, i) => curve((knots[i] + right) / 2));
  const roughArea = middles.reduce(
    (sum, middle, i) => sum + ((heights[i] + 4 * middle + heights[i + 1]) * (knots[i + 1] - knots[i])) / 6,
    0,
  );
  const x = [knots[0]];
  const y = [heights[0]];
  let splits = 0;

  const trace = (left: number, right: number, atLeft: number, atMiddle: number, atRight: number): void => {
    const middle = (left + right) / 2;
    const early = (left + middle) / 2;
    const late = (middle + right) / 2;
    const atEarly = curve(early);
    const atLate = curve(late);
    const misfit =
      Math.abs(atEarly - (3 * atLeft + 6 * atMiddle - atRight) / 8) +
      Math.abs(atLate - (3 * atRight + 6 * atMiddle - atLeft) / 8);
    const canSplit = left < early && late < right && splits < MAX_SPLITS;
    if (canSplit && misfit * (right - left) > tolerance * roughArea) {
      splits++;
      trace(left, middle, atLeft, atEarly, atMiddle);
      trace(middle, right, atMiddle, atLate, atRight);
    } else {
      x.push(early, middle, late, right);
      y.push(atEarly, atMiddle, atLate, atRight);
    }
  };
  middles.forEach((middle, i) => trace(knots[i], knots[i + 1], heights[i], middle, heights[i + 1]));
  return { x, y };
}
