// Stores, failure factors, maintenance and weather years, where an analysis cannot take them in.
import { max } from "d3-array";
import { ANALYSES } from "../analyses";
import type { Scope } from "../analyses/analysis";
import { hoursIn } from "../engine/system/period-of";
import { COMPONENT_LISTS } from "../formats/changes";
import { listed } from "../formats/places";
import type { Mention } from "../formats/schema/walk";
import type { Changes } from "../model/changes";
import type { Problem } from "../model/diagnostic";
import { HOURS_PER_YEAR } from "../model/quantity";
import type { AnalysisOptions, Study } from "../model/study";

/** Whether it uses the hourly method where there are stores or failure factors. No other method has them. */
export function takesStores({ type, method }: AnalysisOptions & { method?: string }): boolean {
  return type === "adequacy" ? method === "auto" || method === "hourly" : type.startsWith("capacity-");
}

export function takesWeatherYears({ type }: AnalysisOptions): boolean {
  return type === "adequacy" || type.startsWith("capacity-");
}

function checkStoresLeftOut(options: AnalysisOptions, scope: Scope | undefined, study: Study): Problem[] {
  if (takesStores(options)) return [];
  const { type, investments = {} } = options as AnalysisOptions & { investments?: Record<string, Changes> };
  const [path, subject, remedy] =
    type === "adequacy"
      ? [["method"], "This method", 'Use "method: hourly".']
      : [["type"], `"${type}"`, 'Use "adequacy" or "capacity-credit" for that.'];
  const warning = (what: string): Problem => ({
    path,
    severity: "warning",
    message: `${subject} takes no account of ${what}. ${remedy}`,
  });
  const stores = (study.case.storage ?? []).map(({ id }) => id);
  // At peak load there are no hours, and the assumptions say what that leaves out.
  const hasHours = scope && scope.load !== "peak";
  return [
    ...(hasHours && stores.length ? [warning(`storage (${listed(stores)})`)] : []),
    ...(hasHours && study.failureFactors?.size ? [warning("factors on failure rates")] : []),
    ...Object.entries(investments).flatMap(([name, { add }]): Problem[] => {
      const message = `${subject} takes no account of storage, so this would seem worth nothing. Add it under the study's "changes", and use "capacity-credit".`;
      return add.storage.length
        ? [{ path: ["investments", name, "add", "storage"], onKey: true, severity: "warning", message }]
        : [];
    }),
  ];
}

/** A store cannot be named as out where there are no stores. An investment's changes are checked as such. */
export function checkStoresNamed(mentions: Mention[], { case: { storage = [] }, analyses }: Study): Problem[] {
  return mentions.flatMap(({ kind, name, path, onKey }) => {
    const options = path[0] === "analyses" && path[2] !== "investments" && analyses[path[1]];
    if (!options || kind !== "component" || takesStores(options) || !storage.some(({ id }) => id === name)) return [];
    return {
      path,
      onKey,
      message: `"${name}" is a store, and "${options.type}" takes no account of storage. Remove it here.`,
    };
  });
}

/** Maintenance outside the period, and stores that stay empty. Paths start at the case. */
export function checkHours(study: Study): Problem[] {
  const { case: grid, analyses, weatherYears = [study] } = study;
  if (!Object.values(analyses).some((options) => ANALYSES[options.type].scope?.(options).load === "period")) return [];
  const lengths = weatherYears.map(
    (year) => hoursIn(year) ?? [...(year.inflows ?? []), ...(year.failureFactors ?? [])].at(0)?.[1].length,
  );
  const hours = max(lengths, (length) => length) ?? HOURS_PER_YEAR;
  const outside = COMPONENT_LISTS.flatMap((list) =>
    (grid[list] ?? []).flatMap(({ maintenance = [] }, i) =>
      maintenance.flatMap(({ start, duration }, k): Problem[] => {
        if (start + duration <= hours) return [];
        const [key, message] =
          start >= hours
            ? [
                "start",
                `This starts at hour ${start}, and the period has ${hours} hours, so it changes nothing. Count from the start of the period.`,
              ]
            : [
                "duration",
                `This runs ${start + duration - hours} h past the end of the period, and does not go on at its start. Shorten it, or add the rest at "start: 0".`,
              ];
        return [{ path: [list, i, "maintenance", k, key], severity: "warning", message }];
      }),
    ),
  );
  const empty = (grid.storage ?? []).flatMap(({ id, initial, chargeCapacity, inflow }, i): Problem[] => {
    if (initial !== 0 || chargeCapacity !== 0 || inflow || study.inflows?.has(id)) return [];
    const message = `"${id}" starts empty, cannot charge and has no inflow, so it never gives anything. Give it one of the three.`;
    return [{ path: ["storage", i, "id"], severity: "warning", message }];
  });
  return [...outside, ...empty];
}

/** Paths start at the analysis. */
export function checkPeriod(options: AnalysisOptions, scope: Scope | undefined, study: Study): Problem[] {
  const { type } = options;
  const { case: grid, load, weatherYears = [] } = study;
  const problems = checkStoresLeftOut(options, scope, study);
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
  if (scope && scope.load !== "peak" && !takesWeatherYears(options) && weatherYears.length > 1) {
    const message = `"${type}" takes only the first weather year, "${weatherYears[0].name}". To study another, put it first.`;
    problems.push({ path: ["type"], severity: "warning", message });
  }
  return problems;
}
