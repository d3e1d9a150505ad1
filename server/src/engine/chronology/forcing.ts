// Paths that seek a target: each of its outages is given one more failure with a chance q, and these fall close together.
//
// The lead time is cut into windows. An outage's failures before the end of window j count for less as they age,
//
//   n(j) = κ n(j − 1) + its failures in window j,
//
// and m(j) is the mean of that in nature. A window is drawn with a chance w(j) in proportion to Π m(j)^q, and each added
// failure in proportion to its part in m(j). By Mecke's formula for Poisson processes (1967), a path has the density
//
//   Σ w(j) Π (1 − q + q n(j) / m(j)) relative to nature's, with the sum over windows and the product over outages.
//
// A failure does nothing to what is down already, so the hazard while it is down counts in place of those.
import { bisectRight, cumsum, group, min, range, sum } from "d3-array";
import type { Random } from "../numerics/statistics/random";
import { onGrid, type Process } from "./history";

/** A contingency or a family of them, and its share of the paths that seek one. */
export interface Target {
  failing: number[];
  chances: number[];
  /** Outages that must last from the start. */
  lasting: number[];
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
  /** By target and window: w. */
  private readonly weights: number[][];
  private readonly windows: number;
  private readonly width: number;
  /** By outage: κ, which fades a failure over the mean time that is left of a repair. */
  private readonly fading: number[];
  /** By outage that some target needs to fail, and by window: m, and the present path's n. */
  private readonly means: Float64Array[] = [];
  private readonly counts: (Float64Array | undefined)[] = [];
  private readonly failed: number[] = [];
  private readonly hasFailed: Uint8Array;
  /** Of a target's outages that have failed. */
  private readonly places: Int32Array;
  private readonly shares: Float64Array;
  /** The targets by an outage that they are sure to add a failure to, or else under −1. */
  private readonly bySureOutage: Map<number, number[]>;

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
    this.places = new Int32Array(processes.length);
    this.weights = targets.map(({ failing, chances, lasting }) => {
      // What must last from the start counts as having failed then.
      const fade = lasting.reduce((product, outage) => product * this.fading[outage], 1);
      const weights = range(this.windows).map((j) =>
        failing.reduce((product, outage, i) => product * this.means[outage][j] ** chances[i], fade ** j),
      );
      const total = sum(weights);
      return weights.map((weight) => weight / total || 0);
    });
    this.shares = cumsum(targets, ({ share }) => share);
    this.bySureOutage = group(targets.keys(), (i) => targets[i].failing[targets[i].chances.indexOf(1)] ?? -1);
  }

  /** Draws a target, and sets the time of each added failure. */
  draw(random: Random, times: Float64Array): void {
    const target = drawFrom(this.shares, random);
    const { failing, chances } = this.targets[target];
    const last = this.windows > 1 ? drawFrom(cumsum(this.weights[target]), random) : 0;
    for (let i = 0; i < failing.length; i++) {
      if (random() >= chances[i]) continue;
      const outage = failing[i];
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
    const { hasFailed, failed, width, windows } = this;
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
    let density = this.densityIn(-1);
    for (const outage of failed) density += this.densityIn(outage);
    for (let outage = failed.pop(); outage !== undefined; outage = failed.pop()) {
      counts[outage].fill(0);
      hasFailed[outage] = 0;
    }
    return density;
  }

  private densityIn(sureOutage: number): number {
    const { hasFailed, means, places } = this;
    const counts = this.counts as Float64Array[];
    let density = 0;
    for (const target of this.bySureOutage.get(sureOutage) ?? []) {
      const { failing, chances, share } = this.targets[target];
      // An outage that has not failed has the same factor in every window, and mostly one of those is 0.
      let [common, failed] = [share, 0];
      for (let i = 0; i < failing.length && common; i++) {
        if (hasFailed[failing[i]]) places[failed++] = i;
        else common *= 1 - chances[i];
      }
      for (let j = 0; j < this.windows && common; j++) {
        let product = common * this.weights[target][j];
        for (let k = 0; k < failed; k++) {
          const i = places[k];
          product *= 1 - chances[i] + (chances[i] * counts[failing[i]][j]) / means[failing[i]][j];
        }
        density += product;
      }
    }
    return density;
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
