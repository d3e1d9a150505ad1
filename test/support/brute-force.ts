// Adequacy by its definition: every state, in every hour, by one plain LP each.
import { sum } from "d3-array";
import type { System } from "../../server/src/engine/system/system";
import { subsets } from "./networks";
import { plainLp } from "./plain-lp";

const STEPS = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006];

/** For a system without common causes. Each list holds the system first, then every bus, then every area. */
export async function bruteForce(
  { network, outages, period, areas }: System,
  plannedAt: (hour: number) => number[] = () => [],
) {
  const lp = await plainLp(network);
  const failing = [...outages.keys()].filter((i) => outages[i].unavailability > 0);
  const hours = period.levels || period.busLevels || period.outputs || period.maintenance ? period.hours : 1;
  const forecasts = period.spread ? STEPS.map((chance, i) => [1 + (i - 3) * period.spread, chance]) : [[1, 1]];
  const zeros = () => Array(network.load.length + 1 + (areas?.ids.length ?? 0)).fill(0);
  const total = { lolp: zeros(), epns: zeros(), perYear: zeros(), hourly: Array(hours).fill(0) };
  const ifDown = new Map(failing.map((i) => [outages[i].id, { lolp: 0, epns: 0 }]));

  for (const [factor, forecastChance] of forecasts) {
    const shedIn = (down, hour) => {
      const load = network.load.map(
        (peak, bus) => peak * factor * (period.busLevels?.[bus]?.[hour] ?? period.levels?.[hour] ?? 1),
      );
      const byBus = lp.byBus([...down, ...plannedAt(hour)], {
        load,
        output: period.outputs?.map((series) => series?.[hour] ?? 1),
      });
      const byArea = areas?.ids.map((_, area) => sum(byBus, (shed, bus) => (areas.of[bus] === area ? shed : 0))) ?? [];
      return [sum(byBus), ...byBus, ...byArea];
    };
    const sheds = new Map(
      subsets(failing).map((down) => [down.join(), Array.from({ length: hours }, (_, hour) => shedIn(down, hour))]),
    );
    const fails = (down, hour, site) => sheds.get(down.join()).at(hour % hours)[site] > 1e-6;

    for (const down of subsets(failing)) {
      const chance = (i) => (down.includes(i) ? outages[i].unavailability : 1 - outages[i].unavailability);
      const weight = failing.reduce((product, i) => product * chance(i), forecastChance / hours);
      sheds.get(down.join()).forEach((shed, hour) =>
        shed.forEach((megawatts, site) => {
          if (fails(down, hour, site)) {
            total.lolp[site] += weight;
            total.epns[site] += weight * megawatts;
            if (site > 0) return;
            total.hourly[hour] += weight * hours;
            for (const i of down) ifDown.get(outages[i].id).lolp += weight / outages[i].unavailability;
            for (const i of down) ifDown.get(outages[i].id).epns += (weight * megawatts) / outages[i].unavailability;
            return;
          }
          if (fails(down, hour + 1, site)) total.perYear[site] += weight * 8760;
          for (const i of failing) {
            const next = failing.filter((other) => down.includes(other) !== (other === i));
            if (fails(next, hour, site))
              total.perYear[site] += weight * outages[i][down.includes(i) ? "repairRate" : "failureRate"];
          }
        }),
      );
    }
  }
  lp.dispose();
  return { ...total, ifDown };
}
