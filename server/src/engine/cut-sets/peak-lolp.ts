// The LOLP over all states, which shows how much the listed sets leave out.
import type { Estimate } from "../../model/result";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { assess } from "../adequacy/assess";
import { LOLP, SYSTEM } from "../adequacy/figures";
import { weatherRequest } from "../adequacy/weather";
import { weatherReckoningOf } from "../adequacy/weather-result";
import { DEFAULT_SEED } from "../statistics/random";
import type { System } from "../system";
import type { Runner } from "../work/job";

const TOLERANCE = 0.005;

export async function peakLolpOf(system: System, weather: Weather | undefined, runner: Runner): Promise<Estimate> {
  const atPeak = { ...system, period: { hours: HOURS_PER_YEAR, spread: 0 } };
  const inWeather = weatherRequest(atPeak, weather, TOLERANCE);
  const { states } = await assess(
    atPeak,
    { method: "glance", tolerance: TOLERANCE, seed: DEFAULT_SEED, ...inWeather },
    runner,
  );
  return weatherReckoningOf(states).estimate(SYSTEM, LOLP);
}
