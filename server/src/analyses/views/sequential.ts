// What a simulation shows besides its indices.
import { rollups, sum } from "d3-array";
import type { Estimate } from "../../model/result";
import type { HourlyResult, SequentialResult } from "../../model/results/adequacy";
import type { ConvergencePoint, Spread } from "../../model/results/simulation";
import type { Axis, Plot, Section, Series, Table } from "../../model/view";
import { posteriorTable } from "./posteriors";
import { INDICES } from "./indices";

export function bandAt(x: number, { value, lower, upper }: Estimate): Series["points"][number] {
  return { x, y: value, lower, upper };
}

/** `samples` is what the simulation counts, such as years. */
export function convergencePlot(trace: ConvergencePoint[], samples: string): Plot {
  return {
    kind: "plot",
    title: "Convergence",
    x: { label: `Simulated ${samples}`, log: true },
    y: INDICES.eens,
    series: [{ label: "EENS", mark: "line", points: trace.map((point) => bandAt(point.samples, point.eens)) }],
  };
}

function histogram(title: string, x: Axis, counted: string, spread?: Spread): Plot[] {
  if (!spread) return [];
  const points = spread.histogram.map(({ from, to, share }) => ({ x: (from + to) / 2, y: 100 * share }));
  return [
    {
      kind: "plot",
      title,
      x,
      y: { label: `Share of ${counted}`, unit: "%" },
      series: [{ label: `Share of ${counted}`, mark: "columns", points }],
      rules: [{ label: "95 % quantile", x: spread.quantiles[0.95].value }],
    },
  ];
}

function quantileTable(eens: Spread, duration?: Spread, depth?: Spread): Table {
  const spreads = [eens, duration, ...(depth ? [depth] : [])];
  const rows = Object.keys(eens.quantiles).map((probability) => [
    `${Math.round(100 * Number(probability))} % quantile`,
    ...spreads.map((spread) => spread?.quantiles[probability] ?? null),
  ]);
  return {
    kind: "table",
    title: "Distributions",
    columns: [
      { label: "Figure" },
      { label: "Energy not supplied in a year", unit: "MWh" },
      { label: "Duration of an event", unit: "h" },
      ...(depth ? [{ label: "Depth of an event", unit: "MW" }] : []),
    ],
    rows: [...rows, ["Mean of the worst 5 %", ...spreads.map((spread) => spread?.tailMean ?? null)]],
  };
}

/** Under the hourly method events last whole hours, which the bins of a distribution would blur. */
function inWholeHours({ quantiles, histogram, ...spread }: Spread): Spread {
  const rounded = ({ value, lower, upper, basis }: Estimate): Estimate => ({
    value: Math.round(value),
    lower: Math.round(lower),
    upper: Math.round(upper),
    basis,
  });
  const shares = rollups(
    histogram,
    (bins) => sum(bins, ({ share }) => share),
    ({ from, to }) => Math.round((from + to) / 2),
  );
  return {
    ...spread,
    quantiles: Object.fromEntries(Object.entries(quantiles).map(([chance, hours]) => [chance, rounded(hours)])),
    histogram: histogram.some(({ from, to }) => to - from >= 1)
      ? histogram
      : shares.map(([hours, share]) => ({ from: hours - 0.5, to: hours + 0.5, share })),
  };
}

export function sequentialSections(result: SequentialResult | HourlyResult): Section[] {
  const { years, hours, distributions, convergence } = result;
  const { eens, duration: lengths, depth }: HourlyResult["distributions"] = distributions;
  const duration = lengths && result.method === "hourly" ? inWholeHours(lengths) : lengths;
  const plot = convergencePlot(convergence, "years");
  if (!eens) return [plot];
  const lossless = Math.round(eens.none * years).toLocaleString("en");
  const text = `Of ${years.toLocaleString("en")} simulated years of ${Math.round(hours).toLocaleString("en")} h, ${lossless} lost no load. The histograms leave those out, and their last columns hold all that lies beyond.`;
  return [
    quantileTable(eens, duration, depth),
    { kind: "note", text },
    ...histogram("Histogram of years", { label: "Energy not supplied", unit: "MWh" }, "years", eens),
    ...histogram("Durations of events", { label: "Duration", unit: "h" }, "events", duration),
    ...histogram("Depths of events", { label: "Greatest load shed", unit: "MW" }, "events", depth),
    plot,
    ...posteriorTable(result, "confidence"),
  ];
}
