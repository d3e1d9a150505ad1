// One number for a fuzzy set.
import { greatest, max, mean, sum } from "d3-array";
import type { Settings } from "../../model/rules";
import type { Curve, Outline } from "./outline";
import { edgeOf, summit } from "./search";

/** Heights within this share of the greatest differ from it only by rounding. */
const LEVEL = 1e-14;
/** A top narrower than this share of the range is a peak, not a plateau. */
const NARROW = 1e-6;

/** The area under the parabola that starts at point `i`, over the first `share` of its width. */
function areaOf({ x, y }: Outline, i: number, share = 1): number {
  const slope = 4 * y[i + 1] - 3 * y[i] - y[i + 2];
  const bend = 2 * (y[i] - 2 * y[i + 1] + y[i + 2]);
  return (x[i + 2] - x[i]) * share * (y[i] + share * (slope / 2 + (share * bend) / 3));
}

function centroid({ x, y }: Outline): number {
  let area = 0;
  let moment = 0;
  for (let i = 0; i + 2 < x.length; i += 2) {
    const width = x[i + 2] - x[i];
    area += width * (y[i] + 4 * y[i + 1] + y[i + 2]);
    moment += width * (x[i] * y[i] + 4 * x[i + 1] * y[i + 1] + x[i + 2] * y[i + 2]);
  }
  return moment / area;
}

/** Where two equal halves lie apart, it is the middle of the gap. */
function bisector(outline: Outline): number {
  const { x } = outline;
  const areas = Array.from({ length: (x.length - 1) / 2 }, (_, piece) => areaOf(outline, 2 * piece));
  const reach = (share: number): number => {
    let wanted = share * sum(areas);
    let piece = 0;
    while (piece < areas.length - 1 && wanted > areas[piece]) wanted -= areas[piece++];
    const i = 2 * piece;
    return x[i] + (x[i + 2] - x[i]) * edgeOf((part) => areaOf(outline, i, part) <= wanted, 0, 1);
  };
  return (reach(0.5 - 1e-8) + reach(0.5 + 1e-8)) / 2;
}

/** The stretches on which the curve is at its greatest, from left to right. */
function maxima({ x, y }: Outline, curve: Curve): [from: number, to: number][] {
  const summits = x.flatMap((_, i) => {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, x.length - 1)];
    const isTop = y[i] >= Math.max(y[before], y[after]) && y[i] > Math.min(y[before], y[after]);
    return isTop ? [summit(curve, x[before], x[after])] : [];
  });
  const points = [...x, ...summits].sort((a, b) => a - b);
  const level = curve(greatest(points, curve) ?? x[0]) * (1 - LEVEL);
  const isHigh = (at: number): boolean => curve(at) >= level;
  const high = points.map(isHigh);
  const edges = (step: number): number[] =>
    points.flatMap((at, i) => (high[i] && !high[i + step] ? [edgeOf(isHigh, at, points[i + step] ?? at)] : []));
  const ends = edges(1);
  return edges(-1).map((start, i) => [start, ends[i]]);
}

function meanOfMaxima(outline: Outline, curve: Curve): number {
  const tops = maxima(outline, curve).map(([from, to]) => ({ centre: (from + to) / 2, width: to - from }));
  const total = sum(tops, ({ width }) => width);
  const range = outline.x[outline.x.length - 1] - outline.x[0];
  if (total < NARROW * range) return mean(tops, ({ centre }) => centre) ?? NaN;
  return sum(tops, ({ centre, width }) => centre * width) / total;
}

/** Of two that are as far from zero, the negative one counts. `sense` is 1 for the farthest, and -1 for the nearest. */
function maximumByDistance(outline: Outline, curve: Curve, sense: 1 | -1): number | undefined {
  const candidates = maxima(outline, curve).flatMap(([from, to]) => (from < 0 && to > 0 ? [from, 0, to] : [from, to]));
  const best = max(candidates, (at) => sense * Math.abs(at)) ?? 0;
  const tie = NARROW * (outline.x[outline.x.length - 1] - outline.x[0]);
  const tied = candidates.filter((at) => sense * Math.abs(at) >= best - tie);
  const negative = tied.filter((at) => at < -tie);
  return greatest(negative.length ? negative : tied, (at) => sense * Math.abs(at));
}

/** Undefined for a set that is empty. */
export function defuzzify(method: Settings["defuzzifier"], outline: Outline, curve: Curve): number | undefined {
  if (!outline.y.some((height) => height > 0)) return undefined;
  if (method === "bisector") return bisector(outline);
  if (method === "mean-of-maxima") return meanOfMaxima(outline, curve);
  if (method === "smallest-of-maxima") return maxima(outline, curve).at(0)?.[0];
  if (method === "largest-of-maxima") return maxima(outline, curve).at(-1)?.[1];
  if (method === "maximum-nearest-zero") return maximumByDistance(outline, curve, -1);
  if (method === "maximum-farthest-from-zero") return maximumByDistance(outline, curve, 1);
  const centre = centroid(outline);
  // The area of a faint enough set underflows.
  return Number.isFinite(centre) ? centre : undefined;
}
