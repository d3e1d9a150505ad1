// javascript-lp-solver gives no duals, so it solves the dual program too. Together they prove the answer.
import library from "javascript-lp-solver";
import type { Program } from "./program";

const PRECISION = 1e-10;

/** Minimises `cost · z` where `matrix z >= least` and `z >= 0`. */
function minimise(cost: number[], matrix: number[][], least: number[]): number[] | undefined {
  const entries = (j: number): [string, number][] =>
    matrix.flatMap((row, i): [string, number][] => (Math.abs(row[j]) > PRECISION ? [[`r${i}`, row[j]]] : []));
  const model = {
    optimize: "cost",
    opType: "min" as const,
    constraints: Object.fromEntries(least.map((min, i) => [`r${i}`, { min }])),
    variables: Object.fromEntries(
      cost.map((price, j) => [`z${j}`, { cost: price, ...Object.fromEntries(entries(j)) }]),
    ),
    options: { exitOnCycles: true, presolve: false },
  };
  const solution = library.Solve(model, PRECISION) as Record<string, number | undefined>;
  return solution.feasible && solution.bounded ? cost.map((_, j) => solution[`z${j}`] ?? 0) : undefined;
}

/** A `Solver`. */
export function javascriptLpSolver({ columns, cost, lower, upper, x, rows }: Program): boolean {
  // Each column rises from its lower bound; a free one goes either way from zero.
  const moves: { column: number; sign: number }[] = [];
  for (let column = 0; column < columns; column++) {
    x[column] = Number.isFinite(lower[column]) ? lower[column] : 0;
    if (lower[column] < upper[column]) moves.push({ column, sign: 1 });
    if (lower[column] === -Infinity) moves.push({ column, sign: -1 });
  }
  const sides = rows.flatMap(({ coefficients, lower: least, upper: most }, row) => {
    const activity = coefficients.subarray(0, columns).reduce((sum, value, j) => sum + value * x[j], 0);
    const slopes = moves.map(({ column, sign }) => sign * coefficients[column]);
    return [
      { row, sign: 1, slopes, least: least - activity },
      { row, sign: -1, slopes: slopes.map((slope) => -slope), least: activity - most },
    ];
  });
  const caps = moves.map(({ column }, k) => ({
    slopes: moves.map((_, j) => (j === k ? -1 : 0)),
    least: lower[column] - upper[column],
  }));
  const constraints = [...sides, ...caps.filter(({ least }) => Number.isFinite(least))];
  const prices = moves.map(({ column, sign }) => sign * cost[column]);
  const negated = (values: number[]): number[] => values.map((value) => -value);
  const matrix = constraints.map(({ slopes }) => slopes);
  const bounds = constraints.map(({ least }) => least);

  const primal = minimise(prices, matrix, bounds);
  const transposed = moves.map((_, j) => matrix.map((row) => -row[j]));
  const dual = primal && minimise(negated(bounds), transposed, negated(prices));
  if (!primal || !dual) return false;
  moves.forEach(({ column, sign }, j) => (x[column] += sign * primal[j]));
  sides.forEach(({ row, sign }, i) => (rows[row].dual += sign * dual[i]));
  return true;
}
