// For an analysis that assesses several systems that differ little, and needs only the system's indices of each.
import type { AdequacyIndices } from "../../model/results/adequacy";
import type { Weather } from "../../model/weather";
import type { Accuracy } from "../chronology/effort";
import { assess } from "../estimation/assess";
import { BRIEF } from "../estimation/effort";
import { SYSTEM } from "../estimation/figures";
import type { Assessment, Request } from "../estimation/request";
import type { Runner } from "../parallel/job";
import type { System } from "../system/system";
import { indicesAt } from "./result";
import { weatherRequest } from "./weather";
import { weatherEstimatesOf } from "./weather-result";

/**
 * As `adequacy` gives them without storage, but with no frequency. A sampled index has its `batches`, so that it can be
 * compared batch by batch with that of the states that it is `like`.
 */
export async function systemIndicesOf(
  system: System,
  { weather, tolerance, seed, like }: Accuracy & Pick<Request, "like"> & { weather?: Weather },
  runner: Runner,
): Promise<Assessment & { indices: AdequacyIndices }> {
  const inWeather = weatherRequest(system, weather, { tolerance, seed });
  // No bus and no rare component needs draws of its own.
  const leastWork = BRIEF / 8;
  const request = { tolerance, seed, like, leastWork, isTotalOnly: true, mayRound: true, ...inWeather };
  const { states, converged } = await assess(system, request, runner);
  return { indices: indicesAt(SYSTEM, weatherEstimatesOf(states), system, false), states, converged };
}
