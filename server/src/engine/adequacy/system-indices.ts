// For an analysis that assesses several systems that differ little, and needs only the system's indices of each.
import type { AdequacyIndices } from "../../model/results/adequacy";
import type { Weather } from "../../model/weather";
import type { Accuracy } from "../chronology/effort";
import { assess } from "../estimation/assess";
import { SYSTEM } from "../estimation/figures";
import type { Runner } from "../parallel/job";
import type { System } from "../system/system";
import { indicesAt } from "./result";
import { weatherRequest } from "./weather";
import { weatherEstimatesOf } from "./weather-result";

/**
 * As `adequacy` gives them without storage, but with no frequency. A sampled index has its `batches`, so that two runs
 * with one seed can be compared batch by batch.
 */
export async function systemIndicesOf(
  system: System,
  { weather, tolerance, seed }: Accuracy & { weather?: Weather },
  runner: Runner,
): Promise<{ indices: AdequacyIndices; converged: boolean }> {
  const inWeather = weatherRequest(system, weather, { tolerance, seed });
  const request = { tolerance, seed, isTotalOnly: true, mayRound: true, ...inWeather };
  const { states, converged } = await assess(system, request, runner);
  return { indices: indicesAt(SYSTEM, weatherEstimatesOf(states), system, false), converged };
}
