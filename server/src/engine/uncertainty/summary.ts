// What is reported of a distribution, from a sample of it.
import { bisectLeft, deviation, mean, quantileSorted, range } from "d3-array";
import type { Summary } from "../../model/results/uncertainty";
import { Z_95 } from "../numerics/statistics/normal";

const PROBABILITIES = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99];
/** The density is drawn between the quantiles this far from each end, and a margin of bandwidths. */
const TAIL = 0.001;
const MARGIN = 3;
/** Bandwidths beyond which a kernel adds less than a hundred-thousandth of its peak. */
const REACH = 5;
/** A spread below this share of the mean is rounding. */
const ROUNDING = 1e-12;

/** By the R-7 method. */
export function quantileOf(sorted: Float64Array, probability: number): number {
  // It takes any array, though its types say otherwise.
  return quantileSorted(sorted as unknown as number[], probability) ?? 0;
}

/** Gaussian kernels with Silverman's bandwidth. */
function densityOf(sorted: Float64Array, sd: number, points: number): Summary["density"] {
  const interquartile = quantileOf(sorted, 0.75) - quantileOf(sorted, 0.25);
  const bandwidth = 0.9 * Math.min(sd, interquartile / 1.34 || sd) * sorted.length ** -0.2;
  const low = quantileOf(sorted, TAIL) - MARGIN * bandwidth;
  const high = quantileOf(sorted, 1 - TAIL) + MARGIN * bandwidth;
  return range(points).map((point) => {
    const value = low + ((high - low) * point) / (points - 1);
    const end = bisectLeft(sorted, value + REACH * bandwidth);
    let kernels = 0;
    for (let i = bisectLeft(sorted, value - REACH * bandwidth); i < end; i++) {
      const distance = (sorted[i] - value) / bandwidth;
      kernels += Math.exp(-0.5 * distance * distance);
    }
    return { value, density: kernels / (sorted.length * bandwidth * Math.sqrt(2 * Math.PI)) };
  });
}

export function summaryOf(sorted: Float64Array, densityPoints: number): Summary {
  const [average, spread] = [mean(sorted) ?? 0, deviation(sorted) ?? 0];
  const sd = spread > ROUNDING * Math.abs(average) ? spread : 0;
  const kurtosis = sd && (mean(sorted, (value) => (((value - average) / sd) ** 2) ** 2) ?? 0);
  const meanError = (Z_95 * sd) / Math.sqrt(sorted.length);
  return {
    mean: average,
    sd,
    meanError,
    sdError: (meanError * Math.sqrt(Math.max(kurtosis - 1, 0))) / 2,
    quantiles: Object.fromEntries(PROBABILITIES.map((probability) => [probability, quantileOf(sorted, probability)])),
    density: sd ? densityOf(sorted, sd, densityPoints) : [],
    negative: bisectLeft(sorted, 0) / sorted.length,
  };
}
