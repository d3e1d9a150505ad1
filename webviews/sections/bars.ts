import { max } from "d3";
import type { Axis, Bars } from "../../server/src/model/view";
import { formatValue } from "../../server/src/views/figures";
import { formatNumber, formatRounded } from "../../server/src/views/numbers";
import { addXAxis, isDrawable, scaleOver } from "../shared/axes";
import { addCursor } from "../shared/cursor";
import { addFrame, type Frame } from "../shared/frame";
import { addLegend } from "../shared/legend";
import { shorten, textWidth } from "../shared/text";
import { seriesColour } from "../shared/theme";
import type { Context } from "./context";

const PITCH = 20;
const THICKNESS = 14;
const WIDEST_LABEL = 190;

function drawBase(frame: Frame, at: number, { value, sides }: NonNullable<Bars["base"]>, { unit }: Axis): void {
  frame.area.append("path").attr("class", "rule").attr("d", `M${at},-4V${frame.height}`);
  const label = frame.area.append("text").attr("x", at).attr("y", -9).attr("text-anchor", "middle");
  label.text(`Base ${formatValue(Number(value.toPrecision(3)), unit)}`);
  addLegend(
    frame,
    sides.map((side, i) => ({ label: side, colour: seriesColour(i) })),
  );
}

export function drawBars(parent: HTMLElement, { title, axis, bars, base }: Bars, { reveal }: Context): void {
  const names = bars.map(({ label }) => (typeof label === "string" ? label : label.id));
  const tornado = bars.some(({ from }) => from !== undefined);
  const left = Math.min(max(names, textWidth) ?? 0, WIDEST_LABEL) + 14;
  const frame = addFrame(parent, {
    label: title,
    height: bars.length * PITCH,
    margin: { left, top: base ? 22 : 4, right: 64 },
  });
  const ends = [...bars.flatMap(({ value, from = 0 }) => [value, from]), base?.value];
  // A tornado writes a figure at both ends of each bar.
  const x = scaleOver(axis, ends, [tornado ? 56 : 0, frame.width]);
  if (axis.log) x.nice();
  const place = (value: number): number => (isDrawable(axis, value) ? x(value) : 0);
  addXAxis(frame, x, axis);

  bars.forEach(({ label, value, from = 0 }, i) => {
    const row = frame.area.append("g").attr("transform", `translate(0,${(i + 0.5) * PITCH})`);
    const write = (text: string, at: number, anchor: string, style = "halo"): void => {
      row.append("text").attr("class", style).attr("x", at).attr("dy", "0.35em").attr("text-anchor", anchor).text(text);
    };
    const [low, high] = [
      Math.min(from, value, base?.value ?? Infinity),
      Math.max(from, value, base?.value ?? -Infinity),
    ];
    const start = place(base?.value ?? from);
    (base ? [from, value] : [value]).forEach((end, side) => {
      row
        .append("rect")
        .attr("x", Math.min(start, place(end)))
        .attr("y", -THICKNESS / 2)
        .attr("width", Math.max(Math.abs(place(end) - start), 1))
        .attr("height", THICKNESS)
        .style("fill", seriesColour(side));
    });
    write(shorten(names[i], WIDEST_LABEL), -8, "end", reveal && typeof label !== "string" ? "link" : "");
    write(formatRounded(tornado ? high : value, 3), place(high) + 5, "start");
    if (tornado) write(formatRounded(low, 3), place(low) - 5, "end");
  });

  if (base) drawBase(frame, place(base.value), base, axis);

  addCursor(parent, frame, {
    count: bars.length,
    indexAt: (_, top) => Math.floor(top / PITCH),
    show: (i, layer) => {
      const { value, from } = bars[i];
      const mark = layer
        .append("rect")
        .attr("class", "mark")
        .attr("y", i * PITCH);
      mark.attr("width", frame.width + frame.margin.right - 1).attr("height", PITCH);
      return `${names[i]}: ${from === undefined ? "" : `from ${formatNumber(from)} to `}${formatValue(value, axis.unit)}`;
    },
    activate: (i) => {
      const { label } = bars[i];
      if (typeof label !== "string") reveal?.(label);
    },
  });
}
