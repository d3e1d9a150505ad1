import { max, range, scaleLinear } from "d3";
import type { HeatMap } from "../../server/src/model/view";
import { formatValue } from "../../server/src/views/figures";
import { addXAxis, addYAxis, readingOn } from "../shared/axes";
import { addCursor } from "../shared/cursor";
import { addFrame } from "../shared/frame";
import { addRamp } from "../shared/legend";
import { textWidth } from "../shared/text";
import { riskColour, shadeScale } from "./shading";

/** Cells of one shade share a path, so a year of hours is a few dozen elements. */
const SHADES = 48;
const MOST_TICKS = 12;
const ROW_HEIGHT = 20;

const countingTicks = (count: number): number[] => range(1, count + 1, Math.ceil(count / MOST_TICKS));

export function drawHeatMap(parent: HTMLElement, map: HeatMap): void {
  const { cells, colour } = map;
  const columns = max(cells, (row) => row.length) ?? 0;
  const height = ROW_HEIGHT * Math.min(Math.max(cells.length, 3), MOST_TICKS);
  const left = 40 + Math.max(32, ...Object.values(map.y.names ?? {}).map(textWidth));
  const frame = addFrame(parent, { label: map.title, height, margin: { left } });
  const x = scaleLinear([0.5, columns + 0.5], [0, frame.width]);
  const y = scaleLinear([0.5, cells.length + 0.5], [0, frame.height]);
  const outline = (row: number, column: number): string =>
    `M${x(column + 0.5)},${y(row + 0.5)}H${x(column + 1.5)}V${y(row + 1.5)}H${x(column + 0.5)}Z`;
  const { scale, shareOf, isBlank } = shadeScale(
    colour,
    cells.flat().filter((value) => value !== null),
  );

  const paths = new Map<number, string>();
  cells.forEach((values, row) =>
    values.forEach((value, column) => {
      if (value === null) return;
      const shade = Math.round(SHADES * shareOf(value));
      paths.set(shade, (paths.get(shade) ?? "") + outline(row, column));
    }),
  );
  addXAxis(frame, x, map.x, countingTicks(columns));
  addYAxis(frame, y, map.y, countingTicks(cells.length));
  frame.area.selectAll(".grid").remove();
  for (const [shade, path] of paths) {
    const fill = riskColour(shade / SHADES);
    frame.area.append("path").attr("d", path).attr("shape-rendering", "crispEdges").style("fill", fill);
  }
  if (!isBlank) addRamp(frame, colour, scale, riskColour);

  addCursor(parent, frame, {
    count: (cells.length - 1) * columns + (cells.at(-1)?.length ?? 0),
    stride: columns,
    indexAt: (left, top) => {
      const column = Math.round(x.invert(left)) - 1;
      return column >= 0 && column < columns ? (Math.round(y.invert(top)) - 1) * columns + column : undefined;
    },
    show: (index, layer) => {
      const [row, column] = [Math.floor(index / columns), index % columns];
      layer.append("path").attr("class", "mark").attr("d", outline(row, column));
      const value = formatValue(cells[row][column] ?? NaN, colour.unit);
      return `${readingOn(map.y, row + 1)}, ${readingOn(map.x, column + 1)}: ${colour.label} ${value}`;
    },
  });
}
