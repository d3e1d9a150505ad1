// The LOLP over all states, which shows how much the listed sets leave out.
import { StudyError } from "../../model/diagnostic";
import type { Estimate } from "../../model/result";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { assess } from "../estimation/assess";
import { LOLP, SYSTEM } from "../estimation/figures";
import { weatherRequest } from "../adequacy/weather";
import { weatherEstimatesOf } from "../adequacy/weather-result";
import { DEFAULT_SEED } from "../numerics/statistics/random";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";

const ACCURACY = { tolerance: 0.005, seed: DEFAULT_SEED };

/** Undefined where adequacy cannot be assessed, which is no reason to withhold the cut sets. */
export async function peakLolpOf(
  system: System,
  weather: Weather | undefined,
  runner: Runner,
): Promise<Estimate | undefined> {
  const atPeak = { ...system, period: { hours: HOURS_PER_YEAR, spread: 0 } };
  try {
    const { states } = await assess(
      atPeak,
      { method: "glance", ...ACCURACY, ...weatherRequest(atPeak, weather, ACCURACY) },
      runner,
    );
    return weatherEstimatesOf(states).estimate(SYSTEM, LOLP);
  } catch (error) {
    if (error instanceof StudyError) return undefined;
    throw error;
  }
}
