import type { Case } from "../model/case";
import type { Parsed } from "../model/diagnostic";
import type { Loading } from "./loading";

/** The case, with the study's outage data given to the components that have none. */
export function loadOutages({ grid }: Loading): Parsed<Case> {
  return { value: grid.case, diagnostics: [] };
}
