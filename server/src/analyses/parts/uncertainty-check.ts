// What an `uncertainty` analysis asks for that its study cannot give.
import { feelsWeather } from "../../engine/probability/weather";
import { hasDurations } from "../../engine/probability/outage";
import type { System } from "../../engine/system/system";
import { hasSpread, tailsOf } from "../../engine/uncertainty/distributions";
import { measuresOf } from "../../engine/uncertainty/indices";
import { DATA_KEYS, FACTOR_KEYS, mostOf, parametersOf, type Factors } from "../../engine/uncertainty/parameters";
import type { Request } from "../../engine/uncertainty/propagate";
import { listed } from "../../formats/places";
import type { Path, Problem } from "../../model/diagnostic";
import { isFuzzy, isRandom, type Quantity } from "../../model/quantity";
import type { Study } from "../../model/study";
import { percent } from "../../model/percent";

/** A smaller share cut off a distribution is beyond the reach of any draw. */
const NOTABLE_CUT = 1e-6;

/** The fields that a factor acts on. */
const FIELDS = {
  failureRate: ["failureRate", "mttf", "forcedOutageRate"],
  repairTime: ["repairTime", "repairRate", "forcedOutageRate"],
} as const;

const warning = (path: Path, message: string): Problem => ({ path, severity: "warning", message });

function cutOf(quantity: Quantity | undefined, most?: number): number {
  if (!isRandom(quantity)) return 0;
  const { below, above } = tailsOf(quantity, most);
  return below + above;
}

function checkFactors(factors: Factors, outages: System["outages"], path: Path): Problem[] {
  return FACTOR_KEYS.flatMap((key): Problem[] => {
    if (!isRandom(factors[key])) return [];
    const mixed = outages.filter(({ data }) => FIELDS[key].some((field) => isFuzzy(data[field]))).map(({ id }) => id);
    if (mixed.length) {
      const message = `This random factor falls on fuzzy data of ${listed(mixed)}, and the two cannot be mixed. Give that data as a number or a distribution, or use "fuzzy-adequacy".`;
      return [{ path: [...path, key], onKey: true, message }];
    }
    const cut = cutOf(factors[key]);
    const message = `This distribution is below zero with a probability of ${percent(cut)}. It is truncated there, which raises its mean. A lognormal or a gamma stays above zero.`;
    return cut > NOTABLE_CUT ? [warning([...path, key, "normal"], message)] : [];
  });
}

function checkGroups({ groups = {} }: Request, { outages }: System): Problem[] {
  const byId = new Map(outages.map((outage) => [outage.id, outage]));
  return Object.entries(groups).flatMap(([name, group]): Problem[] => {
    const path = ["groups", name];
    if (FACTOR_KEYS.every((key) => group[key] === undefined)) {
      return [{ path, onKey: true, message: "This group has no factor. Add failureRate or repairTime." }];
    }
    const idle = group.members.flatMap((id, i) =>
      byId.get(id)?.unavailability === 0
        ? [warning([...path, "members", i], `${id} never fails in this analysis, so no factor can change it.`)]
        : [],
    );
    const members = group.members.flatMap((id) => byId.get(id) ?? []);
    return [...idle, ...checkFactors(group, members, path)];
  });
}

/** Uncertain numbers in the case that are not drawn as they were written. */
function checkCase({ vary = {} }: Request, { case: { buses } }: Study, { outages }: System): Problem[] {
  const having = (test: (quantity: Quantity | undefined, key: (typeof DATA_KEYS)[number]) => boolean): string[] =>
    outages.filter(({ data }) => DATA_KEYS.some((key) => test(data[key], key))).map(({ id }) => id);
  const isVaried = (field: string): boolean =>
    FACTOR_KEYS.some((key) => isRandom(vary[key]) && FIELDS[key].some((varied) => varied === field));
  const fuzzy = having((quantity, key) => isFuzzy(quantity) && !isVaried(key));
  const cut = having((quantity, key) => cutOf(quantity, mostOf(key)) > NOTABLE_CUT);
  const loads = buses.filter(({ load }) => typeof load === "object").map(({ id }) => id);
  const about = (ids: string[], message: string): Problem[] => (ids.length ? [warning(["type"], message)] : []);
  return [
    ...about(fuzzy, `The fuzzy data of ${listed(fuzzy)} is held at its central value. "fuzzy-adequacy" treats it.`),
    ...about(
      cut,
      `The outage data of ${listed(cut)} can fall below zero, or above 1 for a forced outage rate. Those distributions are truncated there, which moves their means.`,
    ),
    ...about(
      loads,
      `The uncertain load at bus ${listed(loads)} is held at its central value: only outage data is drawn. For a forecast error, give the study's load a "spread".`,
    ),
  ];
}

function checkWanted({ targets = {}, secondDerivatives = [] }: Request, system: System): Problem[] {
  const { lolf, dailyLole } = measuresOf(system);
  const problems: Problem[] = [];
  const refuse = (path: Path, message: string, onKey = true): number => problems.push({ path, onKey, message });
  if (targets.lolf !== undefined && !lolf) {
    const message =
      "LOLF needs the duration of every outage, and loads in order of time. Give those, or remove this target.";
    refuse(["targets", "lolf"], message);
  }
  if (targets.dailyLole !== undefined && !dailyLole) {
    refuse(["targets", "dailyLole"], "Daily LOLE needs an hourly load profile. Add one, or remove this target.");
  }
  secondDerivatives.forEach((id, i) => {
    const outage = system.outages.find((other) => other.id === id);
    if (!outage || (outage.unavailability > 0 && hasDurations(outage))) return;
    refuse(["secondDerivatives", i], `${id} has no failure and repair rates in this analysis. Remove it here.`, false);
  });
  return problems;
}

/** The system is centred, and holds only what the analysis covers. */
export function checkUncertainty(request: Request, study: Study, system: System): Problem[] {
  const problems = [
    ...checkFactors(request.vary ?? {}, system.outages, ["vary"]),
    ...checkGroups(request, system),
    ...checkCase(request, study, system),
    ...checkWanted(request, system),
  ];
  if (study.weather && system.outages.some(feelsWeather)) {
    const message =
      'This analysis takes outages as independent, which would hide the risk from the weather. Put it in a study without "weather", or set "network: false".';
    problems.push({ path: ["type"], message });
  }
  if (!parametersOf(system, request).some(({ distribution }) => hasSpread(distribution))) {
    const message = system.outages.some(({ unavailability }) => unavailability > 0)
      ? 'Nothing is uncertain. Give "vary" a distribution, such as "failureRate: { triangular: [0.5, 1, 1.5] }", or write one in the outage data.'
      : "Nothing is uncertain, since nothing can fail. Add outage data.";
    problems.push(request.vary ? { path: ["vary"], onKey: true, message } : { path: ["type"], message });
  }
  return problems;
}
