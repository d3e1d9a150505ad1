// How the result of `blocks` is shown.
import { levelOf } from "../../engine/fuzzy/number";
import type { BlocksResult } from "../../model/results/fuzzy";
import type { Plot, Series, View } from "../../model/view";
import { possibilityOf, type FuzzyFigure } from "./fuzzy";

export const BAND_LEVELS = [0, 0.5, 1];

function bandOf(survival: NonNullable<BlocksResult["survival"]>, mission?: number): Plot {
  const series = BAND_LEVELS.slice(0, -1).map((alpha): Series => {
    const points = survival.map(({ hours, reliability }) => {
      const core = levelOf(reliability, 1);
      return { x: hours, y: (core.lower + core.upper) / 2, ...levelOf(reliability, alpha) };
    });
    return { label: `Alpha ${alpha}`, mark: "line", points };
  });
  return {
    kind: "plot",
    title: "Reliability over time",
    x: { label: "Time", unit: "h" },
    y: { label: "R(t)" },
    series,
    rules: mission === undefined ? [] : [{ label: "Mission", x: mission }],
  };
}

export function blocksView({ reliability, mttf, survival }: BlocksResult, hours?: number): View {
  const headline: FuzzyFigure[] = [];
  if (reliability) headline.push({ label: "Reliability", value: reliability, unit: "" });
  if (mttf) headline.push({ label: "MTTF", value: mttf, unit: "h" });
  return { headline, sections: [...headline.map(possibilityOf), ...(survival ? [bandOf(survival, hours)] : [])] };
}
