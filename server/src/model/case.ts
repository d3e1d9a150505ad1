import gamma from "@stdlib/math-base-special-gamma";
import { central, type Quantity } from "./quantity";
import type { TablePath } from "./table";

/** The law of a repair time in hours. */
export type RepairLaw = { lognormal: [logMean: number, logSd: number] } | { weibull: [scale: number, shape: number] };

/** Outage data as written: rates per year, times in hours. With none, a component never fails. */
export interface OutageData {
  failureRate?: Quantity;
  mttf?: Quantity;
  repairTime?: Quantity;
  repairRate?: Quantity;
  repairLaw?: RepairLaw;
  forcedOutageRate?: Quantity;
}

/** A planned outage in the hours `start` ≤ h < `start + duration`, counted from 0. */
export interface Maintenance {
  start: number;
  duration: number;
}

export type Range = [least: number, greatest: number];

export const DEFAULT_VOLTAGE: Range = [0.95, 1.05];
/** A limit above this many pu can only be in kV or per cent. */
export const MAX_VOLTAGE = 10;

export interface Bus {
  id: string;
  name?: string;
  area?: string;
  /** MW at peak. A negative load is an injection that may be curtailed freely. */
  load?: Quantity;
  /** $/kWh of interruption. */
  cost?: number;
  /** Where the diagram draws it: east, then north, in any unit. */
  position?: [number, number];
  /** Degrees north, then degrees east. */
  location?: [latitude: number, longitude: number];
  /** Mvar at peak. Whatever scales `load` scales it alike. */
  reactiveLoad?: number;
  /** Per unit. Absent: `DEFAULT_VOLTAGE`. */
  voltage?: Range;
  /** Mvar supplied at 1 pu: positive for a capacitor, negative for a reactor. */
  shunt?: number;
  /** MW drawn at 1 pu. Only AC counts it. */
  shuntLoad?: number;
}

export interface Generator extends OutageData {
  id: string;
  bus: string;
  /** MW. */
  capacity: number;
  /** Mvar. Absent: it gives and takes none. */
  reactive?: Range;
  /** A second, independent outage that caps the unit. */
  derated?: OutageData & { capacity: number };
  /** The path of an hourly CSV of factors on the capacity. */
  profile?: TablePath;
  maintenance?: Maintenance[];
}

/** A battery, pumped hydro, a reservoir, or load that can be put off. */
export interface Store extends OutageData {
  id: string;
  bus: string;
  /** MW out. */
  capacity: number;
  /** MWh that it can deliver. */
  energy: number;
  /** MW in. Absent: `capacity`. */
  chargeCapacity?: number;
  /** Round trip, taken on charging. Absent: 1. */
  efficiency?: number;
  /** The share of `energy` that it starts with. Absent: 1. */
  initial?: number;
  /** The share of its content that it loses in an hour. */
  selfDischarge?: number;
  /** MW. */
  inflow?: number;
  maintenance?: Maintenance[];
}

export interface Branch extends OutageData {
  id: string;
  from: string;
  to: string;
  /** Per unit on 100 MVA. Only a controllable branch may lack it. */
  reactance?: number;
  /** Per unit on 100 MVA. */
  resistance?: number;
  /** The whole line's susceptance to earth, per unit on 100 MVA. Half is at each end. */
  charging?: number;
  /** The off-nominal turns ratio, at the `from` end. Absent: 1. DC multiplies the reactance by it. */
  tap?: number;
  /** MW, or MVA in AC. Absent: unlimited. */
  rating?: number;
  /** MW from `to` to `from`, on a controllable branch. Absent: `rating`. */
  reverseRating?: number;
  /** Degrees. */
  shift?: number;
  /** Whether weather affects it. Absent: it does. */
  exposed?: boolean;
  controllable?: boolean;
  maintenance?: Maintenance[];
}

export interface Case {
  name?: string;
  buses: Bus[];
  generators: Generator[];
  branches: Branch[];
  storage?: Store[];
}

/** In hours. */
export function meanRepairTime(law: RepairLaw): number {
  return "weibull" in law ? law.weibull[0] * gamma(1 + 1 / law.weibull[1]) : central(law);
}

export function canFail(data: OutageData): boolean {
  return (data.failureRate ?? data.mttf ?? data.forcedOutageRate) !== undefined;
}

/** All that has an id among components, and may fail. */
export function componentsOf({ generators, storage = [], branches }: Case): (Generator | Store | Branch)[] {
  return [...generators, ...storage, ...branches];
}
