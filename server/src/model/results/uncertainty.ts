import type { Estimate } from "../result";
import type { Targets } from "./adequacy";

/** LOLF is absent where the data give no frequencies. */
export interface ByIndex<T> {
  lolp: T;
  lolf?: T;
  eens: T;
}

export const METHODS = ["linear", "quadratic", "exact"] as const;
export type Method = (typeof METHODS)[number];

export interface Summary {
  mean: number;
  sd: number;
  /** 95 % half-widths from the number of draws, as if they were independent. A Latin hypercube does better. */
  meanError: number;
  sdError: number;
  /** By probability. */
  quantiles: Record<string, number>;
  /** Empty when the index does not vary. */
  density: { value: number; density: number }[];
  /** The share of the draws below zero, where only an expansion can go. */
  negative: number;
}

export interface Distributions extends Record<Method, ByIndex<Summary>> {
  /** How far one draw's exact value may be off, for want of more states. */
  stateError: ByIndex<number>;
}

export interface Spread extends Distributions {
  /** How many draws were made, and how many of them the buses' distributions rest on. */
  samples: number;
  busSamples: number;
  /** The exact mean of each index, between its 2.5 % and 97.5 % quantiles. */
  system: ByIndex<Estimate> & Partial<Record<keyof Targets, Estimate>>;
  /** The indices at the centre, about which they are expanded. */
  centre: ByIndex<number>;
  /** The system's `stateError`, as a share of the index. */
  relativeStateError: ByIndex<number>;
  /** Of the exact values. */
  cumulative: ByIndex<{ value: number; probability: number }[]>;
  /** The probability that each index is above its target. */
  missing: Partial<Record<keyof Targets, Estimate>>;
  /** Those with load. */
  buses: Record<string, Distributions>;
}

/** Per event a year. An outage without durations has only the slope in its forced outage rate. */
export interface Derivative {
  perFailureRate?: number;
  perRepairRate?: number;
  perForcedOutageRate?: number;
  errors?: Omit<Derivative, "errors">;
}

export interface RateName {
  component: string;
  parameter: "failureRate" | "repairRate";
}

export interface SecondDerivative extends ByIndex<number> {
  first: RateName;
  second: RateName;
}

/** Of the variance. Over all components and parameters, each index's shares add up to 1. */
export interface Share extends ByIndex<number> {
  component: string;
  parameter: string;
}

/** A whole parameter's share, and what each index gains at the parameter's 5 % and 95 % points. */
export interface Swing extends ByIndex<{ share: number; low: number; high: number }> {
  /** One of these two says whose it is. */
  component?: string;
  group?: string;
  parameter: string;
}

export interface SweepPoint extends Record<Method, ByIndex<number>> {
  factor: number;
  /** What each expansion is off by, as a share of the exact value. It is 0 where that value is. */
  errors: Record<Exclude<Method, "exact">, ByIndex<number>>;
  /** How far the exact values may be off, for want of more states. */
  stateError: ByIndex<number>;
}

export interface UncertaintyResult extends Spread {
  /** The length of the period. */
  hours: number;
  /** How many states were re-weighted, and how many had been enough before the draws were tried on them. */
  states: number;
  firstStates: number;
  /** In AC, the probability of states without a solution, at the central data. */
  unsolved?: Estimate;
  /** What kind the states' errors are. */
  basis: Estimate["basis"];
  derivatives: Record<string, ByIndex<Derivative>>;
  secondDerivatives: SecondDerivative[];
  shares: Share[];
  swings: Swing[];
  sweep: SweepPoint[];
}
