// The result of `fuzzy-adequacy`, and how it is shown.
import { cumsum, sort, sum } from "d3-array";
import type { FuzzyIndex, FuzzyIndices } from "../../engine/fuzzy/adequacy";
import type { Contingency } from "../../engine/fuzzy/exposure";
import type { LoadPoint } from "../../engine/fuzzy/load-curve";
import { ENDS } from "../../engine/fuzzy/number";
import { componentId, type System } from "../../engine/system";
import { within, type Estimate, type Fuzzy } from "../../model/result";
import type { Cell, Link, Plot, Section, Table, View } from "../../model/view";
import { busTable, figuresOf, overlaid, possibilityOf, type Indices } from "./fuzzy";

/** Of the case as it is, or with one investment. */
export interface Outcome {
  system: FuzzyIndices;
  buses: Record<string, FuzzyIndices>;
  exposure: number;
  robustness: number;
  exposureError: number;
  /** What kind the errors are. */
  basis: Estimate["basis"];
  /** How many were listed or drawn. */
  states: number;
}

export interface Hedge extends Outcome {
  cost: number;
  exposureRemoved: number;
  removedPerCost: number;
}

export interface Result extends Outcome {
  contingencies: Contingency[];
  loadCurve: LoadPoint[];
  investments: Record<string, Hedge>;
  /** The investments, the best first. */
  hedging: string[];
}

const INDICES: Indices<keyof FuzzyIndices> = {
  lolp: { label: "LOLP", unit: "" },
  eens: { label: "EENS", unit: "MWh" },
  lole: { label: "LOLE", unit: "h" },
  epns: { label: "EPNS", unit: "MW" },
};
const PLOTTED = ["lolp", "eens", "epns"] as const;
const TABULATED_LEVELS = [0, 0.5, 1];
const UNITS_OUT = 3;
const AS_IT_IS = "As it is";

function exposureOf({ exposure, exposureError, basis }: Outcome): Estimate {
  return within(exposure, exposureError, basis, 1);
}

function errorTable({ system, basis }: Outcome): Table {
  const endsOf = ({ levels, errors }: FuzzyIndex, level: number): Cell[] =>
    ENDS.map((end) => within(levels[level][end], errors[level][end], basis));
  const keys = ["lolp", "eens"] as const;
  const columns = keys.flatMap((key) =>
    ["Least", "Greatest"].map((end) => ({ ...INDICES[key], label: `${end} ${INDICES[key].label}` })),
  );
  const rows = system.lolp.levels.flatMap(({ alpha }, level) =>
    TABULATED_LEVELS.includes(alpha) ? [[alpha, ...keys.flatMap((key) => endsOf(system[key], level))]] : [],
  );
  return {
    kind: "table",
    title: "The error of each end, apart from fuzziness",
    columns: [{ label: "Alpha" }, ...columns],
    rows,
  };
}

function loadPlot(curve: LoadPoint[], { network }: System): Plot {
  const capacities = sort(
    network.generators.map(({ capacity }) => capacity),
    (capacity) => -capacity,
  );
  const installed = sum(capacities);
  const reduced = Array.from(cumsum(capacities.slice(0, -1).slice(0, UNITS_OUT)), (out, i) => ({
    label: i ? `${i + 1} largest units out` : "Largest unit out",
    y: installed - out,
  }));
  const points = curve.map(({ share, central, lower, upper }) => ({ x: share, y: central, lower, upper }));
  return {
    kind: "plot",
    title: "Load against capacity",
    x: { label: "Share of time" },
    y: { label: "Power", unit: "MW" },
    series: [{ label: "Load", mark: "line", points }],
    rules: [{ label: "Installed", y: installed }, ...reduced],
  };
}

function contingencyTable(contingencies: Contingency[], { outages }: System): Table {
  const links = new Map(
    outages.map((outage): [string, Link] => [outage.id, { kind: "component", id: componentId(outage) }]),
  );
  const rows = contingencies.map(({ out, probability, exposure, robustness }): Cell[] => [
    out.length ? out.flatMap((id) => links.get(id) ?? []) : "Nothing",
    probability,
    exposure,
    robustness,
  ]);
  const columns = ["Out", "Probability", "Exposure", "Robustness"].map((label) => ({ label }));
  return { kind: "table", title: "Exposure of the likeliest states", columns, rows, outageColumn: 0 };
}

function hedgingSections(result: Result): Section[] {
  const ranked = result.hedging.map((name): [string, Hedge] => [name, result.investments[name]]);
  if (!ranked.length) return [];
  const columns = ["Investment", "Cost", "Exposure", "Exposure removed", "Per unit of cost"].map((label) => ({
    label,
  }));
  const rows = ranked.map(([name, hedge]): Cell[] => {
    const basis = [result, hedge].find((outcome) => outcome.basis === "confidence")?.basis ?? "bounds";
    const error = result.exposureError + hedge.exposureError;
    const removed = (per: number): Estimate => {
      const value = hedge.exposureRemoved / per;
      return { value, lower: value - error / per, upper: value + error / per, basis };
    };
    return [name, hedge.cost, exposureOf(hedge), removed(1), removed(hedge.cost), hedge.system.eens];
  });
  const curves = (["lolp", "eens"] as const).map((key) => {
    const values = ranked.map(([name, { system }]): [string, Fuzzy] => [name, system[key]]);
    return overlaid(`${INDICES[key].label} with each investment`, INDICES[key], [
      [AS_IT_IS, result.system[key]],
      ...values,
    ]);
  });
  return [{ kind: "table", title: "Hedging, the best first", columns: [...columns, INDICES.eens], rows }, ...curves];
}

export function fuzzyAdequacyView(result: Result, system: System): View {
  const [lolp, eens, ...others] = figuresOf(result.system, INDICES);
  const robustness = within(result.robustness, result.exposureError, result.basis, 1);
  return {
    headline: [
      lolp,
      eens,
      { label: "Exposure", value: exposureOf(result), unit: "" },
      { label: "Robustness", value: robustness, unit: "" },
      ...others,
    ],
    sections: [
      ...hedgingSections(result),
      ...PLOTTED.map((key) => possibilityOf({ ...INDICES[key], value: result.system[key] })),
      ...(result.basis === "exact" ? [] : [errorTable(result)]),
      loadPlot(result.loadCurve, system),
      busTable(result.buses, INDICES),
      ...(result.contingencies.length ? [contingencyTable(result.contingencies, system)] : []),
    ],
  };
}
