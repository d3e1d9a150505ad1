import { group } from "d3-array";
import { errorAt } from "../formats/places";
import { readLoadProfile, readOutputProfiles, type LoadSeries } from "../formats/profile";
import type { Case } from "../model/case";
import { isError, type Diagnostic, type Location, type Parsed } from "../model/diagnostic";
import type { Study } from "../model/study";
import type { Loading } from "./loading";

/** The output profiles that one file holds. */
interface OutputFile {
  name: string;
  reference: Location;
  series: Parsed<Map<string, Float64Array>>;
}

export function loadProfiles(loading: Loading): Parsed<Pick<Study, "case" | "load" | "outputs">> {
  const { profile: name, duration, spread } = loading.settings.load ?? {};
  const load = loadSeries(loading);
  const files = outputFiles(loading);
  const diagnostics = [...load.diagnostics, ...files.flatMap(({ series }) => series.diagnostics)];
  if (diagnostics.some(isError)) return { diagnostics };

  diagnostics.push(...differentLengths(files, name && load.value ? { name, hours: load.value.hours } : undefined));
  if (duration && files.length) {
    const message = `A duration curve has no order of hours, so it cannot go with the output profile "${files[0].name}". Give the load a profile.`;
    diagnostics.push(errorAt(loading.locate(["load", "duration"], true), message));
  }
  if (diagnostics.some(isError)) return { diagnostics };
  const outputs = new Map(files.flatMap(({ series }) => [...(series.value ?? [])]));
  return {
    value: {
      case: withPeaks(loading.grid.case, load.value?.peaks),
      load: { profile: load.value?.profile, duration, spread },
      outputs,
    },
    diagnostics,
  };
}

/** A profile in MW may give load to a bus that has none in the case. */
function withPeaks(grid: Case, peaks: ReadonlyMap<string, number> = new Map()): Case {
  const buses = grid.buses.map((bus) => (peaks.has(bus.id) ? { ...bus, load: peaks.get(bus.id) } : bus));
  return { ...grid, buses };
}

function loadSeries({ settings, locate, grid, sources }: Loading): Parsed<LoadSeries> {
  const { profile, unit } = settings.load ?? {};
  if (!profile) return { diagnostics: [] };
  return sources.follow(profile, locate(["load", "profile"]), (file) =>
    readLoadProfile(file, sources.text(file), grid.case.buses, unit),
  );
}

/** Each file is read once, however many generators name it. */
function outputFiles({ grid, sources }: Loading): OutputFile[] {
  const { generators } = grid.case;
  return [...group(generators.keys(), (i) => generators[i].profile)].flatMap(([name, indices]) => {
    if (name === undefined) return [];
    const units = indices.map((i) => generators[i]);
    const reference = grid.locate(["generators", indices[0], "profile"]);
    const series = sources.follow(name, reference, (file) => readOutputProfiles(file, sources.text(file), units));
    return [{ name, reference, series }];
  });
}

function differentLengths(files: OutputFile[], load?: { name: string; hours: number }): Diagnostic[] {
  const lengths = files.map((file) => ({ ...file, hours: [...(file.series.value?.values() ?? [])][0].length }));
  const first = load ?? lengths[0];
  return lengths
    .filter(({ hours }) => hours !== first.hours)
    .map(({ name, reference, hours }) => {
      const message = `"${name}" has ${hours} hours, and "${first.name}" has ${first.hours}. Give every profile the same length.`;
      return errorAt(reference, message);
    });
}
