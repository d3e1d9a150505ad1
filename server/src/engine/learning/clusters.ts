// Clusters of points in the unit cube.
import { max, maxIndex, min, sum } from "d3-array";

export type Point = readonly number[];

/** A new centre must be this many radii from the others to keep its potential. */
const SQUASH = 1.25;
/** As shares of the first centre's potential: above one, a point is a centre; below the other, the search ends. */
const ACCEPT = 0.5;
const REJECT = 0.15;

const MAX_ROUNDS = 200;
const SETTLED = 1e-4;

function squaredDistance(a: Point, b: Point): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) ** 2;
  return total;
}

/** Chiu's subtractive clustering: at most `limit` of the points, each the densest that the earlier ones leave. */
export function subtractiveCentres(points: readonly Point[], radius: number, limit: number): Point[] {
  const nearness = (a: Point, b: Point, reach: number): number => Math.exp((-4 * squaredDistance(a, b)) / reach ** 2);
  const potentials = points.map((point) => sum(points, (other) => nearness(point, other, radius)));
  const first = max(potentials) ?? 0;
  const centres: Point[] = [];
  while (centres.length < limit) {
    const best = maxIndex(potentials);
    const potential = potentials[best];
    if (potential < REJECT * first) break;
    const distance = Math.sqrt(min(centres, (centre) => squaredDistance(centre, points[best])) ?? Infinity);
    // Between the two thresholds, a point must make up in distance what it lacks in potential.
    if (potential > ACCEPT * first || distance / radius + potential / first >= 1) {
      centres.push(points[best]);
      points.forEach((point, i) => (potentials[i] -= potential * nearness(point, points[best], SQUASH * radius)));
    } else potentials[best] = 0;
  }
  return centres;
}

/** How far a point belongs to each cluster, with a fuzzifier of 2. */
function degreesOf(point: Point, centres: readonly Point[]): number[] {
  const closeness = centres.map((centre) => 1 / Math.max(squaredDistance(point, centre), Number.EPSILON ** 2));
  const total = sum(closeness);
  return closeness.map((value) => value / total);
}

export interface FuzzyCluster {
  centre: Point;
  /** The points that belong to it more than to any other. */
  members: Point[];
}

/** Bezdek's fuzzy c-means, from the given centres. */
export function cMeans(points: readonly Point[], start: readonly Point[]): FuzzyCluster[] {
  let centres = start;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const degrees = points.map((point) => degreesOf(point, centres));
    const moved = centres.map((centre, cluster) => {
      const weights = degrees.map((degree) => degree[cluster] ** 2);
      const total = sum(weights);
      return centre.map((_, axis) => sum(points, (point, i) => weights[i] * point[axis]) / total);
    });
    const isSettled = centres.every((centre, i) => squaredDistance(centre, moved[i]) < SETTLED ** 2);
    centres = moved;
    if (isSettled) break;
  }
  const owners = points.map((point) => maxIndex(degreesOf(point, centres)));
  return centres.map((centre, cluster) => ({ centre, members: points.filter((_, i) => owners[i] === cluster) }));
}
