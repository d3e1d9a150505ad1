// Sums of many figures over independent samples, most of which leave most figures at zero.
import { Z_95 } from "./normal";

/** One figure's sums over the samples, each times its likelihood ratio. */
export interface Moments {
  /** The samples in which it was above zero. */
  hits: number;
  sum: number;
  squares: number;
  /** The sum of its products with the first figure of its row. */
  products: number;
  largest: number;
}

/** A figure's sums, with its place in the table and its value in the present sample. */
class Cell implements Moments {
  hits = 0;
  sum = 0;
  squares = 0;
  products = 0;
  largest = 0;
  present = 0;

  constructor(
    readonly row: number,
    readonly column: number,
  ) {}
}

const NONE: Readonly<Moments> = { hits: 0, sum: 0, squares: 0, products: 0, largest: 0 };
/** The numbers that a part has for each cell. */
const WIDTH = 7;

/** Figures by row and column. Work and parts grow only with the cells that samples touch. */
export class MomentTable {
  private readonly rows: ((Cell | undefined)[] | undefined)[] = [];
  /** The cells that have hits. */
  private readonly used: Cell[] = [];
  /** Those that the present sample has touched are the first so many. */
  private readonly touched: Cell[] = [];
  private touches = 0;

  add(row: number, column: number, amount: number): void {
    if (amount <= 0) return;
    const cell = this.cell(row, column);
    if (cell.present === 0) this.touched[this.touches++] = cell;
    cell.present += amount;
  }

  /** The figure so far in the present sample. */
  present(row: number, column: number): number {
    return this.rows[row]?.[column]?.present ?? 0;
  }

  endSample(likelihoodRatio = 1): void {
    const { touched, touches } = this;
    for (let i = 0; i < touches; i++) {
      const cell = touched[i];
      const value = likelihoodRatio * cell.present;
      if (cell.hits++ === 0) this.used.push(cell);
      cell.sum += value;
      cell.squares += value * value;
      cell.products += value * likelihoodRatio * this.present(cell.row, 0);
      if (value > cell.largest) cell.largest = value;
    }
    while (this.touches) touched[--this.touches].present = 0;
  }

  /** Hands over the sums, for another table to `merge`, and starts again from none. */
  take(): Float64Array {
    const part = new Float64Array(WIDTH * this.used.length);
    this.used.splice(0).forEach((cell, i) => {
      part.set([cell.row, cell.column, cell.hits, cell.sum, cell.squares, cell.products, cell.largest], WIDTH * i);
      cell.hits = cell.sum = cell.squares = cell.products = cell.largest = 0;
    });
    return part;
  }

  merge(part: Float64Array): void {
    for (let i = 0; i < part.length; i += WIDTH) {
      const cell = this.cell(part[i] | 0, part[i + 1] | 0);
      if (cell.hits === 0) this.used.push(cell);
      cell.hits += part[i + 2];
      cell.sum += part[i + 3];
      cell.squares += part[i + 4];
      cell.products += part[i + 5];
      cell.largest = Math.max(cell.largest, part[i + 6]);
    }
  }

  at(row: number, column: number): Readonly<Moments> {
    return this.rows[row]?.[column] ?? NONE;
  }

  /** Every figure that has hits. */
  all(): readonly Readonly<Moments & { row: number; column: number }>[] {
    return this.used;
  }

  private cell(row: number, column: number): Cell {
    return ((this.rows[row] ??= [])[column] ??= new Cell(row, column));
  }
}

/** How many equal samples would carry as much evidence: (Σx)² / Σx² (Kish, 1965). */
export function effectiveSampleSize({ sum, squares }: Moments): number {
  return squares && sum ** 2 / squares;
}

/**
 * A figure's share r = Σx / Σy of the first in its row, and half of its 95 % interval by the delta method:
 * z √Σ(x − r y)² / Σy. It is at least z² over the effective sample size, which is Wilson's limit for a share of 0.
 */
export function shareOf(part: Moments, whole: Moments): { share: number; error: number } {
  if (!whole.sum) return { share: 0, error: 1 };
  const share = part.sum / whole.sum;
  const residual = Math.max(part.squares - 2 * share * part.products + share ** 2 * whole.squares, 0);
  const error = Math.max((Z_95 * Math.sqrt(residual)) / whole.sum, Z_95 ** 2 / effectiveSampleSize(whole));
  return { share: Math.min(share, 1), error: Math.min(error, 1) };
}
