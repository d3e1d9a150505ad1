import { meanRepairTime, type OutageData } from "../../model/case";
import { central, HOURS_PER_YEAR, type Quantity } from "../../model/quantity";

/** A two-state process, with rates per year. */
export interface Rates {
  /** The long-run probability of being out. 0 for what never fails. */
  unavailability: number;
  /** Both are 0 when the data has no durations. */
  failureRate: number;
  repairRate: number;
}

/** The rates that the data implies, when each uncertain number takes the value that `pick` gives it. */
export function ratesOf(data: OutageData, pick: (quantity: Quantity) => number = central): Rates {
  const { forcedOutageRate, failureRate, mttf, repairRate, repairTime, repairLaw } = data;
  const meanTime = repairLaw ? meanRepairTime(repairLaw) : repairTime;
  const rate = (perYear?: Quantity, hours?: Quantity): number =>
    hours === undefined ? pick(perYear ?? 0) : HOURS_PER_YEAR / pick(hours);
  if (forcedOutageRate !== undefined)
    return {
      unavailability: pick(forcedOutageRate),
      failureRate: 0,
      repairRate: 0,
    };
  const failures = rate(failureRate, mttf);
  const repairs = rate(repairRate, meanTime);
  return {
    unavailability: failures && failures / (failures + repairs),
    failureRate: failures,
    repairRate: repairs,
  };
}

/** Whether it is known how long the outages last, which frequencies and simulation need. */
export function hasDurations({ unavailability, repairRate }: Rates): boolean {
  return unavailability === 0 || repairRate > 0;
}
