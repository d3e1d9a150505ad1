import * as z from "zod";
import type { OutageData } from "../../model/case";
import type { Problem } from "../../model/diagnostic";
import { measure, oneOf } from "./fields";
import { likelySlips } from "./outage-slips";
import { lognormal, quantity } from "./uncertain";

const rate = quantity("rate", { min: 0 });
const time = quantity("time", { above: 0 });
/** As a share of a forced outage rate. */
const ROUNDING = 0.05;
/** At a shape of 0.1, the mean is already millions of times the scale. */
const weibullShape = measure("number", { min: 0.1 });

export const outageFields = {
  failureRate: rate.optional().describe("How often it fails while in service."),
  mttf: time.optional().describe("Mean time to failure."),
  repairTime: time.optional().describe("Mean time to repair."),
  repairRate: quantity("rate", { above: 0 })
    .optional()
    .describe("How fast it is repaired: 8760 h over the repair time."),
  repairLaw: oneOf({
    lognormal: lognormal.describe("Mean and standard deviation of the log of hours."),
    weibull: z.tuple([measure("time", { above: 0 }), weibullShape]).describe("Scale in hours, and shape."),
  })
    .optional()
    .describe("The distribution of the repair time, where it is not exponential."),
  forcedOutageRate: quantity("share", { min: 0, max: 1 })
    .optional()
    .describe("The share of time that it is out. Alone it gives probabilities; with a repair time, frequencies too."),
};

/** Each list gives one figure in several ways. */
export const FAILURE = ["failureRate", "mttf", "forcedOutageRate"] as const;
export const REPAIR = ["repairTime", "repairRate", "repairLaw"] as const;

/** Whether a published forced outage rate is the one that these times imply, but for its rounding. */
export function followsFrom(forcedOutageRate: number, mttf: number, repairTime: number): boolean {
  return Math.abs(repairTime / (mttf + repairTime) - forcedOutageRate) <= ROUNDING * forcedOutageRate;
}

/** Conflicting or incomplete outage data, and likely slips. `list` is the component's in a case, if known. */
export function checkOutageData(data: OutageData, list?: string): Problem[] {
  const [failure, secondFailure] = FAILURE.filter((key) => data[key] !== undefined);
  const [repair, secondRepair] = REPAIR.filter((key) => data[key] !== undefined) as (string | undefined)[];
  const on = (key: string, message: string): Problem[] => [{ path: [key], onKey: true, message }];
  const conflict = (first: string, second: string): Problem[] =>
    on(second, `"${second}" conflicts with "${first}". Keep one of them.`);

  if (secondFailure) return conflict(failure, secondFailure);
  if (repair && secondRepair) return conflict(repair, secondRepair);
  if (failure === "forcedOutageRate") {
    const { forcedOutageRate, repairTime = 0, repairRate = 0 } = data;
    if (repair && [forcedOutageRate, repairTime, repairRate].some((figure) => typeof figure !== "number")) {
      return on(
        repair,
        `"${repair}" can go with "forcedOutageRate" only where both are plain numbers. Give failureRate or mttf in its place.`,
      );
    }
    return repair && forcedOutageRate === 1
      ? on(repair, `What is always out is never repaired. Remove "${repair}".`)
      : likelySlips(data, list);
  }
  if (failure && !repair)
    return on(failure, `"${failure}" needs repair data. Add repairTime, repairRate or repairLaw.`);
  if (repair && !failure)
    return on(repair, `"${repair}" needs failure data. Add failureRate, mttf or forcedOutageRate.`);
  return likelySlips(data, list);
}
