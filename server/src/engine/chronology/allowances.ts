// How much room an interval leaves for the critical contingencies that its sample may have missed.
import { max, sort, sum } from "d3-array";
import { Z_95 } from "../numerics/statistics/normal";
import { isHourly } from "../system/period";
import type { System } from "../system/system";
import type { ContingencyRisk } from "./contingency-risks";
import { ANY_LOSS, DAYS, ENERGY, EVENTS, HOURS, LOSS_DAYS } from "./recorders";

/** An allowance for one sample of size w widens an interval on a sum by up to this many times w. */
export const UNSEEN_SAMPLES = Z_95 ** 2;
/** Ways to lose load that were neither found nor drawn are assumed to add at most this many times what was. */
export const UNFOUND = 2;

/** What a contingency adds to the mean of a figure, and to one sample that meets it. */
interface Contribution {
  mean: number;
  size: number;
}

export class Allowances {
  /** By site and column, the largest first. */
  private readonly contributions: (Contribution[][] | undefined)[] = [];

  /** `ratios` holds the likelihood ratio of a sample that meets each contingency, where that is not 1. */
  constructor({ period }: System, horizon: number, risks: ContingencyRisk[], ratios?: number[]) {
    risks.forEach(({ hours, occurrences, severity }, i) => {
      // An hour of it lies in an occurrence twice as long as the mean one.
      const lasts = Math.min((2 * hours) / occurrences, horizon);
      for (const [site, { lolp, epns }] of severity) {
        const columns = (this.contributions[site] ??= []);
        const add = (column: number, mean: number, size: number): void =>
          void (columns[column] ??= []).push({ mean, size: size * (ratios?.[i] ?? 1) });
        // Where the load decides, any hour may bring another event.
        const events = lolp * (occurrences + (isHourly(period) && lolp < 1 ? hours : 0));
        add(HOURS, hours * lolp, lasts);
        add(ENERGY, hours * epns, (lasts * epns) / lolp);
        add(EVENTS, events, 1);
        add(ANY_LOSS, events, 1);
        add(LOSS_DAYS, events, Math.ceil(lasts / 24));
        add(DAYS, hours * Math.min(lolp, 1 / 24), Math.max(lasts / 24, Math.min(lasts, 1)));
      }
    });
    this.contributions = this.contributions.map((columns) => columns?.map((list) => sort(list, ({ size }) => -size)));
  }

  /** What the contingencies together add to a figure's mean. */
  mean(site: number, column: number): number {
    return sum(this.contributions[site]?.[column] ?? [], ({ mean }) => mean);
  }

  /**
   * The size w of the unseen sample to allow for. Each contingency needs room for one sample that meets it, but no
   * more than it and all larger ones could add in n samples:
   *
   *   w = max over c of min(size(c), (1 + UNFOUND) n Σ mean(c') / z²), over c' with size(c') ≥ size(c).
   */
  size(site: number, column: number, samples: number): number {
    let total = 0;
    const needs = ({ mean, size }: Contribution): number =>
      Math.min(size, ((1 + UNFOUND) * samples * (total += mean)) / UNSEEN_SAMPLES);
    return max(this.contributions[site]?.[column] ?? [], needs) ?? 0;
  }
}
