import type { Parsed } from "../model/diagnostic";
import type { Storm } from "../model/storm";
import type { Loading } from "./loading";

/** It has no value, and no errors, when the study has no storm. */
export function loadStorm(_: Loading): Parsed<Storm> {
  return { diagnostics: [] };
}
