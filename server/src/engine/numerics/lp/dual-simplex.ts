// The revised dual simplex method, with steepest-edge pricing and bound flipping (Koberstein, 2005). A state's program
// has few rows and needs few pivots, which take less time than handing it to a general solver.
import { Basis } from "./basis";
import { DUAL_TOLERANCE, type Program, type Row, type Solver } from "./program";

const FEASIBILITY_TOLERANCE = 1e-8;
/** A bound that cannot be met is eased by up to this much. The proof has the last word. */
const ROUNDING = 5e-7;
const LEAST_PIVOT = 1e-9;
/** A variable's first move costs this much more. That prefers the strongest of the free moves, and prevents cycling. */
const PERTURBATION = 1e-12;
const MAX_PIVOTS_PER_ROW = 50;

/** For programs in which every column with a cost has bounds. It goes on from its last basis. */
export function dualSimplex(maxColumns: number): Solver {
  // A variable is a column's number, or `firstRow + i` for the activity of row i.
  const firstRow = maxColumns;
  const byVariable = (): Float64Array => new Float64Array(2 * maxColumns);
  const basis = new Basis(firstRow, 2 * maxColumns);
  let rows: Row[] = [];
  /** A variable that costs nothing may rest between its bounds, which keeps the program's guess. */
  const value = byVariable();
  const [lower, upper, reducedCost, perturbation] = [byVariable(), byVariable(), byVariable(), byVariable()];
  /** How the leaving variable follows each of the others. */
  const slope = byVariable();
  /** The variables that are not fixed: `freeColumns` columns, and then rows. */
  const free = new Int32Array(2 * maxColumns);
  let [freeColumns, freeVariables] = [0, 0];
  /** The variables that may enter, as a binary heap on their ratios. Those taken from it gather at its end. */
  const heap = new Int32Array(2 * maxColumns);
  const ratio = byVariable();
  const [byRow, byPlace, nonzero] = [byVariable(), byVariable(), new Int32Array(maxColumns)];

  function solve(program: Program): boolean {
    const { x } = program;
    rows = program.rows;
    if (!program.isWarm || !start(program)) {
      basis.clear();
      start(program);
    }
    let pivots = MAX_PIVOTS_PER_ROW * rows.length;
    let place = leavingPlace();
    while (place >= 0 && pivots-- && pivot(place)) place = leavingPlace();
    for (let j = 0; j < program.columns; j++) x[j] = value[j];
    if (place < 0) findDuals(program);
    for (let i = 0; i < rows.length; i++) rows[i].dual = pivots < 0 ? 0 : byRow[i];
    return place < 0;
  }

  /** Makes the basis dual feasible, by putting each priced variable at its cheaper bound. False if it has none. */
  function start(program: Program): boolean {
    const { columns, cost, x } = program;
    for (let i = basis.variables.length; i < rows.length; i++) {
      basis.addRow(rows[i]);
      value[firstRow + i] = 0;
    }
    let count = 0;
    for (let j = 0; j < columns; j++) {
      value[j] = x[j];
      lower[j] = program.lower[j];
      upper[j] = program.upper[j];
      if (lower[j] < upper[j]) free[count++] = j;
      else value[j] = lower[j];
    }
    freeColumns = count;
    for (let i = 0, j = firstRow; i < rows.length; i++, j++) {
      lower[j] = rows[i].lower;
      upper[j] = rows[i].upper;
      if (lower[j] < upper[j]) free[count++] = j;
      else value[j] = lower[j];
    }
    freeVariables = count;

    findDuals(program);
    combineRows();
    for (let k = 0; k < count; k++) {
      const j = free[k];
      const price = (j < firstRow ? cost[j] : 0) - slope[j];
      const isPriced = Math.abs(price) > DUAL_TOLERANCE / 10 && basis.place[j] < 0;
      reducedCost[j] = isPriced ? price : 0;
      perturbation[j] = PERTURBATION * (1 + ((j * 41) & 127) / 1024);
      if (isPriced) value[j] = price > 0 ? lower[j] : upper[j];
      else if (!(value[j] > lower[j])) value[j] = lower[j];
      else if (value[j] > upper[j]) value[j] = upper[j];
      if (!Number.isFinite(value[j])) return false;
    }

    // The basic values are corrected rather than found anew, so that each solve refines the last.
    for (let j = 0; j < columns; j++) x[j] = value[j];
    for (let i = 0; i < rows.length; i++) byRow[i] = program.activity(rows[i]) - value[firstRow + i];
    moveBasics(1);
    return true;
  }

  /** y = c(basic) B⁻¹, left in `byRow`. */
  function findDuals({ cost }: Program): void {
    const { variables, active } = basis;
    for (let i = 0; i < rows.length; i++) byRow[i] = 0;
    for (let at = 0; at < variables.length; at++) {
      if (variables[at] >= firstRow || cost[variables[at]] === 0) continue;
      for (let k = 0; k < active.length; k++) byRow[active[k]] += cost[variables[at]] * basis.entry(at, active[k]);
    }
  }

  /** slope = byRow · [A, -I], for the free variables. Taking rows four at a time halves the time. */
  function combineRows(): void {
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      slope[firstRow + i] = -byRow[i];
      if (byRow[i] !== 0) nonzero[count++] = i;
    }
    for (let k = 0; k < freeColumns; k++) slope[free[k]] = 0;
    let at = 0;
    for (; at + 4 <= count; at += 4) {
      const a = rows[nonzero[at]].coefficients;
      const b = rows[nonzero[at + 1]].coefficients;
      const c = rows[nonzero[at + 2]].coefficients;
      const d = rows[nonzero[at + 3]].coefficients;
      const p = byRow[nonzero[at]];
      const q = byRow[nonzero[at + 1]];
      const r = byRow[nonzero[at + 2]];
      const s = byRow[nonzero[at + 3]];
      for (let k = 0; k < freeColumns; k++) {
        const j = free[k];
        slope[j] += p * a[j] + q * b[j] + r * c[j] + s * d[j];
      }
    }
    for (; at < count; at++) {
      const { coefficients } = rows[nonzero[at]];
      const factor = byRow[nonzero[at]];
      for (let k = 0; k < freeColumns; k++) slope[free[k]] += factor * coefficients[free[k]];
    }
  }

  /** Makes up for a change of `step` times `byRow` in the rows. */
  function moveBasics(step: number): void {
    const { variables } = basis;
    basis.solve(byRow, byPlace);
    for (let at = 0; at < variables.length; at++) value[variables[at]] -= step * byPlace[at];
  }

  /** The place of the basic variable that is furthest out of bounds, or -1. */
  function leavingPlace(): number {
    let worst = -1;
    let most = 0;
    for (let at = 0; at < basis.variables.length; at++) {
      const j = basis.variables[at];
      const excess = Math.max(lower[j] - value[j], value[j] - upper[j]);
      const score = excess > FEASIBILITY_TOLERANCE ? (excess * excess) / basis.weight(at) : 0;
      if (score > most) {
        most = score;
        worst = at;
      }
    }
    return worst;
  }

  /**
   * Brings a basic variable to its bound by moving the cheapest others, each as far as it goes. The last one moved
   * enters. When they cannot, it returns false and leaves the ray in `byRow`.
   */
  function pivot(place: number): boolean {
    const leaving = basis.variables[place];
    const sign = value[leaving] < lower[leaving] ? 1 : -1;
    const bound = sign > 0 ? lower : upper;
    for (let i = 0; i < rows.length; i++) byRow[i] = basis.place[firstRow + i] < 0 ? -sign * basis.entry(place, i) : 0;
    if (leaving >= firstRow) byRow[leaving - firstRow] = sign;
    combineRows();

    const candidates = findCandidates();
    let excess = sign * (bound[leaving] - value[leaving]);
    for (let size = candidates; size > 0;) {
      const j = heap[0];
      const reach = slope[j] * ((slope[j] > 0 ? upper[j] : lower[j]) - value[j]);
      if (reach >= excess - FEASIBILITY_TOLERANCE / 2) {
        flip(size, candidates);
        reprice(j, leaving);
        const step = (sign * (bound[leaving] - value[leaving])) / slope[j];
        for (let i = 0; i < rows.length; i++) byRow[i] = j < firstRow ? rows[i].coefficients[j] : 0;
        if (j >= firstRow) byRow[j - firstRow] = -1;
        moveBasics(step);
        value[j] += step;
        value[leaving] = bound[leaving];
        basis.exchange(place, j, byPlace);
        return true;
      }
      excess -= reach;
      heap[0] = heap[--size];
      siftDown(0, size);
      heap[size] = j;
    }
    if (!(excess <= ROUNDING)) return false;
    bound[leaving] -= sign * excess;
    return true;
  }

  function findCandidates(): number {
    const { place } = basis;
    let size = 0;
    for (let k = 0; k < freeVariables; k++) {
      const j = free[k];
      const rate = slope[j];
      if (rate > LEAST_PIVOT ? value[j] >= upper[j] : !(rate < -LEAST_PIVOT) || value[j] <= lower[j]) continue;
      if (place[j] >= 0) continue;
      ratio[j] = (reducedCost[j] + (rate > 0 ? perturbation[j] : -perturbation[j])) / rate;
      heap[size++] = j;
    }
    for (let at = (size >> 1) - 1; at >= 0; at--) siftDown(at, size);
    return size;
  }

  /** Moves the variables in this range of the heap to their other bounds. */
  function flip(first: number, end: number): void {
    if (first === end) return;
    for (let i = 0; i < rows.length; i++) byRow[i] = 0;
    for (let k = first; k < end; k++) {
      const j = heap[k];
      const target = slope[j] > 0 ? upper[j] : lower[j];
      const step = target - value[j];
      value[j] = target;
      perturb(j);
      if (j >= firstRow) byRow[j - firstRow] -= step;
      else for (let i = 0; i < rows.length; i++) byRow[i] += step * rows[i].coefficients[j];
    }
    moveBasics(1);
  }

  function reprice(entering: number, leaving: number): void {
    const step = Math.max(ratio[entering], 0);
    perturb(entering);
    reducedCost[leaving] = 0;
    for (let k = 0; k < freeVariables; k++) reducedCost[free[k]] -= step * slope[free[k]];
  }

  function perturb(j: number): void {
    reducedCost[j] += slope[j] > 0 ? perturbation[j] : -perturbation[j];
    perturbation[j] = 0;
  }

  function siftDown(from: number, size: number): void {
    const j = heap[from];
    let at = from;
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && ratio[heap[child + 1]] < ratio[heap[child]]) child++;
      if (ratio[heap[child]] >= ratio[j]) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = j;
  }

  return solve;
}
