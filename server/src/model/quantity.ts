export const HOURS_PER_YEAR = 8760;

/** A trapezoid's corners, in order. A triangle repeats its peak. */
export interface FuzzyNumber {
  fuzzy: [number, number, number, number];
}

export type Distribution =
  | { triangular: [low: number, mode: number, high: number] }
  | { uniform: [low: number, high: number] }
  | { normal: [mean: number, sd: number] }
  | { lognormal: [logMean: number, logSd: number] }
  | { gamma: [shape: number, scale: number] }
  | { records: { failures: number; years: number } };

/** A load, rate or time, in the default unit of its kind. */
export type Quantity = number | FuzzyNumber | Distribution;

export function isFuzzy(quantity: Quantity | undefined): quantity is FuzzyNumber {
  return typeof quantity === "object" && "fuzzy" in quantity;
}

export function isRandom(quantity: Quantity | undefined): quantity is Distribution {
  return typeof quantity === "object" && !("fuzzy" in quantity);
}

/** The value used by analyses that do not treat uncertainty: the peak of a shape, or else the mean. */
export function central(quantity: Quantity): number {
  if (typeof quantity === "number") return quantity;
  if ("fuzzy" in quantity) return (quantity.fuzzy[1] + quantity.fuzzy[2]) / 2;
  if ("triangular" in quantity) return quantity.triangular[1];
  if ("uniform" in quantity) return (quantity.uniform[0] + quantity.uniform[1]) / 2;
  if ("normal" in quantity) return quantity.normal[0];
  if ("gamma" in quantity) return quantity.gamma[0] * quantity.gamma[1];
  // The mean of Jeffreys' posterior, which stays above zero when nothing has failed yet.
  if ("records" in quantity) return (quantity.records.failures + 0.5) / quantity.records.years;
  const [logMean, logSd] = quantity.lognormal;
  return Math.exp(logMean + logSd ** 2 / 2);
}
