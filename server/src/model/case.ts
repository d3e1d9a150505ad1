import type { Quantity } from "./quantity";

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

export interface Bus {
  id: string;
  name?: string;
  /** MW at peak. A negative load is an injection that may be curtailed freely. */
  load?: Quantity;
  /** $/kWh of interruption. */
  cost?: number;
  /** Where the diagram draws it: east, then north, in any unit. */
  position?: [number, number];
}

export interface Generator extends OutageData {
  id: string;
  bus: string;
  /** MW. */
  capacity: number;
  /** A second, independent outage that caps the unit. */
  derated?: OutageData & { capacity: number };
  /** The path of an hourly CSV of factors on the capacity. */
  profile?: string;
}

export interface Branch extends OutageData {
  id: string;
  from: string;
  to: string;
  /** Per unit on 100 MVA. Only a controllable branch may lack it. */
  reactance?: number;
  /** MW. Absent: unlimited. */
  rating?: number;
  /** Degrees. */
  shift?: number;
  /** Whether weather affects it. Absent: it does. */
  exposed?: boolean;
  controllable?: boolean;
}

export interface Case {
  name?: string;
  buses: Bus[];
  generators: Generator[];
  branches: Branch[];
}

export function canFail(data: OutageData): boolean {
  return (data.failureRate ?? data.mttf ?? data.forcedOutageRate) !== undefined;
}
