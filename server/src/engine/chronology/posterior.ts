import type { Posterior } from "../../model/result";
import type { Blame, Blames } from "../../model/results/simulation";
import { SYSTEM } from "../estimation/figures";
import { momentsAt, shareOf, type MomentTable } from "../numerics/statistics/moments";
import type { Outage } from "../system/system";
import { HOURS, siteOf } from "./losses";

/** For every outage that can occur. */
export function blamesOf(outages: readonly Outage[], blame: (outage: number) => Blame): Blames {
  const listed = (ofCauses: boolean): Record<string, Blame> | undefined => {
    const entries = outages.flatMap(({ id, kind, unavailability }, i) =>
      unavailability && (kind === "cause") === ofCauses ? [[id, blame(i)] as const] : [],
    );
    return entries.length ? Object.fromEntries(entries) : undefined;
  };
  return { posteriors: listed(false), causes: listed(true) };
}

/** From a column that holds the hours of lost load with the outage under way. */
export function simulatedBlame(table: MomentTable, column: number, busIds: string[]): Blame {
  const at = (site: number): Posterior => {
    const { share, error } = shareOf(momentsAt(table, site, column), momentsAt(table, site, HOURS));
    return { posterior: share, error };
  };
  const buses = busIds.flatMap((id, bus) =>
    table.rows[siteOf(bus)]?.[column] ? [[id, at(siteOf(bus))] as const] : [],
  );
  return { ...at(SYSTEM), buses: Object.fromEntries(buses) };
}
