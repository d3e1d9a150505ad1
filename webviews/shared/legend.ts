// Keys to a chart's colours, drawn under it.
import { range } from "d3";
import { formatHeading } from "../../server/src/model/columns";
import type { Axis } from "../../server/src/model/view";
import { ticksOf, type Scale } from "./axes";
import { addStrip, type Frame } from "./frame";
import { shorten, textWidth } from "./text";
import { seriesColour, seriesDash } from "./theme";

const LINE_HEIGHT = 18;
const SWATCH_WIDTH = 22;
const RAMP_WIDTH = 240;
const RAMP_STEPS = 24;

export interface LegendEntry {
  label: string;
  /** An entry without a colour is text alone. */
  colour?: string;
  /** An entry without a dash pattern is shown as a block. */
  dash?: string;
}

export function seriesEntry({ label }: { label: string }, index: number): LegendEntry {
  return { label, colour: seriesColour(index), dash: seriesDash(index) };
}

export function addLegend(frame: Frame, entries: LegendEntry[]): void {
  let strip;
  let left = 0;
  for (const { label, colour, dash } of entries) {
    const text = shorten(label, frame.width - SWATCH_WIDTH);
    const indent = colour ? SWATCH_WIDTH + 6 : 0;
    const width = indent + textWidth(text);
    if (!strip || left + width > frame.width) {
      strip = addStrip(frame, LINE_HEIGHT);
      left = 0;
    }
    const entry = strip.append("g").attr("transform", `translate(${left},${LINE_HEIGHT / 2})`);
    entry
      .append("line")
      .attr("x2", SWATCH_WIDTH)
      .attr("stroke-width", dash ? 2 : 9)
      .attr("stroke-dasharray", dash ?? null)
      .style("stroke", colour ?? "none");
    entry.append("text").attr("x", indent).attr("dy", "0.35em").text(text);
    left += width + 16;
  }
}

/** `scale` takes a value to a share from 0 to 1, and `colour` takes a share to its colour. */
export function addRamp(frame: Frame, axis: Axis, scale: Scale, colour: (share: number) => string): void {
  const strip = addStrip(frame, 32);
  strip
    .selectAll("rect")
    .data(range(RAMP_STEPS))
    .join("rect")
    .attr("x", (step) => (step * RAMP_WIDTH) / RAMP_STEPS)
    .attr("y", 4)
    .attr("width", RAMP_WIDTH / RAMP_STEPS)
    .attr("height", 10)
    .attr("shape-rendering", "crispEdges")
    .style("fill", (step) => colour((step + 0.5) / RAMP_STEPS));
  const heading = shorten(formatHeading(axis), frame.width - RAMP_WIDTH);
  strip
    .append("text")
    .attr("x", RAMP_WIDTH + 12)
    .attr("y", 13)
    .text(heading);
  const ticks = strip.append("g").attr("class", "axis").attr("font-size", 11).attr("text-anchor", "middle");
  for (const [value, label] of ticksOf(scale, axis, 3)) {
    const tick = ticks.append("g").attr("transform", `translate(${scale(value) * RAMP_WIDTH},14)`);
    tick.append("line").attr("y2", 3);
    tick.append("text").attr("y", 14).text(label);
  }
}
