// What each list of cut sets adds up to. It is a job, since a long list takes seconds.
import type { Estimate } from "../../model/result";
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
}

const addUp = defineJob("cut-set totals", ({ lists, weather, ...system }: Lists) => {
  const [chances, rates] = [chancesOf(system), endingRatesOf(system)];
  return Promise.resolve((chunk: number): Totals => {
    const sets = lists[chunk];
    const diagram = unionOf(sets, chances);
    const independent = { ...boundsOf(sets)(chances, rates), union: estimateOf(diagram.probability(chances)) };
    if (!weather) return independent;
    const inWeather = new CutsInWeather(system, weather);
    return { ...inWeather.bounds(sets), union: inWeather.union(sets, diagram), withoutWeather: independent };
  });
});

export async function totalsOf(
  lists: readonly EventSet[][],
  { outages }: Pick<System, "outages">,
  weather: Weather | undefined,
  runner: Runner,
): Promise<Totals[]> {
  const totals: Totals[] = [];
  const bare = lists.map((sets) => sets.map(({ events }) => ({ events })));
  await runner.each(addUp, { outages, weather, lists: bare }, lists.length, (part) => totals.push(part));
  return totals;
}
