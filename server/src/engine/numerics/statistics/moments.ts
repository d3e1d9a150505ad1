// Means of many figures over independent samples, most of which leave most figures at zero.
import { Z_95 } from "./normal";

/** One figure's sums over the samples. */
export interface Moments {
  /** The samples in which it was above zero. */
  hits: number;
  sum: number;
  squares: number;
  largest: number;
  /** The sum of its products with the first figure of its row. */
  products: number;
}

/** Figures by row and column. Those that were always zero are absent. */
export interface MomentTable {
  samples: number;
  rows: ((Moments | undefined)[] | undefined)[];
}

/** The 97.5 % limit on a Poisson mean after a count of zero. */
export const UNSEEN = -Math.log(0.025);

const none = (): Moments => ({ hits: 0, sum: 0, squares: 0, largest: 0, products: 0 });

export const emptyTable = (): MomentTable => ({ samples: 0, rows: [] });

export function momentsAt({ rows }: MomentTable, row: number, column: number): Moments {
  return rows[row]?.[column] ?? none();
}

export function addTable(total: MomentTable, { samples, rows }: MomentTable): void {
  total.samples += samples;
  rows.forEach((cells, row) =>
    cells?.forEach((cell, column) => {
      if (!cell) return;
      const kept = ((total.rows[row] ??= [])[column] ??= none());
      kept.hits += cell.hits;
      kept.sum += cell.sum;
      kept.squares += cell.squares;
      kept.products += cell.products;
      kept.largest = Math.max(kept.largest, cell.largest);
    }),
  );
}

type Open = Moments & { row: number; value: number };

/** Fills a table one sample at a time, at a cost only for the figures that a sample touches. */
export class MomentWriter {
  readonly table: { samples: number; rows: ((Open | undefined)[] | undefined)[] } = { samples: 0, rows: [] };
  private readonly touched: Open[] = [];

  /** The figure so far in the present sample. */
  value(row: number, column: number): number {
    return this.table.rows[row]?.[column]?.value ?? 0;
  }

  add(row: number, column: number, amount: number): void {
    if (amount <= 0) return;
    const cells = (this.table.rows[row] ??= []);
    const cell = (cells[column] ??= { hits: 0, sum: 0, squares: 0, largest: 0, products: 0, row, value: 0 });
    if (cell.value === 0) this.touched.push(cell);
    cell.value += amount;
  }

  /** `weight` multiplies every figure of the sample. */
  endSample(weight = 1): void {
    const { touched } = this;
    this.table.samples++;
    if (!touched.length) return;
    for (const cell of touched) {
      const value = weight * cell.value;
      cell.hits++;
      cell.sum += value;
      cell.squares += value * value;
      cell.products += value * weight * this.value(cell.row, 0);
      if (value > cell.largest) cell.largest = value;
    }
    for (let cell = touched.pop(); cell; cell = touched.pop()) cell.value = 0;
  }
}

/** Kish's effective size: how many equal samples would carry as much evidence. */
export function effectiveHits({ sum, squares }: Pick<Moments, "sum" | "squares">): number {
  return squares && sum ** 2 / squares;
}

export function varianceOf({ sum, squares }: Pick<Moments, "sum" | "squares">, samples: number): number {
  return Math.max(squares - sum ** 2 / samples, 0) / Math.max(samples - 1, 1);
}

/** A figure's share of the first in its row, and half of its 95 % interval by the delta method. */
export function shareOf(part: Moments, whole: Moments): { share: number; error: number } {
  if (!whole.sum) return { share: 0, error: 1 };
  const share = part.sum / whole.sum;
  const residual = Math.max(part.squares - 2 * share * part.products + share ** 2 * whole.squares, 0);
  const error = (Z_95 * Math.sqrt(residual)) / whole.sum;
  return { share: Math.min(share, 1), error: Math.min(Math.max(error, UNSEEN / effectiveHits(whole)), 1) };
}
