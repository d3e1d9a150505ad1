// The choice of a network model.
import * as z from "zod";
import { acSystemOf, systemOf, withoutNetwork, type System } from "../../engine/system/system";
import type { AnalysisOptions, Study } from "../../model/study";

export const networkField = z
  .literal([true, false, "dc", "ac"])
  .default(true)
  .describe(
    "`dc`, or `true`, judges each state by DC power flow. `ac` adds voltages, reactive power and losses. With `false`, generation is set against load and branches are ignored.",
  );

/** A study's system, under the model that an analysis asks for. */
export function inScope(study: Study, { network = true }: Pick<AnalysisOptions, "network">): System {
  if (network === "ac") return acSystemOf(study);
  return network ? systemOf(study) : withoutNetwork(systemOf(study));
}
