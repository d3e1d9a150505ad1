// A distribution of values from zero up, in bins of equal relative width. Its size does not grow with their number.
import { sort, sum } from "d3-array";
import { within, type Estimate } from "../../../model/result";
import type { Spread } from "../../../model/results/simulation";
import { Z_95 } from "./normal";

/** Each bin's count and total, by the logarithm of its values. */
export type Sketch = Map<number, { count: number; total: number }>;

interface Bin {
  mean: number;
  count: number;
  /** The count up to and including this bin. */
  rank: number;
}

const BIN_WIDTH = 0.002;
const PROBABILITIES = [0.05, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99];
const TAIL = 0.05;
const COLUMNS = 40;

function addToBin(sketch: Sketch, key: number, count: number, total: number): void {
  const bin = sketch.get(key) ?? { count: 0, total: 0 };
  bin.count += count;
  bin.total += total;
  sketch.set(key, bin);
}

export function addValue(sketch: Sketch, value: number): void {
  addToBin(sketch, Math.round(Math.log(value) / BIN_WIDTH), 1, value);
}

export function addSketch(total: Sketch, part: Sketch): void {
  for (const [key, bin] of part) addToBin(total, key, bin.count, bin.total);
}

function histogramOf(bins: Bin[], count: number, top: number): Spread["histogram"] {
  if (!top) return [];
  const width = top / COLUMNS;
  const columns = Array.from({ length: COLUMNS }, (_, i) => ({ from: i * width, to: (i + 1) * width, share: 0 }));
  for (const bin of bins) columns[Math.min(Math.floor(bin.mean / width), COLUMNS - 1)].share += bin.count / count;
  return columns;
}

/** `independent` is how many independent draws the values are worth. Undefined for an empty sketch. */
export function spreadOf(sketch: Sketch, independent: number): Spread | undefined {
  let count = 0;
  const bins = sort(sketch.values(), (bin) => bin.total / bin.count).map((bin): Bin => ({
    mean: bin.total / bin.count,
    count: bin.count,
    rank: (count += bin.count),
  }));
  if (!count) return undefined;
  const at = (share: number): number => (bins.find(({ rank }) => rank >= share * count) ?? bins[bins.length - 1]).mean;

  // The interval runs between order statistics, and out to the edges of their bins.
  const quantile = (probability: number): Estimate => {
    const reach = Z_95 * Math.sqrt((probability * (1 - probability)) / independent);
    const lower = at(probability - reach) * (1 - BIN_WIDTH);
    return { value: at(probability), lower, upper: at(probability + reach) * (1 + BIN_WIDTH), basis: "confidence" };
  };

  const threshold = at(1 - TAIL);
  const excess = (power: number): number =>
    sum(bins, (bin) => bin.count * Math.max(bin.mean - threshold, 0) ** power) / count;
  const error = (Z_95 * Math.sqrt(Math.max(excess(2) - excess(1) ** 2, 0) / independent)) / TAIL;

  const positive = bins.filter(({ mean }) => mean > 0);
  const none = bins[0].mean > 0 ? 0 : bins[0].count / count;
  return {
    count,
    quantiles: Object.fromEntries(PROBABILITIES.map((probability) => [probability, quantile(probability)])),
    tailMean: within(threshold + excess(1) / TAIL, error + BIN_WIDTH * threshold, "confidence"),
    none,
    histogram: histogramOf(positive, count, at(none + 0.99 * (1 - none))),
  };
}
