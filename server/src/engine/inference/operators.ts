import type { Settings } from "../../model/rules";

type Operator = (a: number, b: number) => number;

export const OPERATORS: Record<Settings["and" | "or" | "aggregation"], Operator> = {
  min: (a, b) => Math.min(a, b),
  product: (a, b) => a * b,
  "bounded-difference": (a, b) => Math.max(0, a + b - 1),
  max: (a, b) => Math.max(a, b),
  // In this form, a degree of 1 gives exactly 1.
  "probabilistic-sum": (a, b) => Math.max(a, b) + Math.min(a, b) * (1 - Math.max(a, b)),
  "bounded-sum": (a, b) => Math.min(1, a + b),
  sum: (a, b) => a + b,
};
