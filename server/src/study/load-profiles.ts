import type { Parsed } from "../model/diagnostic";
import type { Study } from "../model/study";
import type { Loading } from "./loading";

export function loadProfiles({ settings }: Loading): Parsed<Pick<Study, "load" | "outputs">> {
  const { duration, spread } = settings.load ?? {};
  return {
    value: { load: { duration, spread }, outputs: new Map() },
    diagnostics: [],
  };
}
