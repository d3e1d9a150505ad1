// Weather years: their weights, the tables that each one reads, and what they must have in common.
import { greatest, least, sum } from "d3-array";
import { errorAt, warningAt } from "../formats/places";
import type { StudySettings } from "../formats/schema/study";
import type { Diagnostic, Locate, Location } from "../model/diagnostic";
import type { Series } from "../model/study";
import { isYearly, YEAR_MARK, type TableChoice } from "../model/table";
import type { NamedProfile } from "./align-profiles";
import type { Loading } from "./loading";

/** A year that is shorter than this share of the longest has more likely lost rows. */
const LEAST_LENGTH = 0.9;

export interface YearRead {
  name: string;
  weight: number;
  series: Series;
  /** The MW that its factors are on, for buses that have no load in the case. */
  peaks: ReadonlyMap<string, number>;
  profiles: NamedProfile[];
}

/** Names with weights that add up to 1. A study without weather years has one, with no name. */
export function weightsOf({ weatherYears = [""] }: Pick<StudySettings, "weatherYears">): [string, number][] {
  const years = Array.isArray(weatherYears)
    ? weatherYears.map((name): [string, number] => [name, 1])
    : Object.entries(weatherYears);
  const total = sum(years, ([, weight]) => weight);
  return years.map(([name, weight]) => [name, weight / total]);
}

export function checkYearMarks(
  { settings, locate }: Loading,
  tables: { choice: TableChoice; reference: Location }[],
): Diagnostic[] {
  const marked = tables.filter(({ choice }) => isYearly(choice));
  if (!settings.weatherYears) {
    const message = `"${YEAR_MARK}" stands for each weather year, and the study has none. Add "weatherYears", or write the year here.`;
    return marked.map(({ reference }) => errorAt(reference, message));
  }
  const message = `No hourly table has "${YEAR_MARK}" in its path, so every year would be the same. Name one as in "load-${YEAR_MARK}.csv".`;
  return marked.length ? [] : [errorAt(locate(["weatherYears"], true), message)];
}

/** A unit whose column is missing in one year would run at its full capacity all through it. */
export function checkYearsAlike(years: YearRead[], locate: Locate): Diagnostic[] {
  const idsOf = ({ series: { outputs, inflows } }: YearRead): Set<string> =>
    new Set([...outputs.keys(), ...(inflows?.keys() ?? [])]);
  const having = new Map(years.flatMap((year) => [...idsOf(year)].map((id) => [id, year.name])));
  return years.flatMap((year) => {
    const ids = idsOf(year);
    const [id, other] = [...having].find(([id]) => !ids.has(id)) ?? [];
    const message = `"${id}" has a column in the weather year "${other}", and none in "${year.name}". Add it.`;
    return id === undefined ? [] : errorAt(locate(["outputs"]), message);
  });
}

export function checkYearLengths(years: YearRead[], locate: Locate): Diagnostic[] {
  const hoursOf = (year?: YearRead): number => year?.profiles.at(0)?.hours ?? 0;
  const [short, long] = [least(years, hoursOf), greatest(years, hoursOf)];
  if (hoursOf(short) >= LEAST_LENGTH * hoursOf(long)) return [];
  const message = `"${short?.name}" has ${hoursOf(short)} hours, and "${long?.name}" has ${hoursOf(long)}. Each counts as one whole period. Check that no rows are missing.`;
  return [warningAt(locate(["weatherYears"], true), message)];
}

/** Puts every year's factors on the greatest peak that any year gives a bus. */
export function onCommonPeaks(years: YearRead[]): { years: YearRead[]; peaks: Map<string, number> } {
  const peaks = new Map<string, number>();
  for (const [bus, peak] of years.flatMap((year) => [...year.peaks]))
    peaks.set(bus, Math.max(peak, peaks.get(bus) ?? 0));
  const rescaled = (year: YearRead): YearRead => {
    const { load } = year.series;
    if (!peaks.size || !load.profile || "common" in load.profile) return year;
    const byBus = new Map(load.profile.byBus);
    for (const [bus, peak] of peaks) {
      const ratio = (year.peaks.get(bus) ?? 0) / peak;
      const factors = byBus.get(bus) ?? new Float64Array(load.profile.hours);
      if (ratio !== 1)
        byBus.set(
          bus,
          factors.map((factor) => factor * ratio),
        );
    }
    return { ...year, series: { ...year.series, load: { ...load, profile: { ...load.profile, byBus } } } };
  };
  return { years: years.map(rescaled), peaks };
}
