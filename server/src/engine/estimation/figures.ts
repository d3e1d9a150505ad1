// Every number that is estimated from states has a place in one flat list, so that one loop sums them all.
import { forecastsOf, isHourly } from "../system/period";
import { countSites, siteOfYear } from "../system/sites";
import type { System } from "../system/system";

/** The first site: see `system/sites.ts`. */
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

/** What is wanted beside every site's indices. */
export interface Wanted {
  /** The figures, of LOLP or EPNS, whose slopes in each outage's unavailability are wanted. */
  sloped: readonly number[];
  prices?: boolean;
  /** Only the system's indices are wanted, and of those not the frequency. */
  isTotalOnly?: boolean;
}

/** The sites' indices, then the slopes, the chance of an unsolved state, the system's LOLP by hour, and then the prices. */
export class Figures {
  readonly firstOfYears: number;
  readonly firstSlope: number;
  readonly unsolved: number;
  readonly firstHour: number;
  /** The price of supply at most buses. Each bus's excess over it follows, and then each branch's rating. */
  readonly firstPrice: number;
  readonly firstRating: number;
  readonly count: number;
  /** Where each index figure's slopes start; -1 when they are not wanted. */
  readonly slopes: Int32Array;

  constructor(
    system: System,
    readonly wanted: Wanted,
  ) {
    const { network, outages, period } = system;
    this.firstSlope = INDICES * countSites(system);
    this.firstOfYears = figureOf(siteOfYear(system, 0), LOLP);
    this.unsolved = this.firstSlope + wanted.sloped.length * outages.length;
    this.firstHour = this.unsolved + 1;
    this.firstPrice = this.firstHour + (isHourly(period) ? period.hours * forecastsOf(period.spread).length : 0);
    this.firstRating = this.firstPrice + 1 + network.load.length;
    this.count = wanted.prices ? this.firstRating + network.branches.length : this.firstPrice;
    this.slopes = new Int32Array(this.firstSlope).fill(-1);
    wanted.sloped.forEach((figure, i) => (this.slopes[figure] = this.firstSlope + i * outages.length));
  }
}
