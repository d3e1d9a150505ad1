import { axisBottom, axisLeft, extent, scaleLinear, scaleLog, type ScaleContinuousNumeric } from "d3";
import { formatHeading } from "../../server/src/model/columns";
import type { Axis } from "../../server/src/model/view";
import { formatValue } from "../../server/src/views/figures";
import { formatNumber, formatToPlace, magnitude } from "../../server/src/views/numbers";
import type { Frame, Group } from "./frame";
import { shorten } from "./text";

export type Scale = ScaleContinuousNumeric<number, number>;

/** A logarithmic axis has no place for zero. */
export function isDrawable(axis: Axis, value: number | undefined): value is number {
  return value !== undefined && Number.isFinite(value) && (!axis.log || value > 0);
}

/** A place on an axis, for a readout. */
export function readingOn({ label, unit, names }: Axis, value: number): string {
  return names?.[value] ?? `${label} ${formatValue(value, unit)}`;
}

/** Spans the values exactly. It has some width even when they are all alike, or there are none. */
export function scaleOver(axis: Axis, values: (number | undefined)[], range: [number, number]): Scale {
  const [low = 1, high = 1] = extent(values.filter((value) => isDrawable(axis, value)));
  const flat = high - low <= 1e-9 * Math.abs(high);
  if (axis.log) return scaleLog(flat ? [low / 2, high * 2] : [low, high], range);
  if (!flat) return scaleLinear([low, high], range);
  return scaleLinear(low === 0 ? [0, 1] : [low - Math.abs(low) / 10, high + Math.abs(high) / 10], range);
}

/** The `marks`, or about `count` round values, with labels that share one notation. */
export function ticksOf(scale: Scale, axis: Axis, count: number, marks?: number[]): Map<number, string> {
  if (axis.ticks) return new Map(axis.ticks);
  if (marks) return new Map(marks.map((mark) => [mark, axis.names?.[mark] ?? formatNumber(mark)]));
  let ticks = scale.ticks(count);
  if (axis.log) {
    const leading = (digits: string): number[] => ticks.filter((tick) => digits.includes(tick.toExponential(0)[0]));
    const choices = [leading("1"), leading("125")];
    ticks = choices.find((some) => some.length >= Math.min(count - 1, 3)) ?? ticks;
    const stride = Math.ceil(ticks.length / (count + 2));
    ticks = ticks.filter((_, i) => i % stride === 0);
    return new Map(ticks.map((tick) => [tick, formatNumber(tick)]));
  }
  const power = magnitude(Math.max(...ticks.map(Math.abs), 0));
  const place = ticks.length > 1 ? magnitude(1.01 * (ticks[1] - ticks[0])) : power;
  return new Map(ticks.map((tick) => [tick, formatToPlace(tick, place, power < -3 || power > 5 ? power : 0)]));
}

function addAxis(frame: Frame, side: typeof axisLeft, scale: Scale, ticks: Map<number, string>): Group {
  const draw = side<number>(scale)
    .tickValues(ticks.keys())
    .tickFormat((tick) => ticks.get(tick) ?? "")
    .tickSizeOuter(0);
  return frame.area.append("g").attr("class", "axis").call(draw).attr("font-family", null).attr("font-size", 11);
}

function addGrid(frame: Frame, lines: string[]): void {
  frame.area.insert("path", ":first-child").attr("class", "grid").attr("d", lines.join(""));
}

function addHeading(frame: Frame, axis: Axis, room: number, transform: string): void {
  const text = shorten(formatHeading(axis), room);
  frame.area.append("text").attr("text-anchor", "middle").attr("transform", transform).text(text);
}

export function addXAxis(frame: Frame, scale: Scale, axis: Axis, marks?: number[]): void {
  const { width, height } = frame;
  const ticks = ticksOf(scale, axis, Math.round(width / 85), marks);
  const lines = [...ticks.keys()].map((tick) => `M${scale(tick)},0V${height}`);
  addGrid(frame, lines);
  addAxis(frame, axisBottom, scale, ticks).attr("transform", `translate(0,${height})`);
  addHeading(frame, axis, width + 40, `translate(${width / 2},${height + 36})`);
}

export function addYAxis(frame: Frame, scale: Scale, axis: Axis, marks?: number[]): void {
  const { width, height, margin } = frame;
  const ticks = ticksOf(scale, axis, Math.round(height / 45), marks);
  const lines = [...ticks.keys()].map((tick) => `M0,${scale(tick)}H${width}`);
  addGrid(frame, lines);
  addAxis(frame, axisLeft, scale, ticks);
  addHeading(frame, axis, height + 2 * margin.top, `translate(${14 - margin.left},${height / 2}) rotate(-90)`);
}
