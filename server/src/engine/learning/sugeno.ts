// First-order Sugeno rules with Gaussian terms, fitted to points in the unit cube. A point's last value is the output.
import { mean, sum } from "d3-array";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Point } from "./clusters";

/** Keeps least squares solvable, and planes tame, where rules overlap or see few points. */
const RIDGE = 1e-4;
/** Narrower terms would underflow to 0 within the range. */
export const LEAST_SD = 0.04;

export interface Premise {
  centre: number[];
  sd: number[];
}

export interface SugenoRule extends Premise {
  /** The plane's height at the centre. */
  height: number;
  slopes: number[];
}

export const outputOf = (point: Point): number => point[point.length - 1];

/** Each rule's strength, as a share of their sum. */
function sharesAt(point: Point, premises: readonly Premise[]): number[] {
  const logs = premises.map(({ centre, sd }) =>
    centre.reduce((total, at, axis) => total - ((point[axis] - at) / sd[axis]) ** 2 / 2, 0),
  );
  const greatest = Math.max(...logs);
  const strengths = logs.map((log) => Math.exp(log - greatest));
  const total = sum(strengths);
  return strengths.map((strength) => strength / total);
}

export function respond(
  point: Point,
  rules: readonly SugenoRule[],
): { shares: number[]; planes: number[]; output: number } {
  const shares = sharesAt(point, rules);
  const planes = rules.map(({ centre, height, slopes }) =>
    slopes.reduce((total, slope, axis) => total + slope * (point[axis] - centre[axis]), height),
  );
  return { shares, planes, output: sum(shares, (share, rule) => share * planes[rule]) };
}

export function squaredError(points: readonly Point[], rules: readonly SugenoRule[]): number {
  return sum(points, (point) => (respond(point, rules).output - outputOf(point)) ** 2);
}

/** The output is linear in the planes, so one least-squares problem gives them all. */
export function fitPlanes(points: readonly Point[], premises: readonly Premise[]): SugenoRule[] {
  const stride = points[0].length;
  const design = new Matrix(stride * premises.length, points.length);
  points.forEach((point, i) =>
    sharesAt(point, premises).forEach((share, rule) => {
      design.set(rule * stride, i, share);
      premises[rule].centre.forEach((at, axis) => design.set(rule * stride + 1 + axis, i, share * (point[axis] - at)));
    }),
  );
  const level = mean(points, outputOf) ?? 0;
  const targets = Matrix.columnVector(points.map((point) => outputOf(point) - level));
  const normal = design.mmulByTranspose().add(Matrix.eye(design.rows, design.rows, RIDGE));
  const solution = new CholeskyDecomposition(normal).solve(design.mmul(targets)).getColumn(0);
  return premises.map(({ centre, sd }, rule) => {
    const [height, ...slopes] = solution.slice(rule * stride, (rule + 1) * stride);
    return { centre, sd, height: level + height, slopes };
  });
}

/** A rule for each cluster. Its terms are the cluster's exp(-4 distance² / radius²), axis by axis. */
export function sugenoRules(points: readonly Point[], centres: readonly Point[], radius: number): SugenoRule[] {
  const sd = Math.max(radius / Math.sqrt(8), LEAST_SD);
  const premises = centres.map((centre) => ({ centre: centre.slice(0, -1), sd: centre.slice(1).fill(sd) }));
  return fitPlanes(points, premises);
}
