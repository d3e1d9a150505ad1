// The indices of the system, its buses, its areas and its weather years, from whichever method estimated them.
import { scaled, type Estimate } from "../../model/result";
import type { AdequacyIndices, AdequacyResult } from "../../model/results/adequacy";
import { SYSTEM } from "../estimation/figures";
import { siteOf, siteOfArea, siteOfYear } from "../system/sites";
import type { System } from "../system/system";
import type { Year } from "../system/years";

export type SiteIndices = Pick<AdequacyResult, "system" | "buses" | "areas" | "weatherYears">;

/** Adds EENS in millionths of the energy demanded, where any is. `demand` is the mean MW. */
export function withPpm(indices: AdequacyIndices, demand: number): AdequacyIndices {
  return demand > 0 ? { ...indices, eensPpm: scaled(indices.epns, 1e6 / demand) } : indices;
}

function atMost(estimate: Estimate, most: number): Estimate {
  const [value, lower, upper] = [estimate.value, estimate.lower, estimate.upper].map((end) => Math.min(end, most));
  return { ...estimate, value, lower, upper, ...(estimate.ceiling && { ceiling: Math.min(estimate.ceiling, most) }) };
}

/** A weather year's own indices, from its part of the system's. Ratios need no change. */
function ofYear(part: AdequacyIndices, { weight, hours }: Year): AdequacyIndices {
  const own = (index?: Estimate): Estimate | undefined => index && scaled(index, 1 / weight);
  const [lole, eens] = [atMost(scaled(part.lole, 1 / weight), hours), scaled(part.eens, 1 / weight)];
  return {
    ...part,
    lolp: scaled(lole, 1 / hours),
    lole,
    lolf: own(part.lolf),
    epns: scaled(eens, 1 / hours),
    eens,
    dailyLole: own(part.dailyLole),
    lossDays: own(part.lossDays),
  };
}

export function bySite(system: System, indicesAt: (site: number) => AdequacyIndices): SiteIndices {
  const { busIds, areas, period } = system;
  const years = period.years?.map((year, place) => {
    const indices = ofYear(indicesAt(siteOfYear(system, place)), year);
    return [year.name, { weight: year.weight, system: indices }] as const;
  });
  return {
    system: indicesAt(SYSTEM),
    buses: Object.fromEntries(busIds.map((id, bus) => [id, indicesAt(siteOf(bus))])),
    areas: areas && Object.fromEntries(areas.ids.map((id, area) => [id, indicesAt(siteOfArea(system, area))])),
    weatherYears: years && Object.fromEntries(years),
  };
}
