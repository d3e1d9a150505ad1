import { scaleLinear } from "d3";
import type { Possibility } from "../../server/src/model/view";
import { addXAxis, addYAxis, scaleOver } from "../shared/axes";
import { add } from "../shared/dom";
import { addFrame } from "../shared/frame";
import { addLegend, seriesEntry } from "../shared/legend";
import { seriesColour, seriesDash } from "../shared/theme";
import { addAlphaSlider, formatRangeAt, outlineOf, rangeAt, supportOf } from "./alpha";
import type { Context } from "./context";

export function drawPossibility(parent: HTMLElement, { title, axis, curves }: Possibility, context: Context): void {
  const frame = addFrame(parent, { label: title, height: 170, margin: { left: 56 } });
  const ends = curves.flatMap(({ value }) => supportOf(value));
  const x = scaleOver(axis, ends, [0, frame.width]).nice().clamp(true);
  const y = scaleLinear([0, 1], [frame.height, 0]);
  addXAxis(frame, x, axis);
  addYAxis(frame, y, { label: "Possibility" });
  curves.forEach(({ value }, i) => {
    frame.area
      .append("path")
      .attr("d", outlineOf(value, x, y))
      .attr("fill-opacity", 0.12)
      .attr("stroke-width", 2)
      .attr("stroke-dasharray", seriesDash(i))
      .style("fill", seriesColour(i))
      .style("stroke", seriesColour(i));
  });
  if (curves.length > 1) addLegend(frame, curves.map(seriesEntry));

  const cut = frame.area.append("g");
  const controls = add(parent, "div");
  const readings = add(parent, "dl", "readings");
  readings.ariaLive = "polite";
  addAlphaSlider(controls, frame, context, (alpha) => {
    cut
      .attr("transform", `translate(0,${y(alpha)})`)
      .selectChildren()
      .remove();
    cut.append("line").attr("class", "rule").attr("x2", frame.width);
    readings.replaceChildren();
    curves.forEach(({ label, value }, i) => {
      for (const end of rangeAt(value, alpha).map(x).filter(Number.isFinite)) {
        cut.append("circle").attr("cx", end).attr("r", 4).style("fill", seriesColour(i));
      }
      add(readings, "dt", "muted", label);
      add(readings, "dd", "", formatRangeAt(value, alpha, axis.unit));
    });
  });
}
