/** A figure with its error. `bounds` are proven; `confidence` is a 95 % interval. */
export interface Estimate {
  value: number;
  lower: number;
  upper: number;
  basis: "exact" | "bounds" | "confidence";
  /** A plain sentence, present when the interval rests on something unproven. */
  assumes?: string;
  /** With `assumes`, the upper end that holds without it. A target is met only if this is within it. */
  ceiling?: number;
  /**
   * For a sampled index of the system, the estimate from each batch of samples. Their mean is `value`.
   * A sample's batch is its number modulo their count, so two runs with one seed pair batch by batch.
   */
  batches?: number[];
}

export interface Range {
  lower: number;
  upper: number;
}

export interface FuzzyLevel {
  alpha: number;
  lower: number;
  upper: number;
}

/** A possibility distribution, by its levels from alpha 0 to 1. */
export interface Fuzzy {
  levels: FuzzyLevel[];
  centroid: number;
  /** The mean over alpha of each level's midpoint. */
  mean: number;
}

/** The probability that something is out, given loss of load, and the half-width of that. */
export interface Posterior {
  posterior: number;
  error: number;
}

export function exact(value: number): Estimate {
  return { value, lower: value, upper: value, basis: "exact" };
}

export function halfWidth({ lower, upper }: Estimate): number {
  return (upper - lower) / 2;
}

/** From a value to the further end of an estimate's range. */
export function reachOf({ value, lower, upper }: Estimate, from = value): number {
  return Math.max(upper - from, from - lower);
}

/** The estimate times a factor that is not negative. */
export function scaled({ value, lower, upper, ceiling, batches, ...rest }: Estimate, factor: number): Estimate {
  return {
    value: value * factor,
    lower: lower * factor,
    upper: upper * factor,
    ...rest,
    ...(ceiling !== undefined && { ceiling: ceiling * factor }),
    ...(batches && { batches: batches.map((batch) => batch * factor) }),
  };
}

/** An estimate of a figure that lies between 0 and `most`. */
export function within(value: number, error: number, basis: Estimate["basis"], most = Infinity): Estimate {
  const clamp = (figure: number): number => Math.min(Math.max(figure, 0), most);
  return {
    value: clamp(value),
    lower: clamp(value - error),
    upper: clamp(value + error),
    basis,
  };
}

/** Bounds on a quotient, from the ends of both ranges. Absent when the divisor may be zero. */
export function quotient(top: Estimate, bottom: Estimate): Estimate | undefined {
  if (bottom.lower <= 0) return undefined;
  const assumes = top.assumes ?? bottom.assumes;
  return {
    value: top.value / bottom.value,
    lower: top.lower / bottom.upper,
    upper: top.upper / bottom.lower,
    basis: top.basis === "exact" || bottom.basis === "confidence" ? bottom.basis : top.basis,
    ...(assumes && { assumes }),
  };
}
