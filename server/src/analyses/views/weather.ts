// The risk that ignoring two-state weather would hide.
import { formatHeading } from "../../model/columns";
import { quotient, type Estimate } from "../../model/result";
import type { AdequacyResult } from "../../model/results/adequacy";
import type { Cell, Section } from "../../model/view";
import { headingsOf } from "./indices";

function percentHidden(real: Estimate, calm: Estimate): Estimate | null {
  const shown = quotient(calm, real);
  if (!shown) return null;
  const rest = (share: number): number => 100 * (1 - share);
  return { value: rest(shown.value), lower: rest(shown.upper), upper: rest(shown.lower), basis: shown.basis };
}

/** Sets the indices beside those that ignore the weather. Nothing for a study without weather. */
export function weatherSections(result: AdequacyResult): Section[] {
  const { system, withoutWeather } = result;
  if (!withoutWeather) return [];
  const rows = headingsOf(result).map(({ index, ...heading }): Cell[] => {
    const [real, calm] = [system[index], withoutWeather[index]];
    const hidden = real && calm && index !== "duration" ? percentHidden(real, calm) : null;
    return [formatHeading(heading), real ?? null, calm ?? null, hidden];
  });
  const columns = [{ label: "Index" }, { label: "With weather" }, { label: "Without" }, { label: "Hidden", unit: "%" }];
  return [{ kind: "table", title: "Risk that ignoring the weather would hide", columns, rows }];
}
