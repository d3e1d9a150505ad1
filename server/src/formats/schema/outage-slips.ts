// Outage data that is valid, but is more likely to be in the wrong unit.
import { meanRepairTime, type OutageData } from "../../model/case";
import type { Problem } from "../../model/diagnostic";
import { central, HOURS_PER_YEAR } from "../../model/quantity";

/** In hours. A large transformer can take two years to replace. */
const LONGEST_REPAIR = 3 * HOURS_PER_YEAR;
const SHORTEST_REPAIR = 1 / 60;
/** Per year. A line can fail more seldom than this, but a unit does not. */
const LEAST_UNIT_RATE = 0.01;

const rounded = (value: number): number => Number(value.toPrecision(3));

export function likelySlips(data: OutageData, list?: string): Problem[] {
  const { forcedOutageRate, failureRate, mttf, repairTime, repairRate, repairLaw } = data;
  const warn = (key: string, message: string): Problem[] => [{ path: [key], severity: "warning", message }];
  if (typeof forcedOutageRate === "number" && forcedOutageRate >= 0.5) {
    const message = `This is out at least half of the time. If the rate is in per cent, write ${forcedOutageRate} %; if it is the availability, subtract it from 1.`;
    return warn("forcedOutageRate", message);
  }
  const meanTime = repairLaw ? meanRepairTime(repairLaw) : repairTime;
  if (meanTime === undefined && repairRate === undefined) return [];
  const repairKey = repairLaw ? "repairLaw" : repairTime ? "repairTime" : "repairRate";
  const failures = mttf ? HOURS_PER_YEAR / central(mttf) : central(failureRate ?? 0);
  const downTime = meanTime ? central(meanTime) : HOURS_PER_YEAR / central(repairRate ?? 0);
  const years = rounded(downTime / HOURS_PER_YEAR);

  if (downTime > HOURS_PER_YEAR / failures) {
    const cause = repairLaw
      ? `This law's mean is ${rounded(downTime)} h: check its parameters.`
      : "Rates are per year and times in hours: check the units.";
    return warn(repairKey, `This is out for longer than it is in service. ${cause}`);
  }
  if (repairRate && downTime >= HOURS_PER_YEAR) {
    const message = `At this rate, a repair takes ${years} yr. The rates look as if they were per hour, but bare ones are per year: write "/h" after each. If it is meant, give repairTime.`;
    return warn(repairKey, message);
  }
  if (downTime > LONGEST_REPAIR)
    return warn(repairKey, `A repair takes ${years} yr. Times are in hours: check the unit.`);
  if (downTime < SHORTEST_REPAIR) {
    return warn(
      repairKey,
      "A repair takes less than a minute. Times are in hours and rates per year: check the units.",
    );
  }
  if (list === "generators" && failureRate && failures > 0 && failures < LEAST_UNIT_RATE) {
    const message = `This unit fails once in ${rounded(1 / failures)} years. The rate looks as if it were per hour, but a bare one is per year: write "/h" after it. If it is meant, give mttf.`;
    return warn("failureRate", message);
  }
  return [];
}
