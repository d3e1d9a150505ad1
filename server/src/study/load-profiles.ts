// The hourly tables of a study, as its series: for each weather year, or for its one period.
import { group } from "d3-array";
import { readFailureFactors, readOutputs, type Headed } from "../formats/component-profiles";
import { readLoadProfile, type LoadSeries } from "../formats/load-profile";
import { readOutputProfiles, type OutputSeries } from "../formats/output-profile";
import { errorAt } from "../formats/places";
import type { Profile } from "../formats/profile";
import { canFail, type Case, type OutageData } from "../model/case";
import { isError, type Diagnostic, type Location, type Parsed, type Path } from "../model/diagnostic";
import type { Series, Study } from "../model/study";
import { choiceOf, inYear, isYearly, type TableChoice, type TableReading } from "../model/table";
import { checkAlignment, formatStart, type NamedProfile } from "./align-profiles";
import { caseSeries, checkSteadyBuses, merged, withCaseSeries } from "./case-series";
import { followProfile } from "./follow-profile";
import type { Loading } from "./loading";
import { resolveReference } from "./sources";
import {
  checkYearMarks,
  checkYearLengths,
  checkYearsAlike,
  onCommonPeaks,
  weightsOf,
  type YearRead,
} from "./weather-years";

export interface Profiles extends Series, Pick<Study, "case" | "weatherYears"> {
  tables: TableReading[];
}

/** An hourly table as the study or the case names it, perhaps with `{year}`. */
interface Named<T> {
  choice: TableChoice;
  reference: Location;
  read: (year: string) => Parsed<T & NamedProfile>;
}

/** `reader` is given the table in one year, and says all that its reading depends on. */
function named<T extends Profile>(
  { sources }: Loading,
  choice: TableChoice,
  reference: Location,
  reader: (choice: TableChoice, year: string) => [inputs: unknown, read: (file: string, text: string) => Parsed<T>],
): Named<T> {
  const read = (year: string): Parsed<T & NamedProfile> => {
    const own = inYear(choice, year);
    const { value, diagnostics } = followProfile(sources, own, reference, ...reader(own, year));
    const isMissing = own.file !== choice.file && !sources.hashes.get(resolveReference(reference.file, own.file));
    if (!isMissing) return { value, diagnostics };
    const remedy = `If there is no table for the year "${year}", remove that from "weatherYears".`;
    return { diagnostics: diagnostics.map((fault) => ({ ...fault, message: `${fault.message} ${remedy}` })) };
  };
  return { choice, reference, read };
}

function loadTable(loading: Loading): Named<LoadSeries> | undefined {
  const { profile, unit, column, sheet } = loading.settings.load ?? {};
  if (!profile) return undefined;
  const buses = loading.grid.case.buses.map(({ id, load, area }) => ({ id, load, area }));
  return named(loading, { column, sheet, ...choiceOf(profile) }, loading.locate(["load", "profile"]), ({ column }) => [
    [unit, column, buses],
    (file, text) => readLoadProfile(file, text, buses, { unit, column }),
  ]);
}

/** Each table is read once, however many generators name it. */
function unitTables(loading: Loading): Named<OutputSeries>[] {
  const { grid } = loading;
  const varying = grid.case.generators.flatMap(({ id, capacity, profile }, index) =>
    profile === undefined ? [] : [{ id, capacity, index, ...choiceOf(profile) }],
  );
  return [...group(varying, ({ file, sheet }) => JSON.stringify([file, sheet])).values()].map((all) => {
    const first = all.find(isYearly) ?? all[0];
    return named(loading, first, grid.locate(["generators", first.index, "profile"]), (_, year) => {
      const units = all.map((unit) => inYear(unit, year));
      return [units, (file, text) => readOutputProfiles(file, text, units)];
    });
  });
}

function headedIn({ grid, settings }: Loading): Headed[] {
  const { generators, storage = [], branches } = grid.case;
  const of = (kind: Headed["kind"], items: (OutageData & Omit<Headed, "kind">)[]): Headed[] =>
    items.map((item) => ({ id: item.id, kind, capacity: item.capacity, canFail: canFail(item) }));
  const present = [
    ...of("unit", generators),
    ...of("store", storage),
    ...of("branch", branches),
    ...of("cause", settings.commonCauses),
  ];
  const absent = new Set([...(grid.dropped ?? []), ...(settings.changes?.remove ?? [])]);
  for (const { id } of present) absent.delete(id);
  return [...present, ...[...absent].map((id): Headed => ({ id, kind: "absent" }))];
}

/** The tables under a key of the study whose columns are headed by ids. */
function componentTables<T extends Profile>(
  loading: Loading,
  key: "outputs" | "failureFactors",
  read: (file: string, text: string, components: Headed[], column?: string) => Parsed<T>,
): Named<T>[] {
  const written = loading.settings[key];
  if (!written) return [];
  const components = headedIn(loading);
  return [written].flat().map((table, i) => {
    const path: Path = Array.isArray(written) ? [key, i] : [key];
    return named(loading, choiceOf(table), loading.locate(path), ({ column }) => [
      [key, column, components],
      (file, text) => read(file, text, components, column),
    ]);
  });
}

function checkOverlaps(tables: (OutputSeries & NamedProfile)[]): Diagnostic[] {
  const sources = new Map<string, string>();
  return tables.flatMap(({ file, reference, outputs, inflows = [] }) => {
    const ids = [...outputs, ...inflows].map(([id]) => id);
    const twice = ids.find((id) => sources.has(id));
    const other = twice && sources.get(twice);
    for (const id of ids) sources.set(id, file);
    return twice ? errorAt(reference, `"${twice}" has a column in both "${other}" and "${file}". Remove one.`) : [];
  });
}

/** A profile in MW may give load to a bus that has none in the case. */
function withPeaks(grid: Case, peaks: ReadonlyMap<string, number>): Case {
  const buses = grid.buses.map((bus) => (peaks.has(bus.id) ? { ...bus, load: peaks.get(bus.id) } : bus));
  return { ...grid, buses };
}

function readingOf({ file, sheet, reference, columns, units, steps, start, hours, peak }: NamedProfile): TableReading {
  return { file, sheet, reference, columns, units, steps, start: start && formatStart(start), hours, peak };
}

/** Years that share a table share its faults. */
function distinct<T>(items: T[]): T[] {
  return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
}

export function loadProfiles(loading: Loading): Parsed<Profiles> {
  const { settings, locate, grid } = loading;
  const { duration, spread } = settings.load ?? {};
  const tables = {
    load: loadTable(loading),
    units: unitTables(loading),
    outputs: componentTables(loading, "outputs", readOutputs),
    factors: componentTables(loading, "failureFactors", readFailureFactors).at(0),
  };
  const diagnostics = checkYearMarks(
    loading,
    [tables.load ?? [], tables.units, tables.outputs, tables.factors ?? []].flat(),
  );
  if (diagnostics.some(isError)) return { diagnostics };

  const readYear = (name: string, weight: number): YearRead | undefined => {
    const profiles: NamedProfile[] = [];
    const take = <T>(table: Named<T> | undefined): (T & NamedProfile) | undefined => {
      const { value, diagnostics: found = [] } = table?.read(name) ?? {};
      diagnostics.push(...found);
      if (value) profiles.push(value);
      return value;
    };
    const load = take(tables.load);
    const [units, given] = [tables.units, tables.outputs].map((list) => list.flatMap((table) => take(table) ?? []));
    const factors = take(tables.factors);
    if (diagnostics.some(isError)) return undefined;

    const stated: Series = {
      load: { profile: load?.profile, dayStarts: load?.dayStarts, start: load?.start?.minute, duration, spread },
      outputs: merged([...units, ...given].map(({ outputs }) => outputs)),
      inflows: merged(given.map(({ inflows }) => inflows)),
      failureFactors: factors?.failureFactors,
    };
    const own = caseSeries(loading, stated);
    profiles.unshift(...own);
    diagnostics.push(...checkAlignment(profiles), ...checkOverlaps(given), ...checkSteadyBuses(loading, own));
    if (duration && profiles.length) {
      const message = `A duration curve has no order of hours, so it cannot go with the ${units.length ? "output profile" : "hourly table"} "${profiles[0].file}". Give the load a profile.`;
      diagnostics.push(errorAt(locate(["load", "duration"], true), message));
    }
    const series = withCaseSeries(stated, own);
    return { name, weight, series, peaks: load?.peaks ?? new Map(), profiles };
  };

  const read = weightsOf(settings).flatMap(([name, weight]) =>
    diagnostics.some(isError) ? [] : (readYear(name, weight) ?? []),
  );
  if (!diagnostics.some(isError)) diagnostics.push(...checkYearsAlike(read, locate), ...checkYearLengths(read, locate));
  if (diagnostics.some(isError)) return { diagnostics: distinct(diagnostics) };
  const { years, peaks } = onCommonPeaks(read);
  const value = {
    case: withPeaks(grid.case, peaks),
    ...years[0].series,
    weatherYears: settings.weatherYears && years.map(({ name, weight, series }) => ({ name, weight, ...series })),
    tables: distinct(years.flatMap(({ profiles }) => profiles.map(readingOf))),
  };
  return { value, diagnostics: distinct(diagnostics) };
}
