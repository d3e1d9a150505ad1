// The indices of the system, its buses and its areas, from whichever method estimated them.
import { scaled } from "../../model/result";
import type { AdequacyIndices, AdequacyResult } from "../../model/results/adequacy";
import { SYSTEM } from "../estimation/figures";
import { siteOf, siteOfArea } from "../system/sites";
import type { System } from "../system/system";

export type SiteIndices = Pick<AdequacyResult, "system" | "buses" | "areas">;

/** Adds EENS in millionths of the energy demanded, where any is. `demand` is the mean MW. */
export function withPpm(indices: AdequacyIndices, demand: number): AdequacyIndices {
  return demand > 0 ? { ...indices, eensPpm: scaled(indices.epns, 1e6 / demand) } : indices;
}

export function bySite(system: System, indicesAt: (site: number) => AdequacyIndices): SiteIndices {
  const { busIds, areas } = system;
  return {
    system: indicesAt(SYSTEM),
    buses: Object.fromEntries(busIds.map((id, bus) => [id, indicesAt(siteOf(bus))])),
    areas: areas && Object.fromEntries(areas.ids.map((id, area) => [id, indicesAt(siteOfArea(system, area))])),
  };
}
