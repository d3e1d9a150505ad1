// The result of the hourly method, from the sums of its years.
import { max, range, sum } from "d3-array";
import { halfWidth, within, type Estimate } from "../../model/result";
import type { HourlyResult } from "../../model/results/adequacy";
import { ENERGY, HOURS } from "../chronology/recorders";
import { FEW_LOSSES, type Plan } from "../chronology/tally";
import { estimateFrom } from "../estimation/estimator";
import { SYSTEM } from "../estimation/figures";
import { shareOf } from "../numerics/statistics/moments";
import { spreadOf } from "../numerics/statistics/sketch";
import { yearsIn } from "../system/years";
import type { WorstYear } from "./bad-week";
import type { Pair } from "./control-variate";
import { HourlyTally } from "./hourly-tally";
import { recordersOf, type HourRecorders, type Hours, type HoursPart } from "./hours-job";
import { EMPTY, REASONS, WHY } from "./recorders";

export class HoursTally extends HourlyTally<HourRecorders> {
  private readonly byYear: number[];
  private worst?: WorstYear;
  /** The control variate's mean, where the samples have one. */
  control?: Pair;

  constructor(
    private readonly input: Hours,
    plan: Plan,
  ) {
    super(recordersOf(input), plan);
    this.byYear = input.hourly.years.map(() => 0);
  }

  override add(part: HoursPart): void {
    super.add(part);
    part.byYear.forEach((samples, year) => (this.byYear[year] += samples));
    if ((part.worst?.energy ?? 0) > (this.worst?.energy ?? 0)) this.worst = part.worst;
  }

  /**
   * The system's hours and energy go by the control variate where that is narrower. Those of its parts are then scaled
   * to add up to them, and keep their own intervals.
   */
  override index(site: number, column: number): Estimate {
    const plain = super.index(site, column);
    const controlled = this.controlled(column);
    if (!controlled || site === SYSTEM) return controlled ?? plain;
    const value = (plain.value * controlled.value) / super.index(SYSTEM, column).value;
    return { ...plain, value, lower: Math.min(plain.lower, value), upper: Math.max(plain.upper, value) };
  }

  private controlled(column: number): Estimate | undefined {
    const { samples, control, recorders, plan } = this;
    const figure = [HOURS, ENERGY].indexOf(column);
    const { hits, sum: total } = recorders.indices.table.at(SYSTEM, column);
    if (!control || figure < 0 || hits < FEW_LOSSES) return undefined;
    const evidence = { ...recorders.residuals.evidenceOf(figure), samples, analytic: control[figure] };
    const most = column === HOURS ? plan.hours : plan.hours * this.peaks[SYSTEM];
    // An unseen residual may be as large as a usual year with losses, or as a contingency that the search has found.
    const below = total / hits;
    const above = Math.max(below, plan.search?.allowances.size(SYSTEM, column, samples) ?? 0);
    const assumption = { above, below, tolerance: plan.tolerance, text: this.assumptionAt(SYSTEM) };
    const estimate = estimateFrom(evidence, { above: most, below }, most, assumption);
    return halfWidth(estimate) < halfWidth(super.index(SYSTEM, column)) ? estimate : undefined;
  }

  result(): HourlyResult {
    const { samples, byYear } = this;
    const { system, stores } = this.input.hourly;
    const { indices, losses, posteriors, energies, durations, depths, shortages, stored } = this.recorders;
    const years = yearsIn(system.period);
    const hours = range(max(years, (year) => year.hours) as number);
    const reaching = hours.map((hour) => sum(byYear, (count, year) => (hour < years[year].hours ? count : 0)));
    const meanOf = (total: number, hour: number): number => total && total / reaching[hour];
    const losing = indices.table.at(SYSTEM, HOURS).hits;
    const lolp = losses.byHour(hours.length).map(meanOf);
    const scale = losing && this.index(SYSTEM, HOURS).value / super.index(SYSTEM, HOURS).value;
    const share = (row: number, column: number): Estimate => {
      const found = shareOf(shortages.table.at(row, 1 + column), shortages.table.at(row, 0));
      return within(found.share, found.error, "confidence", 1);
    };
    return {
      method: "hourly",
      unsolved: this.unsolved(),
      hours: this.plan.hours,
      years: samples,
      ...this.sites(),
      ...posteriors.result(),
      // One outage can make an event on each of several days, so only the years count as independent.
      distributions: {
        eens: losing ? spreadOf(energies.table, samples, samples - losing) : undefined,
        duration: spreadOf(durations.table, losing),
        depth: spreadOf(depths.table, losing),
      },
      convergence: this.convergence,
      hourly: lolp.map((chance) => Math.min(scale * chance, 1)),
      storage: Object.fromEntries(
        stores.map(({ id, energy: full }, store) => {
          const energy = hours.map((hour) => Math.max(full - meanOf(stored.table.at(store, hour).sum, hour), 0));
          return [id, { energy, emptyInLoss: losing ? share(EMPTY, store) : undefined }];
        }),
      ),
      shortOf: losing
        ? (Object.fromEntries(REASONS.map((reason, i) => [reason, share(WHY, i)])) as HourlyResult["shortOf"])
        : undefined,
      badWeek: this.worst?.week,
    };
  }
}
