// What the results say of one bus or component.
import path from "node:path";
import { listed } from "../formats/places";
import { ROUNDING } from "../model/difference";
import type { AnalysisReport } from "../model/report";
import { scaled, within } from "../model/result";
import type {
  AdequacyIndices,
  AdequacyResult,
  ComponentResult,
  HourlyResult,
  Sensitivity,
} from "../model/results/adequacy";
import type { CutSet } from "../model/results/cut-sets";
import type { UncertaintyResult } from "../model/results/uncertainty";
import { counted } from "../model/sentence";
import type { Link } from "../model/view";
import { changeFrom } from "../views/change";
import { counterpartOf } from "../views/comparison";
import { formatValue, type Value } from "../views/figures";
import { formatNumber, NO_FIGURE } from "../views/numbers";
import { literal, paragraphs, table } from "./markdown";
import { withoutDerating } from "./names";
import type { Session } from "./session";

const SHOWN_CUT_SETS = 5;

type BusIndex = keyof AdequacyIndices | "interruptions" | "failureRate" | "downtime" | "eensPerMw";

type BusIndices = Partial<Record<BusIndex, Value>>;

const BUS_INDICES: [BusIndex, label: string, unit: string][] = [
  ["lolp", "LOLP", ""],
  ["lole", "LOLE", "h"],
  ["lolf", "LOLF", "events"],
  ["interruptions", "Interruptions", "events"],
  ["failureRate", "Failure rate", "/yr"],
  ["downtime", "Downtime", "h/yr"],
  ["duration", "Duration", "h"],
  ["epns", "EPNS", "MW"],
  ["eens", "EENS", "MWh"],
  ["eensPerMw", "EENS saved by one more firm MW", "MWh"],
];

const SENSITIVITIES: [Exclude<keyof Sensitivity, "errors">, label: string][] = [
  ["ifUp", "If it never failed"],
  ["ifDown", "If it were out"],
  ["perFailureRate", "Slope in failure rate, per 1/yr"],
  ["perRepairRate", "Slope in repair rate, per 1/yr"],
];

function entry<T>(map: Record<string, T> | undefined, id: string): T | undefined {
  return map && Object.hasOwn(map, id) ? map[id] : undefined;
}

function sensitivities({ system, components = {} }: AdequacyResult, id: string): string | undefined {
  const component = entry(components, id);
  if (!component) return undefined;
  const cell = (sensitivity: Sensitivity, key: (typeof SENSITIVITIES)[number][0], most: number): string => {
    const [value, error] = [sensitivity[key], sensitivity.errors[key]];
    if (value === undefined) return NO_FIGURE;
    const basis = system.eens.basis === "bounds" ? "bounds" : "confidence";
    if (!error) return literal(formatValue(value));
    // A slope may have either sign, but an index has its limits.
    const isIndex = key === "ifUp" || key === "ifDown";
    return literal(
      formatValue(
        isIndex ? within(value, error, basis, most) : { value, lower: value - error, upper: value + error, basis },
      ),
    );
  };
  const rows = SENSITIVITIES.filter(([key]) => component.lolp[key] !== undefined).map(([key, label]) => [
    label,
    cell(component.lolp, key, 1),
    cell(component.eens, key, Infinity),
  ]);
  return paragraphs(table(["System", "LOLP", "EENS (MWh)"], rows), ranking(id, components));
}

/** Components whose figures differ by no more than their errors, such as twin units, share a rank. */
export function ranking(id: string, components: Record<string, ComponentResult>): string {
  const caused = ({ unavailability, eens }: ComponentResult): [low: number, high: number] => {
    const error = (eens.errors.birnbaum ?? 0) + ROUNDING * Math.abs(eens.birnbaum);
    return [unavailability * (eens.birnbaum - error), unavailability * (eens.birnbaum + error)];
  };
  const [low, high] = caused(components[id]);
  const others = Object.keys(components).filter((other) => other !== id);
  const notBelow = others.filter((other) => caused(components[other])[1] >= low);
  const tied = notBelow.filter((other) => caused(components[other])[0] <= high);
  const rank = 1 + notBelow.length - tied.length;
  const share = components[id].eens.fussellVesely;
  const measure = `by the EENS that its outages cause${share ? ` (${percent(share)})` : ""}`;
  const ties = tied.length > 0 ? `, tied with ${literal(listed(tied))}` : "";
  return `Rank **${rank}** of ${others.length + 1} ${measure}${ties}.`;
}

function limitOf({ limits = {} }: AdequacyResult, id: string): string | undefined {
  const saved = entry(limits, id)?.eensPerMw;
  if (!saved) return undefined;
  if (saved.value === 0) return "Its rating was not found to limit the system.";
  const rank =
    1 + Object.values(limits).filter(({ eensPerMw }) => eensPerMw.value > saved.value * (1 + ROUNDING)).length;
  return `One more MW of its rating would save **${literal(formatValue(saved, "MWh"))}** of EENS: rank **${rank}** among the limits.`;
}

function emptiness(
  { storage }: AdequacyResult & Partial<Pick<HourlyResult, "storage">>,
  id: string,
): string | undefined {
  const store = entry(storage, id);
  if (!store) return undefined;
  if (!store.emptyInLoss) return "No load was lost, so it was never empty when needed.";
  return `It was empty in **${literal(formatValue(scaled(store.emptyInLoss, 100), "%"))}** of the hours with lost load.`;
}

const percent = (share: number): string => `${formatNumber(100 * share, 2)} %`;

function listCutSets(cutSets: CutSet[], lead: string): string | undefined {
  if (!cutSets.length) return undefined;
  const likeliest = cutSets.toSorted((a, b) => b.probability - a.probability).slice(0, SHOWN_CUT_SETS);
  const rows = likeliest.map(({ members, probability, shed }) => [
    literal(members.join(", ")),
    formatNumber(probability, 3),
    formatNumber(shed),
  ]);
  return table([`${lead} ${counted(cutSets.length, "minimal cut set")}`, "Probability", "Shed (MW)"], rows);
}

function varianceShares({ shares }: UncertaintyResult, id: string): string | undefined {
  const rows = shares
    .filter(({ component }) => component === id)
    .map(({ parameter, lolp, lolf, eens }) => [
      literal(parameter),
      ...[lolp, lolf, eens].map((share) => (typeof share === "number" ? percent(share) : NO_FIGURE)),
    ]);
  return rows.length ? table(["Share of the variance", "LOLP", "LOLF", "EENS"], rows) : undefined;
}

function aboutComponent({ type, result }: AnalysisReport, id: string): string | undefined {
  switch (type) {
    case "adequacy":
      return paragraphs(emptiness(result, id), limitOf(result, id), sensitivities(result, id));
    case "cut-sets":
      return listCutSets(
        result.cutSets.filter(({ members }) => members.map(withoutDerating).includes(id)),
        "In",
      );
    case "uncertainty":
      return varianceShares(result, id);
    default:
      return undefined;
  }
}

function indicesAt({ type, result }: AnalysisReport, id: string): BusIndices | undefined {
  switch (type) {
    case "adequacy":
    case "short-term":
    case "fuzzy-adequacy":
    case "fuzzy-cut-sets":
      return entry<BusIndices>(result.buses, id);
    default:
      return undefined;
  }
}

function aboutBus(analysis: AnalysisReport, id: string, baseline?: AnalysisReport): string | undefined {
  if (analysis.type === "cut-sets") return listCutSets(entry(analysis.result.buses, id)?.cutSets ?? [], "Has");
  if (analysis.type === "state") {
    const shed = entry(analysis.result.buses, id);
    return shed ? `Sheds ${formatValue(shed, "MW")}.` : undefined;
  }
  const [bus, pinned] = [indicesAt(analysis, id), baseline && indicesAt(baseline, id)];
  const rows = BUS_INDICES.flatMap(([key, label, unit]) => {
    const [value, before] = [bus?.[key], pinned?.[key]];
    if (value === undefined) return [];
    const change = before === undefined ? [] : [changeFrom(before, value, unit).text];
    return [[label, literal(formatValue(value, unit)), ...change]];
  });
  return rows.length ? table(["At this bus", "", ...(pinned ? ["From the baseline"] : [])], rows) : undefined;
}

function hoursOf({ type, result }: AnalysisReport): number | undefined {
  return type === "adequacy" || type === "short-term" || type === "uncertainty" ? result.hours : undefined;
}

/** A block for each analysis that has something to say. */
export function describeResults({ kind, id }: Link, session: Session): string[] {
  const analyses = session.report?.analyses ?? [];
  return analyses.flatMap((analysis) => {
    const pinned = counterpartOf(analysis, analyses, session.baseline?.analyses);
    const body = kind === "bus" ? aboutBus(analysis, id, pinned) : aboutComponent(analysis, id);
    const caveat = session.isStale(analysis) ? " (stale)" : analysis.partial ? " (partial)" : "";
    const hours = hoursOf(analysis);
    const period = hours ? `, over ${formatValue(hours, "h")}` : "";
    const source = `**${literal(analysis.name)}** in ${literal(path.basename(session.file))}${period}${caveat}`;
    return body ? [paragraphs(source, body)] : [];
  });
}
