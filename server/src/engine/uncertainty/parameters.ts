// The uncertain parameters of a system, and how each moves the rates.
import { central, isRandom, type Distribution, type Quantity } from "../../model/quantity";
import { ratesOf } from "../probability/outage";
import type { System } from "../system/system";
import { quantileFunctionOf } from "./distributions";
import type { Point } from "./point";

export const FACTOR_KEYS = ["failureRate", "repairTime"] as const;
export const DATA_KEYS = ["failureRate", "mttf", "repairTime", "repairRate", "forcedOutageRate"] as const;

export type Factors = Partial<Record<(typeof FACTOR_KEYS)[number], number | Distribution>>;

/** What an analysis adds to the distributions in the case. */
export interface Variation {
  vary?: Factors;
  groups?: Record<string, Factors & { members: string[] }>;
}

/** One independent random variable. */
export interface Parameter {
  key: (typeof DATA_KEYS)[number];
  distribution: Distribution;
  /** Its value at the centre: 1 for a factor. */
  centre: number;
  outages: number[];
  /** The name of the group that shares it. */
  group?: string;
}

/** Keeps the rates finite and above zero in the far tails. */
const WIDEST_RATIO = 1e12;

export function mostOf(key: Parameter["key"]): number {
  return key === "forcedOutageRate" ? 1 : Infinity;
}

/** The central value. Where that lies on an end, from which no factor could move it, the median. */
function centreOf(quantity: Quantity, most: number): number {
  const value = central(quantity);
  return !isRandom(quantity) || (value > 0 && value < most) ? value : quantileFunctionOf(quantity, most)(0.5);
}

/** The system with every outage at the centre. */
export function centred(system: System): System {
  const outages = system.outages.map((outage) => {
    const most = outage.data.forcedOutageRate === undefined ? Infinity : 1;
    return { ...outage, ...ratesOf(outage.data, (quantity) => centreOf(quantity, most)) };
  });
  return { ...system, outages };
}

function factorsOn(outages: number[], factors: Factors, group?: string): Parameter[] {
  return FACTOR_KEYS.flatMap((key) => {
    const factor = factors[key] ?? 1;
    if (factor === 1 || !outages.length) return [];
    const distribution: Distribution = isRandom(factor) ? factor : { uniform: [factor, factor] };
    return [{ key, distribution, centre: 1, outages, group }];
  });
}

/** Of a centred system. */
export function parametersOf({ outages }: System, { vary = {}, groups = {} }: Variation): Parameter[] {
  const failing = [...outages.keys()].filter((outage) => outages[outage].unavailability > 0);
  const written = failing.flatMap((outage) =>
    DATA_KEYS.flatMap((key): Parameter[] => {
      const distribution = outages[outage].data[key];
      if (!isRandom(distribution)) return [];
      return [{ key, distribution, centre: centreOf(distribution, mostOf(key)), outages: [outage] }];
    }),
  );
  const shared = Object.entries(groups).flatMap(([name, group]) => {
    const ids = new Set(group.members);
    const members = failing.filter((outage) => ids.has(outages[outage].id));
    return factorsOn(members, group, name);
  });
  return [...written, ...failing.flatMap((outage) => factorsOn([outage], vary)), ...shared];
}

function ratioOf(value: number, centre: number): number {
  return value === centre ? 1 : Math.min(Math.max(value / centre, 1 / WIDEST_RATIO), WIDEST_RATIO);
}

/** The factors on the two rates when a parameter takes a value. */
export function effectOf({ key, centre }: Parameter, value: number): { failure: number; repair: number } {
  const ratio = ratioOf(value, centre);
  switch (key) {
    case "failureRate":
      return { failure: ratio, repair: 1 };
    case "mttf":
      return { failure: 1 / ratio, repair: 1 };
    case "repairRate":
      return { failure: 1, repair: ratio };
    case "repairTime":
      return { failure: 1, repair: 1 / ratio };
    case "forcedOutageRate":
      return { failure: ratio, repair: ratioOf(1 - value, 1 - centre) };
  }
}

export function move(point: Point, parameter: Parameter, value: number): void {
  const { failure, repair } = effectOf(parameter, value);
  for (const outage of parameter.outages) {
    point.failure[outage] *= failure;
    point.repair[outage] *= repair;
  }
}
