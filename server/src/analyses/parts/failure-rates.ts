// A forced outage rate with repair data, in the terms that the engine takes.
import { ratesOf } from "../../engine/probability/outage";
import type { OutageData } from "../../model/case";
import type { Study } from "../../model/study";

/** The forced outage rate is q = λ / (λ + μ), so the failure rate is λ = μ q / (1 − q). */
function withFailureRate<Data extends OutageData>(data: Data): Data {
  const { forcedOutageRate: share, ...rest } = data;
  const { repairRate } = ratesOf(rest);
  if (typeof share !== "number" || !repairRate) return data;
  return { ...rest, failureRate: (repairRate * share) / (1 - share) } as Data;
}

export function withFailureRates(study: Study): Study {
  const generators = study.case.generators.map((unit) =>
    withFailureRate(unit.derated ? { ...unit, derated: withFailureRate(unit.derated) } : unit),
  );
  const storage = study.case.storage?.map(withFailureRate);
  return {
    ...study,
    case: {
      ...study.case,
      generators,
      ...(storage && { storage }),
      branches: study.case.branches.map(withFailureRate),
    },
    commonCauses: study.commonCauses.map(withFailureRate),
  };
}
