import type { Row } from "./program";

/**
 * A simplex basis B of the matrix [A, -I], with its inverse in full. The variables from `firstRow` on are the rows'
 * activities. Only the rows at their bounds have a column of B⁻¹ that needs keeping.
 */
export class Basis {
  /** The variable at each place. */
  readonly variables: number[] = [];
  /** Each variable's place, or -1 when it is not basic. */
  readonly place: Int32Array;
  /** The rows whose activity is not basic. */
  readonly active: number[] = [];
  /** The columns of B⁻¹, by row. */
  private readonly inverse: number[][] = [];

  constructor(
    private readonly firstRow: number,
    size: number,
  ) {
    this.place = new Int32Array(size).fill(-1);
  }

  clear(): void {
    for (const variable of this.variables) this.place[variable] = -1;
    this.variables.length = this.active.length = 0;
  }

  /** The new row's activity is basic, and its row of B⁻¹ is its coefficients on the basic columns, times B⁻¹. */
  addRow({ coefficients }: Row): void {
    const { variables, firstRow } = this;
    const size = variables.length;
    for (const row of this.active) {
      const column = this.inverse[row];
      let sum = 0;
      for (let at = 0; at < size; at++) if (variables[at] < firstRow) sum += coefficients[variables[at]] * column[at];
      column[size] = sum;
    }
    this.inverse[size] ??= [NaN];
    this.place[firstRow + size] = size;
    variables.push(firstRow + size);
  }

  entry(place: number, row: number): number {
    return this.inverse[row][place];
  }

  /** The squared length of a row of B⁻¹. */
  weight(place: number): number {
    const { active, inverse } = this;
    let sum = this.variables[place] < this.firstRow ? 0 : 1;
    for (let k = 0; k < active.length; k++) sum += inverse[active[k]][place] ** 2;
    return sum;
  }

  /** B⁻¹ times a vector by row, which gives one by place. */
  solve(byRow: Float64Array, byPlace: Float64Array): void {
    const { variables, firstRow, active } = this;
    const size = variables.length;
    for (let at = 0; at < size; at++) byPlace[at] = variables[at] < firstRow ? 0 : -byRow[variables[at] - firstRow];
    for (let k = 0; k < active.length; k++) {
      const column = this.inverse[active[k]];
      const factor = byRow[active[k]];
      if (factor !== 0) for (let at = 0; at < size; at++) byPlace[at] += factor * column[at];
    }
  }

  /** `solved` is B⁻¹ times the entering variable's column. */
  exchange(place: number, entering: number, solved: Float64Array): void {
    const { variables, firstRow, active, inverse } = this;
    const size = variables.length;
    const leaving = variables[place];
    if (leaving >= firstRow) {
      for (let at = 0; at < size; at++) inverse[leaving - firstRow][at] = at === place ? -1 : 0;
      active.push(leaving - firstRow);
    }
    if (entering >= firstRow) active.splice(active.indexOf(entering - firstRow), 1);
    for (let k = 0; k < active.length; k++) {
      const column = inverse[active[k]];
      const factor = column[place] / solved[place];
      if (factor !== 0) for (let at = 0; at < size; at++) column[at] -= factor * solved[at];
      column[place] = factor;
    }
    this.place[leaving] = -1;
    this.place[entering] = place;
    variables[place] = entering;
  }
}
