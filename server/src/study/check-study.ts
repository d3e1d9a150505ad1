// What a schema cannot see in a study: how it fits its case.
import { ANALYSES } from "../analyses";
import { DERATED } from "../engine/system/system";
import { duplicateIds } from "../formats/check-case";
import { unknown } from "../formats/nearest";
import { checkOutageData } from "../formats/schema/outage";
import type { StudySettings } from "../formats/schema/study";
import type { Mention } from "../formats/schema/walk";
import { canFail, componentsOf } from "../model/case";
import { under, type Problem } from "../model/diagnostic";
import type { Study } from "../model/study";
import { checkAcData } from "./check-ac";
import { checkPeriod } from "./check-period";
import type { LocatedCase } from "./load-case";

export function checkNames(
  mentions: Mention[],
  { case: grid, dropped }: LocatedCase,
  { commonCauses, changes }: StudySettings,
): Problem[] {
  const components = new Set(componentsOf(grid).map(({ id }) => id));
  const duplicates = duplicateIds("commonCauses", commonCauses, new Set(components));
  const buses = new Set(grid.buses.map(({ id }) => id));
  const deratings = grid.generators.filter(({ derated }) => derated).map(({ id }) => id + DERATED);
  const outages = new Set([...components, ...deratings, ...commonCauses.map(({ id }) => id)]);
  // An analysis may define more of either, as an investment does.
  for (const { kind, name, defines } of mentions) if (defines) (kind === "bus" ? buses : outages).add(name);

  const strangers = mentions.flatMap(({ kind, name, defines, path, onKey }): Problem[] => {
    if (defines || kind === "file" || path[0] === "case" || path[0] === "changes") return [];
    const known = kind === "bus" ? buses : path[0] === "commonCauses" ? components : outages;
    if (known.has(name)) return [];
    if (kind !== "bus" && changes?.remove.includes(name)) {
      return [{ path, onKey, message: `"${name}" is removed under "changes". Remove it here too.` }];
    }
    const message = `"${name}" is out of service in the case, or was left out of it. Remove it here.`;
    return [{ path, onKey, ...(dropped?.has(name) ? { message } : unknown(kind, name, known)) }];
  });
  return [...duplicates, ...strangers];
}

export function checkSettings({ commonCauses, outages }: StudySettings): Problem[] {
  const placeholder: Problem = {
    path: ["outages", "placeholder"],
    onKey: true,
    severity: "warning",
    message: `The outage rates are placeholder data, so the results are only a first look. Put in the system's own, then remove "placeholder".`,
  };
  return [
    ...(outages?.placeholder ? [placeholder] : []),
    ...commonCauses.flatMap((cause, i) => {
      const problems = checkOutageData(cause);
      if (!problems.length && !canFail(cause)) {
        problems.push({ path: ["id"], message: "This cause never occurs. Add failureRate and repairTime." });
      }
      return under(["commonCauses", i], problems);
    }),
    ...Object.entries(outages?.defaults ?? {}).flatMap(([list, data]) =>
      under(["outages", "defaults", list], checkOutageData(data, list)),
    ),
  ];
}

export function checkAnalyses(study: Study): Problem[] {
  return Object.entries(study.analyses).flatMap(([name, options]) => {
    const analysis = ANALYSES[options.type];
    const problems =
      analysis.needsCase && !study.case.buses.length
        ? [{ path: ["type"], message: `"${options.type}" needs a network. Add "case" to the study.` }]
        : [
            ...(options.network === "ac" ? checkAcData(study) : []),
            ...checkPeriod(options, analysis.scope?.(options), study),
            ...(analysis.check?.(options, study) ?? []),
          ];
    return under(["analyses", name], problems);
  });
}
