// The operators, functions and column names that case files use.
import { combine, generate, nonzero, only, scalar, Unsupported, type Matrix } from "./matrix";

type Operator = (left: Matrix, right: Matrix) => Matrix;

const arithmetic =
  (operate: (a: number, b: number) => number): Operator =>
  (left, right) =>
    combine(left, right, operate);

const test =
  (holds: (a: number, b: number) => boolean): Operator =>
  (left, right) => ({ ...combine(left, right, (a, b) => Number(holds(a, b))), isMask: true });

/** Without a dot, these are matrix algebra unless the right operands are single numbers. */
const onScalars =
  (operator: Operator, allowed: (left: boolean, right: boolean) => boolean): Operator =>
  (left, right) => {
    if (allowed(left.cells.length === 1, right.cells.length === 1)) return operator(left, right);
    throw new Unsupported("matrix algebra is not supported");
  };

const times = arithmetic((a, b) => a * b);
const over = arithmetic((a, b) => a / b);
const power = arithmetic((a, b) => a ** b);
const or = test((a, b) => a !== 0 || b !== 0);
const and = test((a, b) => a !== 0 && b !== 0);
const differs = test((a, b) => a !== b);

/** How tightly operators bind. A range and a sign have levels of their own. */
export const LEVEL = { range: 6, sign: 9, power: 10 };

export const OPERATORS = new Map<string, { level: number; apply: Operator }>([
  ["||", { level: 1, apply: or }],
  ["&&", { level: 2, apply: and }],
  ["|", { level: 3, apply: or }],
  ["&", { level: 4, apply: and }],
  ["==", { level: 5, apply: test((a, b) => a === b) }],
  ["~=", { level: 5, apply: differs }],
  ["!=", { level: 5, apply: differs }],
  ["<", { level: 5, apply: test((a, b) => a < b) }],
  ["<=", { level: 5, apply: test((a, b) => a <= b) }],
  [">", { level: 5, apply: test((a, b) => a > b) }],
  [">=", { level: 5, apply: test((a, b) => a >= b) }],
  ["+", { level: 7, apply: arithmetic((a, b) => a + b) }],
  ["-", { level: 7, apply: arithmetic((a, b) => a - b) }],
  [".*", { level: 8, apply: times }],
  ["./", { level: 8, apply: over }],
  ["*", { level: 8, apply: onScalars(times, (left, right) => left || right) }],
  ["/", { level: 8, apply: onScalars(over, (_, right) => right) }],
  [".^", { level: LEVEL.power, apply: power }],
  ["^", { level: LEVEL.power, apply: onScalars(power, (left, right) => left && right) }],
]);

export function range(first: number, step: number, last: number): Matrix {
  const count = step === 0 ? 0 : Math.floor((last - first) / step + 1e-10) + 1;
  return generate(1, Math.max(count, 0), (_, i) => first + i * step);
}

export function mapped(matrix: Matrix, map: (cell: number) => number | boolean): Matrix {
  return { ...matrix, cells: matrix.cells.map((cell) => Number(map(cell))), isMask: typeof map(0) === "boolean" };
}

type Builtin = (...values: Matrix[]) => Matrix;

const each =
  (map: (cell: number) => number | boolean): Builtin =>
  (matrix) =>
    mapped(matrix, map);

const filled =
  (value: number): Builtin =>
  (rows, columns) =>
    generate(only(rows), only(columns), () => value);

function total({ rows, columns, cells }: Matrix): Matrix {
  if (rows > 1 && columns > 1) throw new Unsupported("only a row or a column can be summed");
  return scalar(cells.reduce((sum, cell) => sum + cell, 0));
}

function find(matrix: Matrix): Matrix {
  const cells = nonzero(matrix).map((i) => i + 1);
  return matrix.rows === 1 ? { rows: 1, columns: cells.length, cells } : { rows: cells.length, columns: 1, cells };
}

const SAME_IN_MATH = [
  "sqrt",
  "abs",
  "exp",
  "log",
  "sin",
  "cos",
  "tan",
  "asin",
  "acos",
  "atan",
  "floor",
  "ceil",
] as const;

/** Each takes exactly as many arguments as it declares. */
export const FUNCTIONS = new Map<string, Builtin>([
  ...SAME_IN_MATH.map((name): [string, Builtin] => [name, each((cell) => Math[name](cell))]),
  ["round", each((cell) => Math.sign(cell) * Math.round(Math.abs(cell)))],
  ["isinf", each((cell) => Math.abs(cell) === Infinity)],
  ["isnan", each(Number.isNaN)],
  ["min", arithmetic((a, b) => Math.min(a, b))],
  ["max", arithmetic((a, b) => Math.max(a, b))],
  ["zeros", filled(0)],
  ["ones", filled(1)],
  ["sum", total],
  ["find", find],
  ["size", ({ rows, columns }, dimension) => scalar([rows, columns][only(dimension) - 1] ?? 1)],
  ["length", ({ rows, columns }) => scalar(rows && columns && Math.max(rows, columns))],
  ["numel", ({ cells }) => scalar(cells.length)],
  ["isempty", ({ cells }) => ({ ...scalar(Number(!cells.length)), isMask: true })],
  ["pi", () => scalar(Math.PI)],
  ["Inf", () => scalar(Infinity)],
  ["inf", () => scalar(Infinity)],
  ["NaN", () => scalar(NaN)],
  ["nan", () => scalar(NaN)],
  ["true", () => ({ ...scalar(1), isMask: true })],
  ["false", () => ({ ...scalar(0), isMask: true })],
]);

/** `first` is the number of the first of these names, and the rest follow it. */
function numbered(names: string, first = 1): [string, number][] {
  return names.split(" ").map((name, i) => [name, first + i]);
}

/** What MATPOWER's `idx_bus` and its like return, in order. That is not always the order of the columns. */
export const COLUMN_NAMES = new Map<string, [name: string, column: number][]>([
  [
    "idx_bus",
    [
      ...numbered("PQ PV REF NONE"),
      ...numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
    ],
  ],
  [
    "idx_gen",
    [
      ...numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
      ...numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22),
      ...numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
    ],
  ],
  [
    "idx_brch",
    [
      ...numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
      ...numbered("PF QF PT QT MU_SF MU_ST", 14),
      ...numbered("ANGMIN ANGMAX", 12),
      ...numbered("MU_ANGMIN MU_ANGMAX", 20),
    ],
  ],
]);
