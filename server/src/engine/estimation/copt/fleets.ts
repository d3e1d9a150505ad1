// Maintenance takes units out of the table. The hours in which it takes out the same ones share a table.
import { groups, range } from "d3-array";
import { isHourly, suppliesOf } from "../../system/period";
import type { System } from "../../system/system";
import { placeAt, yearsIn } from "../../system/years";
import type { CapacityGrid, Unit } from "./capacity-grid";

/** The hours from `start` up to `end`, all in one weather year. */
export interface Stretch {
  start: number;
  end: number;
  year: number;
}

export interface Fleet {
  /** Those that are not on maintenance. A unit that selects a layer stays, and has no output. */
  units: Unit[];
  stretches: Stretch[];
}

export function fleetsOf({ period }: System, { units, profiled }: CapacityGrid): Fleet[] {
  const years = yearsIn(period);
  const plans = period.maintenance ?? years.map(({ start }) => ({ start, out: [] as number[] }));
  const firm = new Set(units.map(({ outage }) => outage).filter((outage) => !profiled.includes(outage)));
  const stretches = plans.map(({ start, out }, i) => ({
    start,
    end: plans.at(i + 1)?.start ?? (isHourly(period) ? period.hours : 1),
    year: placeAt(years, start),
    away: out.filter((element) => firm.has(element)),
  }));
  return groups(stretches, ({ away }) => away.join()).map(([, alike]) => ({
    units: units.filter(({ outage }) => !alike[0].away.includes(outage)),
    stretches: alike,
  }));
}

/** MW in each hour, with the outages that select a layer, and with every unit of the hour's fleet in service. */
export function capacitiesOf(system: System, { profiled }: CapacityGrid, layer: number): Float64Array {
  const { network, period } = system;
  const capacities = suppliesOf(system).slice();
  const down = profiled.filter((_, bit) => (layer >> bit) & 1);
  for (const [unit, outages] of groups(down, (outage) => network.elements[outage].index)) {
    const { capacity, deratedCapacity } = network.generators[unit];
    const left = outages.includes(unit) ? 0 : deratedCapacity;
    const plans = period.maintenance ?? [{ start: 0, out: [] as number[] }];
    plans.forEach(({ start, out }, i) => {
      for (const hour of out.includes(unit) ? [] : range(start, plans.at(i + 1)?.start ?? period.hours))
        capacities[hour] -= Math.max(capacity * (period.outputs?.[unit]?.[hour] ?? 1) - left, 0);
    });
  }
  return capacities;
}
