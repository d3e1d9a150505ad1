// What analyses have in common when a study has two-state weather.
import { canFail } from "../../model/case";
import type { Problem } from "../../model/diagnostic";
import { quotient, type Estimate } from "../../model/result";
import type { AdequacyIndices, AdequacyResult } from "../../model/results/adequacy";
import type { Study } from "../../model/study";
import type { Cell, Section } from "../../model/view";

/** For the analytic methods. */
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

function percentHidden(real: Estimate, calm: Estimate): Estimate | null {
  const shown = quotient(calm, real);
  if (!shown) return null;
  const rest = (share: number): number => 100 * (1 - share);
  return { value: rest(shown.value), lower: rest(shown.upper), upper: rest(shown.lower), basis: shown.basis };
}

/** Sets the indices beside those that ignore the weather. Nothing for a study without weather. */
export function weatherSections(
  { system, withoutWeather }: AdequacyResult,
  headings: { index: keyof AdequacyIndices; label: string; unit: string }[],
): Section[] {
  if (!withoutWeather) return [];
  const rows = headings.map(({ index, label, unit }): Cell[] => {
    const [real, calm] = [system[index], withoutWeather[index]];
    const hidden = real && calm && index !== "duration" ? percentHidden(real, calm) : null;
    return [unit ? `${label} (${unit})` : label, real ?? null, calm ?? null, hidden];
  });
  const columns = [{ label: "Index" }, { label: "With weather" }, { label: "Without" }, { label: "Hidden", unit: "%" }];
  return [{ kind: "table", title: "Risk that ignoring the weather would hide", columns, rows }];
}
