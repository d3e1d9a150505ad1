import { group } from "d3-array";
import { BoundedCache } from "../engine/numerics/bounded-cache";
import { errorAt } from "../formats/places";
import {
  readLoadProfile,
  readOutputProfiles,
  type LoadSeries,
  type OutputSeries,
  type Profile,
} from "../formats/profile";
import type { Case } from "../model/case";
import { isError, type Location, type Parsed } from "../model/diagnostic";
import type { Study } from "../model/study";
import { choiceOf, type TableChoice, type TableReading } from "../model/table";
import { checkAlignment, formatStart, type NamedProfile } from "./align-profiles";
import type { Loading } from "./loading";
import type { Sources } from "./sources";
import { tableText } from "./table-text";

export interface Profiles extends Pick<Study, "case" | "load" | "outputs"> {
  tables: TableReading[];
}

const KEPT_MB = 256;

/** Most edits to a study leave its tables alone, and a large one takes seconds to read. */
const kept = new BoundedCache<string, Parsed<Profile & { sheet?: string }>>(KEPT_MB, ({ value }) =>
  value ? 8 * value.hours * value.columns.length : 0,
);

/** `inputs` is all that `read` depends on, besides the table. */
function follow<T extends Profile>(
  sources: Sources,
  { file: name, sheet }: TableChoice,
  reference: Location,
  inputs: unknown,
  read: (file: string, text: string) => Parsed<T>,
): Parsed<T & NamedProfile> {
  const { value, diagnostics } = sources.follow(name, reference, (file) => {
    sources.content(file);
    const key = JSON.stringify([file, sources.hashes.get(file), sheet, inputs]);
    const known = kept.get(key) as Parsed<T> | undefined;
    if (known) return known;
    const afresh = (): Parsed<T> => {
      const table = tableText(file, sources, sheet);
      const parsed = read(file, table.text);
      return { ...parsed, value: parsed.value && { ...parsed.value, sheet: table.sheet } };
    };
    const parsed = sources.open(file, afresh, reference);
    if (parsed.value) kept.set(key, parsed);
    return parsed;
  });
  return { value: value && { ...value, file: name, reference }, diagnostics };
}

function loadSeries({ settings, locate, grid, sources }: Loading): Parsed<LoadSeries & NamedProfile> {
  const { profile, unit, column, sheet } = settings.load ?? {};
  if (!profile) return { diagnostics: [] };
  const choice = { column, sheet, ...choiceOf(profile) };
  const options = { unit, column: choice.column };
  const buses = grid.case.buses.map(({ id, load }) => ({ id, load }));
  return follow(sources, choice, locate(["load", "profile"]), [options, buses], (file, text) =>
    readLoadProfile(file, text, buses, options),
  );
}

/** Each table is read once, however many generators name it. */
function outputSeries({ grid, sources }: Loading): Parsed<OutputSeries & NamedProfile>[] {
  const varying = grid.case.generators.flatMap(({ id, capacity, profile }, index) =>
    profile === undefined ? [] : [{ id, capacity, index, ...choiceOf(profile) }],
  );
  return [...group(varying, ({ file, sheet }) => JSON.stringify([file, sheet])).values()].map((units) => {
    const reference = grid.locate(["generators", units[0].index, "profile"]);
    return follow(sources, units[0], reference, units, (file, text) => readOutputProfiles(file, text, units));
  });
}

/** A profile in MW may give load to a bus that has none in the case. */
function withPeaks(grid: Case, peaks: ReadonlyMap<string, number> = new Map()): Case {
  const buses = grid.buses.map((bus) => (peaks.has(bus.id) ? { ...bus, load: peaks.get(bus.id) } : bus));
  return { ...grid, buses };
}

function readingOf({ file, sheet, reference, columns, units, steps, start, hours, peak }: NamedProfile): TableReading {
  return { file, sheet, reference, columns, units, steps, start: start && formatStart(start), hours, peak };
}

export function loadProfiles(loading: Loading): Parsed<Profiles> {
  const { duration, spread } = loading.settings.load ?? {};
  const load = loadSeries(loading);
  const parsed = outputSeries(loading);
  const diagnostics = [load, ...parsed].flatMap((table) => table.diagnostics);
  if (diagnostics.some(isError)) return { diagnostics };

  const outputs = parsed.flatMap(({ value }) => value ?? []);
  const profiles = [...(load.value ? [load.value] : []), ...outputs];
  diagnostics.push(...checkAlignment(profiles));
  if (duration && outputs.length) {
    const message = `A duration curve has no order of hours, so it cannot go with the output profile "${outputs[0].file}". Give the load a profile.`;
    diagnostics.push(errorAt(loading.locate(["load", "duration"], true), message));
  }
  if (diagnostics.some(isError)) return { diagnostics };
  const value = {
    case: withPeaks(loading.grid.case, load.value?.peaks),
    load: {
      profile: load.value?.profile,
      dayStarts: load.value?.dayStarts,
      start: load.value?.start?.minute,
      duration,
      spread,
    },
    outputs: new Map(outputs.flatMap((table) => [...table.outputs])),
    tables: profiles.map(readingOf),
  };
  return { value, diagnostics };
}
