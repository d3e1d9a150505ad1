// Small rule bases that use every shape, operator and defuzzifier, in formats that fuzzylite reads too.

/** A shape for 0..10 as .fis has it, and as FCL has it. */
const SHAPES = [
  ["'trimf',[1 4 9]", "Triangle 1 4 9"],
  ["'trapmf',[1 3 5 9]", "Trapezoid 1 3 5 9"],
  ["'gaussmf',[1.5 4]", "Gaussian 4 1.5"],
  ["'gauss2mf',[1 3 2 5]", "GaussianProduct 3 1 5 2"],
  ["'gbellmf',[2 3 4]", "Bell 4 2 3"],
  ["'sigmf',[-1.5 4]", "Sigmoid 4 -1.5"],
  ["'dsigmf',[3 2 1.5 7]", "SigmoidDifference 2 3 1.5 7"],
  ["'psigmf',[3 2 -1.5 7]", "SigmoidProduct 2 3 -1.5 7"],
  ["'smf',[2 7]", "SShape 2 7"],
  ["'zmf',[2 7]", "ZShape 2 7"],
  ["'pimf',[1 4 5 9]", "PiShape 1 4 5 9"],
  [undefined, "Ramp 7 2"],
  [undefined, "(1, 0.2) (3, 1) (5, 0.4) (9, 0)"],
];

const RULES = ["1 1, 1 (1) : 1", "2 -1, 2 (0.8) : 1", "2 2, 2 (0.3) : 2", "1 2, 1 (0.45) : 2"];
const MAMDANI = { Type: "mamdani", AndMethod: "min", OrMethod: "max", ImpMethod: "min", AggMethod: "max" };
const SUGENO = { ...MAMDANI, Type: "sugeno", AndMethod: "prod", AggMethod: "sum" };

function fis(methods, { first = "'zmf',[0 10]", outputs = ["'trimf',[0 2 6]", "'gaussmf',[1.2 7]"] } = {}) {
  const section = (title, name, terms) =>
    `[${title}]\nName='${name}'\nRange=[0 10]\nNumMFs=2\n${terms.map((term, i) => `MF${i + 1}='t${i + 1}':${term}`).join("\n")}`;
  const system = Object.entries({ DefuzzMethod: "centroid", ...methods }).map(([key, value]) => `${key}='${value}'`);
  return [
    `[System]\nName='case'\nNumInputs=2\nNumOutputs=1\nNumRules=${RULES.length}\n${system.join("\n")}`,
    section("Input1", "a", [first, "'trimf',[-2 10 12]"]),
    section("Input2", "b", ["'trimf',[-1 0 13]", "'trimf',[-3 10 11]"]),
    section("Output1", "y", outputs),
    `[Rules]\n${RULES.join("\n")}\n`,
  ].join("\n\n");
}

function fcl(shape) {
  return `FUNCTION_BLOCK case
VAR_INPUT
  a : REAL;
  b : REAL;
END_VAR
VAR_OUTPUT
  y : REAL;
END_VAR
FUZZIFY a
  RANGE := (0 .. 10);
  TERM t1 := ${shape};
END_FUZZIFY
FUZZIFY b
  RANGE := (0 .. 10);
  TERM t1 := (0, 0.1) (10, 0.9);
END_FUZZIFY
DEFUZZIFY y
  RANGE := (0 .. 10);
  TERM t1 := ${shape};
  TERM t2 := Triangle 5 8 10;
  METHOD : COG;
  ACCU : MAX;
END_DEFUZZIFY
RULEBLOCK rules
  AND : PROD;
  OR : ASUM;
  ACT : MIN;
  RULE 1 : if a is t1 or b is t1 and a is not t1 then y is t1
  RULE 2 : if (a is t1 or b is t1) and b is not t1 then y is t2 with 0.7
END_RULEBLOCK
END_FUNCTION_BLOCK
`;
}

const METHODS = {
  AndMethod: ["prod", "bounded_difference"],
  OrMethod: ["probor", "bounded_sum"],
  ImpMethod: ["prod"],
  AggMethod: ["sum", "probor", "bounded_sum"],
  DefuzzMethod: ["bisector", "mom", "som", "lom"],
};
const FORMULAS = { outputs: ["'constant',[3]", "'linear',[0.5 -0.25 4]"] };
const nameOf = (shape) => /[A-Za-z]\w+/.exec(shape)?.[0] ?? "points";

/** Text by file name. Each shape serves as both an input's term and the output's. */
export const CASES = Object.fromEntries([
  ...SHAPES.filter(([shape]) => shape).map(([shape]) => [
    `${nameOf(shape)}.fis`,
    fis(MAMDANI, { first: shape, outputs: [shape, "'trimf',[5 8 10]"] }),
  ]),
  ...SHAPES.map(([, shape]) => [`${nameOf(shape)}.fcl`, fcl(shape)]),
  ...Object.entries(METHODS).flatMap(([key, values]) =>
    values.map((value) => [`${key}-${value}.fis`, fis({ ...MAMDANI, [key]: value })]),
  ),
  ...["wtaver", "wtsum"].map((method) => [`${method}.fis`, fis({ ...SUGENO, DefuzzMethod: method }, FORMULAS)]),
]);

export const GRID = [0, 2.6, 4.3, 6.1, 10].flatMap((a) => [0.5, 4.7, 9.2].map((b) => [a, b]));
