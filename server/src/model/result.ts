/** A figure with its error. `bounds` are proven; `confidence` is a 95 % interval. */
export interface Estimate {
  value: number;
  lower: number;
  upper: number;
  basis: "exact" | "bounds" | "confidence";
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

/** Indices over the study's period. Those that the data cannot give are absent. */
export interface AdequacyIndices {
  lolp: Estimate;
  /** Hours. */
  lole: Estimate;
  /** Events. */
  lolf?: Estimate;
  /** Hours per event. */
  duration?: Estimate;
  /** MW. */
  epns: Estimate;
  /** MWh. */
  eens: Estimate;
  /** Days: the sum of each day's LOLP at its peak hour. */
  dailyLole?: Estimate;
}

/** How one index depends on one component. Slopes are per event a year. */
export interface Sensitivity {
  ifUp: number;
  ifDown: number;
  perFailureRate?: number;
  perRepairRate?: number;
  birnbaum: number;
  /** The ratios are absent where their denominator is zero. */
  fussellVesely?: number;
  achievementWorth?: number;
  reductionWorth?: number;
  /** The half-width of each figure above. */
  errors: Partial<Record<Exclude<keyof Sensitivity, "errors">, number>>;
}

/** The probability that something is out, given loss of load, and the half-width of that. */
export interface Posterior {
  posterior: number;
  error: number;
}

/** Its own posterior is given loss of load in the system. It is absent when no loss was found. */
export interface ComponentResult extends Partial<Posterior> {
  unavailability: number;
  lolp: Sensitivity;
  eens: Sensitivity;
  /** Given loss of load at a bus. */
  buses?: Record<string, Posterior>;
}

export interface AdequacyResult {
  method: "convolution" | "enumeration" | "sampling" | "sequential";
  /** The length of the period. */
  hours: number;
  system: AdequacyIndices;
  buses: Record<string, AdequacyIndices>;
  components?: Record<string, ComponentResult>;
}

export interface CutSet {
  members: string[];
  probability: number;
  /** Events a year. Absent, like the duration in hours, when a member has no repair data. */
  frequency?: number;
  duration?: number;
  /** MW. */
  shed: number;
}

export function exact(value: number): Estimate {
  return { value, lower: value, upper: value, basis: "exact" };
}

export function halfWidth({ lower, upper }: Estimate): number {
  return (upper - lower) / 2;
}

/** The estimate times a factor that is not negative. */
export function scaled({ value, lower, upper, basis }: Estimate, factor: number): Estimate {
  return {
    value: value * factor,
    lower: lower * factor,
    upper: upper * factor,
    basis,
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
  return {
    value: top.value / bottom.value,
    lower: top.lower / bottom.upper,
    upper: top.upper / bottom.lower,
    basis: top.basis === "exact" || bottom.basis === "confidence" ? bottom.basis : top.basis,
  };
}
