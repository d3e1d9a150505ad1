// For an analysis that assesses several systems that differ little, and needs only the system's indices of each.
import { indicesAt } from "../../engine/adequacy/result";
import { weatherRequest } from "../../engine/adequacy/weather";
import { weatherEstimatesOf } from "../../engine/adequacy/weather-result";
import type { Accuracy } from "../../engine/chronology/effort";
import { assess } from "../../engine/estimation/assess";
import { SYSTEM } from "../../engine/estimation/figures";
import type { Runner } from "../../engine/parallel/job";
import { overYears } from "../../engine/system/period-of";
import type { AdequacyIndices } from "../../model/results/adequacy";
import type { AnalysisOptions, Study } from "../../model/study";
import { inScope } from "./scope";

/**
 * Over the weather years, as `adequacy` gives them without storage, but with no frequency. A sampled index has its
 * `batches`, so that two runs with one seed can be compared batch by batch.
 */
export async function systemIndicesOf(
  study: Study,
  { network, tolerance, seed }: Accuracy & Pick<AnalysisOptions, "network">,
  runner: Runner,
): Promise<{ indices: AdequacyIndices; converged: boolean }> {
  const system = overYears(inScope(study, { network }), study);
  const inWeather = weatherRequest(system, study.weather, { tolerance, seed });
  const request = { tolerance, seed, isTotalOnly: true, mayRound: true, ...inWeather };
  const { states, converged } = await assess(system, request, runner);
  return { indices: indicesAt(SYSTEM, weatherEstimatesOf(states), system, false), converged };
}
