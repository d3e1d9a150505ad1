// Adequacy by the hourly method.
import { max, range, sum } from "d3-array";
import { within, type Estimate } from "../../model/result";
import type { HourlyResult } from "../../model/results/adequacy";
import { Allowances } from "../chronology/allowances";
import { risksInYears } from "../chronology/contingency-risks";
import { PREPARATION, type Accuracy, type RunContext } from "../chronology/effort";
import { HOURS } from "../chronology/recorders";
import { fullest, type Plan } from "../chronology/tally";
import { SYSTEM } from "../estimation/figures";
import { shareOf } from "../numerics/statistics/moments";
import { spreadOf } from "../numerics/statistics/sketch";
import type { Runner } from "../parallel/job";
import { yearsIn } from "../system/years";
import type { WorstYear } from "./bad-week";
import { HourlyTally, planOf } from "./hourly-tally";
import { hoursJob, recordersOf, type HourRecorders, type Hours, type HoursPart } from "./hours-job";
import { EMPTY, REASONS, WHY } from "./recorders";

class HoursTally extends HourlyTally<HourRecorders> {
  private readonly byYear: number[];
  private worst?: WorstYear;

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

  result(): HourlyResult {
    const { samples, byYear } = this;
    const { system, stores } = this.input.hourly;
    const { indices, losses, posteriors, energies, durations, depths, shortages, stored } = this.recorders;
    const years = yearsIn(system.period);
    const hours = range(max(years, (year) => year.hours) as number);
    const reaching = hours.map((hour) => sum(byYear, (count, year) => (hour < years[year].hours ? count : 0)));
    const meanOf = (total: number, hour: number): number => total && total / reaching[hour];
    const losing = indices.table.at(SYSTEM, HOURS).hits;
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
      hourly: losses.byHour(hours.length).map(meanOf),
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

/** Rare, large losses are sought without the stores. */
export async function searchFor({ system, hours }: Plan, runner: Runner): Promise<Plan["search"]> {
  const searcher = runner.within(PREPARATION);
  const allowances = new Allowances(system, hours, await risksInYears(system, undefined, searcher));
  return { allowances, isWhole: !searcher.isStopped };
}

/** The system must have passed `checkChronology`. */
export async function simulateHours(input: Hours & Accuracy, context: RunContext<HourlyResult>): Promise<HourlyResult> {
  const { hourly, tolerance } = input;
  const { runner } = context;
  const plan = planOf(hourly.system, tolerance);
  const { effort } = plan;
  const [opening, main] = [1, 2].map(() => new HoursTally(input, plan));
  context.preview(() => fullest([opening, main]).result());

  await runner.eachUntilStopped(hoursJob, { ...input, size: effort.opening }, 1, (part) => opening.add(part));
  plan.search = await searchFor(plan, runner);
  const most = Math.floor(effort.most / effort.chunk);
  const isMet = await runner.converge(hoursJob, { ...input, size: effort.chunk }, main, most);

  const best = isMet ? main : fullest([opening, main]);
  const warning = best.warning("year", "Raise the load with scale, to see where the risk begins.");
  if (warning) context.warn(warning);
  return best.result();
}
