// Adequacy by the hourly method.
import type { HourlyResult } from "../../model/results/adequacy";
import { Allowances } from "../chronology/allowances";
import { risksInYears } from "../chronology/contingency-risks";
import { PREPARATION, type Accuracy, type RunContext } from "../chronology/effort";
import { ENERGY, HOURS } from "../chronology/recorders";
import { fullest, type Plan } from "../chronology/tally";
import { SYSTEM } from "../estimation/figures";
import type { Runner } from "../parallel/job";
import { ControlVariate, type Pair } from "./control-variate";
import { planOf } from "./hourly-tally";
import { hoursJob, type Hours } from "./hours-job";
import { HoursTally } from "./hours-tally";

/** A pilot gives the first answer, and fits the control variate. It has at most this much work, and this share of 1 / tolerance². */
const PILOT = { work: 1e5, share: 0.1, chunks: 16 };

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
  const [pilot, main] = [1, 2].map(() => new HoursTally(input, plan));
  context.preview(() => fullest([pilot, main]).result());

  // The pilot has draws of its own, so that the fit cannot bias the figures.
  const seed = ~input.seed;
  const years = Math.min(PILOT.work / effort.work, PILOT.share / tolerance ** 2);
  const size = Math.ceil(years / PILOT.chunks);
  await runner.eachUntilStopped(hoursJob, { ...input, seed, size }, Math.ceil(years / size), (part) => pilot.add(part));
  const totals = [HOURS, ENERGY].map((column) => pilot.recorders.indices.table.at(SYSTEM, column).sum) as Pair;
  const control = totals[0] ? new ControlVariate(hourly) : undefined;
  const firm = control?.fit(seed, pilot.samples, totals);
  main.control = firm && control?.meanOf(firm);

  plan.search = await searchFor(plan, runner);
  const most = Math.floor(effort.most / effort.chunk);
  const isMet = await runner.converge(hoursJob, { ...input, firm, size: effort.chunk }, main, most);

  const best = isMet ? main : fullest([pilot, main]);
  const warning = best.warning("year", "Raise the load with scale, to see where the risk begins.");
  if (warning) context.warn(warning);
  return best.result();
}
