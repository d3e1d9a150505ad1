// Where loads, outputs and maintenance go their own ways, the hour of least reserve does not show every way to lose load.
import { group, maxIndex, range, sort, sum } from "d3-array";
import type { Conditions, Network } from "../system/network";
import { isUniform, reservesOf } from "../system/period";
import type { System } from "../system/system";

/** The shares of the hours with less reserve than those that are tried. A shortfall hides what a branch adds. */
const QUANTILES = [0.005, 0.05];
/** How many of the series of load, the largest first, have their own peak tried. */
const PEAKS = 8;

export interface OtherHour {
  hour: number;
  /** A branch that is on maintenance then, and whose neighbours are to be tried. */
  branch?: number;
}

export function otherHoursOf(system: System): OtherHour[] {
  const { network, period } = system;
  if (isUniform(period)) return [];
  const reserves = reservesOf(system);
  const sorted = reserves.toSorted();
  const bySeries = group(network.load.keys(), (bus) => period.busLevels?.[bus]);
  const peaks = sort(bySeries, ([, buses]) => -sum(buses, (bus) => network.load[bus]))
    .slice(0, PEAKS)
    .flatMap(([series]) => (series ? maxIndex(series) : []));
  const hours = new Set([
    ...QUANTILES.map((share) => reserves.indexOf(sorted[Math.floor(share * sorted.length)])),
    ...peaks,
  ]);

  const worst = new Map<number, number>();
  period.maintenance?.forEach(({ start, out }, i, all) => {
    const stretch = range(start, all.at(i + 1)?.start ?? period.hours);
    const hour = stretch.reduce((least, other) => (reserves[other] < reserves[least] ? other : least));
    for (const { kind, index } of out.map((element) => network.elements[element])) {
      if (kind === "branch" && reserves[hour] <= reserves[worst.get(index) ?? hour]) worst.set(index, hour);
    }
  });
  return [...[...hours].map((hour) => ({ hour })), ...[...worst].map(([branch, hour]) => ({ hour, branch }))];
}

/** The network with some conditions as its peak. What is on maintenance gives and carries nothing. */
export function networkUnder(
  network: Network,
  { load = network.load, level = 1, output, planned = [] }: Conditions = {},
): Network {
  const { generators, branches } = network;
  return {
    ...network,
    load: Array.from(load, (peak) => peak * level),
    generators: generators.map((unit, i) => {
      const capacity = planned.includes(i) ? 0 : unit.capacity * (output?.[i] ?? 1);
      return { ...unit, capacity, deratedCapacity: Math.min(unit.deratedCapacity, capacity) };
    }),
    branches: branches.map((branch, i) =>
      planned.includes(generators.length + i) ? { ...branch, rating: 0, reverseRating: 0 } : branch,
    ),
  };
}
