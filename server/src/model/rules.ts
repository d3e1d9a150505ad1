// A fuzzy rule base, and the vocabulary that it is written in.

/** Each shape's numbers, in the order written. `points` and `linear` take as many as they need. */
export const SHAPES = {
  triangle: { parameters: ["left", "peak", "right"], meaning: "Rises straight to its peak, then falls." },
  trapezoid: { parameters: ["left", "top-left", "top-right", "right"], meaning: "Rises, stays at 1, then falls." },
  gaussian: { parameters: ["centre", "sd"], meaning: "A normal curve of height 1." },
  gaussian2: {
    parameters: ["left-centre", "left-sd", "right-centre", "right-sd"],
    meaning: "A two-sided Gaussian: 1 between its centres, with a normal tail on each side.",
  },
  bell: { parameters: ["centre", "width", "steepness"], meaning: "1 / (1 + |(x - centre) / width|^(2 steepness))." },
  sigmoid: { parameters: ["centre", "slope"], meaning: "A logistic curve. It falls if its slope is negative." },
  "sigmoid-difference": {
    parameters: ["centre-1", "slope-1", "centre-2", "slope-2"],
    meaning: "The absolute difference of two sigmoids.",
  },
  "sigmoid-product": {
    parameters: ["centre-1", "slope-1", "centre-2", "slope-2"],
    meaning: "The product of two sigmoids.",
  },
  "s-curve": { parameters: ["left", "right"], meaning: "Rises from 0 to 1 along two parabolas." },
  "z-curve": { parameters: ["left", "right"], meaning: "Falls from 1 to 0 along two parabolas." },
  "pi-curve": { parameters: ["left", "top-left", "top-right", "right"], meaning: "An s-curve, then a z-curve." },
  points: { parameters: ["x", "degree", "..."], meaning: "Straight between its points, and level beyond them." },
  constant: { parameters: ["value"], meaning: "A Sugeno output that is one number." },
  linear: {
    parameters: ["slope", "...", "intercept"],
    meaning: "A Sugeno output with a slope for each input, in their order, and then an intercept.",
  },
} as const;

export type ShapeKind = keyof typeof SHAPES;

export interface Shape {
  kind: ShapeKind;
  parameters: number[];
}

export const SETTINGS = {
  inference: {
    choices: ["mamdani", "sugeno"],
    meaning: "Whether rules conclude with fuzzy sets (Mamdani) or with formulas (Sugeno).",
  },
  and: { choices: ["min", "product", "bounded-difference"], meaning: "How `and` joins two degrees." },
  or: { choices: ["max", "probabilistic-sum", "bounded-sum"], meaning: "How `or` joins two degrees." },
  implication: { choices: ["min", "product"], meaning: "Whether a rule's strength clips its term, or scales it." },
  aggregation: {
    choices: ["max", "sum", "probabilistic-sum", "bounded-sum"],
    meaning: "How the conclusions of several rules are joined.",
  },
  defuzzifier: {
    choices: [
      "centroid",
      "bisector",
      "mean-of-maxima",
      "smallest-of-maxima",
      "largest-of-maxima",
      "maximum-nearest-zero",
      "maximum-farthest-from-zero",
      "weighted-average",
      "weighted-sum",
    ],
    meaning: "How the joined conclusions become one number. The weighted ones are Sugeno's.",
  },
} as const;

export type Setting = keyof typeof SETTINGS;
export type Settings = { [Key in Setting]: (typeof SETTINGS)[Key]["choices"][number] };

export interface Term {
  name: string;
  shape: Shape;
}

export interface Variable {
  name: string;
  range: [low: number, high: number];
  unit?: string;
  terms: Term[];
  /** An output's value where no rule fires. */
  fallback?: number;
}

/** "wind is High". In a rule base, variables and their terms are given by position. */
export interface Clause<Name = number> {
  variable: Name;
  term: Name;
}

export type Condition<Name = number> =
  Clause<Name> | { not: Condition<Name> } | { join: "and" | "or"; parts: Condition<Name>[] };

export interface Rule<Name = number> {
  condition: Condition<Name>;
  conclusion: Clause<Name> & { negated: boolean };
  weight: number;
}

export interface RuleBase extends Settings {
  inputs: Variable[];
  outputs: Variable[];
  rules: Rule[];
}

export function defaultSettings(inference: Settings["inference"]): Settings {
  const common = { inference, and: "min", or: "max", implication: "min" } as const;
  return inference === "mamdani"
    ? { ...common, aggregation: "max", defuzzifier: "centroid" }
    : { ...common, aggregation: "sum", defuzzifier: "weighted-average" };
}

export function isFormula({ kind }: Shape): boolean {
  return kind === "constant" || kind === "linear";
}

export function clausesOf<Name>(condition: Condition<Name>): Clause<Name>[] {
  if ("not" in condition) return clausesOf(condition.not);
  return "join" in condition ? condition.parts.flatMap(clausesOf) : [condition];
}

export const LEARNING_METHODS = ["subtractive", "c-means", "anfis"] as const;
export type LearningMethod = (typeof LEARNING_METHODS)[number];

/** What rules are learned from. The output is the last of the variables, and of each row. */
export interface Observations {
  variables: Pick<Variable, "name" | "unit">[];
  rows: number[][];
}
