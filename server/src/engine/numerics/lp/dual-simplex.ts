// The revised dual simplex method, with steepest-edge pricing and bound flipping (Koberstein, 2005). A state's program
// has few rows and needs few pivots, which take less time than handing it to a general solver.
import { Basis } from "./basis";
import { DUAL_TOLERANCE, type Program, type Row } from "./program";

const FEASIBILITY_TOLERANCE = 1e-8;
/** A bound that cannot be met is eased by up to this much. The proof has the last word. */
const ROUNDING = 5e-7;
const LEAST_PIVOT = 1e-9;
/** A variable's first move costs this much more. That prefers the strongest of the free moves, and prevents cycling. */
const PERTURBATION = 1e-12;
const MAX_PIVOTS_PER_ROW = 50;

export class DualSimplex {
  private readonly basis: Basis;
  private rows: Row[] = [];
  // By variable. One that costs nothing may rest between its bounds, which keeps the program's guess.
  private readonly value: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly reducedCost: Float64Array;
  private readonly perturbation: Float64Array;
  /** How the leaving variable follows each of the others. */
  private readonly slope: Float64Array;
  /** The variables that are not fixed: `freeColumns` columns, and then rows. */
  private readonly free: Int32Array;
  private freeColumns = 0;
  private freeVariables = 0;
  /** The variables that may enter, as a binary heap on their ratios. Those taken from it gather at its end. */
  private readonly heap: Int32Array;
  private readonly ratio: Float64Array;
  private readonly byRow: Float64Array;
  private readonly byPlace: Float64Array;

  constructor(private readonly firstRow: number) {
    const size = 2 * firstRow;
    this.basis = new Basis(firstRow, size);
    this.value = new Float64Array(size);
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.reducedCost = new Float64Array(size);
    this.perturbation = new Float64Array(size);
    this.slope = new Float64Array(size);
    this.free = new Int32Array(size);
    this.heap = new Int32Array(size);
    this.ratio = new Float64Array(size);
    this.byRow = new Float64Array(firstRow);
    this.byPlace = new Float64Array(firstRow);
  }

  /** A `Solver`, for programs in which every column with a cost has bounds. It goes on from its last basis. */
  solve(program: Program): boolean {
    const { basis, byRow } = this;
    const { rows, x } = program;
    this.rows = rows;
    if (!program.isWarm || !this.start(program)) {
      basis.clear();
      this.start(program);
    }
    let pivots = MAX_PIVOTS_PER_ROW * rows.length;
    let place = this.leavingPlace();
    while (place >= 0 && pivots-- && this.pivot(place)) place = this.leavingPlace();
    for (let j = 0; j < program.columns; j++) x[j] = this.value[j];
    if (place < 0) this.findDuals(program);
    for (let i = 0; i < rows.length; i++) rows[i].dual = pivots < 0 ? 0 : byRow[i];
    return place < 0;
  }

  /** Makes the basis dual feasible, by putting each priced variable at its cheaper bound. False if it has none. */
  private start(program: Program): boolean {
    const { basis, value, lower, upper, reducedCost, slope, free, byRow, firstRow } = this;
    const { columns, rows, cost, x } = program;
    while (basis.variables.length < rows.length) basis.addRow(rows[basis.variables.length]);
    let count = 0;
    for (let j = 0; j < columns; j++) {
      value[j] = x[j];
      lower[j] = program.lower[j];
      upper[j] = program.upper[j];
      if (lower[j] < upper[j]) free[count++] = j;
      else value[j] = lower[j];
    }
    this.freeColumns = count;
    for (let i = 0, j = firstRow; i < rows.length; i++, j++) {
      lower[j] = rows[i].lower;
      upper[j] = rows[i].upper;
      if (lower[j] < upper[j]) free[count++] = j;
      else value[j] = lower[j];
    }
    this.freeVariables = count;

    this.findDuals(program);
    this.combineRows();
    for (let k = 0; k < count; k++) {
      const j = free[k];
      const price = (j < firstRow ? cost[j] : 0) - slope[j];
      const isPriced = Math.abs(price) > DUAL_TOLERANCE / 10 && basis.place[j] < 0;
      reducedCost[j] = isPriced ? price : 0;
      this.perturbation[j] = PERTURBATION * (1 + ((j * 41) & 127) / 1024);
      if (isPriced) value[j] = price > 0 ? lower[j] : upper[j];
      else if (!(value[j] > lower[j])) value[j] = lower[j];
      else if (value[j] > upper[j]) value[j] = upper[j];
      if (!Number.isFinite(value[j])) return false;
    }

    // The basic values are corrected rather than found anew, so that each solve refines the last.
    for (let j = 0; j < columns; j++) x[j] = value[j];
    for (let i = 0; i < rows.length; i++) byRow[i] = program.activity(rows[i]) - value[firstRow + i];
    this.moveBasics(1);
    return true;
  }

  /** y = c(basic) B⁻¹, left in `byRow`. */
  private findDuals({ cost, rows }: Program): void {
    const { basis, byRow, firstRow } = this;
    const { variables, active } = basis;
    for (let i = 0; i < rows.length; i++) byRow[i] = 0;
    for (let at = 0; at < variables.length; at++) {
      if (variables[at] >= firstRow || cost[variables[at]] === 0) continue;
      for (let k = 0; k < active.length; k++) byRow[active[k]] += cost[variables[at]] * basis.entry(at, active[k]);
    }
  }

  /** slope = byRow · [A, -I], for the free variables. Taking rows four at a time halves the time. */
  private combineRows(): void {
    const { rows, byRow, slope, free, freeColumns, firstRow, heap: used } = this;
    let count = 0;
    for (let i = 0; i < rows.length; i++) {
      slope[firstRow + i] = -byRow[i];
      if (byRow[i] !== 0) used[count++] = i;
    }
    for (let k = 0; k < freeColumns; k++) slope[free[k]] = 0;
    let at = 0;
    for (; at + 4 <= count; at += 4) {
      const a = rows[used[at]].coefficients;
      const b = rows[used[at + 1]].coefficients;
      const c = rows[used[at + 2]].coefficients;
      const d = rows[used[at + 3]].coefficients;
      const p = byRow[used[at]];
      const q = byRow[used[at + 1]];
      const r = byRow[used[at + 2]];
      const s = byRow[used[at + 3]];
      for (let k = 0; k < freeColumns; k++) {
        const j = free[k];
        slope[j] += p * a[j] + q * b[j] + r * c[j] + s * d[j];
      }
    }
    for (; at < count; at++) {
      const { coefficients } = rows[used[at]];
      const factor = byRow[used[at]];
      for (let k = 0; k < freeColumns; k++) slope[free[k]] += factor * coefficients[free[k]];
    }
  }

  /** Makes up for a change of `step` times `byRow` in the rows. */
  private moveBasics(step: number): void {
    const { basis, value, byPlace } = this;
    const { variables } = basis;
    basis.solve(this.byRow, byPlace);
    for (let at = 0; at < variables.length; at++) value[variables[at]] -= step * byPlace[at];
  }

  /** The place of the basic variable that is furthest out of bounds, or -1. */
  private leavingPlace(): number {
    const { basis, value, lower, upper } = this;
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
  private pivot(place: number): boolean {
    const { basis, rows, value, lower, upper, slope, heap, byRow, firstRow } = this;
    const leaving = basis.variables[place];
    const sign = value[leaving] < lower[leaving] ? 1 : -1;
    const bound = sign > 0 ? lower : upper;
    for (let i = 0; i < rows.length; i++) byRow[i] = basis.place[firstRow + i] < 0 ? -sign * basis.entry(place, i) : 0;
    if (leaving >= firstRow) byRow[leaving - firstRow] = sign;
    this.combineRows();

    const candidates = this.findCandidates();
    let excess = sign * (bound[leaving] - value[leaving]);
    for (let size = candidates; size > 0;) {
      const j = heap[0];
      const reach = slope[j] * ((slope[j] > 0 ? upper[j] : lower[j]) - value[j]);
      if (reach >= excess - FEASIBILITY_TOLERANCE / 2) {
        this.flip(size, candidates);
        this.reprice(j, leaving);
        const step = (sign * (bound[leaving] - value[leaving])) / slope[j];
        for (let i = 0; i < rows.length; i++) byRow[i] = j < firstRow ? rows[i].coefficients[j] : 0;
        if (j >= firstRow) byRow[j - firstRow] = -1;
        this.moveBasics(step);
        value[j] += step;
        value[leaving] = bound[leaving];
        basis.exchange(place, j, this.byPlace);
        return true;
      }
      excess -= reach;
      heap[0] = heap[--size];
      this.siftDown(0, size);
      heap[size] = j;
    }
    if (!(excess <= ROUNDING)) return false;
    bound[leaving] -= sign * excess;
    return true;
  }

  private findCandidates(): number {
    const { free, freeVariables, value, lower, upper, reducedCost, perturbation, slope, heap, ratio } = this;
    const { place } = this.basis;
    let size = 0;
    for (let k = 0; k < freeVariables; k++) {
      const j = free[k];
      const rate = slope[j];
      if (rate > LEAST_PIVOT ? value[j] >= upper[j] : !(rate < -LEAST_PIVOT) || value[j] <= lower[j]) continue;
      if (place[j] >= 0) continue;
      ratio[j] = (reducedCost[j] + (rate > 0 ? perturbation[j] : -perturbation[j])) / rate;
      heap[size++] = j;
    }
    for (let at = (size >> 1) - 1; at >= 0; at--) this.siftDown(at, size);
    return size;
  }

  /** Moves the variables in this range of the heap to their other bounds. */
  private flip(first: number, end: number): void {
    if (first === end) return;
    const { rows, heap, value, lower, upper, slope, byRow, firstRow, ratio: step } = this;
    for (let i = 0; i < rows.length; i++) byRow[i] = 0;
    for (let k = first; k < end; k++) {
      const j = heap[k];
      const target = slope[j] > 0 ? upper[j] : lower[j];
      step[j] = target - value[j];
      value[j] = target;
      this.perturb(j);
      if (j >= firstRow) byRow[j - firstRow] -= step[j];
      else for (let i = 0; i < rows.length; i++) byRow[i] += step[j] * rows[i].coefficients[j];
    }
    this.moveBasics(1);
  }

  private reprice(entering: number, leaving: number): void {
    const { free, freeVariables, reducedCost, slope } = this;
    const step = Math.max(this.ratio[entering], 0);
    this.perturb(entering);
    reducedCost[leaving] = 0;
    for (let k = 0; k < freeVariables; k++) reducedCost[free[k]] -= step * slope[free[k]];
  }

  private perturb(j: number): void {
    this.reducedCost[j] += this.slope[j] > 0 ? this.perturbation[j] : -this.perturbation[j];
    this.perturbation[j] = 0;
  }

  private siftDown(from: number, size: number): void {
    const { heap, ratio } = this;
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
}
