// How much of each branch lies in each of a storm's regions.
import { sum } from "d3-array";
import { unknown } from "../formats/nearest";
import type { RegionSettings } from "../formats/schema/storm";
import type { Case } from "../model/case";
import type { Problem } from "../model/diagnostic";

/** Shares of a branch's length. What is left lies outside the storm. */
export type Shares = [region: string, share: number][];

function checkBuses({ regions }: RegionSettings): Problem[] {
  const regionOf = new Map<string, string>();
  return Object.entries(regions).flatMap(([region, buses]) =>
    buses.flatMap((bus, i) => {
      const earlier = regionOf.get(bus) ?? region;
      regionOf.set(bus, earlier);
      const message = `Bus ${bus} is already in "${earlier}". Keep it in one region.`;
      return earlier === region ? [] : [{ path: ["regions", region, i], message }];
    }),
  );
}

function checkShares({ regions, shares = {} }: RegionSettings, { branches }: Case): Problem[] {
  const byId = new Map(branches.map((branch) => [branch.id, branch]));
  return Object.entries(shares).flatMap(([id, lengths]): Problem[] => {
    const path = ["shares", id];
    const branch = byId.get(id);
    if (!branch) return [{ path, message: `"${id}" is not a branch. Only branches have shares.` }];
    if (branch.exposed === false) {
      return [{ path, severity: "warning", message: `"${id}" is not exposed, so its shares have no effect.` }];
    }
    if (sum(Object.values(lengths)) === 0) return [{ path, message: "Give a length above 0 in some region." }];
    return Object.keys(lengths)
      .filter((region) => !Object.hasOwn(regions, region))
      .map((region) => ({ path: [...path, region], onKey: true, ...unknown("region", region, Object.keys(regions)) }));
  });
}

/** The paths start at `storm`. */
export function checkRegions(storm: RegionSettings, grid: Case): Problem[] {
  const reserved = { path: ["regions", "hours"], message: '"hours" is the length of a step. Rename this region.' };
  return [
    ...(Object.hasOwn(storm.regions, "hours") ? [reserved] : []),
    ...checkBuses(storm),
    ...checkShares(storm, grid),
  ];
}

/** In the order of the case's branches. */
export function sharesOf({ regions, shares = {} }: RegionSettings, { branches }: Case): Shares[] {
  const regionOf = new Map(Object.entries(regions).flatMap(([region, buses]) => buses.map((bus) => [bus, region])));
  return branches.map(({ id, from, to, exposed }): Shares => {
    if (exposed === false) return [];
    if (!Object.hasOwn(shares, id)) {
      return [from, to].flatMap((bus) => regionOf.get(bus) ?? []).map((region) => [region, 0.5]);
    }
    const total = sum(Object.values(shares[id]));
    return Object.entries(shares[id]).map(([region, length]) => [region, length / total]);
  });
}
