// The sites that fail together on a copper plate, and the load at which they start to.
import { groups, sum } from "d3-array";
import { tiersOf } from "../../evaluation/copper-plate/merit-order";
import { isHourly, totalLoadsOf } from "../../system/period";
import { hashOnce } from "../../system/series";
import { areaSiteOf, siteOf, siteOfYear } from "../../system/sites";
import type { System } from "../../system/system";
import { SYSTEM } from "../figures";

/** Sites that fail together, and share what is shed in fixed parts. */
export type Group = { site: number; part: number }[];

/**
 * In each hour, before any forecast error: a group starts to shed once `from` MW are not met, and takes `part` of
 * each further MW lost until `to` is not met either. A weather year's band holds only in that `year`.
 */
export interface Band {
  group: Group;
  from: Float64Array;
  to?: Float64Array;
  part?: Float64Array;
  year?: number;
}

/** Each cost's buses with load, cheapest first, and among them those that follow one series. */
function loadGroupsOf({ network, period }: System): number[][][] {
  const seriesOf = (bus: number): unknown => period.busLevels?.[bus] && hashOnce(period.busLevels[bus]);
  return tiersOf(network.cost)
    .map((tier) => tier.filter((bus) => network.load[bus] > 0))
    .filter((tier) => tier.length)
    .map((tier) => groups(tier, seriesOf).map(([, buses]) => buses));
}

/** Of the system and its buses. */
export function countGroups(system: System): number {
  return 1 + loadGroupsOf(system).flat().length;
}

/** The system's comes first. An area's says only when it fails, which is with its cheapest load. */
export function* bandsOf(system: System): Generator<Band> {
  const { network, period } = system;
  const hours = isHourly(period) ? period.hours : 1;
  const alone = (site: number): Group => [{ site, part: 1 }];
  let from = totalLoadsOf(system);
  yield { group: alone(SYSTEM), from };
  for (const year of period.years?.keys() ?? []) yield { group: alone(siteOfYear(system, year)), from, year };

  const ofAreas = new Map<number, Float64Array>();
  for (const tier of loadGroupsOf(system)) {
    const peaks = tier.map((buses) => sum(buses, (bus) => network.load[bus]));
    const demandOf = (place: number): Float64Array => {
      const series = period.busLevels?.[tier[place][0]] ?? period.levels ?? new Float64Array(hours).fill(1);
      return series.map((level) => peaks[place] * Math.max(level, 0));
    };
    const whole = new Float64Array(hours);
    for (const place of tier.keys()) demandOf(place).forEach((megawatts, hour) => (whole[hour] += megawatts));
    const to = from.map((megawatts, hour) => megawatts - whole[hour]);
    for (const [place, buses] of tier.entries()) {
      const part = demandOf(place).map((megawatts, hour) => megawatts && megawatts / whole[hour]);
      yield {
        group: buses.map((bus) => ({ site: siteOf(bus), part: network.load[bus] / peaks[place] })),
        from,
        to,
        part,
      };
      for (const site of new Set(buses.flatMap((bus) => areaSiteOf(system, bus) ?? []))) {
        const start = ofAreas.get(site) ?? new Float64Array(hours).fill(-Infinity);
        for (let hour = 0; hour < hours; hour++) if (part[hour]) start[hour] = Math.max(start[hour], from[hour]);
        ofAreas.set(site, start);
      }
    }
    from = to;
  }
  for (const [site, start] of ofAreas) {
    const finite = start.map((megawatts) => (megawatts > -Infinity ? megawatts : 0));
    yield {
      group: alone(site),
      from: finite,
      to: finite,
      part: start.map((megawatts) => Number(megawatts > -Infinity)),
    };
  }
}
