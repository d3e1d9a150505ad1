// Adequacy by sequential simulation.
import type { SequentialResult } from "../../model/results/adequacy";
import { SYSTEM } from "../estimation/figures";
import { spreadOf } from "../numerics/statistics/sketch";
import type { System } from "../system/system";
import { lengthOf } from "../system/years";
import { Allowances } from "./allowances";
import { Climate } from "./climate";
import { risksInYears } from "./contingency-risks";
import { changesPerHour, effortOf, PREPARATION, type Accuracy, type RunContext } from "./effort";
import { EVENTS, HOURS } from "./recorders";
import { fullest, SimulationTally, type Plan } from "./tally";
import { OVERRUN, recordersOf, yearsJob, type YearRecorders, type Years } from "./year-job";

type YearTally = SimulationTally<YearRecorders>;

function resultOf(system: System, tally: YearTally): SequentialResult {
  const { samples: years } = tally;
  const { indices, posteriors, energies, durations } = tally.recorders;
  const losing = indices.table.at(SYSTEM, HOURS).hits;
  return {
    method: "sequential",
    unsolved: tally.unsolved(),
    hours: lengthOf(system.period),
    years,
    ...tally.sites(),
    ...posteriors.result(),
    distributions: {
      eens: losing ? spreadOf(energies.table, years, years - losing) : undefined,
      // One outage can make an event on each of several days, so only the years count as independent.
      duration: spreadOf(durations.table, indices.table.at(SYSTEM, EVENTS).hits),
    },
    convergence: tally.convergence,
  };
}

/** The changes of state and of weather to expect in a year. */
function changesIn({ system, weather }: Years): number {
  const climate = weather && new Climate(system, weather);
  const hours = lengthOf(system.period) + (climate?.warmUp ?? 0);
  return changesPerHour(system) * hours + (climate?.changesPerHour ?? 0) * (hours + OVERRUN);
}

/** The system must have passed `checkChronology`. */
export async function simulateYears(
  system: System,
  { tolerance, seed, weather, posteriorsAt }: Accuracy & Omit<Years, "system">,
  context: RunContext<SequentialResult>,
): Promise<SequentialResult> {
  const { runner } = context;
  const hours = lengthOf(system.period);
  const years = { system, weather, seed, posteriorsAt };
  const changes = changesIn(years);
  const effort = effortOf(system, hours, changes, tolerance);
  const plan: Plan = { system, hours, changes, tolerance, eventTolerance: tolerance, effort, heaviest: 1 };
  const [opening, main] = [1, 2].map(() => new SimulationTally(recordersOf(years), plan));
  context.preview(() => resultOf(system, fullest([opening, main])));

  await runner.eachUntilStopped(yearsJob, { ...years, size: effort.opening }, 1, (part) => opening.add(part));
  const searcher = runner.within(PREPARATION);
  const allowances = new Allowances(system, hours, await risksInYears(system, weather, searcher));
  plan.search = { allowances, isWhole: !searcher.isStopped };
  const isMet = await runner.converge(
    yearsJob,
    { ...years, size: effort.chunk },
    main,
    Math.floor(effort.most / effort.chunk),
  );

  const best = isMet ? main : fullest([opening, main]);
  const warning = best.warning("year", `The method "auto" does better where losses are rare.`);
  if (warning) context.warn(warning);
  return resultOf(system, best);
}
