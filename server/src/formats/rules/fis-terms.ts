// The methods and membership functions of .fis files, in our words.
import { SHAPES, type Setting, type Shape } from "../../model/rules";
import { Fault } from "../places";
import { lookUp, shapeFrom, type ForeignShape } from "./syntax";
import { isNumber, type Cursor } from "./tokens";

const AND = { min: "min", prod: "product", algebraic_product: "product", bounded_difference: "bounded-difference" };
const OR = { max: "max", probor: "probabilistic-sum", algebraic_sum: "probabilistic-sum", bounded_sum: "bounded-sum" };
export const METHODS: Record<string, [Setting, Record<string, string>]> = {
  type: ["inference", { mamdani: "mamdani", sugeno: "sugeno" }],
  andmethod: ["and", AND],
  ormethod: ["or", OR],
  impmethod: ["implication", { min: "min", prod: "product", algebraic_product: "product" }],
  aggmethod: ["aggregation", { ...OR, sum: "sum" }],
  defuzzmethod: [
    "defuzzifier",
    {
      centroid: "centroid",
      bisector: "bisector",
      mom: "mean-of-maxima",
      // The toolbox goes by absolute value.
      som: "maximum-nearest-zero",
      lom: "maximum-farthest-from-zero",
      wtaver: "weighted-average",
      wtsum: "weighted-sum",
    },
  ],
};

const FUNCTIONS: Record<string, ForeignShape> = {
  trimf: ["triangle"],
  trapmf: ["trapezoid"],
  gaussmf: ["gaussian", [1, 0]],
  gauss2mf: ["gaussian2", [1, 0, 3, 2]],
  gbellmf: ["bell", [2, 0, 1]],
  sigmf: ["sigmoid", [1, 0]],
  dsigmf: ["sigmoid-difference", [1, 0, 3, 2]],
  psigmf: ["sigmoid-product", [1, 0, 3, 2]],
  smf: ["s-curve"],
  zmf: ["z-curve"],
  pimf: ["pi-curve"],
  linsmf: ["points"],
  linzmf: ["points"],
  constant: ["constant"],
  linear: ["linear"],
};

export function readList(cursor: Cursor): number[] {
  const values: number[] = [];
  cursor.expect("[");
  while (!cursor.accept("]")) {
    values.push(cursor.number());
    cursor.accept(",");
  }
  return values;
}

/** The toolbox's older files pad every list to one length with zeros. */
function unpadded(values: number[], count: number): number[] {
  return values.slice(count).every((value) => value === 0) ? values.slice(0, count) : values;
}

export function readFisShape(cursor: Cursor, inputs: number): Shape {
  const name = cursor.name("a membership function");
  const [kind, order] = lookUp("membership function", name, FUNCTIONS);
  cursor.expect(",");
  const count = kind === "linear" ? inputs + 1 : kind === "points" ? 2 : SHAPES[kind].parameters.length;
  const values = unpadded(isNumber(cursor.peek()) ? [cursor.number()] : readList(cursor), count);
  if (kind !== "points") return shapeFrom([kind, order], values);
  if (values.length !== 2) throw new Fault(name.at, `${name.text} takes 2 numbers, not ${values.length}.`);
  const start = name.text.toLowerCase() === "linsmf" ? 0 : 1;
  return { kind, parameters: [values[0], start, values[1], 1 - start] };
}
