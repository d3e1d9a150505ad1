// Every number that adequacy estimates has a place in one flat list, so that one loop sums them all.
import { isHourly, forecastsOf } from "../system/period";
import type { System } from "../system/system";

/** A site is the system, or a bus: bus b is site b + 1. */
export const SYSTEM = 0;

export const LOLP = 0;
/** MW. */
export const EPNS = 1;
/** Days in the period. */
export const DAILY = 2;
/** Events a year. */
export const FREQUENCY = 3;
export const INDICES = 4;

export type Index = typeof LOLP | typeof EPNS | typeof DAILY | typeof FREQUENCY;

export function figureOf(site: number, index: Index): number {
  return INDICES * site + index;
}

/** After the sites' indices come the slopes of some of them in each outage's unavailability, and then the hours. */
export class Figures {
  readonly firstSlope: number;
  readonly firstHour: number;
  readonly count: number;
  /** Where each index figure's slopes start; -1 when they are not wanted. */
  readonly slopes: Int32Array;

  constructor(
    { network, outages, period }: System,
    /** The figures, of LOLP or EPNS, whose slopes are wanted. */
    readonly sloped: readonly number[],
  ) {
    this.firstSlope = INDICES * (network.load.length + 1);
    this.firstHour = this.firstSlope + sloped.length * outages.length;
    this.count = this.firstHour + (isHourly(period) ? period.hours * forecastsOf(period.spread).length : 0);
    this.slopes = new Int32Array(this.firstSlope).fill(-1);
    sloped.forEach((figure, i) => (this.slopes[figure] = this.firstSlope + i * outages.length));
  }
}
