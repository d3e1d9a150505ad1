// Cut sets are made of events. The first events are the system's outages, under the same numbers. The strikes follow.
import type { System } from "../system/system";

/**
 * That a cause with a probability below 1 takes out one of its members. It is decided as the cause
 * arrives and holds until the cause ends, so it is independent of all else and has no rates.
 */
export interface Strike {
  cause: number;
  element: number;
  probability: number;
}

/** Events that occur together, in rising order. */
export interface EventSet {
  events: readonly number[];
}

export function strikesOf({ outages }: Pick<System, "outages">): Strike[] {
  return outages.flatMap(({ cause }, number) => {
    if (!cause || cause.probability === 1) return [];
    return cause.members.map((element) => ({ cause: number, element, probability: cause.probability }));
  });
}

/** The probability of each event, given each outage's unavailability: by default, the long-run one. */
export function chancesOf(
  system: Pick<System, "outages">,
  unavailabilities: Iterable<number> = system.outages.map(({ unavailability }) => unavailability),
): Float64Array {
  return Float64Array.from([...unavailabilities, ...strikesOf(system).map(({ probability }) => probability)]);
}

/** The rate a year at which each event ends. */
export function endingRatesOf(system: Pick<System, "outages">): Float64Array {
  return Float64Array.from([...system.outages.map(({ repairRate }) => repairRate), ...strikesOf(system).map(() => 0)]);
}

export function probabilityOf({ events }: EventSet, chances: ArrayLike<number>): number {
  return events.reduce((product, event) => product * chances[event], 1);
}

/** The rate at which the first of the events ends. */
export function endingRateOf({ events }: EventSet, rates: ArrayLike<number>): number {
  return events.reduce((sum, event) => sum + rates[event], 0);
}
