// A variable's membership functions, with its present value.
import { line, scaleLinear } from "d3";
import type { Polyline, PreviewVariable } from "../../server/src/model/rule-preview";
import type { Axis } from "../../server/src/model/view";
import { formatValue } from "../../server/src/views/figures";
import { addXAxis, addYAxis, scaleOver } from "../shared/axes";
import { addFrame } from "../shared/frame";
import { addLegend, seriesEntry } from "../shared/legend";
import { seriesColour, seriesDash, tint } from "../shared/theme";

export const WIDTH = 460;
/** A degree below this is less than a pixel. */
const FAINT = 0.01;

export function axisOf({ name, unit }: PreviewVariable): Axis {
  return { label: name, unit };
}

export function describeValue({ name, unit, value }: Pick<PreviewVariable, "name" | "unit" | "value">): string {
  return value === undefined ? `${name}: no rule fires` : `${name} = ${formatValue(value, unit)}`;
}

export function drawTerms(parent: HTMLElement, variable: PreviewVariable): void {
  const { range, value, terms, aggregate } = variable;
  const frame = addFrame(parent, {
    label: `Terms of ${variable.name}`,
    width: WIDTH,
    height: 90,
    margin: { left: 56 },
  });
  // A Sugeno term may lie outside its output's range, and a sum of terms may rise above 1.
  const visible = terms.filter(({ curve }) => curve.some(([, degree]) => degree > FAINT));
  const places = [...range, value, ...visible.map(({ curve }) => curve[0][0])];
  const top = (aggregate ?? []).reduce((most, [, degree]) => Math.max(most, degree), 1);
  const x = scaleOver(axisOf(variable), places, [0, frame.width]).clamp(true);
  const y = scaleLinear([0, top], [frame.height, 0]);
  const pathOf = (curve: Polyline): string | null => line()(curve.map(([at, degree]) => [x(at), y(degree)]));
  addXAxis(frame, x, axisOf(variable));
  addYAxis(frame, y, { label: "degree" });

  const legend = terms.map(({ name }, i) => seriesEntry({ label: name }, i));
  if (aggregate) {
    const colour = tint(0.3, "var(--text)");
    const closed: Polyline = [[range[0], 0], ...aggregate, [range[1], 0]];
    frame.area.append("path").attr("class", "aggregate").attr("d", pathOf(closed)).style("fill", colour);
    legend.push({ label: "aggregated", colour });
  }
  terms.forEach(({ curve }, i) => {
    const path = frame.area.append("path").attr("class", "term").attr("d", pathOf(curve));
    path.attr("stroke-dasharray", seriesDash(i)).style("stroke", seriesColour(i));
  });
  if (value !== undefined)
    frame.area
      .append("path")
      .attr("class", "now")
      .attr("d", `M${x(value)},-6V${frame.height}`);
  addLegend(frame, legend);
}
