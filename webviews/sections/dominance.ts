import type { Dominance } from "../../server/src/model/view";
import { addXAxis, addYAxis, scaleOver } from "../shared/axes";
import { add } from "../shared/dom";
import { addFrame } from "../shared/frame";
import { addLegend, seriesEntry } from "../shared/legend";
import { seriesColour, seriesDash } from "../shared/theme";
import { addAlphaSlider, formatRangeAt, rangeAt, supportOf } from "./alpha";
import type { Context } from "./context";

type Alternative = Dominance["alternatives"][number];

/** Keeps rectangles off the axes. */
const INSET = 10;
/** A rectangle that has shrunk to a line or a point can still be seen. */
const LEAST_SIDE = 5;

export function drawDominance(parent: HTMLElement, plot: Dominance, context: Context): void {
  const { alternatives } = plot;
  const frame = addFrame(parent, { label: plot.title, height: 240 });
  const endsIn = (criterion: "x" | "y"): number[] => alternatives.flatMap((one) => supportOf(one[criterion]));
  const x = scaleOver(plot.x, endsIn("x"), [INSET, frame.width]).nice().clamp(true);
  const y = scaleOver(plot.y, endsIn("y"), [frame.height - INSET, 0])
    .nice(5)
    .clamp(true);
  addXAxis(frame, x, plot.x);
  addYAxis(frame, y, plot.y);

  const rectangle = (alternative: Alternative, alpha: number): string => {
    const widened = ([low, high]: number[]): number[] => {
      const extra = Math.max(LEAST_SIDE - (high - low), 0) / 2;
      return [low - extra, high + extra];
    };
    const [left, right] = widened(rangeAt(alternative.x, alpha).map(x));
    const [top, bottom] = widened(rangeAt(alternative.y, alpha).map(y).reverse());
    return `M${left},${top}H${right}V${bottom}H${left}Z`;
  };
  const shapes = alternatives.map((alternative, i) => {
    const group = frame.area.append("g").style("fill", seriesColour(i));
    group.append("path").attr("d", rectangle(alternative, 0)).attr("fill-opacity", 0.1);
    const shape = group.append("path").attr("fill-opacity", 0.3).attr("stroke-width", 2);
    return shape.attr("stroke-dasharray", seriesDash(i)).style("stroke", seriesColour(i));
  });
  addLegend(frame, alternatives.map(seriesEntry));

  const controls = add(parent, "div");
  const readings = add(parent, "dl", "readings");
  readings.ariaLive = "polite";
  addAlphaSlider(controls, frame, context, (alpha) => {
    readings.replaceChildren();
    alternatives.forEach((alternative, i) => {
      shapes[i].attr("d", rectangle(alternative, alpha));
      const reading = (criterion: "x" | "y"): string =>
        `${plot[criterion].label} ${formatRangeAt(alternative[criterion], alpha, plot[criterion].unit)}`;
      add(readings, "dt", "muted", alternative.label);
      add(readings, "dd", "", `${reading("x")}; ${reading("y")}`);
    });
  });
}
