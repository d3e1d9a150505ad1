// Turns the engine's cut sets into the result: ids in place of numbers, and no figure that the data cannot give.
import { rollups } from "d3-array";
import type { Occurrence } from "../../engine/cut-sets/bounds";
import { chancesOf, endingRateOf, endingRatesOf, probabilityOf, strikesOf } from "../../engine/cut-sets/events";
import { CutsInWeather } from "../../engine/cut-sets/in-weather";
import type { MinimalCut } from "../../engine/cut-sets/search";
import type { Totals } from "../../engine/cut-sets/totals";
import { hasDurations } from "../../engine/probability/outage";
import type { System } from "../../engine/system/system";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { halfWidth } from "../../model/result";
import type { CutSet, ListTotals, ListedCutSet } from "../../model/results/cut-sets";
import type { Weather } from "../../model/weather";

const SIX_DIGITS = 1e-6;

/** The warning for a search that a time limit or Cancel cut short. */
export function stoppedSearch(wholeToOrder: number): string {
  const whole = wholeToOrder ? `are whole only to order ${wholeToOrder}` : "are whole at no order";
  return `The search was stopped. Its lists ${whole}, so their totals may be too low. Allow more time, or lower the order.`;
}

/** Returns a function that lists the cut sets of the system, or of one bus. */
export function listerFor(system: System, weather?: Weather): (cuts: MinimalCut[], bus?: number) => ListedCutSet[] {
  const { outages } = system;
  const [chances, rates, strikes] = [chancesOf(system), endingRatesOf(system), strikesOf(system)];
  const inWeather = weather && new CutsInWeather(system, weather);

  const occurrenceOf = (cut: MinimalCut): Occurrence => {
    if (inWeather) return inWeather.occurrence(cut);
    const probability = probabilityOf(cut, chances);
    return { probability, frequency: probability * endingRateOf(cut, rates) };
  };
  const strikesIn = ({ events, members }: MinimalCut): Record<string, string[]> => {
    const struck = events.slice(members.length).map((event) => strikes[event - outages.length]);
    const names = (some: typeof struck): string[] => some.map(({ element }) => outages[element].id);
    return Object.fromEntries(rollups(struck, names, ({ cause }) => outages[cause].id));
  };
  const describe = (cut: MinimalCut, bus?: number): ListedCutSet => {
    const { members, events, shed } = cut;
    const { probability, frequency } = occurrenceOf(cut);
    const isTimed = members.every((member) => hasDurations(outages[member]));
    return {
      members: members.map((member) => outages[member].id),
      strikes: events.length > members.length ? strikesIn(cut) : undefined,
      probability,
      probabilityWithoutWeather: weather && probabilityOf(cut, chances),
      frequency: isTimed ? frequency : undefined,
      duration: isTimed && frequency > 0 ? (HOURS_PER_YEAR * probability) / frequency : undefined,
      shed: bus === undefined ? shed.total : shed.amounts[shed.buses.indexOf(bus)],
    };
  };
  return (cuts, bus) => cuts.map((cut) => describe(cut, bus)).sort((a, b) => b.probability - a.probability);
}

export function listTotals(cutSets: CutSet[], { probability, frequency, union, withoutWeather }: Totals): ListTotals {
  return {
    probability: {
      ...probability,
      union: halfWidth(union) <= SIX_DIGITS * union.value ? union.value : undefined,
      unionRange: union,
    },
    frequency: cutSets.every((cutSet) => cutSet.frequency !== undefined) ? frequency : undefined,
    withoutWeather: withoutWeather && listTotals(cutSets, withoutWeather),
  };
}
