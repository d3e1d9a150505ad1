// A site is what has indices of its own: the system, then each bus, then each area, then each weather year.
// A weather year's figures are its part of the system's, so they add up to those.
import { pairs, sum } from "d3-array";
import type { Curtailment } from "../evaluation/curtailment";
import { highestLoads } from "./period";
import type { System } from "./system";
import { lengthOf, yearsIn } from "./years";

export const siteOf = (bus: number): number => bus + 1;

export const siteOfArea = ({ busIds }: System, area: number): number => busIds.length + 1 + area;

export const siteOfYear = (system: System, year: number): number =>
  siteOfArea(system, system.areas?.ids.length ?? 0) + year;

export const countSites = (system: System): number => siteOfYear(system, system.period.years?.length ?? 0);

/** The site of a bus's area, if it has one. */
export function areaSiteOf(system: System, bus: number): number | undefined {
  const area = system.areas?.of[bus] ?? -1;
  return area < 0 ? undefined : siteOfArea(system, area);
}

/** The MW that each area sheds. */
export function shedByArea({ ids, of }: NonNullable<System["areas"]>, { buses, amounts }: Curtailment): number[] {
  const shed = Array<number>(ids.length).fill(0);
  for (let i = 0; i < buses.length; i++) if (of[buses[i]] >= 0) shed[of[buses[i]]] += amounts[i];
  return shed;
}

function totalsBySite({ areas }: System, byBus: number[]): number[] {
  const byArea = areas?.ids.map(() => 0) ?? [];
  areas?.of.forEach((area, bus) => area >= 0 && (byArea[area] += byBus[bus]));
  return [sum(byBus), ...byBus, ...byArea];
}

/** By site: the most MW that it can shed, forecast error included. */
export function peaksOf(system: System): number[] {
  const { duration = [[0, 1]], spread, years } = system.period;
  const top = Math.max(...duration.map(([, factor]) => factor));
  const byBus = highestLoads(system).map((megawatts) => megawatts * top * (1 + 3 * spread));
  return [...totalsBySite(system, byBus), ...(years ?? []).map(() => sum(byBus))];
}

const demands = new WeakMap<System, number[]>();

/** By site: the mean MW that it demands. */
export function demandsOf(system: System): number[] {
  const known = demands.get(system);
  if (known) return known;
  const { network, period } = system;
  const { levels, busLevels, duration, years = [] } = period;
  const steady = duration ? sum(pairs(duration), ([[start, from], [end, to]]) => ((end - start) * (from + to)) / 2) : 1;
  // Each year's part of a series' mean.
  const partsOf = (series?: Float64Array): number[] =>
    yearsIn(period).map(({ weight, start, hours }) => {
      let total = series ? 0 : steady * hours;
      if (series) for (let hour = start; hour < start + hours; hour++) total += Math.max(series[hour], 0);
      return (weight * total) / lengthOf(period);
    });
  const parts = new Map([...new Set([levels, ...(busLevels ?? [])])].map((series) => [series, partsOf(series)]));
  const byBus = network.load.map((peak, bus) =>
    (parts.get(busLevels?.[bus] ?? levels) ?? []).map((part) => Math.max(peak, 0) * part),
  );
  demands.set(system, [
    ...totalsBySite(
      system,
      byBus.map((byYear) => sum(byYear)),
    ),
    ...years.map((_, year) => sum(byBus, (byYear) => byYear[year])),
  ]);
  return demandsOf(system);
}
