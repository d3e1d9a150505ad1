// A distribution of values from zero up, in bins of equal relative width. Its size does not grow with their number.
import { sort, sum } from "d3-array";
import { within, type Estimate } from "../../../model/result";
import type { Spread } from "../../../model/results/simulation";
import type { MomentTable } from "./moments";
import { Z_95 } from "./normal";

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

/** The first bin holds every value whose logarithm is below this. */
const LEAST_LOG = -20;

/** A sketch is a table of one row, with a column for each bin. */
export function addValue(sketch: MomentTable, value: number): void {
  const bin = Math.max(Math.round((Math.log(value) - LEAST_LOG) / BIN_WIDTH), 0);
  sketch.add(0, bin, value);
  sketch.endSample();
}

function histogramOf(bins: Bin[], count: number, top: number): Spread["histogram"] {
  if (!top) return [];
  const width = top / COLUMNS;
  const columns = Array.from({ length: COLUMNS }, (_, i) => ({ from: i * width, to: (i + 1) * width, share: 0 }));
  for (const bin of bins) columns[Math.min(Math.floor(bin.mean / width), COLUMNS - 1)].share += bin.count / count;
  return columns;
}

/** `independent` is how many independent draws the values and the `zeros` are worth. Undefined when there are none. */
export function spreadOf(sketch: MomentTable, independent: number, zeros = 0): Spread | undefined {
  let count = 0;
  const filled = [{ hits: zeros, sum: 0 }, ...sketch.all()].filter(({ hits }) => hits > 0);
  const bins = sort(filled, (bin) => bin.sum / bin.hits).map((bin): Bin => ({
    mean: bin.sum / bin.hits,
    count: bin.hits,
    rank: (count += bin.hits),
  }));
  if (!count) return undefined;
  const at = (share: number): number => (bins.find(({ rank }) => rank >= share * count) ?? bins[bins.length - 1]).mean;

  // The interval runs between order statistics, and out to the edges of their bins.
  const quantile = (probability: number): Estimate => {
    const reach = Z_95 * Math.sqrt((probability * (1 - probability)) / independent);
    const lower = at(probability - reach) * (1 - BIN_WIDTH);
    return { value: at(probability), lower, upper: at(probability + reach) * (1 + BIN_WIDTH), basis: "confidence" };
  };

  // The tail mean is q + E[(X − q)⁺] / TAIL, where q is the quantile (Rockafellar and Uryasev, 2000).
  const threshold = at(1 - TAIL);
  const excess = (power: number): number =>
    sum(bins, (bin) => bin.count * Math.max(bin.mean - threshold, 0) ** power) / count;
  const error = (Z_95 * Math.sqrt(Math.max(excess(2) - excess(1) ** 2, 0) / independent)) / TAIL;

  const positive = bins.filter(({ mean }) => mean > 0);
  const none = zeros / count;
  return {
    count,
    quantiles: Object.fromEntries(PROBABILITIES.map((probability) => [probability, quantile(probability)])),
    tailMean: within(threshold + excess(1) / TAIL, error + BIN_WIDTH * threshold, "confidence"),
    none,
    histogram: histogramOf(positive, count, at(none + 0.99 * (1 - none))),
  };
}
