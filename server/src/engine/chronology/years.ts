// Adequacy by sequential simulation.
import { quotient, scaled } from "../../model/result";
import type { AdequacyIndices, SequentialResult } from "../../model/results/adequacy";
import type { Weather } from "../../model/weather";
import { SYSTEM } from "../estimation/figures";
import { momentsAt } from "../numerics/statistics/moments";
import { addSketch, spreadOf, type Sketch } from "../numerics/statistics/sketch";
import type { System } from "../system/system";
import { MAX_CHUNKS, type Accuracy, type Host } from "./effort";
import type { Estimation } from "./estimation";
import { EVENTS, HOURS, siteOf } from "./losses";
import { blamesOf, simulatedBlame } from "./posterior";
import { blameColumn, DAYS, yearsJob, type YearsPart } from "./year-job";

function indicesAt(site: number, estimation: Estimation, { period }: System): AdequacyIndices {
  const lole = estimation.lostHours(site);
  const eens = estimation.lostEnergy(site);
  const lolf = estimation.events(site);
  const hasDays = period.levels ?? period.busLevels;
  return {
    lolp: scaled(lole, 1 / period.hours),
    lole,
    lolf,
    duration: quotient(lole, lolf),
    epns: scaled(eens, 1 / period.hours),
    eens,
    dailyLole: hasDays && estimation.mean(site, DAYS, Math.ceil(period.hours / 24)),
  };
}

/** The system must have passed `checkChronology`. */
export async function simulateYears(
  system: System,
  { weather, tolerance, seed }: Accuracy & { weather?: Weather },
  host: Host<SequentialResult>,
): Promise<SequentialResult> {
  const { busIds, outages, period } = system;
  const { Estimation } = await import("./estimation");
  const estimation = new Estimation(system, period.hours, { main: tolerance, events: tolerance });
  const energies: Sketch = new Map();
  const durations: Sketch = new Map();

  const result = (): SequentialResult => {
    const { table } = estimation;
    const hasLosses = momentsAt(table, SYSTEM, HOURS).hits > 0;
    return {
      method: "sequential",
      hours: period.hours,
      years: table.samples,
      system: indicesAt(SYSTEM, estimation, system),
      buses: Object.fromEntries(busIds.map((id, bus) => [id, indicesAt(siteOf(bus), estimation, system)])),
      ...(hasLosses && blamesOf(outages, (outage) => simulatedBlame(table, blameColumn(outage), busIds))),
      distributions: {
        eens: hasLosses ? spreadOf(energies, table.samples) : undefined,
        // One outage can make an event on each of several days, so only the years count as independent.
        duration: spreadOf(durations, momentsAt(table, SYSTEM, EVENTS).hits),
      },
      convergence: estimation.convergence,
    };
  };
  const add = (part: YearsPart): void => {
    estimation.add(part.table);
    addSketch(energies, part.energies);
    addSketch(durations, part.durations);
    host.preview(result);
  };

  const tally = { add, workRatio: () => estimation.shortfall() };
  await host.runner.converge(yearsJob, { system, weather, seed }, tally, MAX_CHUNKS);
  const warning = estimation.warning("years", `The method "auto" does better where losses are rare.`);
  if (warning) host.warn(warning);
  return result();
}
