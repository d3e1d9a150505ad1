/**
 * Solved states, packed for re-weighting. A row is a state and its terms; a term adds its value, times one of
 * the likelihood's multipliers and the state's weight, to one figure. States without terms have no row.
 */
export interface Rows {
  /** A row of `increments` stands for every state that has its outages down, whatever else is. */
  kind: "listed" | "drawn" | "increments";
  /** The design's chance of a listed state. For a drawn one, its likelihood ratio. For an increment, 1. */
  chance: Float64Array;
  /** Of a drawn state. */
  batch: Uint8Array;
  moment: Int32Array;
  /** Row r's outages are `down[downEnd[r - 1]]` up to `down[downEnd[r]]`, and likewise its terms. */
  downEnd: Int32Array;
  down: Int32Array;
  termEnd: Int32Array;
  /** A row's terms for one figure are next to each other. */
  figure: Int32Array;
  multiplier: Int32Array;
  value: Float64Array;
}

/** Less than this is what rounding leaves when the network and the copper plate agree. */
const NEGLIGIBLE = 1e-10;

export function stateOf({ down, downEnd }: Rows, row: number): Int32Array {
  return down.subarray(row && downEnd[row - 1], downEnd[row]);
}

/** The sum of a row's terms for a figure, without their multipliers. */
export function valueOf({ termEnd, figure, value }: Rows, row: number, wanted: number): number {
  let total = 0;
  for (let term = row && termEnd[row - 1]; term < termEnd[row]; term++)
    if (figure[term] === wanted) total += value[term];
  return total;
}

export class RowWriter {
  private readonly chance: number[] = [];
  private readonly batch: number[] = [];
  private readonly moment: number[] = [];
  private readonly downEnd: number[] = [];
  private readonly down: number[] = [];
  private readonly termEnd: number[] = [];
  private readonly figure: number[] = [];
  private readonly multiplier: number[] = [];
  private readonly value: number[] = [];
  // The open row's terms, as a linked list for each figure.
  private readonly touched: number[] = [];
  private readonly open = { size: 0, next: [] as number[], multiplier: [] as number[], value: [] as number[] };

  /** `first` has a place for every figure, each holding -1, and is left that way. */
  constructor(private readonly first: Int32Array) {}

  add(figure: number, multiplier: number, value: number): void {
    if (value === 0) return;
    const { first, open } = this;
    for (let term = first[figure]; term >= 0; term = open.next[term]) {
      if (open.multiplier[term] !== multiplier) continue;
      open.value[term] += value;
      return;
    }
    if (first[figure] < 0) this.touched.push(figure);
    open.next[open.size] = first[figure];
    open.multiplier[open.size] = multiplier;
    open.value[open.size] = value;
    first[figure] = open.size++;
  }

  /** Adds the terms of one of some rows, times a factor. */
  addRow({ termEnd, figure, multiplier, value }: Rows, row: number, factor: number): void {
    for (let term = row && termEnd[row - 1]; term < termEnd[row]; term++) {
      this.add(figure[term], multiplier[term], factor * value[term]);
    }
  }

  endRow(down: Iterable<number>, chance: number, batch = 0, moment = 0): void {
    const { first, open, touched } = this;
    if (!open.size) return;
    const before = this.value.length;
    for (const figure of touched) {
      for (let term = first[figure]; term >= 0; term = open.next[term]) {
        if (Math.abs(open.value[term]) < NEGLIGIBLE) continue;
        this.figure.push(figure);
        this.multiplier.push(open.multiplier[term]);
        this.value.push(open.value[term]);
      }
      first[figure] = -1;
    }
    open.size = touched.length = 0;
    if (this.value.length === before) return;
    this.chance.push(chance);
    this.batch.push(batch);
    this.moment.push(moment);
    this.downEnd.push(this.down.push(...down));
    this.termEnd.push(this.value.length);
  }

  rows(kind: Rows["kind"]): Rows {
    return {
      kind,
      batch: new Uint8Array(this.batch),
      moment: new Int32Array(this.moment),
      chance: new Float64Array(this.chance),
      downEnd: new Int32Array(this.downEnd),
      down: new Int32Array(this.down),
      termEnd: new Int32Array(this.termEnd),
      figure: new Int32Array(this.figure),
      multiplier: new Int32Array(this.multiplier),
      value: new Float64Array(this.value),
    };
  }
}

/** The same rows with only the terms of some figures, each renumbered by its place among them. */
export function selectFigures(rows: Rows, figures: readonly number[]): Rows {
  const places = new Map(figures.map((figure, place) => [figure, place]));
  const writer = new RowWriter(new Int32Array(figures.length).fill(-1));
  for (let row = 0, term = 0; row < rows.chance.length; row++) {
    for (; term < rows.termEnd[row]; term++) {
      const place = places.get(rows.figure[term]);
      if (place !== undefined) writer.add(place, rows.multiplier[term], rows.value[term]);
    }
    writer.endRow(stateOf(rows, row), rows.chance[row]);
  }
  return writer.rows(rows.kind);
}
