// How the result of `fuzzy-adequacy` is shown.
import { cumsum, sort, sum } from "d3-array";
import { ENDS } from "../../engine/fuzzy/number";
import { componentId, type System } from "../../engine/system/system";
import { columnsOf } from "../../model/columns";
import { within, type Estimate, type Fuzzy } from "../../model/result";
import type {
  Contingency,
  FuzzyAdequacyResult,
  FuzzyIndex,
  FuzzyIndices,
  Hedge,
  LoadPoint,
  Outcome,
} from "../../model/results/fuzzy";
import { amount, counted, inTurn, say } from "../../model/sentence";
import type { Cell, Link, Plot, Section, Sentence, Table, View } from "../../model/view";
import { overlaid, possibilityOf, whereAtCentre, type FuzzyFigure } from "./fuzzy";
import { indicesOver, type Heading, type Headings } from "./indices";
import { busLink, outageLink } from "./links";

const TABULATED = ["lolp", "eens"] as const;
const PLOTTED = ["lolp", "eens", "epns"] as const;
const TABULATED_LEVELS = [0, 0.5, 1];
const UNITS_OUT = 3;
const AS_IT_IS = "As it is";

function exposureOf({ exposure, exposureError, basis }: Outcome): Estimate {
  return within(exposure, exposureError, basis, 1);
}

function endsAt({ levels, errors }: FuzzyIndex, level: number, basis: Estimate["basis"]): Estimate[] {
  return ENDS.map((end) => within(levels[level][end], errors[level][end], basis));
}

function errorTable({ system, basis }: Outcome, headings: Headings): Table {
  const rows = system.lolp.levels.flatMap(({ alpha }, level) =>
    TABULATED_LEVELS.includes(alpha) ? [[alpha, ...TABULATED.flatMap((key) => endsAt(system[key], level, basis))]] : [],
  );
  const ends = TABULATED.flatMap((key) =>
    ["Least", "Greatest"].map((end) => ({ ...headings[key], label: `${end} ${headings[key].label}` })),
  );
  const columns = [{ label: "Alpha" }, ...ends];
  return { kind: "table", title: "The error of each end, apart from fuzziness", columns, rows };
}

/** A bus's error may dwarf its figure, so each is shown with it. Buses that never lose load are left out. */
function busTable({ buses, basis }: Outcome, key: keyof FuzzyIndices, { label, unit }: Heading): Table {
  const pointsOf = (index: FuzzyIndex): Estimate[] => {
    const [least, greatest] = endsAt(index, 0, basis);
    const core = endsAt(index, index.levels.length - 1, basis);
    const middle = (part: "value" | "lower" | "upper"): number => (core[0][part] + core[1][part]) / 2;
    return [least, { value: middle("value"), lower: middle("lower"), upper: middle("upper"), basis }, greatest];
  };
  const rows = Object.entries(buses)
    .filter(([, { eens }]) => eens.levels[0].upper > 0)
    .map(([id, indices]): Cell[] => [busLink(id), ...pointsOf(indices[key])]);
  const columns = [{ label: "Bus" }, ...["Least", "Central", "Greatest"].map((point) => ({ label: point, unit }))];
  return { kind: "table", title: `${label} by bus`, columns, rows };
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
  const columns = columnsOf("Out", "Probability", "Exposure", "Robustness");
  return { kind: "table", title: "Exposure of the likeliest states, at peak", columns, rows, outageColumn: 0 };
}

function hedgingSections(result: FuzzyAdequacyResult, headings: Headings): Section[] {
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
  const curves = TABULATED.map((key) => {
    const values = ranked.map(([name, { system }]): [string, Fuzzy] => [name, system[key]]);
    return overlaid(`${headings[key].label} with each investment`, headings[key], [
      [AS_IT_IS, result.system[key]],
      ...values,
    ]);
  });
  return [{ kind: "table", title: "Hedging, the best first", columns: [...columns, headings.eens], rows }, ...curves];
}

function findingOf(result: FuzzyAdequacyResult, { lole, eens }: Headings): Sentence[] {
  const { system, buses, contingencies, hedging, investments, exposureError } = result;
  if (system.eens.levels[0].upper === 0) return [say`No loss of load was found, at any possible value of the data.`];
  const worst = contingencies.find(({ exposure }) => exposure > 0);
  const best = hedging.find(
    (name) => investments[name].exposureRemoved > exposureError + investments[name].exposureError,
  );
  const state = (out: string[]): Sentence =>
    out.length ? say`${inTurn(out.map(outageLink))} out` : say`everything in service`;
  const sentences = [
    say`Expect to lose load for ${amount(system.lole, lole.unit)} (LOLE), and to leave ${amount(system.eens, eens.unit)} unsupplied (EENS).`,
    ...whereAtCentre(buses),
    worst && say`At peak, the state that adds most to the exposure has ${state(worst.out)}.`,
    best !== undefined &&
      say`For its cost, "${best}" removes the most exposure, and leaves an EENS of ${amount(investments[best].system.eens, eens.unit)}.`,
    best === undefined && hedging.length > 0 && say`No investment is shown to remove any exposure.`,
  ];
  return sentences.filter((sentence) => Array.isArray(sentence));
}

function methodOf({ basis, states }: Outcome): string {
  const errors = {
    exact: "Exact at every level.",
    bounds: "Each end has proven bounds.",
    confidence: "Each end has a 95 % interval.",
  };
  return `${states ? `The same ${counted(states, "state")} serve every level. ` : ""}${errors[basis]} A range tells what is possible, not how likely it is.`;
}

export function fuzzyAdequacyView(result: FuzzyAdequacyResult, system: System): View {
  const headings = indicesOver(system.period.hours);
  const figureOf = (key: keyof FuzzyIndices): FuzzyFigure => ({ ...headings[key], value: result.system[key] });
  const robustness = within(result.robustness, result.exposureError, result.basis, 1);
  return {
    finding: findingOf(result, headings),
    assumptions: [{ topic: "Method", text: methodOf(result) }],
    headline: [
      figureOf("lolp"),
      figureOf("eens"),
      { label: "Exposure", value: exposureOf(result), unit: "" },
      { label: "Robustness", value: robustness, unit: "" },
      figureOf("lole"),
      figureOf("epns"),
    ],
    sections: [
      ...hedgingSections(result, headings),
      ...PLOTTED.map(figureOf).map(possibilityOf),
      ...(result.basis === "exact" ? [] : [errorTable(result, headings)]),
      loadPlot(result.loadCurve, system),
      ...TABULATED.map((key) => busTable(result, key, headings[key])),
      ...(result.contingencies.length ? [contingencyTable(result.contingencies, system)] : []),
    ],
  };
}
