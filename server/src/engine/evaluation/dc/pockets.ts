import type { CurtailmentProgram } from "./curtailment-program";

const ROUNDING = 1e-9;

/**
 * Groups of free shedding columns whose total the program's equations fix, and among which they make no difference.
 * Gauss-Jordan elimination shows each as a row of ones, in columns that no other row has.
 */
export function pocketsOf({ columns, lower, upper, rows, firstShed }: CurtailmentProgram): number[][] {
  const free: number[] = [];
  for (let j = 0; j < columns; j++) if (lower[j] < upper[j]) free.push(j);
  const equations = rows.filter((row) => row.lower === row.upper).map((row) => free.map((j) => row.coefficients[j]));
  for (const equation of equations) {
    let pivot = 0;
    for (let k = 1; k < free.length; k++) if (Math.abs(equation[k]) > Math.abs(equation[pivot])) pivot = k;
    const scale = Math.abs(equation[pivot]) > ROUNDING ? 1 / equation[pivot] : 0;
    for (let k = 0; k < free.length; k++) equation[k] *= scale;
    for (const other of equations) {
      const factor = other === equation ? 0 : other[pivot];
      if (factor) for (let k = 0; k < free.length; k++) other[k] -= factor * equation[k];
    }
  }
  const pockets: number[][] = [];
  for (const equation of equations) {
    const pocket: number[] = [];
    const isPocket = equation.every((entry, k) => {
      if (Math.abs(entry) <= ROUNDING) return true;
      pocket.push(free[k]);
      if (free[k] < firstShed || Math.abs(entry - 1) > ROUNDING) return false;
      return equations.every((other) => other === equation || Math.abs(other[k]) <= ROUNDING);
    });
    if (isPocket && pocket.length) pockets.push(pocket);
  }
  return pockets;
}
