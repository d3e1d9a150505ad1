// Paths that seek one contingency: each of its outages is given one more failure, and these fall close together.
//
// The lead time is cut into windows. An outage's failures before the end of window j count for less as they age,
//
//   n(j) = κ n(j − 1) + its failures in window j,
//
// and m(j) is the mean of that in nature. A window is drawn in proportion to Π m(j), and each added failure in
// proportion to its part in m(j). By Mecke's formula for Poisson processes (1967), a path then has the density
//
//   Σ Π n(j) / Σ Π m(j) relative to nature's, with sums over windows and products over the outages.
//
// A failure does nothing to what is down already, so the hazard while it is down counts in place of those.
import { bisectRight, cumsum, group, min, range, sum } from "d3-array";
import type { Random } from "../numerics/statistics/random";
import type { ContingencyRisk } from "./contingency-risks";
import { onGrid, type Process } from "./history";

/** A contingency, and its share of the paths that seek one. */
export interface Target extends Pick<ContingencyRisk, "failing" | "lasting"> {
  share: number;
}

/** A time for which an outage was down. */
export interface Spell {
  outage: number;
  from: number;
  until: number;
  /** 0 if it was under way at the start, and otherwise 1: or for a cause, the relative density of its strikes. */
  count: number;
}

const MOST_WINDOWS = 128;

/** A place in a list of running totals, in proportion to what it adds. */
function drawFrom(totals: Float64Array, random: Random): number {
  return bisectRight(totals, random() * totals[totals.length - 1], 0, totals.length - 1);
}

export class Forcing {
  /** By target: Σ Π m(j). */
  readonly normalisers: number[];
  private readonly windows: number;
  private readonly width: number;
  /** By outage: κ, which fades a failure over the mean time that is left of a repair. */
  private readonly fading: number[];
  /** By outage that some target needs to fail, and by window: m, and the present path's n. */
  private readonly means: Float64Array[] = [];
  private readonly counts: (Float64Array | undefined)[] = [];
  private readonly failed: number[] = [];
  private readonly hasFailed: Uint8Array;
  private readonly isFailed = (outage: number): boolean => this.hasFailed[outage] === 1;
  private readonly shares: Float64Array;
  private readonly byFirstOutage: Map<number, number[]>;

  constructor(
    private readonly processes: readonly Process[],
    hours: number,
    private readonly targets: readonly Target[],
  ) {
    const members = new Set(targets.flatMap(({ failing }) => failing));
    const shortest = min(members, (outage) => processes[outage].repair.meanResidual) ?? hours;
    this.windows = Math.min(Math.ceil(hours / shortest), MOST_WINDOWS) || 1;
    this.width = hours / this.windows;
    this.fading = processes.map(({ repair }) => 1 / (1 + this.width / repair.meanResidual));
    for (const outage of members) {
      const hazards = Float64Array.from(range(this.windows), (window) => this.hazard(outage, window));
      this.means[outage] = this.fade(outage, hazards);
      this.counts[outage] = new Float64Array(this.windows);
    }
    this.hasFailed = new Uint8Array(processes.length);
    this.normalisers = targets.map((target) =>
      sum(range(this.windows), (window) => this.product(target, this.means, window)),
    );
    this.shares = cumsum(targets, ({ share }) => share);
    this.byFirstOutage = group(targets.keys(), (target) => targets[target].failing[0]);
  }

  /** Draws a target, and sets the time of each of its outages' added failure. */
  draw(random: Random, times: Float64Array): void {
    const target = this.targets[drawFrom(this.shares, random)];
    const weights =
      this.windows > 1 && cumsum(range(this.windows), (window) => this.product(target, this.means, window));
    const last = weights ? drawFrom(weights, random) : 0;
    for (const outage of target.failing) {
      const means = this.means[outage];
      let window = last;
      while (window > 0 && random() * means[window] < this.fading[outage] * means[window - 1]) window--;
      const { failureClock, failureRate } = this.processes[outage];
      times[outage] = onGrid(
        failureClock.after(window * this.width, (random() * this.hazard(outage, window)) / failureRate),
      );
    }
  }

  /** The density of a path among those that seek a target, relative to nature's. */
  density(spells: readonly Spell[]): number {
    const { hasFailed, width, windows } = this;
    const { failed } = this;
    for (const { outage, from, until, count } of spells) {
      const counts = this.counts[outage];
      if (!counts) continue;
      if (!hasFailed[outage]) failed.push(outage);
      hasFailed[outage] = 1;
      const first = Math.min(Math.floor(from / width), windows - 1);
      counts[first] += count;
      for (let window = first; window < windows && window * width < until; window++) {
        counts[window] += this.hazard(outage, window, from, until);
      }
    }
    const counts = this.counts as Float64Array[];
    for (const outage of failed) this.fade(outage, counts[outage]);
    let density = 0;
    for (const outage of failed) {
      for (const i of this.byFirstOutage.get(outage) ?? []) {
        const target = this.targets[i];
        if (!target.failing.every(this.isFailed)) continue;
        for (let j = 0; j < windows; j++)
          density += (target.share * this.product(target, counts, j)) / this.normalisers[i];
      }
    }
    for (let outage = failed.pop(); outage !== undefined; outage = failed.pop()) {
      counts[outage].fill(0);
      hasFailed[outage] = 0;
    }
    return density;
  }

  /** An outage that must last from the start counts as one that failed then. */
  private product({ failing, lasting }: Target, series: Float64Array[], window: number): number {
    let product = 1;
    for (const outage of failing) product *= series[outage][window];
    for (const outage of lasting) product *= this.fading[outage] ** window;
    return product;
  }

  private fade(outage: number, series: Float64Array): Float64Array {
    for (let window = 1; window < series.length; window++) series[window] += this.fading[outage] * series[window - 1];
    return series;
  }

  private hazard(outage: number, window: number, from = 0, to = Infinity): number {
    const { failureRate, failureClock } = this.processes[outage];
    return (
      failureRate * failureClock.between(Math.max(from, window * this.width), Math.min(to, (window + 1) * this.width))
    );
  }
}
