// A storm's track, from the study or from a CSV.
import type { StormSettings } from "../formats/schema/storm";
import type { Locate, Parsed } from "../model/diagnostic";
import type { Loading } from "./loading";

export interface TrackStep {
  hours: number;
  /** The values of the inputs as written, by region and then by name. */
  weather: Map<string, Map<string, string>>;
}

export interface Track {
  steps: TrackStep[];
  /** Its paths are a step, a region and an input. */
  locate: Locate;
}

export function loadTrack({ track }: StormSettings, { locate }: Loading): Parsed<Track> {
  if (typeof track === "string") return { diagnostics: [] };
  const steps = track.map(({ hours, ...regions }) => ({
    hours,
    weather: new Map(Object.entries(regions).map(([region, values]) => [region, new Map(Object.entries(values))])),
  }));
  return { value: { steps, locate: (path, onKey) => locate(["storm", "track", ...path], onKey) }, diagnostics: [] };
}
