// The dual simplex method with bound flipping, on a dense tableau. A state's program has a handful of rows
// and needs a handful of pivots, which take less time than handing it to a general solver.
import type { Program, Row } from "./program";

const FEASIBILITY_TOLERANCE = 1e-8;
const ROUNDING = 5e-7;
const LEAST_PIVOT = 1e-9;
const SMALL_PIVOT = 1e-4;
const FREE_RATIO = 1e-11;
const MAX_PIVOTS_PER_ROW = 100;

/** A basic variable, and its slope in each non-basic one. */
interface Basic {
  /** A column's number, or the complement (~) of a row's. */
  variable: number;
  value: number;
  lower: number;
  upper: number;
  slopes: Float64Array;
}

export class DualSimplex {
  // The non-basic variables, by slot. One that costs nothing may rest between its bounds, which keeps the guess.
  private slots = 0;
  private readonly variable: Int32Array;
  private readonly value: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly price: Float64Array;
  private readonly basis: Basic[] = [];
  private readonly pool: Basic[] = [];
  private hasDrifted = false;
  // The slots that may enter, as a binary heap on their keys.
  private readonly heap: Int32Array;
  private readonly keys: Float64Array;

  constructor(maxColumns: number) {
    this.variable = new Int32Array(maxColumns);
    this.value = new Float64Array(maxColumns);
    this.lower = new Float64Array(maxColumns);
    this.upper = new Float64Array(maxColumns);
    this.price = new Float64Array(maxColumns);
    this.heap = new Int32Array(maxColumns);
    this.keys = new Float64Array(maxColumns);
  }

  /** A `Solver`, for programs whose costs are not negative. */
  solve(program: Program): boolean {
    const { basis } = this;
    this.start(program);
    let pivots = 0;
    do {
      while (basis.length < program.rows.length) this.addRow(program, program.rows[basis.length]);
      for (let leaving = this.mostInfeasible(); leaving; leaving = this.mostInfeasible()) {
        if (++pivots > MAX_PIVOTS_PER_ROW * basis.length || !this.restore(leaving)) return false;
      }
      this.write(program);
    } while (this.refine(program) || program.tighten());
    return true;
  }

  private start({ columns, cost, lower, upper, x }: Program): void {
    let slot = 0;
    for (let j = 0; j < columns; j++) {
      x[j] = cost[j] > 0 || !(x[j] > lower[j]) ? lower[j] : x[j] < upper[j] ? x[j] : upper[j];
      if (lower[j] === upper[j]) continue;
      this.variable[slot] = j;
      this.value[slot] = x[j];
      this.lower[slot] = lower[j];
      this.upper[slot] = upper[j];
      this.price[slot++] = cost[j];
    }
    this.slots = slot;
    this.hasDrifted = false;
    this.basis.length = 0;
  }

  private addRow(program: Program, row: Row): void {
    const { coefficients, lower, upper } = row;
    const { slots, variable, basis } = this;
    const basic = (this.pool[basis.length] ??= {
      variable: 0,
      value: NaN,
      lower: NaN,
      upper: NaN,
      slopes: new Float64Array(variable.length),
    });
    const { slopes } = basic;
    for (let slot = 0; slot < slots; slot++) slopes[slot] = variable[slot] < 0 ? 0 : coefficients[variable[slot]];
    for (const other of basis) {
      if (other.variable >= 0) addMultiple(slopes, other.slopes, coefficients[other.variable], slots);
    }
    basic.variable = ~basis.length;
    basic.value = program.activity(row);
    basic.lower = lower;
    basic.upper = upper;
    basis.push(basic);
  }

  private mostInfeasible(): Basic | undefined {
    let worst: Basic | undefined;
    let most = FEASIBILITY_TOLERANCE;
    for (const basic of this.basis) {
      const excess = Math.max(basic.lower - basic.value, basic.value - basic.upper);
      if (excess <= most) continue;
      most = excess;
      worst = basic;
    }
    return worst;
  }

  /** Brings a variable to its bound by moving the cheapest others, each as far as it goes. The last one moved enters. */
  private restore(leaving: Basic): boolean {
    const { value, lower, upper, heap } = this;
    const target = leaving.value < leaving.lower ? leaving.lower : leaving.upper;
    const direction = target > leaving.value ? 1 : -1;
    for (let size = this.collectCandidates(leaving.slopes, direction); size > 0;) {
      const slot = heap[0];
      const slope = leaving.slopes[slot];
      const room = (slope * direction > 0 ? upper[slot] : lower[slot]) - value[slot];
      if (Math.abs(room * slope) >= Math.abs(target - leaving.value) - FEASIBILITY_TOLERANCE / 2) {
        this.move(slot, (target - leaving.value) / slope);
        leaving.value = target;
        this.pivot(leaving, slot);
        return true;
      }
      this.move(slot, room);
      value[slot] = room > 0 ? upper[slot] : lower[slot];
      heap[0] = heap[--size];
      this.siftDown(0, size);
    }
    // Nothing can move it further. If it is off by mere rounding, the proof may still pass.
    if (Math.abs(target - leaving.value) > ROUNDING) return false;
    leaving.lower = Math.min(leaving.lower, leaving.value);
    leaving.upper = Math.max(leaving.upper, leaving.value);
    return true;
  }

  private collectCandidates(slopes: Float64Array, direction: number): number {
    const { slots, value, lower, upper, price, heap, keys } = this;
    let size = 0;
    for (let slot = 0; slot < slots; slot++) {
      const slope = slopes[slot] * direction;
      if (slope > LEAST_PIVOT ? value[slot] >= upper[slot] : slope >= -LEAST_PIVOT || value[slot] <= lower[slot])
        continue;
      const ratio = price[slot] / slope;
      // Among moves that cost nothing, unbounded variables go first, and then the strongest.
      keys[slot] = ratio > FREE_RATIO ? ratio : -Math.abs(slope) * (upper[slot] - lower[slot] === Infinity ? 1e4 : 1);
      heap[size++] = slot;
    }
    for (let at = (size >> 1) - 1; at >= 0; at--) this.siftDown(at, size);
    return size;
  }

  private siftDown(from: number, size: number): void {
    const { heap, keys } = this;
    const slot = heap[from];
    let at = from;
    for (let child = 2 * at + 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[heap[child + 1]] < keys[heap[child]]) child++;
      if (keys[heap[child]] >= keys[slot]) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = slot;
  }

  private move(slot: number, step: number): void {
    this.value[slot] += step;
    for (const basic of this.basis) basic.value += basic.slopes[slot] * step;
  }

  private pivot(leaving: Basic, slot: number): void {
    const { slots } = this;
    const { slopes, variable, value, lower, upper } = leaving;
    const inverse = 1 / slopes[slot];
    if (Math.abs(slopes[slot]) < SMALL_PIVOT) this.hasDrifted = true;
    for (let j = 0; j < slots; j++) slopes[j] *= -inverse;
    slopes[slot] = inverse;
    for (const basic of this.basis) if (basic !== leaving) substitute(basic.slopes, slopes, slot, slots);
    substitute(this.price, slopes, slot, slots);

    leaving.variable = this.variable[slot];
    leaving.value = this.value[slot];
    leaving.lower = this.lower[slot];
    leaving.upper = this.upper[slot];
    this.variable[slot] = variable;
    this.value[slot] = value;
    this.lower[slot] = lower;
    this.upper[slot] = upper;
  }

  /** A small pivot magnifies rounding. One step of iterative refinement removes it; true if that step was taken. */
  private refine(program: Program): boolean {
    if (!this.hasDrifted) return false;
    this.hasDrifted = false;
    const { rows } = program;
    for (const basic of this.basis) if (basic.variable < 0) basic.value = program.activity(rows[~basic.variable]);
    for (let slot = 0; slot < this.slots; slot++) {
      if (this.variable[slot] >= 0) continue;
      const wanted = this.value[slot];
      this.value[slot] = program.activity(rows[~this.variable[slot]]);
      this.move(slot, wanted - this.value[slot]);
      this.value[slot] = wanted;
    }
    return true;
  }

  private write({ x, rows }: Program): void {
    for (let slot = 0; slot < this.slots; slot++) {
      const variable = this.variable[slot];
      if (variable >= 0) x[variable] = this.value[slot];
      else rows[~variable].dual = this.price[slot];
    }
    for (const { variable, value } of this.basis) {
      if (variable >= 0) x[variable] = value;
      else rows[~variable].dual = 0;
    }
  }
}

function addMultiple(sum: Float64Array, row: Float64Array, factor: number, length: number): void {
  if (factor !== 0) for (let j = 0; j < length; j++) sum[j] += factor * row[j];
}

/** Replaces the variable in `slot` by its expression in the others. */
function substitute(row: Float64Array, expression: Float64Array, slot: number, length: number): void {
  const factor = row[slot];
  row[slot] = 0;
  addMultiple(row, expression, factor, length);
}
