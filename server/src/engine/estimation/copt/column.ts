// What one group loses in each cell, held as the steps from cell to cell. An hour adds to it in constant time, and it
// takes no more room than its hours.
import { SHED_THRESHOLD } from "../../evaluation/curtailment";
import { EPNS, INDICES, LOLP } from "../figures";
import type { CapacityGrid } from "./capacity-grid";
import type { Table } from "./convolution";

/** EPNS steps by a constant term, and by this growth with each MW out. */
const SLOPE = INDICES;
const STRIDE = INDICES + 1;

/** The first cell of a layer with more than so many MW out. The layer's width when there is none. */
export function cellAbove({ step, width }: CapacityGrid, megawatts: number): number {
  return Math.min(Math.max(Math.floor(megawatts / step) + 1, 0), width);
}

/** Returns a function that gives Σ weight, or with `isMoment` Σ weight × MW out, from a cell to the end of its layer. */
export function tailOf(
  { step, width }: CapacityGrid,
  first: Table["first"],
  weights: Float64Array,
  isMoment = false,
): (cell: number) => number {
  const sums = new Float64Array(weights.length);
  for (let i = weights.length - 1, total = 0, cell = (first + i) % width; i >= 0; i--, cell--) {
    if (cell < 0) [cell, total] = [width - 1, 0];
    sums[i] = total += isMoment ? weights[i] * cell * step : weights[i];
  }
  const layerStart = first - (first % width);
  return (cell) => (cell < layerStart || cell >= first + sums.length ? 0 : sums[Math.max(cell - first, 0)]);
}

export class Column {
  private readonly cells: number[] = [];
  private readonly steps: number[] = [];
  /** The first cell of the layer being written, and the place among `cells` of the first that it added. */
  private offset = 0;
  private opened = 0;

  /** Columns may share `places`, which has room for a layer's cells, as long as one layer is written at a time. */
  constructor(
    private readonly grid: CapacityGrid,
    private readonly places: Int32Array,
  ) {}

  open(layer: number): this {
    this.offset = layer * this.grid.width;
    this.opened = this.cells.length;
    return this;
  }

  /** Adds a value to this cell of the open layer, and to all above it. */
  add(index: number, cell: number, value: number): void {
    const { cells, steps, places } = this;
    if (!value || cell >= this.grid.width) return;
    if (places[cell] < this.opened || cells[places[cell]] !== this.offset + cell) {
      places[cell] = cells.push(this.offset + cell) - 1;
      for (let i = 0; i < STRIDE; i++) steps.push(0);
    }
    steps[STRIDE * places[cell] + index] += value;
  }

  /** Counts the MW out beyond a reserve as shed, with a weight. */
  addShortfall(reserve: number, weight: number): void {
    const first = cellAbove(this.grid, reserve + SHED_THRESHOLD);
    this.add(EPNS, first, -weight * reserve);
    this.add(SLOPE, first, weight);
  }

  /** For a share of the time with a reserve spread evenly between two values. A sign of -1 takes away MW and no failures. */
  addSpread(reserves: number[], share: number, sign: number): void {
    const [least, most] = [Math.min(...reserves), Math.max(...reserves)];
    const failing = sign > 0 ? share : 0;
    const end = cellAbove(this.grid, most + SHED_THRESHOLD);
    this.add(LOLP, end, failing);
    this.add(EPNS, end, -(sign * share * (least + most)) / 2);
    this.add(SLOPE, end, sign * share);
    for (let cell = cellAbove(this.grid, least + SHED_THRESHOLD); cell < end; cell++) {
      const excess = cell * this.grid.step - least;
      const lolp = (failing * (excess - SHED_THRESHOLD)) / (most - least);
      const epns = (sign * share * excess ** 2) / (2 * (most - least));
      this.add(LOLP, cell, lolp);
      this.add(LOLP, cell + 1, -lolp);
      this.add(EPNS, cell, epns);
      this.add(EPNS, cell + 1, -epns);
    }
  }

  /** Σ weight × value over the cells, summed by parts: each step times the tail of the weights from its cell. */
  dot(index: number, tail: (cell: number) => number, momentTail: (cell: number) => number): number {
    const { cells, steps } = this;
    let total = 0;
    for (let i = 0; i < cells.length; i++) {
      total += steps[STRIDE * i + index] * tail(cells[i]);
      if (index === EPNS) total += steps[STRIDE * i + SLOPE] * momentTail(cells[i]);
    }
    return total;
  }

  /** An index in every cell. */
  values(index: number): Float64Array {
    const { cells, width, step } = this.grid;
    const summed = (part: number): Float64Array => {
      const values = new Float64Array(cells);
      this.cells.forEach((cell, i) => (values[cell] += this.steps[STRIDE * i + part]));
      for (let cell = 1; cell < cells; cell++) if (cell % width) values[cell] += values[cell - 1];
      return values;
    };
    if (index !== EPNS) return summed(index);
    const slopes = summed(SLOPE);
    return summed(EPNS).map((value, cell) => value + slopes[cell] * (cell % width) * step);
  }
}
