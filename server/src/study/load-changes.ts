// The study's case as its analyses see it: with its changes made, and its outage data filled in.
import { applyChanges, checkChanged, checkChangedIds, originsOf } from "../formats/changes";
import { warningAt } from "../formats/places";
import { NO_CHANGES } from "../model/changes";
import { diagnose, isError, under, type Diagnostic, type Locate, type Parsed, type Problem } from "../model/diagnostic";
import { choiceOf, type TableReading } from "../model/table";
import { describeChanges } from "./describe-changes";
import type { LocatedCase } from "./load-case";
import { loadOutages } from "./load-outages";
import type { Loading } from "./loading";

export interface ChangedCase extends LocatedCase {
  /** A sentence for each change. */
  changes: string[];
}

/** New values come last, so that one may replace a rate from the outage table and keep the repair time beside it. */
export function loadChanges(loading: Loading): Parsed<ChangedCase> {
  const { settings, locate, grid } = loading;
  const { changes } = settings;
  if (!changes) {
    const { value, diagnostics } = loadOutages(loading);
    return { value: value && { ...grid, case: value, changes: [] }, diagnostics };
  }
  const located = (problems: Problem[]): Diagnostic[] =>
    under(["changes"], problems).map((problem) => diagnose(problem, locate));
  const strangers = checkChangedIds(grid.case, changes, grid.dropped);
  if (strangers.length) return { diagnostics: located(strangers) };

  const originOf = originsOf(grid.case, changes);
  const locateInCase: Locate = (path, onKey) => {
    const origin = originOf(path);
    return "inCase" in origin ? grid.locate(origin.inCase, onKey) : locate(["changes", ...origin.inChanges], onKey);
  };
  const { add, remove, set, setBuses } = changes;
  const resized = { ...grid, case: applyChanges(grid.case, { ...NO_CHANGES, add, remove }), locate: locateInCase };
  const { value: unset, diagnostics: ofOutages } = loadOutages({ ...loading, grid: resized });
  if (!unset) return { diagnostics: ofOutages };

  const changed = applyChanges(unset, { ...NO_CHANGES, set, setBuses });
  const diagnostics = [...ofOutages, ...located(checkChanged(grid.case, changed, changes))];
  if (diagnostics.some(isError)) return { diagnostics };
  return { value: { ...resized, case: changed, changes: describeChanges(grid.case, unset, changes) }, diagnostics };
}

/** A profile in MW decides how much load there is, so a bus's new peak does not raise or lower it. */
export function overruledLoads({ settings, locate }: Loading, tables: TableReading[]): Diagnostic[] {
  const { changes, load } = settings;
  const profile = load?.profile && choiceOf(load.profile).file;
  if (!tables.find(({ file }) => file === profile)?.units.some((unit) => /Wh?$/.test(unit))) return [];
  const message = "The load profile is in MW, so this does not change the total load. Change the profile.";
  return Object.entries(changes?.setBuses ?? {}).flatMap(([id, values]) =>
    values.load === undefined ? [] : warningAt(locate(["changes", "setBuses", id, "load"]), message),
  );
}
