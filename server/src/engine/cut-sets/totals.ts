// What each list of cut sets adds up to. It is a job, since a long list takes seconds.
import type { Estimate, Range } from "../../model/result";
import type { Weather } from "../../model/weather";
import type { System } from "../system/system";
import { defineJob, type Runner } from "../parallel/job";
import { boundsOf, type Bounds } from "./bounds";
import { chancesOf, endingRatesOf, type EventSet } from "./events";
import { CutsInWeather } from "./in-weather";
import { estimateOf, unionOf } from "./union";

export interface Totals extends Bounds {
  /** The probability that some set is down. */
  union: Estimate;
  /** Under weather, the same if it were ignored. */
  withoutWeather?: Totals;
}

interface Lists extends Pick<System, "outages"> {
  weather?: Weather;
  lists: EventSet[][];
  /** Whether to bound each union by the first terms of inclusion-exclusion alone, which is quick. */
  isHurried: boolean;
}

const addUp = defineJob("cut-set totals", ({ lists, weather, isHurried, ...system }: Lists) => {
  const [chances, rates] = [chancesOf(system), endingRatesOf(system)];
  return Promise.resolve((chunk: number): Totals => {
    const sets = lists[chunk];
    const diagram = isHurried ? undefined : unionOf(sets, chances);
    const bounds = boundsOf(sets)(chances, rates);
    const independent = { ...bounds, union: estimateOf(diagram?.probability(chances) ?? clamped(bounds)) };
    if (!weather) return independent;
    const inWeather = new CutsInWeather(system, weather);
    const own = inWeather.bounds(sets);
    const union = diagram ? inWeather.union(sets, diagram) : estimateOf(clamped(own));
    return { ...own, union, withoutWeather: independent };
  });
});

function clamped({ probability: { lower, upper } }: Bounds): Range {
  return { lower: Math.max(lower, 0), upper: Math.min(upper, 1) };
}

/** Once the run is stopped, the unions that remain get wider bounds. */
export async function totalsOf(
  lists: readonly EventSet[][],
  { outages }: Pick<System, "outages">,
  weather: Weather | undefined,
  runner: Runner,
): Promise<Totals[]> {
  const totals: Totals[] = [];
  const bare = lists.map((sets) => sets.map(({ events }) => ({ events })));
  const take = (part: Totals): void => void totals.push(part);
  await runner.eachUntilStopped(addUp, { outages, weather, lists: bare, isHurried: false }, bare.length, take);
  const rest = bare.slice(totals.length);
  if (rest.length) await runner.each(addUp, { outages, weather, lists: rest, isHurried: true }, rest.length, take);
  return totals;
}
