// The charts of `uncertainty`.
import { sort } from "d3-array";
import type { ByIndex, Method, Swing, UncertaintyResult } from "../../model/results/uncertainty";
import type { Targets } from "../../model/study";
import type { Axis, Bars, Plot } from "../../model/view";

export type Key = keyof ByIndex<unknown>;

export const METHOD_LABELS: Record<Method, string> = { linear: "Linear", quadratic: "Quadratic", exact: "Exact" };

/** The first series is drawn the boldest. */
const PLOTTED: Method[] = ["exact", "linear", "quadratic"];
const TORNADO_BARS = 12;

/** Those that a result has. */
export function keysOf({ lolf }: ByIndex<unknown>): Key[] {
  return lolf === undefined ? ["lolp", "eens"] : ["lolp", "eens", "lolf"];
}

/** The targets that bear on an index, on its axis. */
function rulesOn(key: Key, { lolp, lole, lolf, epns, eens }: Targets, hours: number): NonNullable<Plot["rules"]> {
  const limits = {
    lolp: { Target: lolp, "LOLE target": lole && lole / hours },
    eens: { Target: eens, "EPNS target": epns && epns * hours },
    lolf: { Target: lolf },
  };
  return Object.entries(limits[key]).flatMap(([label, x]) => (x === undefined ? [] : [{ label, x }]));
}

export function densityPlot(result: UncertaintyResult, key: Key, axis: Axis, targets: Targets): Plot {
  return {
    kind: "plot",
    title: `Density of ${axis.label}`,
    x: axis,
    y: { label: "Density" },
    series: PLOTTED.map((method) => ({
      label: METHOD_LABELS[method],
      mark: "line",
      points: (result[method][key]?.density ?? []).map(({ value, density }) => ({ x: value, y: density })),
    })),
    rules: [
      { label: "2.5 %", x: result.system[key]?.lower },
      { label: "97.5 %", x: result.system[key]?.upper },
      ...rulesOn(key, targets, result.hours),
    ],
  };
}

export function cumulativePlot({ cumulative, hours }: UncertaintyResult, key: Key, axis: Axis, targets: Targets): Plot {
  const points = (cumulative[key] ?? []).map(({ value, probability }) => ({ x: value, y: probability }));
  return {
    kind: "plot",
    title: `Cumulative probability of ${axis.label}`,
    x: axis,
    y: { label: "Probability of no more" },
    series: [{ label: METHOD_LABELS.exact, mark: "line", points }],
    rules: rulesOn(key, targets, hours),
  };
}

/** A key of the outage data, such as `failureRate`, as prose has it. */
export function inWords(parameter: string): string {
  return parameter === "mttf" ? "MTTF" : parameter.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

export function tornado({ swings, centre }: UncertaintyResult, key: "lolp" | "eens", axis: Axis): Bars {
  const width = (swing: Swing): number => Math.abs(swing[key].high - swing[key].low);
  const widest = sort(swings, (swing) => -width(swing)).slice(0, TORNADO_BARS);
  return {
    kind: "bars",
    title: `${axis.label} as each parameter goes from its 5 % to its 95 % point`,
    axis,
    base: { value: centre[key], sides: ["at the 5 % point", "at the 95 % point"] },
    bars: widest.map((swing) => ({
      label: `${swing.component ?? swing.group} ${inWords(swing.parameter)}`,
      from: centre[key] + swing[key].low,
      value: centre[key] + swing[key].high,
    })),
  };
}

export function sweepPlot({ sweep }: UncertaintyResult, key: Key, axis: Axis): Plot {
  const inOrder = sort(sweep, ({ factor }) => factor);
  return {
    kind: "plot",
    title: `${axis.label} in the sweep`,
    x: { label: "Factor on every failure rate and repair time" },
    y: axis,
    series: PLOTTED.map((method) => ({
      label: METHOD_LABELS[method],
      mark: "line",
      points: inOrder.map((point) => ({ x: point.factor, y: point[method][key] ?? 0 })),
    })),
  };
}
