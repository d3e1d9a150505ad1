// How the result of `uncertainty` is shown.
import { sort } from "d3-array";
import type { System } from "../../engine/system/system";
import { columnsOf, formatHeading } from "../../model/columns";
import { percent } from "../../model/percent";
import { scaled, within, type Estimate } from "../../model/result";
import { METHODS, type UncertaintyResult as Result } from "../../model/results/uncertainty";
import { amount, say } from "../../model/sentence";
import type { Targets } from "../../model/study";
import type { Cell, Section, Sentence, Table, View } from "../../model/view";
import { leaders, where } from "./finding";
import { indicesOver, type Headings } from "./indices";
import { busLink, outageLink } from "./links";
import * as plots from "./uncertainty-plots";
import { keysOf, METHOD_LABELS, type Key } from "./uncertainty-plots";

const inPercent = (share = 0): number => Math.round(1000 * share) / 10 + 0;
/** Three digits are all that a quantile of some thousands of draws earns. */
const rounded = (value = 0, digits = 3): number => Number(value.toPrecision(digits));

/** An expansion may be negative, which `within` would hide. */
function around(value: number, error: number): Estimate {
  return { value, lower: value - error, upper: value + error, basis: "confidence" };
}

/** With the errors of the draws and of the states. */
function meanOf({ exact, stateError }: Pick<Result["buses"][string], "exact" | "stateError">, key: Key): Estimate {
  const { mean = 0, meanError = 0 } = exact[key] ?? {};
  return within(mean, meanError + (stateError[key] ?? 0), "confidence");
}

function methodOf({ samples, busSamples, states, firstStates, relativeStateError: error }: Result): string {
  const [draws, forBuses, solved, first] = [samples, busSamples, states, firstStates].map((count) =>
    count.toLocaleString("en"),
  );
  const sentences = [
    `The means are over ${draws} draws of the parameters. A target is judged on the range that holds 95 % of them.`,
    busSamples < samples && `The buses rest on the first ${forBuses}.`,
    states > 0 &&
      `Apart from that spread, a draw may be off by ${percent(error.lolp)} on LOLP and ${percent(error.eens)} on EENS, since it re-weights ${solved} solved states.`,
    states > firstStates && `The first ${first} weighed too unevenly in the tails.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

function distributionTable(result: Result, keys: Key[], headings: Headings): Table {
  const rows = keys.flatMap((key) =>
    METHODS.flatMap((method): Cell[][] => {
      const summary = result[method][key];
      if (!summary) return [];
      const { mean, meanError, sd, sdError, quantiles, negative } = summary;
      const points = [0.05, 0.5, 0.95].map((probability) => rounded(quantiles[probability]));
      const moments = [around(mean, meanError), around(sd, sdError)];
      return [[formatHeading(headings[key]), METHOD_LABELS[method], ...moments, ...points, inPercent(negative)]];
    }),
  );
  const columns = [
    ...columnsOf("Index", "Method", "Mean", "Standard deviation", "5 %", "Median", "95 %"),
    { label: "Negative", unit: "%" },
  ];
  return { kind: "table", title: "Distributions", columns, rows };
}

function targetTable({ missing }: Result, targets: Targets, headings: Headings): Table {
  const rows = (Object.entries(missing) as [keyof Targets, Estimate][]).map(([key, chance]): Cell[] => [
    formatHeading(headings[key]),
    targets[key] ?? null,
    chance,
  ]);
  return { kind: "table", title: "Targets", columns: columnsOf("Index", "Target", "Probability of missing it"), rows };
}

function shareTable({ swings }: Result, keys: Key[], headings: Headings): Table {
  return {
    kind: "table",
    title: "Shares of the variance",
    columns: [
      { label: "Component or group" },
      { label: "Parameter", filter: true },
      ...keys.map((key) => ({ label: headings[key].label, unit: "%" })),
    ],
    rows: swings.map((swing) => [
      swing.component ? [{ kind: "component", id: swing.component }] : (swing.group ?? null),
      swing.parameter,
      ...keys.map((key) => inPercent(swing[key]?.share)),
    ]),
  };
}

function sweepTable({ sweep, basis }: Result, keys: Key[], headings: Headings): Table {
  const expansions = ["linear", "quadratic"] as const;
  const columns = expansions.flatMap((method) => [{ label: METHOD_LABELS[method] }, { label: "Off by", unit: "%" }]);
  const rows = keys.flatMap((key) =>
    sweep.map((point): Cell[] => [
      formatHeading(headings[key]),
      point.factor,
      within(point.exact[key] ?? 0, point.stateError[key] ?? 0, basis),
      ...expansions.flatMap((method) => [rounded(point[method][key], 4), inPercent(point.errors[method][key])]),
    ]),
  );
  return { kind: "table", title: "Sweep", columns: [...columnsOf("Index", "Factor", "Exact"), ...columns], rows };
}

function busTable({ buses }: Result, { busIds }: System, keys: Key[], headings: Headings): Table {
  const columns = keys.flatMap((key) =>
    ["Mean", "Deviation of"].map((what) => ({ ...headings[key], label: `${what} ${headings[key].label}` })),
  );
  const rowOf = (id: string): Cell[] => {
    const cells = keys.flatMap((key): Cell[] => [meanOf(buses[id], key), rounded(buses[id].exact[key]?.sd)]);
    return [busLink(id), ...cells];
  };
  const loaded = busIds.filter((id) => Object.hasOwn(buses, id));
  const rows = sort(loaded, (id) => -(buses[id].exact.eens?.mean ?? 0)).map(rowOf);
  return { kind: "table", title: "Buses", columns: [{ label: "Bus" }, ...columns], rows };
}

function curvatureTable({ secondDerivatives }: Result, keys: Key[], headings: Headings): Table {
  return {
    kind: "table",
    title: "Second derivatives, with rates per year",
    columns: [...columnsOf("In", "And in"), ...keys.map((key) => headings[key])],
    rows: secondDerivatives.map((entry) => [
      ...[entry.first, entry.second].map(({ component, parameter }) => `${component} ${parameter}`),
      ...keys.map((key) => rounded(entry[key])),
    ]),
  };
}

function findingOf(result: Result, headings: Headings): Sentence[] {
  const { unit } = headings.eens;
  const [lower, upper] = [rounded(result.system.eens.lower), rounded(result.system.eens.upper)];
  const mean = amount(meanOf(result, "eens"), unit);
  const chances = (Object.entries(result.missing) as [keyof Targets, Estimate][]).map(
    ([key, chance]) =>
      say`The probability of missing the target on ${headings[key].label} is ${amount(scaled(chance, 100), "%")}.`,
  );
  const parameters = leaders(
    result.swings.map(({ component, group = "", parameter, eens }) => ({
      name: say`the ${plots.inWords(parameter)} of ${component ? outageLink(component) : group}`,
      share: eens.share,
    })),
  );
  return [
    lower < upper
      ? say`With these uncertain data, EENS lies between ${amount(lower)} and ${amount(upper, unit)} in 95 % of the draws. Its mean is ${mean}.`
      : say`EENS is ${mean}, and these uncertain data hardly move it.`,
    ...chances,
    ...where(
      Object.entries(result.buses).map(([id, { exact }]) => [id, exact.eens.mean]),
      "the mean EENS",
    ),
    ...(parameters ? [say`The variance of EENS comes most from ${parameters}.`] : []),
  ];
}

export function uncertaintyView(result: Result, system: System, targets: Targets = {}): View {
  const keys = keysOf(result.exact);
  const varying = keys.filter((key) => result.exact[key]?.sd);
  const headings = indicesOver(system.period.hours);
  const tornadoes = (["lolp", "eens"] as const).map((key) => plots.tornado(result, key, headings[key]));
  const densities = varying.map((key) => plots.densityPlot(result, key, headings[key], targets));
  const sections: Section[] = [
    ...densities.slice(0, tornadoes.length),
    ...(varying.length ? tornadoes : []),
    ...densities.slice(tornadoes.length),
    ...varying.map((key) => plots.cumulativePlot(result, key, headings[key], targets)),
    ...(varying.length ? [shareTable(result, keys, headings)] : []),
    targetTable(result, targets, headings),
    distributionTable(result, keys, headings),
    ...(result.sweep.length ? keys.map((key) => plots.sweepPlot(result, key, headings[key])) : []),
    sweepTable(result, keys, headings),
    curvatureTable(result, keys, headings),
    busTable(result, system, keys, headings),
  ];
  return {
    finding: findingOf(result, headings),
    assumptions: [{ topic: "Method", text: methodOf(result) }],
    headline: keys.map((key) => {
      const { lower = 0, upper = 0 } = result.system[key] ?? {};
      return { ...headings[key], value: meanOf(result, key), range: { lower, upper } };
    }),
    sections: sections.filter((section) => section.kind !== "table" || section.rows.length > 0),
  };
}
