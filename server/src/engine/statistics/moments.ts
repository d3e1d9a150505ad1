// Means of many figures over independent samples, most of which leave most figures at zero.
import gammaQuantile from "@stdlib/stats-base-dists-gamma-quantile";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { within, type Estimate } from "../../model/result";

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

/** The samples' worth of evidence that a Student-t interval needs. */
const ENOUGH = 30;
/** The 97.5 % limit on a Poisson mean after a count of zero. */
const UNSEEN = -Math.log(0.025);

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

export function isScant(moments: Moments): boolean {
  return effectiveHits(moments) < ENOUGH;
}

let lastStudent = { samples: 0, factor: 0 };

/** The standard errors in half of a 95 % interval. */
function student(samples: number): number {
  if (samples !== lastStudent.samples) lastStudent = { samples, factor: tQuantile(0.975, Math.max(samples - 1, 1)) };
  return lastStudent.factor;
}

export function varianceOf({ sum, squares }: Pick<Moments, "sum" | "squares">, samples: number): number {
  return Math.max(squares - sum ** 2 / samples, 0) / Math.max(samples - 1, 1);
}

/**
 * A mean with its 95 % interval: Student's, or for scant evidence Fay and Feuer's gamma interval, which allows for one
 * more sample as large as the largest. `unseen` is that size when every sample was zero.
 */
export function meanOf(moments: Moments, samples: number, unseen: number, most = Infinity): Estimate {
  const { sum, squares, largest } = moments;
  const value = sum / samples;
  if (!isScant(moments)) {
    const error = student(samples) * Math.sqrt(varianceOf(moments, samples) / samples);
    // Samples that all agree still leave room for one that would not.
    return within(value, Math.max(error, (UNSEEN * value) / samples), "confidence", most);
  }
  const limit = (chance: number, mean: number, variance: number): number =>
    Math.min(gammaQuantile(chance, mean ** 2 / variance, mean / variance) / samples, most);
  if (!squares) return { value: 0, lower: 0, upper: Math.min((UNSEEN * unseen) / samples, most), basis: "confidence" };
  const upper = limit(0.975, sum + largest, squares + largest ** 2);
  return { value: Math.min(value, most), lower: limit(0.025, sum, squares), upper, basis: "confidence" };
}

/** A figure's share of the first in its row, and half of its 95 % interval by the delta method. */
export function shareOf(part: Moments, whole: Moments, samples: number): { share: number; error: number } {
  if (!whole.sum) return { share: 0, error: 1 };
  const share = part.sum / whole.sum;
  const residual = Math.max(part.squares - 2 * share * part.products + share ** 2 * whole.squares, 0);
  const error = (student(samples) * Math.sqrt(residual)) / whole.sum;
  return { share: Math.min(share, 1), error: Math.min(Math.max(error, UNSEEN / effectiveHits(whole)), 1) };
}
