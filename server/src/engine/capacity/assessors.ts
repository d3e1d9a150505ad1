// Two ways to assess variants on shared draws: from states, and hour by hour.
import { weightedSum } from "../../model/difference";
import type { Estimate } from "../../model/result";
import type { CapacityIndex } from "../../model/results/capacity";
import type { Weather } from "../../model/weather";
import { systemIndicesOf } from "../adequacy/system-indices";
import { partOf, type Part, type Plan } from "../chronology/tally";
import { workRatioOf } from "../estimation/estimator";
import { SYSTEM } from "../estimation/figures";
import type { SolvedStates } from "../estimation/solved-states";
import { NO_CURTAILMENT } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import type { HourlySystem } from "../hourly/hourly-system";
import { HourlyTally, indexRecordersOf, planOf, type IndexRecorders } from "../hourly/hourly-tally";
import { searchFor } from "../hourly/hours";
import { Schedule } from "../hourly/schedule";
import { HourlySimulation, type HourRecorder } from "../hourly/simulation";
import { defineJob, type Runner } from "../parallel/job";
import { forecastsOf } from "../system/period";
import type { System } from "../system/system";
import { hourlyVariant, stateVariant, type Sites, type Variant } from "./variants";

export interface Assessor {
  /**
   * Each variant's index, with about this relative error. Calls with one tolerance share their draws. The first of them
   * takes the size of its sample from its first variant. Undefined when the run has been stopped.
   */
  assess(variants: Variant[], tolerance: number): Promise<Estimate[] | undefined>;
  /** Whether some tolerance could not be afforded. */
  isSpent: boolean;
}

export interface Asked {
  sites: Sites;
  index: CapacityIndex;
  seed: number;
  runner: Runner;
}

export function stateAssessor(system: System, weather: Weather | undefined, asked: Asked): Assessor {
  const { sites, index, seed, runner } = asked;
  const forecasts = forecastsOf(system.period.spread);
  const weights = forecasts.map(({ probability }) => probability);
  /** By tolerance and forecast: the states that were chosen for the first variant, and serve the others too. */
  const samples = new Map<string, SolvedStates>();
  return {
    isSpent: false,
    async assess(variants, tolerance) {
      const found: Estimate[] = [];
      for (const variant of variants) {
        const parts: Estimate[] = [];
        for (const { factor } of forecasts) {
          const varied = stateVariant(system, sites, variant, factor);
          const key = `${tolerance} ${factor}`;
          const like = samples.get(key);
          const { indices, states, converged } = await systemIndicesOf(
            varied,
            { weather, tolerance, seed, like },
            runner,
          );
          if (runner.isStopped) return undefined;
          parts.push(indices[index] as Estimate);
          if (like) continue;
          samples.set(key, states);
          this.isSpent ||= !converged && indices.eens.value > 0;
        }
        found.push(weightedSum(parts, weights));
      }
      return found;
    },
  };
}

interface Variants {
  hourly: HourlySystem;
  sites: Sites;
  variants: Variant[];
  seed: number;
  /** The years in a chunk. */
  size: number;
}

/** Each year's outages are drawn once, and every variant runs through them. */
const variantsJob = defineJob<Variants, Part[]>(
  "simulate variants",
  async ({ hourly, sites, variants, seed, size }) => {
    const schedule = new Schedule(hourly);
    const runs: { simulation: HourlySimulation; recorders: IndexRecorders; record: HourRecorder }[] = [];
    for (const variant of variants) {
      const varied = hourlyVariant(hourly, sites, variant);
      const recorders = indexRecordersOf(hourly.system);
      const record: HourRecorder = (hour, lost, before) => {
        if (lost === NO_CURTAILMENT) return;
        recorders.indices.record(hour, hour + 1, { total: lost.total, buses: [], amounts: [] }, before);
        recorders.losses.record(hour);
      };
      runs.push({
        simulation: new HourlySimulation(varied, await evaluatorOf(varied.system), schedule),
        recorders,
        record,
      });
    }
    return function* (chunk) {
      for (let sample = chunk * size; sample < (chunk + 1) * size; sample++) {
        schedule.draw(seed, sample);
        for (const { simulation, recorders, record } of runs) {
          recorders.indices.year = recorders.losses.year = schedule.year;
          simulation.start();
          while (!simulation.run(record)) yield;
          if (simulation.hasLoss) for (const recorder of Object.values(recorders)) recorder.endSample(1, sample);
        }
      }
      return runs.map(({ recorders }) => partOf(recorders, size));
    };
  },
);

export function hourlyAssessor(hourly: HourlySystem, { sites, index, seed, runner }: Asked): Assessor {
  const chunksFor = new Map<number, number>();
  let search: Plan["search"];
  return {
    isSpent: false,
    async assess(variants, tolerance) {
      const plan = planOf(hourly.system, tolerance);
      plan.search = search ??= await searchFor(plan, runner);
      const { chunk: size, most } = plan.effort;
      const input = { hourly, sites, variants, seed, size };
      const tallies = variants.map(() => new HourlyTally(indexRecordersOf(hourly.system), plan));
      const indexOf = (tally: (typeof tallies)[number]): Estimate => tally.indicesAt(SYSTEM)[index] as Estimate;
      const add = (parts: Part[]): void => parts.forEach((part, i) => tallies[i].add(part));
      const chunks = chunksFor.get(tolerance);
      if (chunks) await runner.eachUntilStopped(variantsJob, input, chunks, add);
      else {
        // The tally's own ratio gives up on a system that loses no load.
        const workRatio = (): number => Math.min(workRatioOf(indexOf(tallies[0]), tolerance), tallies[0].workRatio());
        const isMet = await runner.converge(variantsJob, input, { add, workRatio }, Math.floor(most / size));
        this.isSpent ||= !isMet;
        chunksFor.set(tolerance, tallies[0].samples / size);
      }
      return runner.isStopped ? undefined : tallies.map(indexOf);
    },
  };
}
