import { canFail } from "../../model/case";
import type { Problem } from "../../model/diagnostic";
import type { Study } from "../../model/study";

/** What stops the analytic methods from taking a study's two-state weather. */
export function checkSharedWeather({ weather, case: { branches } }: Study): Problem[] {
  if (!weather) return [];
  if (weather.regions) {
    const message =
      'Weather by region can only be simulated. Use an adequacy analysis with "method: sequential", or remove "regions" from the weather.';
    return [{ path: ["type"], message }];
  }
  const untimed = branches.find((branch) => branch.exposed !== false && canFail(branch) && branch.forcedOutageRate);
  if (!untimed) return [];
  const message = `Weather acts on rates, and branch ${untimed.id} has only a forced outage rate. Give it failureRate and repairTime, or "exposed: false".`;
  return [{ path: ["type"], message }];
}
