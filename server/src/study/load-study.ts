// A study's file, and all the files that it names, as one checked model.
import { basename } from "node:path";
import { ANALYSES } from "../analyses";
import type { AnalysisLink } from "../analyses/analysis";
import { withFailureRates } from "../analyses/parts/failure-rates";
import { readDocument } from "../formats/document";
import { unknown } from "../formats/nearest";
import { isPandapower } from "../formats/pandapower/tables";
import { errorAt } from "../formats/places";
import type { StudySettings } from "../formats/schema/study";
import { validate, valueAt } from "../formats/schema/validate";
import { mentionsIn } from "../formats/schema/walk";
import {
  diagnose,
  isError,
  startOf,
  type Diagnostic,
  type Locate,
  type Parsed,
  type Path,
  type Problem,
} from "../model/diagnostic";
import type { Study } from "../model/study";
import type { TableReading } from "../model/table";
import { checkImpedances } from "./check-ac";
import { checkHours, checkStoresNamed } from "./check-period";
import { checkAnalyses, checkNames, checkSettings } from "./check-study";
import { isSameFile } from "./file-identity";
import { kindByName } from "./file-kind";
import { checkUnused, checkUnusedDefaults, checkUnusedInCase } from "./check-unused";
import { CASE_WITH_SERIES, checked, loadCase, type LocatedCase } from "./load-case";
import { loadChanges, overruledLoads } from "./load-changes";
import { gmlcFolder } from "./load-gmlc";
import { loadLocations } from "./load-locations";
import { isPras } from "./load-pras";
import { loadProfiles } from "./load-profiles";
import { loadStorm } from "./load-storm";
import { studySchema } from "./schema";
import { resolveReference, type Sources } from "./sources";

export interface LoadedStudy {
  file: string;
  study: Study;
  /** The keys of its file, but for the analyses. */
  settings: StudySettings;
  /** A plain sentence for each thing that its `changes` did to the case. */
  changes: string[];
  /** The case before its changes, and without the study's outage data. */
  asRead: LocatedCase;
  /** Finds a path in the study's own file. */
  locate: Locate;
  /** Finds a path in the case, wherever that is written. */
  locateInCase: Locate;
  /** The other studies whose results it uses, by the path that it gives for each. */
  linked: Map<string, LoadedStudy>;
  /** How each hourly table was read. */
  tables: TableReading[];
}

function gridOf({ case: source, timeSeries }: StudySettings, locate: Locate, sources: Sources): Parsed<LocatedCase> {
  if (timeSeries) {
    const folder = typeof source === "string" && gmlcFolder(resolveReference(locate([]).file, source), sources);
    const message =
      '"timeSeries" goes with a folder of RTS-GMLC tables. Name one under "case", or use "load" and "outputs".';
    if (!folder) return { diagnostics: [errorAt(locate(["timeSeries"], true), message)] };
  }
  if (typeof source === "string")
    return sources.follow(source, locate(["case"]), CASE_WITH_SERIES.get(timeSeries) ?? loadCase);
  const inline: Locate = (path, onKey) => locate(["case", ...path], onKey);
  return checked({ case: source ?? { buses: [], generators: [], branches: [] }, locate: inline });
}

/** One plain message, in place of a fault for each of its keys. */
function otherKindOfFile(file: string, text: string): string | undefined {
  const remedy = (key: string): string => `Run a study that names it, with "${key}: ${basename(file)}".`;
  if (kindByName(file) === "rules") return `This is a rule base, not a study. ${remedy("rules")}`;
  const has = (key: string): boolean => valueAt(readDocument(file, text).data, [key]) !== undefined;
  const isCase = /\.(m|raw|pras)$/i.test(file) || isPandapower(text) || (has("buses") && !has("analyses"));
  return isCase ? `This is a case, not a study. ${remedy("case")}` : undefined;
}

/** `callers` are the studies that are waiting for this one. */
export function loadStudy(file: string, sources: Sources, callers: string[] = []): Parsed<LoadedStudy> {
  const text = isPras(file) ? "" : sources.text(file);
  const mistake = otherKindOfFile(file, text);
  if (mistake) return { diagnostics: [errorAt(startOf(file), mistake)] };
  const document = readDocument(file, text);
  const { locate } = document;
  const diagnostics: Diagnostic[] = [];
  const take = <T>(parsed: Parsed<T>): T | undefined => {
    parsed.diagnostics.forEach((diagnostic) => diagnostics.push(diagnostic));
    return parsed.value;
  };
  const passes = (problems: Problem[]): boolean => {
    take({ diagnostics: problems.map((problem) => diagnose(problem, locate)) });
    return !diagnostics.some(isError);
  };

  const settings = take(validate(studySchema, document));
  const unchanged = settings && take(gridOf(settings, locate, sources));
  if (!settings || !unchanged || !passes(checkSettings(settings))) return { diagnostics };
  const grid = take(loadChanges({ settings, locate, grid: unchanged, sources }));
  if (!grid) return { diagnostics };
  const mentions = mentionsIn(studySchema, document.data);
  if (!passes(checkNames(mentions, grid, settings))) return { diagnostics };

  const located = take(loadLocations({ settings, locate, grid, sources }));
  const loading = { settings, locate, grid: { ...grid, case: located ?? grid.case }, sources };
  const profiles = take(loadProfiles(loading));
  const storm = located && take(loadStorm(loading));
  if (!profiles || diagnostics.some(isError)) return { diagnostics };

  const { name, scale, weather, commonCauses, shedding, solver, analyses } = settings;
  const placeholder = settings.outages?.placeholder;
  const { tables, ...hourly } = profiles;
  take({ diagnostics: overruledLoads(loading, tables) });
  const study = withFailureRates({
    name,
    placeholder,
    scale,
    ...hourly,
    weather,
    storm,
    commonCauses,
    shedding,
    solver,
    analyses,
  });
  const loaded: LoadedStudy = {
    file,
    study,
    settings,
    changes: grid.changes,
    asRead: unchanged,
    locate,
    locateInCase: grid.locate,
    linked: new Map(),
    tables,
  };
  const shorted = checkImpedances(study);
  diagnostics.push(...shorted.map((problem) => diagnose(problem, grid.locate)));
  const named = checkStoresNamed(mentions, study);
  if (!passes(named.length ? named : checkAnalyses(study))) return { diagnostics };
  passes([
    ...checkUnused(Object.keys(document.data as object), study),
    ...checkUnusedDefaults(settings, unchanged.case),
  ]);
  diagnostics.push(
    ...[...checkUnusedInCase(study), ...checkHours(study)].map((problem) => diagnose(problem, grid.locate)),
  );

  const follow = (target: string, at: Path): LoadedStudy | undefined =>
    take(sources.follow(target, locate(at), (next) => loadStudy(next, sources, [...callers, file])));
  return passes(linkStudies(loaded, callers, follow)) ? { value: loaded, diagnostics } : { diagnostics };
}

/** Fills in `linked`, and reports links that lead nowhere or in a circle. */
function linkStudies(
  { file, study, linked }: LoadedStudy,
  callers: string[],
  follow: (target: string, at: Path) => LoadedStudy | undefined,
): Problem[] {
  const linksOf = (name: string): (AnalysisLink & { path: Path })[] =>
    ANALYSES[study.analyses[name].type].links?.(study.analyses[name]) ?? [];
  const leadsTo = (from: string, goal: string, seen = new Set<string>()): boolean =>
    from === goal ||
    (!seen.has(from) &&
      Object.hasOwn(study.analyses, from) &&
      linksOf(from).some((link) => !link.study && leadsTo(link.analysis, goal, seen.add(from))));

  return Object.keys(study.analyses).flatMap((name) =>
    linksOf(name).flatMap(({ study: target, analysis, path: within }): Problem[] => {
      const path = ["analyses", name, ...within];
      if (target && [...callers, file].some((caller) => isSameFile(caller, resolveReference(file, target)))) {
        const message = `Studies refer to each other in a circle, through "${target}". Remove one of the references.`;
        return [{ path: [...path, "study"], message }];
      }
      const other = target ? (linked.get(target) ?? follow(target, [...path, "study"])) : undefined;
      if (target && !other) return [];
      if (target && other) linked.set(target, other);
      const names = Object.keys((other?.study ?? study).analyses);
      if (!names.includes(analysis)) return [{ path: [...path, "analysis"], ...unknown("analysis", analysis, names) }];
      if (target || !leadsTo(analysis, name)) return [];
      const message = `Analyses refer to each other in a circle, through "${analysis}". Remove one of the references.`;
      return [{ path: [...path, "analysis"], message }];
    }),
  );
}
