// Maintenance and weather years, where an analysis cannot take them in.
import type { Scope } from "../analyses/analysis";
import type { Problem } from "../model/diagnostic";
import type { AnalysisOptions, Study } from "../model/study";

/** These take one year of series. */
const OF_ONE_YEAR = ["short-term", "fuzzy-adequacy", "uncertainty"];

/** Paths start at the analysis. */
export function checkPeriod({ type }: AnalysisOptions, scope: Scope | undefined, study: Study): Problem[] {
  const { case: grid, load, weatherYears = [] } = study;
  const problems: Problem[] = [];
  const [unit, branch] = [grid.generators, scope?.network ? grid.branches : []].map(
    (components) => components.find(({ maintenance }) => maintenance?.length)?.id,
  );
  if (scope?.load === "period" && load.duration && (unit ?? branch)) {
    const message = `"${unit ?? branch}" has maintenance, which needs loads in order of time, and a duration curve does not give that. Use an hourly "profile" in its place.`;
    problems.push({ path: ["type"], message });
  } else if (type === "uncertainty" && unit) {
    const message = `"${unit}" has maintenance, and "uncertainty" cannot treat that of units. Remove it, or use "fuzzy-adequacy".`;
    problems.push({ path: ["type"], message });
  }
  if (OF_ONE_YEAR.includes(type) && weatherYears.length > 1) {
    const message = `"${type}" takes only the first weather year, "${weatherYears[0].name}". To study another, put it first.`;
    problems.push({ path: ["type"], severity: "warning", message });
  }
  return problems;
}
