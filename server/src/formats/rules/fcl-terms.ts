// The methods and shapes of FCL, in our words.
import { extent } from "d3-array";
import type { Setting, Shape } from "../../model/rules";
import { Fault } from "../places";
import { lookUp, shapeFrom, type ForeignShape } from "./syntax";
import { isNumber, LARGEST, type Cursor } from "./tokens";

const OR = { MAX: "max", ASUM: "probabilistic-sum", PROBOR: "probabilistic-sum", BSUM: "bounded-sum" };
export const METHODS: Record<string, [Setting, Record<string, string>]> = {
  and: ["and", { MIN: "min", PROD: "product", BDIF: "bounded-difference" }],
  or: ["or", OR],
  act: ["implication", { MIN: "min", PROD: "product" }],
  // To normalise a sum moves neither its centre nor its peaks.
  accu: ["aggregation", { ...OR, SUM: "sum", NSUM: "sum" }],
  method: [
    "defuzzifier",
    {
      COG: "centroid",
      COA: "bisector",
      MM: "mean-of-maxima",
      MOM: "mean-of-maxima",
      LM: "smallest-of-maxima",
      RM: "largest-of-maxima",
      COGS: "weighted-average",
      COGSS: "weighted-sum",
    },
  ],
};

/** The standard has only points and singletons. jFuzzyLogic and fuzzylite add these. */
const FUNCTIONS: Record<string, ForeignShape> = {
  trian: ["triangle"],
  trape: ["trapezoid"],
  gauss: ["gaussian"],
  gauss2: ["gaussian2"],
  gbell: ["bell", [2, 0, 1]],
  sigm: ["sigmoid", [1, 0]],
  Triangle: ["triangle"],
  Trapezoid: ["trapezoid"],
  Gaussian: ["gaussian"],
  GaussianProduct: ["gaussian2"],
  Bell: ["bell"],
  Sigmoid: ["sigmoid"],
  SigmoidDifference: ["sigmoid-difference", [0, 1, 3, 2]],
  SigmoidProduct: ["sigmoid-product", [0, 1, 3, 2]],
  SShape: ["s-curve"],
  ZShape: ["z-curve"],
  PiShape: ["pi-curve"],
  Ramp: ["points"],
  Constant: ["constant"],
  Linear: ["linear"],
};

function readPoints(cursor: Cursor): Shape {
  const parameters: number[] = [];
  while (cursor.accept("(")) {
    parameters.push(cursor.number());
    cursor.expect(",");
    parameters.push(cursor.number("a degree"));
    cursor.expect(")");
    cursor.accept(",");
  }
  return { kind: "points", parameters };
}

export function readFclShape(cursor: Cursor): Shape {
  if (cursor.sees("(")) return readPoints(cursor);
  if (isNumber(cursor.peek())) return { kind: "constant", parameters: [cursor.number()] };
  const name = cursor.name("points, a number or a shape");
  const [kind, order] = lookUp("shape", name, FUNCTIONS);
  const values: number[] = [];
  while (isNumber(cursor.peek())) values.push(cursor.number());
  if (kind !== "points") return shapeFrom([kind, order], values);
  if (values.length !== 2) throw new Fault(name.at, `A ramp takes 2 numbers, not ${values.length}.`);
  const [foot, top] = values;
  return { kind, parameters: foot < top ? [foot, 0, top, 1] : [top, 1, foot, 0] };
}

/** Where a shape starts and ends. The tails are cut where jFuzzyLogic cuts them, so that a centroid is the same. */
function reachOf({ kind, parameters: p }: Shape): number[] {
  const around = (centre: number, reach: number): number[] => [centre - reach, centre + reach];
  switch (kind) {
    case "gaussian":
      return around(p[0], 4 * p[1]);
    case "gaussian2":
      return [p[0] - 4 * p[1], p[2] + 4 * p[3]];
    case "bell":
      // To a degree of 0.001.
      return around(p[0], p[1] * 999 ** (0.5 / p[2]));
    case "sigmoid":
      return around(p[0], 9 / p[1]);
    case "sigmoid-difference":
    case "sigmoid-product":
      return [...around(p[0], 9 / p[1]), ...around(p[2], 9 / p[3])];
    case "points":
      return p.filter((_, i) => i % 2 === 0);
    case "linear":
      return [];
    default:
      return p;
  }
}

/** The range that these shapes span, if they have one. */
export function extentOf(shapes: readonly Shape[]): [number, number] | undefined {
  const [low = 0, high = 0] = extent(shapes.flatMap(reachOf));
  return low < high && Math.max(-low, high) <= LARGEST ? [low, high] : undefined;
}
