// A study's data as text, item by item, so that a comparison can tell what was changed.
import { createHash } from "node:crypto";
import { mean } from "d3-array";
import type { Definitions } from "../model/report";
import type { LoadedStudy } from "./load-study";

/** A longer list of numbers is told by its length, its mean and a hash. */
const LONGEST_LIST = 12;

const ITEMS: Record<string, string> = { buses: "Bus", generators: "Unit", branches: "Branch", storage: "Store" };

const UNITS = new Map(
  Object.entries({
    MW: ["load", "capacity", "rating", "reverseRating", "chargeCapacity", "inflow"],
    MWh: ["energy"],
    "/yr": ["failureRate", "repairRate"],
    h: ["repairTime", "mttf", "hours", "normalDuration", "adverseDuration"],
    pu: ["reactance", "resistance", "charging"],
  }).flatMap(([unit, keys]) => keys.map((key) => [key, unit])),
);

const NO_SERIES = { load: undefined, outputs: undefined, inflows: undefined, failureFactors: undefined };

/** Twelve digits hide the rounding of a change of units. */
const plain = (value: number, digits = 12): string => String(Number(value.toPrecision(digits)));

const summaries = new WeakMap<object, string>();

/** A table's series outlive the edits to its study, so each is summed up once. */
function summaryOf(series: Float64Array | number[]): string {
  const summarise = (): string => {
    const hash = createHash("sha1").update(Float64Array.from(series)).digest("hex").slice(0, 8);
    return `${series.length} values, mean ${plain(mean(series) ?? 0, 4)} (#${hash})`;
  };
  const summary = summaries.get(series) ?? summarise();
  summaries.set(series, summary);
  return summary;
}

function entriesOf(data: object): [string, unknown][] {
  const entries: [string, unknown][] = data instanceof Map ? [...(data as Map<string, unknown>)] : Object.entries(data);
  return entries.filter(([, value]) => value !== undefined);
}

function textOf(value: unknown): string {
  if (typeof value === "number") return plain(value);
  if (value instanceof Float64Array) return summaryOf(value);
  if (Array.isArray(value)) {
    const isSeries = value.length > LONGEST_LIST && value.every((item) => typeof item === "number");
    return isSeries ? summaryOf(value) : `[${value.map(textOf).join(", ")}]`;
  }
  if (typeof value !== "object" || value === null) return String(value);
  return `{ ${entriesOf(value)
    .map(([key, item]) => `${key}: ${textOf(item)}`)
    .sort()
    .join(", ")} }`;
}

/** Each setting under its dotted path. A list of mappings counts from 1. */
function settingsOf(data: object, prefix = ""): [string, string][] {
  return entriesOf(data).flatMap(([step, value]): [string, string][] => {
    const key = prefix + (Array.isArray(data) ? Number(step) + 1 : step);
    const isMapping = (item: unknown): item is object =>
      typeof item === "object" && item !== null && !Array.isArray(item) && !(item instanceof Float64Array);
    const isNested = isMapping(value) || (Array.isArray(value) && value.every(isMapping));
    if (isNested) return settingsOf(value, `${key}.`);
    const known = prefix.startsWith("maintenance.") ? "h" : UNITS.get(step);
    const unit = typeof value === "number" && prefix !== "scale." && prefix !== "vary." && known;
    return [[key, unit ? `${textOf(value)} ${unit}` : textOf(value)]];
  });
}

export function definitionsOf({ study, linked }: LoadedStudy): Definitions {
  const { case: grid, commonCauses, analyses, weatherYears = [], ...settings } = study;
  const listed = (kind: string, items: { id: string }[]): [string, object][] =>
    items.map(({ id, ...rest }) => [`${kind} ${id}`, rest]);
  const items: [string, object][] = [
    ...Object.entries(grid).flatMap(([list, value]) =>
      Array.isArray(value) ? listed(ITEMS[list] ?? list, value as { id: string }[]) : [],
    ),
    ...listed("Common cause", commonCauses),
    // The study's own series are only the first year's again.
    ["Study", { ...settings, ...(weatherYears.length ? NO_SERIES : {}), name: undefined }],
    ...weatherYears.map(({ name, ...series }): [string, object] => [`Weather year ${name}`, series]),
    ...Object.entries(analyses).map(([name, options]): [string, object] => [`Analysis ${name}`, options]),
  ];
  return Object.fromEntries([
    ...items.map(([item, data]) => [item, Object.fromEntries(settingsOf(data))] as const),
    ...[...linked].flatMap(([file, other]) =>
      Object.entries(definitionsOf(other)).map(([item, own]) => [`${item} in ${file}`, own] as const),
    ),
  ]);
}
