import { area, bisectCenter, least, line, min, pairs } from "d3";
import type { Plot, Series } from "../../server/src/model/view";
import { formatRange, formatValue } from "../../server/src/views/figures";
import { addXAxis, addYAxis, isDrawable, readingOn, scaleOver, type Scale } from "../shared/axes";
import { addCursor } from "../shared/cursor";
import { addFrame, type Frame } from "../shared/frame";
import { addLegend } from "../shared/legend";
import { shorten } from "../shared/text";
import { seriesColour, seriesDash } from "../shared/theme";

type Point = Series["points"][number];

interface Canvas {
  plot: Plot;
  frame: Frame;
  x: Scale;
  y: Scale;
}

/** A line of so few points shows where they are. */
const DOTS_UP_TO = 8;

function halfBin({ mark, points }: Series): number {
  return mark === "columns" ? (min(pairs(points, (a, b) => Math.abs(b.x - a.x))) ?? 1) / 2 : 0;
}

function addCanvas(parent: HTMLElement, plot: Plot): Canvas {
  const { series, rules = [] } = plot;
  const frame = addFrame(parent, { label: plot.title });
  const xs = series.flatMap((one) => {
    const half = halfBin(one);
    return one.points.flatMap(({ x }) => [x - half, x + half]);
  });
  const ys = series.flatMap(({ points }) => points.flatMap(({ y, lower, upper }) => [y, lower, upper]));
  const x = scaleOver(plot.x, [...xs, ...rules.map((rule) => rule.x)], [0, frame.width]);
  const y = scaleOver(plot.y, [...ys, ...rules.map((rule) => rule.y)], [frame.height, 0]);
  // Start at zero, unless that would flatten the curves.
  const [low, high] = y.domain();
  if (!plot.y.log && low > 0 && (low < high / 2 || series.some(halfBin))) y.domain([0, high]);
  y.nice(5).clamp(true);
  addXAxis(frame, x, plot.x);
  addYAxis(frame, y, plot.y);
  return { plot, frame, x, y };
}

function drawSeries({ plot, frame, x, y }: Canvas, series: Series, index: number): void {
  const colour = seriesColour(index);
  const points = series.points.filter((point) => isDrawable(plot.x, point.x));
  const height = (value = NaN): number => (isDrawable(plot.y, value) ? y(value) : frame.height);
  const group = frame.area.append("g").style("fill", colour);
  if (series.mark === "columns") {
    const half = halfBin(series);
    const column = (point: Point): string =>
      `M${x(point.x - half) + 0.5},${height(0)}V${height(point.y)}H${x(point.x + half) - 0.5}V${height(0)}Z`;
    group.append("path").attr("d", points.map(column).join("")).attr("fill-opacity", 0.7);
    return;
  }
  const band = area<Point>()
    .defined(({ lower, upper }) => Number.isFinite(lower) && Number.isFinite(upper))
    .x((point) => x(point.x))
    .y0(({ lower }) => height(lower))
    .y1(({ upper }) => height(upper));
  const path = line<Point>()
    .defined((point) => isDrawable(plot.y, point.y))
    .x((point) => x(point.x))
    .y((point) => y(point.y));
  group.append("path").attr("d", band(points)).attr("fill-opacity", 0.2);
  group
    .append("path")
    .attr("d", path(points))
    .attr("fill", "none")
    .attr("stroke-width", 2)
    .attr("stroke-dasharray", seriesDash(index))
    .style("stroke", colour);
  if (points.length > DOTS_UP_TO) return;
  for (const point of points.filter((point) => isDrawable(plot.y, point.y))) {
    group.append("circle").attr("cx", x(point.x)).attr("cy", y(point.y)).attr("r", 2.5);
  }
}

function drawRules({ plot, frame, x, y }: Canvas): void {
  const { area, width, height } = frame;
  plot.rules?.forEach((rule, i) => {
    const path = area.append("path").attr("class", "rule");
    const label = area
      .append("text")
      .attr("class", "halo")
      .text(shorten(rule.label, width / 2));
    if (isDrawable(plot.x, rule.x)) {
      const onLeft = x(rule.x) > width / 2;
      path.attr("d", `M${x(rule.x)},0V${height}`);
      label.attr("x", x(rule.x) + (onLeft ? -5 : 5)).attr("y", 12 + 15 * (i % 8));
      label.attr("text-anchor", onLeft ? "end" : "start");
    } else if (isDrawable(plot.y, rule.y)) {
      path.attr("d", `M0,${y(rule.y)}H${width}`);
      label.attr("x", width - 4).attr("y", y(rule.y) - 4);
      label.attr("text-anchor", "end");
    } else label.remove();
  });
}

function readOff(parent: HTMLElement, { plot, frame, x, y }: Canvas): void {
  const all = plot.series.flatMap(({ points }) => points.map((point) => point.x));
  const stops = [...new Set(all.filter((value) => isDrawable(plot.x, value)))].sort((a, b) => a - b);
  addCursor(parent, frame, {
    count: stops.length,
    indexAt: (left) => bisectCenter(stops, x.invert(left)),
    show: (index, layer) => {
      const at = stops[index];
      const readings = plot.series.flatMap(({ label, points }, i) => {
        const point = least(points, (point) => Math.abs(point.x - at));
        // Series need not share their x values. One with no point nearby has nothing to say.
        if (!point || Math.abs(x(point.x) - x(at)) > 4) return [];
        if (isDrawable(plot.y, point.y)) {
          const dot = layer.append("circle").attr("cx", x(point.x)).attr("cy", y(point.y));
          dot.attr("r", 4).style("fill", seriesColour(i));
        }
        const { lower = 0, upper = 0 } = point;
        const band = lower < upper ? ` (${formatRange(lower, upper)})` : "";
        return [`${label} ${formatValue(point.y, plot.y.unit)}${band}`];
      });
      return `${readingOn(plot.x, at)}: ${readings.join("; ")}`;
    },
  });
}

export function drawPlot(parent: HTMLElement, plot: Plot): void {
  const canvas = addCanvas(parent, plot);
  plot.series.forEach((series, i) => drawSeries(canvas, series, i));
  drawRules(canvas);
  const entries = plot.series.map(({ label, mark }, i) => {
    return { label, colour: seriesColour(i), dash: mark === "columns" ? undefined : seriesDash(i) };
  });
  if (entries.length > 1) addLegend(canvas.frame, entries);
  readOff(parent, canvas);
}
