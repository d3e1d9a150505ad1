import type { Estimate, Posterior } from "../result";
import type { OutagePosteriors, ConvergencePoint, Spread } from "./simulation";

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
  /** Days: the sum of each day's greatest hourly LOLP. */
  dailyLole?: Estimate;
  /** EENS in millionths of the energy demanded. */
  eensPpm?: Estimate;
  /** Days with any loss. */
  lossDays?: Estimate;
}

/** The most that each system index may be. */
export type Targets = Partial<Record<Exclude<keyof AdequacyIndices, "duration" | "eensPpm" | "lossDays">, number>>;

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

/** Its own posterior is given loss of load in the system. It is absent when no loss was found. */
export interface ComponentResult extends Partial<Posterior> {
  unavailability: number;
  lolp: Sensitivity;
  eens: Sensitivity;
  /** Given loss of load at a bus. */
  buses?: Record<string, Posterior>;
}

/** What one more MW is worth: of firm supply at a bus, or of a branch's rating. */
export interface Relief {
  /** MWh saved over the period. */
  eensPerMw: Estimate;
}

export interface AdequacyResult {
  method: "convolution" | "enumeration" | "sampling" | "sequential" | "hourly";
  /** The length of the period: with weather years, their weighted mean. */
  hours: number;
  system: AdequacyIndices;
  /** In AC, the probability of states without a solution. They count as losses of load. */
  unsolved?: Estimate;
  buses: Record<string, AdequacyIndices & Partial<Relief>>;
  areas?: Record<string, AdequacyIndices>;
  /** `system` is their weighted mean. */
  weatherYears?: Record<string, { weight: number; system: AdequacyIndices }>;
  /** By the id of a branch, for one more MW of its rating. */
  limits?: Record<string, Relief>;
  /** Under weather, the system's indices if branches failed independently, at their mean rates. */
  withoutWeather?: AdequacyIndices;
  components?: Record<string, ComponentResult>;
}

export interface AnalyticResult extends AdequacyResult {
  method: "convolution" | "enumeration" | "sampling";
  /** How many states were listed or drawn. */
  states: number;
  components: Record<string, ComponentResult>;
  causes?: Record<string, ComponentResult>;
  /** The system's LOLP in each hour of a profile. */
  hourly?: number[];
}

export interface SequentialResult extends AdequacyResult, OutagePosteriors {
  method: "sequential";
  /** How many times the period was simulated. */
  years: number;
  /** Of each year's MWh not supplied, and of the hours that the system's events last. */
  distributions: { eens?: Spread; duration?: Spread };
  convergence: ConvergencePoint[];
}

export interface StoreResult {
  /** The mean MWh that it holds at the end of each hour. */
  energy: number[];
  /** The share of the hours with lost load in which it ran empty. Absent when no load was lost. */
  emptyInLoss?: Estimate;
}

/** The week around the worst hour of the simulated year that lost the most. Each list is by hour. */
export interface BadWeek {
  weatherYear?: string;
  /** Its first hour, counted from 0. */
  start: number;
  /** MW. `supply` is what the units in service could give, and `discharge` is negative for charging. */
  load: number[];
  supply: number[];
  discharge: number[];
  shed: number[];
  /** MWh in all stores, at the end of the hour. */
  stored: number[];
}

export interface HourlyResult extends AdequacyResult, OutagePosteriors {
  method: "hourly";
  /** How many times the period was simulated. */
  years: number;
  /** Of each year's MWh not supplied, and of the system's events: the hours that they last, and their greatest MW. */
  distributions: { eens?: Spread; duration?: Spread; depth?: Spread };
  convergence: ConvergencePoint[];
  /** The system's LOLP in each hour, as the weighted mean over the weather years that have that hour. */
  hourly: number[];
  storage: Record<string, StoreResult>;
  /**
   * The shares of EENS that would be lost even with full stores on a copper plate (`power`), that full stores would
   * save (`energy`), and that the network adds. Absent when no load was lost.
   */
  shortOf?: Record<"power" | "energy" | "network", Estimate>;
  badWeek?: BadWeek;
}
