import { SYSTEM } from "../adequacy/figures";
import { momentsAt, shareOf, type MomentTable } from "../statistics/moments";
import { HOURS, siteOf } from "./losses";

/** The probability that an outage is under way, given loss of load. */
export interface Blame {
  posterior: number;
  /** The half-width of its range. */
  error: number;
}

/** Given loss of load in the system, and then at each bus that loses any while the outage is under way. */
export interface Posterior extends Blame {
  buses: Record<string, Blame>;
}

/** From a column that holds the hours of lost load with the outage under way. */
export function posteriorOf(table: MomentTable, column: number, busIds: string[]): Posterior {
  const at = (site: number): Blame => {
    const { share, error } = shareOf(momentsAt(table, site, column), momentsAt(table, site, HOURS), table.samples);
    return { posterior: share, error };
  };
  const buses = busIds.flatMap((id, bus) =>
    table.rows[siteOf(bus)]?.[column] ? [[id, at(siteOf(bus))] as const] : [],
  );
  return { ...at(SYSTEM), buses: Object.fromEntries(buses) };
}
