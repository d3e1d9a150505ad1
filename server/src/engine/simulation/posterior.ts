import { momentsAt, shareOf, type MomentTable } from "../statistics/moments";
import { HOURS, placeOf, SYSTEM } from "./losses";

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
  const at = (place: number): Blame => {
    const { share, error } = shareOf(momentsAt(table, place, column), momentsAt(table, place, HOURS), table.samples);
    return { posterior: share, error };
  };
  const buses = busIds.flatMap((id, bus) =>
    table.rows[placeOf(bus)]?.[column] ? [[id, at(placeOf(bus))] as const] : [],
  );
  return { ...at(SYSTEM), buses: Object.fromEntries(buses) };
}
