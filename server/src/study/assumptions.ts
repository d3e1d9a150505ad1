// What a result rests on, in plain sentences: the network model, the load, the outage data and what was left out.
import { extent, max, sum } from "d3-array";
import { ANALYSES } from "../analyses";
import type { Scope } from "../analyses/analysis";
import { needsHours } from "../engine/hourly/hourly-system";
import { hoursIn } from "../engine/system/period-of";
import type { System } from "../engine/system/system";
import { listed } from "../formats/places";
import { canFail, componentsOf, type Case, type OutageData, type Store } from "../model/case";
import { percent } from "../model/percent";
import { isFuzzy, isRandom, type Quantity } from "../model/quantity";
import { counted } from "../model/sentence";
import type { AnalysisOptions, Study } from "../model/study";
import { choiceOf, describeReading } from "../model/table";
import type { Assumption, View } from "../model/view";
import { takesStores, takesWeatherYears } from "./check-period";
import type { LoadedStudy } from "./load-study";

/** Of changes and of tables. */
const MOST_TOLD = 6;
const PLACEHOLDER = "That rests on placeholder outage data, not on this system's own.";

type Told = (string | false | 0 | undefined)[];

const megawatts = (power: number): string =>
  `${power.toLocaleString("en", { maximumFractionDigits: power < 1000 ? 2 : 0 })} MW`;
const buses = (count: number): string => counted(count, "bus", "buses");
const branches = (count: number): string => counted(count, "branch", "branches");

function inWords(told: Told): string {
  const items = told.filter((item) => typeof item === "string");
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

/** A scope, with what depends on the method that runs. */
interface Reach extends Scope {
  isHourly: boolean;
  hasYears: boolean;
}

function reachOf(options: AnalysisOptions & { method?: string }, study: Study): Reach | undefined {
  const scope = ANALYSES[options.type].scope?.(options);
  const isHourly = takesStores(options) && (options.method === "hourly" || needsHours(study));
  const treats = scope?.treats?.filter((subject) => !isHourly || subject !== "weather");
  return scope && { ...scope, treats, isHourly, hasYears: takesWeatherYears(options) && Boolean(study.weatherYears) };
}

function onNetwork({ study, settings, changes }: LoadedStudy, { network }: System, scope: Scope): Told {
  const { case: grid, scale } = study;
  const unrated = grid.branches.filter(({ rating }) => rating === undefined).length;
  const hasFlows = scope.network === "ac" || (scope.network && grid.buses.length > 1);
  const capacity = megawatts(sum(network.generators, ({ capacity }) => capacity));
  return [
    hasFlows
      ? `${scope.network === "ac" ? "AC" : "DC"} power flow over ${buses(grid.buses.length)} and ${branches(grid.branches.length)}.`
      : "Copper plate: all generation can reach all load.",
    hasFlows && unrated && `${branches(unrated)} without a rating can carry any flow.`,
    `${counted(grid.generators.length, "unit")} with ${capacity}${scale.generation === 1 ? "" : ` (the case's, times ${scale.generation})`}, dispatched ${network.isCheapest ? "for the least cost of interruption" : "to shed the least load"}.`,
    scope.network === "ac" &&
      "Each dispatch is checked against the power-flow equations and limits, which proves that no more need be shed. It is a local optimum, so one that sheds less may exist.",
    typeof settings.case === "string" && `From ${settings.case}.`,
    ...changes.slice(0, MOST_TOLD),
    changes.length > MOST_TOLD && `The study makes ${counted(changes.length - MOST_TOLD, "more change")}.`,
  ];
}

function onLoad({ study: { scale, outputs } }: LoadedStudy, { network, period }: System, scope: Reach): Told {
  const { hours, levels, busLevels, duration, spread } = period;
  const total = megawatts(sum(network.load, (load) => Math.max(load, 0)));
  const peak = `${total}${scale.load === 1 ? "" : ` (the case's, times ${scale.load})`}`;
  if (scope.load === "peak") return [`The peak of ${peak}, with each unit at its full capacity.`];
  const isYear = scope.load === "period" && !outputs.size;
  const top = levels && !scope.hasYears ? max(levels) : undefined;
  return [
    levels || busLevels
      ? `A profile ${scope.hasYears ? "in each weather year" : `of ${counted(hours, "hour")}`}${busLevels ? " for each bus" : ""}, as factors on ${peak}.`
      : duration
        ? `A load duration curve, as factors on ${peak}.`
        : `The peak of ${peak}, held ${isYear ? "all year" : "throughout"}.`,
    top !== undefined && Math.abs(top - 1) > 0.005 && `Its highest hour is ${percent(top, 3)} of that.`,
    isYear && !(levels ?? busLevels ?? duration) && "Real load is mostly lower, so yearly figures overstate the risk.",
    spread && `The forecast error has a standard deviation of ${percent(spread, 3)}.`,
    outputs.size && `An hourly profile limits ${counted(outputs.size, "unit")}.`,
  ];
}

function onYears({ weatherYears = [] }: Study): Told {
  const isEven = weatherYears.every(({ weight }) => weight === weatherYears[0].weight);
  const names = weatherYears.map(({ name, weight }) => (isEven ? name : `${name} (${percent(weight, 3)})`));
  const [shortest, longest] = extent(weatherYears, hoursIn);
  const from = shortest === longest ? "" : `${shortest?.toLocaleString("en")} to `;
  return [
    `Indices are the ${isEven ? "" : "weighted "}mean over ${counted(names.length, "year")}${longest ? ` of ${from}${counted(longest, "hour")}` : ""}: ${listed(names)}.`,
  ];
}

function onStores({ case: { storage = [] }, scale, inflows }: Study): Told {
  if (!storage.length) return [];
  const energy = sum(storage, (store) => store.energy);
  const held = sum(storage, (store) => store.energy * (store.initial ?? 1));
  const fed = storage.filter(({ id, inflow }) => inflows?.has(id) || inflow).length;
  return [
    `${counted(storage.length, "store")} with ${megawatts(sum(storage, ({ capacity }) => capacity))} and ${megawatts(energy)}h${scale.generation === 1 ? "" : ", not scaled"}.`,
    energy && `Each period starts with ${percent(held / energy, 3)} of that energy.`,
    fed && `Inflow feeds ${counted(fed, "store")}.`,
    "Stores discharge only to serve load that would be shed, and charge from spare generation, with no look-ahead.",
  ];
}

/** Those of which the analysis takes account. */
function componentsIn(
  { generators, storage = [], branches }: Case,
  scope: Reach,
): (OutageData & Pick<Store, "id" | "maintenance">)[] {
  return [...generators, ...(scope.isHourly ? storage : []), ...(scope.network ? branches : [])];
}

function onTables({ tables }: LoadedStudy): Told {
  return [
    ...tables.slice(0, MOST_TOLD).map((reading) => `${reading.file}: ${describeReading(reading)}`),
    tables.length > MOST_TOLD && `The study reads ${counted(tables.length - MOST_TOLD, "more table")}.`,
  ];
}

function onOutages({ study, settings, asRead }: LoadedStudy, scope: Reach): Told {
  const { case: grid, commonCauses, weather, storm, placeholder } = study;
  const { table, defaults } = settings.outages ?? {};
  const failing = (own: Case): string[] =>
    componentsIn(own, scope)
      .filter(canFail)
      .map(({ id }) => id);
  const planned =
    scope.load !== "peak" && componentsIn(grid, scope).filter(({ maintenance }) => maintenance?.length).length;
  const factors = scope.isHourly && study.failureFactors?.size;
  const [all, inCase] = [failing(grid), new Set(failing(asRead.case))];
  const own = all.filter((id) => inCase.has(id)).length;
  const others = inWords([table && choiceOf(table).file, defaults && "the study's defaults"]) || "the study's changes";
  const sources = [
    own && `the case for ${counted(own, "component")}`,
    all.length > own && `${others} for ${counted(all.length - own, "component")}`,
  ];
  const lacking = (components: OutageData[], name: (count: number) => string): Told[number] => {
    const count = components.filter((component) => !canFail(component)).length;
    return count && name(count);
  };
  const perfect = inWords([
    lacking(
      grid.generators.filter(({ capacity }) => capacity > 0),
      (count) => counted(count, "unit"),
    ),
    scope.isHourly && lacking(grid.storage ?? [], (count) => counted(count, "store")),
    scope.network && lacking(grid.branches, branches),
  ]);
  const shared = inWords([
    commonCauses.length && counted(commonCauses.length, "common cause"),
    weather && scope.treats?.includes("weather") && "two-state weather",
    storm && scope.treats?.includes("storm") && "the storm",
  ]);
  return [
    placeholder && "Placeholder data: typical rates, to be replaced by the system's own.",
    sources.some(Boolean) && `From ${inWords(sources)}.`,
    perfect && `Without data, and so never failing: ${perfect}.`,
    shared ? `Outages are independent, but for ${shared}.` : "Outages are independent.",
    factors && `Hourly factors scale the failure rates of ${counted(factors, "component")}.`,
    planned && `Maintenance takes out ${counted(planned, "component")} as planned.`,
  ];
}

function holds({ case: grid, commonCauses }: Study, is: (quantity?: Quantity) => boolean): boolean {
  const outages = [...componentsOf(grid), ...commonCauses];
  return (
    grid.buses.some(({ load }) => is(load)) ||
    outages.some((data) =>
      [data.failureRate, data.mttf, data.repairTime, data.repairRate, data.forcedOutageRate].some(is),
    )
  );
}

function leftOut(
  { study, asRead: { dropped = new Set() } }: LoadedStudy,
  { period }: System,
  { network, load, treats = [], isHourly, hasYears }: Reach,
): Told {
  const hasNetwork = study.case.buses.length > 1;
  const varies = period.levels ?? period.busLevels ?? period.outputs ?? period.duration ?? period.spread;
  const unused = inWords([
    study.weather && !treats.includes("weather") && "weather",
    study.storm && !treats.includes("storm") && "storm",
    !isHourly && study.case.storage?.length && "storage",
    !isHourly && study.failureFactors?.size && "factors on failure rates",
    load === "peak" && componentsOf(study.case).some(({ maintenance }) => maintenance?.length) && "maintenance",
    !hasYears &&
      study.weatherYears &&
      (load === "peak" ? "weather years" : `weather years other than ${study.weatherYears[0].name}`),
    load === "peak" && varies && "profiles, load curve or forecast error",
  ]);
  return [
    hasNetwork && !network && "Branches, with their ratings and outages.",
    network === "ac" ? "Stability and protection." : "Voltage, reactive power, losses and stability.",
    "Units' least output, ramping and start-up.",
    unused && `The study's ${unused}.`,
    !treats.includes("fuzzy data") &&
      holds(study, isFuzzy) &&
      "The range of fuzzy data, which are at their central values.",
    !treats.includes("distributions") &&
      holds(study, isRandom) &&
      "The spread of uncertain data, which are at their central values.",
    dropped.size && `Out of service in the case, or not read from it: ${listed([...dropped])}.`,
  ];
}

function usesPlaceholder(loaded: LoadedStudy, name: string): boolean {
  const options = loaded.study.analyses[name];
  const analysis = ANALYSES[options.type];
  if (analysis.scope && !analysis.scope(options).hasNoOutageData) return loaded.study.placeholder ?? false;
  return (analysis.links?.(options) ?? []).some(({ study, analysis }) =>
    usesPlaceholder((study && loaded.linked.get(study)) || loaded, analysis),
  );
}

/** Puts what the study assumes before what the analysis's own view does. */
export function withAssumptions(view: View, name: string, loaded: LoadedStudy, system: System): View {
  const options = loaded.study.analyses[name];
  const scope = reachOf(options, loaded.study);
  // Two figures may share some of their sentences.
  const intervals = view.headline.flatMap(({ value }) =>
    typeof value === "object" && "basis" in value ? (value.assumes?.split(/(?<=\.) (?=[A-Z])/) ?? []) : [],
  );
  const topics: Record<string, Told | undefined> = {
    Network: scope && onNetwork(loaded, system, scope),
    Load: scope && onLoad(loaded, system, scope),
    "Weather years": scope?.hasYears ? onYears(loaded.study) : [],
    Storage: scope?.isHourly ? onStores(loaded.study) : [],
    "Outage data": scope?.hasNoOutageData ? undefined : scope && onOutages(loaded, scope),
    Tables: scope && scope.load !== "peak" ? onTables(loaded) : [],
    Start: [],
    Method: [],
    Intervals: [...new Set(intervals)],
    "Left out": [],
  };
  for (const { topic, text } of view.assumptions) topics[topic] = [...(topics[topic] ?? []), text];
  topics["Left out"]?.push(...(scope ? leftOut(loaded, system, scope) : []));
  const assumptions = Object.entries(topics).map(([topic, told = []]): Assumption => ({
    topic,
    text: told.filter(Boolean).join(" "),
  }));
  return {
    ...view,
    finding: usesPlaceholder(loaded, name)
      ? view.finding.with(0, [...view.finding[0], ` ${PLACEHOLDER}`])
      : view.finding,
    assumptions: assumptions.filter(({ text }) => text),
  };
}
