// How far a value belongs to a term.
import type { Shape } from "../../model/rules";

/** 0 up to `foot`, 1 from `top` on. Where they meet, the edge belongs to the term. */
function ramp(x: number, foot: number, top: number): number {
  if (x >= top) return 1;
  return x <= foot ? 0 : (x - foot) / (top - foot);
}

function trapezoid(x: number, left: number, topLeft: number, topRight: number, right: number): number {
  return Math.min(ramp(x, left, topLeft), ramp(-x, -right, -topRight));
}

/** Bends a ramp into two parabolas. */
function ease(degree: number): number {
  return degree < 0.5 ? 2 * degree ** 2 : 1 - 2 * (1 - degree) ** 2;
}

function gaussian(x: number, centre: number, sd: number): number {
  const distance = (x - centre) / sd;
  return Math.exp(-0.5 * distance * distance);
}

function sigmoid(x: number, centre: number, slope: number): number {
  return 1 / (1 + Math.exp(-slope * (x - centre)));
}

/** At a vertical edge, the higher point counts. */
function polyline(x: number, points: readonly number[]): number {
  const last = points.length - 2;
  if (x < points[0]) return points[1];
  if (x > points[last]) return points[last + 1];
  let degree = 0;
  for (let i = 0; i <= last && points[i] <= x; i += 2) {
    if (points[i] === x) degree = Math.max(degree, points[i + 1]);
    else if (x < points[i + 2])
      return points[i + 1] + ramp(x, points[i], points[i + 2]) * (points[i + 3] - points[i + 1]);
  }
  return degree;
}

export function membership({ kind, parameters: p }: Shape, x: number): number {
  switch (kind) {
    case "triangle":
      return trapezoid(x, p[0], p[1], p[1], p[2]);
    case "trapezoid":
      return trapezoid(x, p[0], p[1], p[2], p[3]);
    case "gaussian":
      return gaussian(x, p[0], p[1]);
    case "gaussian2":
      return (x < p[0] ? gaussian(x, p[0], p[1]) : 1) * (x > p[2] ? gaussian(x, p[2], p[3]) : 1);
    case "bell":
      return 1 / (1 + Math.abs((x - p[0]) / p[1]) ** (2 * p[2]));
    case "sigmoid":
      return sigmoid(x, p[0], p[1]);
    case "sigmoid-difference":
      return Math.abs(sigmoid(x, p[0], p[1]) - sigmoid(x, p[2], p[3]));
    case "sigmoid-product":
      return sigmoid(x, p[0], p[1]) * sigmoid(x, p[2], p[3]);
    case "s-curve":
      return ease(ramp(x, p[0], p[1]));
    case "z-curve":
      return ease(ramp(-x, -p[1], -p[0]));
    case "pi-curve":
      return ease(trapezoid(x, p[0], p[1], p[2], p[3]));
    case "points":
      return polyline(x, p);
    case "constant":
    case "linear":
      throw new Error(`A ${kind} term has a value, not a membership.`);
  }
}

/** The value of a Sugeno term. A constant is an intercept with no slopes. */
export function formulaValue({ parameters }: Shape, inputs: readonly number[]): number {
  const last = parameters.length - 1;
  return parameters.reduce((sum, parameter, i) => sum + (i < last ? parameter * inputs[i] : parameter), 0);
}

function landmarksOf({ kind, parameters: p }: Shape): number[] {
  const around = (centre: number, scale: number): number[] => [-8, -3, -1, 0, 1, 3, 8].map((k) => centre + k * scale);
  switch (kind) {
    case "gaussian":
    case "bell":
      return around(p[0], p[1]);
    case "gaussian2":
      return [...around(p[0], p[1]), ...around(p[2], p[3])];
    case "sigmoid":
      return around(p[0], 2 / p[1]);
    case "sigmoid-difference":
    case "sigmoid-product":
      return [...around(p[0], 2 / p[1]), ...around(p[2], 2 / p[3])];
    case "points":
      return p.filter((_, i) => i % 2 === 0);
    default:
      return p;
  }
}

/** The ends of the range and the shapes' corners, peaks and flanks within it, in order. No feature hides between two. */
export function knotsOf(shapes: readonly Shape[], [low, high]: readonly [number, number]): number[] {
  const inside = shapes.flatMap(landmarksOf).filter((x) => x > low && x < high);
  return [...new Set([low, ...inside, high])].sort((a, b) => a - b);
}
