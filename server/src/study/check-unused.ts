// What a study states and none of its analyses uses. Its results would look as if they had taken that into account.
import { ANALYSES } from "../analyses";
import { COMPONENT_LISTS } from "../formats/changes";
import { shuntsLeftOut } from "../formats/check-case";
import type { StudySettings } from "../formats/schema/study";
import { canFail, type Case } from "../model/case";
import type { Path, Problem } from "../model/diagnostic";
import type { AnalysisOptions, Study } from "../model/study";

/** The keys that mean something without a case. */
const WITHOUT_CASE = ["gridrel", "name", "analyses"];
/** The keys that describe the hours of a period. */
const OVER_TIME = ["load", "outputs", "failureFactors", "weatherYears", "timeSeries"];
const AT_PEAK = ["state", "cut-sets", "fuzzy-cut-sets"];

const networkOf = ({ network = true }: AnalysisOptions): AnalysisOptions["network"] => network;

function onCase({ analyses }: Pick<Study, "analyses">): AnalysisOptions[] {
  return Object.values(analyses).filter(({ type }) => ANALYSES[type].needsCase);
}

function unused(path: Path, why: string): Problem {
  const message = `No analysis uses "${path.join(".")}", so it changes no result. ${why}`;
  return { path, onKey: true, severity: "warning", message };
}

/** `keys` are those that the study's file has. */
export function checkUnused(keys: string[], study: Study): Problem[] {
  const analyses = onCase(study);
  if (!analyses.length) {
    const why = 'Add an analysis of the case, such as "adequacy", or remove it.';
    return keys.filter((key) => !WITHOUT_CASE.includes(key)).map((key) => unused([key], why));
  }
  const problems: Problem[] = [];
  if (study.storm && !analyses.some(({ type }) => type === "short-term")) {
    problems.push(unused(["storm"], 'Add a "short-term" analysis, or remove it.'));
  }
  if (analyses.every(({ type }) => AT_PEAK.includes(type))) {
    const why = 'States and cut sets are judged at peak load. Add an "adequacy" analysis, or remove it.';
    problems.push(...keys.filter((key) => OVER_TIME.includes(key)).map((key) => unused([key], why)));
  }
  if (study.shedding === "cheapest" && !study.case.buses.some(({ cost }) => cost)) {
    problems.push(unused(["shedding"], 'No bus has a "cost". Add one to every load, or remove it.'));
  }
  if (study.weather) {
    // Every other type either treats the weather or says itself that it does not.
    const isIgnored = analyses.every((options) => options.type === "state" || !networkOf(options));
    const isFelt = study.case.branches.some((branch) => branch.exposed !== false && canFail(branch));
    if (isIgnored) problems.push(unused(["weather"], 'Add an "adequacy" analysis of the network, or remove it.'));
    else if (!isFelt)
      problems.push(unused(["weather"], "It acts on exposed branches that can fail, and there are none."));
  }
  return problems;
}

/** `grid` is the case as its own file gives it. */
export function checkUnusedDefaults(
  { outages, changes, analyses }: StudySettings & Pick<Study, "analyses">,
  grid: Case,
): Problem[] {
  // Changes and investments may add components that need them.
  if (changes ?? Object.values(analyses).some((options) => "investments" in options)) return [];
  return COMPONENT_LISTS.filter(
    (list) => outages?.defaults?.[list] && grid[list]?.length && grid[list].every(canFail),
  ).map((list) =>
    unused(
      ["outages", "defaults", list],
      `All the ${list === "storage" ? "stores" : list} have outage data of their own, which comes first.`,
    ),
  );
}

/** Paths start at the case. */
export function checkUnusedInCase(study: Study): Problem[] {
  const analyses = onCase(study);
  const problems = analyses.some((options) => networkOf(options) !== "ac") ? shuntsLeftOut(study.case) : [];
  if (!analyses.length || !analyses.every(({ type }) => AT_PEAK.includes(type))) return problems;
  const warn = (what: string, path: Path): void => {
    const message = `No analysis uses ${what}, so it changes no result. States and cut sets are judged at peak load. Add an "adequacy" analysis.`;
    problems.push({ path, onKey: true, severity: "warning", message });
  };
  if (study.case.storage?.length) warn("storage", ["storage", 0, "id"]);
  for (const list of COMPONENT_LISTS) {
    const planned = study.case[list]?.findIndex(({ maintenance }) => maintenance?.length) ?? -1;
    if (planned >= 0) warn("maintenance", [list, planned, "maintenance"]);
  }
  return problems;
}
