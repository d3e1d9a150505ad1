import type { Case, OutageData } from "./case";
import type { AnalysisType } from "./results";
import type { Targets } from "./results/adequacy";
import type { Storm } from "./storm";
import type { Weather } from "./weather";

export type { Targets };

export const FORMAT_VERSION = 1;

export const SOLVERS = ["auto", "highs", "javascript-lp-solver"] as const;
export type SolverName = (typeof SOLVERS)[number];

/** Hourly factors on the peak load: one series for all buses, or one for each bus id that has its own. */
export type LoadProfile = { common: Float64Array } | { hours: number; byBus: ReadonlyMap<string, Float64Array> };

export interface LoadModel {
  profile?: LoadProfile;
  /** The hours, from 0, at which calendar days start, where the profile has time stamps. The first is 0. */
  dayStarts?: number[];
  /** When the first hour begins, in minutes since 1970 by the profile's own clock, where it has whole dates. */
  start?: number;
  /** Points of share of time and factor, from share 0 to share 1, straight between them. */
  duration?: [share: number, factor: number][];
  /** The standard deviation of the forecast error, as a share of load. */
  spread?: number;
}

export interface CommonCause extends OutageData {
  id: string;
  members: string[];
  /** The chance that each member is out while the cause is present. */
  probability: number;
  /** Whether a storm multiplies its failure rate, by the mean multiplier of its member branches. */
  exposed?: boolean;
}

/** What all analyses share. Each type adds its own options. */
export interface AnalysisOptions {
  type: AnalysisType;
  /** The model that judges its states. `true` is DC, and `false` the copper plate. */
  network?: boolean | "dc" | "ac";
  targets?: Targets;
  seed?: number;
  /** Seconds. */
  timeLimit?: number;
}

/** All that changes by the hour. Every series has the same length. */
export interface Series {
  load: LoadModel;
  /** Factors on the capacity, by generator id. */
  outputs: ReadonlyMap<string, Float64Array>;
  /** MW by store id, in place of its `inflow`. */
  inflows?: ReadonlyMap<string, Float64Array>;
  /** Factors on the failure rate, by component id. */
  failureFactors?: ReadonlyMap<string, Float64Array>;
}

/** Every year's factors are on the peaks and capacities of the one case. The weights add up to 1. */
export interface WeatherYear extends Series {
  name: string;
  weight: number;
}

/** A study with every file read, and default outage data filled in. With weather years, its series are the first's. */
export interface Study extends Series {
  name?: string;
  /** With the study's `changes`, but without its `scale`. Empty when no analysis needs one. */
  case: Case;
  /** Its outage data are marked as typical values, not the system's own. */
  placeholder?: boolean;
  scale: { load: number; generation: number };
  weatherYears?: WeatherYear[];
  /** Absent: `least`. */
  shedding?: "least" | "cheapest";
  weather?: Weather;
  storm?: Storm;
  commonCauses: CommonCause[];
  solver: SolverName;
  analyses: Record<string, AnalysisOptions>;
}

/** A study for each weather year, with its weight. Without weather years, the study itself. */
export function yearsOf(study: Study): { name: string; weight: number; study: Study }[] {
  const { weatherYears, ...common } = study;
  if (!weatherYears) return [{ name: "", weight: 1, study }];
  return weatherYears.map(({ name, weight, ...series }) => ({ name, weight, study: { ...common, ...series } }));
}
