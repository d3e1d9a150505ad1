import { max, scaleLinear } from "d3";
import { formatHeading } from "../../server/src/model/columns";
import type { RegretMatrix } from "../../server/src/model/view";
import { formatValue } from "../../server/src/views/figures";
import { formatNumber } from "../../server/src/views/numbers";
import { scaleOver } from "../shared/axes";
import { addCursor } from "../shared/cursor";
import { addFrame, CHART_WIDTH } from "../shared/frame";
import { shorten, textWidth } from "../shared/text";
import { seriesColour } from "../shared/theme";
import { addAlphaSlider, formatRangeAt, outlineOf, supportOf } from "./alpha";
import type { Context } from "./context";

const NARROWEST_CELL = 130;
const CELL_HEIGHT = 76;
const PADDING = 8;
const WIDEST_LABEL = 130;

/** A grid of small possibility curves on one scale. Row a, column b is the regret of choosing a over b. */
export function drawRegret(parent: HTMLElement, matrix: RegretMatrix, context: Context): void {
  const { title, axis, alternatives, cells } = matrix;
  const count = alternatives.length;
  const left = Math.min(max(["Choosing", ...alternatives], textWidth) ?? 0, WIDEST_LABEL) + 12;
  const frame = addFrame(parent, {
    label: title,
    width: Math.max(CHART_WIDTH, left + count * NARROWEST_CELL),
    height: count * CELL_HEIGHT,
    margin: { top: 24, right: 2, bottom: 24, left },
  });
  const cellWidth = frame.width / count;
  const ends = cells.flat().flatMap((value) => (value ? supportOf(value) : []));
  const x = scaleOver(axis, [0, ...ends], [PADDING, cellWidth - PADDING])
    .nice()
    .clamp(true);
  const y = scaleLinear([0, 1], [CELL_HEIGHT - 22, PADDING]);
  const write = (text: string, at: [number, number], anchor: string): void => {
    frame.area.append("text").attr("x", at[0]).attr("y", at[1]).attr("text-anchor", anchor).text(text);
  };
  const box = (a: number, b: number): string =>
    `M${b * cellWidth},${a * CELL_HEIGHT}h${cellWidth}v${CELL_HEIGHT}h${-cellWidth}Z`;

  write("Choosing", [-8, -8], "end");
  const [low, high] = x.domain().map((end) => formatNumber(end));
  write(`${formatHeading(axis)}, from ${low} to ${high} in each cell`, [0, frame.height + 16], "start");
  alternatives.forEach((name, i) => {
    write(shorten(`over ${name}`, cellWidth - 4), [(i + 0.5) * cellWidth, -8], "middle");
    write(shorten(name, WIDEST_LABEL), [-8, (i + 0.5) * CELL_HEIGHT + 4], "end");
  });

  const drawn = cells.flatMap((row, a) =>
    row.flatMap((value, b) => {
      frame.area.append("path").attr("class", "grid").attr("fill", "none").attr("d", box(a, b));
      if (!value) return [];
      const cell = frame.area.append("g").attr("transform", `translate(${b * cellWidth},${a * CELL_HEIGHT})`);
      cell
        .append("g")
        .attr("class", "axis")
        .append("path")
        .attr("d", `M${PADDING},${y(0)}H${cellWidth - PADDING}`);
      const curve = cell
        .append("path")
        .attr("d", outlineOf(value, x, y))
        .attr("stroke-width", 2);
      curve.attr("fill-opacity", 0.2).style("fill", seriesColour(0)).style("stroke", seriesColour(0));
      const rule = cell.append("path").attr("class", "rule").attr("opacity", 0.5);
      const reading = cell.append("text").attr("text-anchor", "middle");
      reading.attr("x", cellWidth / 2).attr("y", CELL_HEIGHT - 7);
      return [{ value, rule, reading }];
    }),
  );
  addAlphaSlider(parent, frame, context, (alpha) => {
    for (const { value, rule, reading } of drawn) {
      rule.attr("d", `M${PADDING},${y(alpha)}H${cellWidth - PADDING}`);
      reading.text(formatRangeAt(value, alpha));
    }
  });
  addCursor(parent, frame, {
    count: count ** 2,
    stride: count,
    indexAt: (across, down) =>
      across < 0 ? undefined : Math.floor(down / CELL_HEIGHT) * count + Math.floor(across / cellWidth),
    show: (index, layer) => {
      const [a, b] = [Math.floor(index / count), index % count];
      const value = cells[a][b];
      layer.append("path").attr("class", "mark").attr("d", box(a, b));
      return value ? `Choosing ${alternatives[a]} over ${alternatives[b]}: ${formatValue(value, axis.unit)}` : "";
    },
  });
}
