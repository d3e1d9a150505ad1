// An output over one or two inputs, with the others where their sliders are.
import { line, scaleLinear } from "d3";
import type { PreviewChoice, PreviewVariable, RuleDrawing } from "../../server/src/model/rule-preview";
import { riskColour } from "../sections/shading";
import { addXAxis, addYAxis, scaleOver } from "../shared/axes";
import { addCursor } from "../shared/cursor";
import { add } from "../shared/dom";
import { addFrame, type Frame } from "../shared/frame";
import { addLegend, addRamp } from "../shared/legend";
import { seriesColour } from "../shared/theme";
import { axisOf, describeValue, WIDTH } from "./terms";

type Choose = (change: Partial<PreviewChoice>) => void;
type Cells = RuleDrawing["surface"]["cells"];

const NO_RULE = "var(--muted)";

/** Offered only where there is a choice. */
function addPicker(
  parent: HTMLElement,
  label: string,
  among: PreviewVariable[],
  chosen: PreviewVariable,
  pick: (name: string) => void,
): void {
  if (among.length < 2) return;
  const select = add(add(parent, "label", "", `${label} `), "select");
  select.ariaLabel = label;
  for (const variable of among) select.add(new Option(variable.name, variable.name, false, variable === chosen));
  select.addEventListener("change", () => pick(select.value));
}

/** Gives the height on the chart of each value. */
function drawCurve(frame: Frame, values: Cells[number], output: PreviewVariable): (value: number) => number {
  const y = scaleOver(
    axisOf(output),
    [...output.range, ...values.filter((value) => value !== null)],
    [frame.height, 0],
  );
  const curve = line<number | null>()
    .defined((value) => value !== null)
    .x((_, step) => (frame.width * step) / (values.length - 1))
    .y((value) => y(value ?? 0));
  addYAxis(frame, y, axisOf(output));
  frame.area.append("path").attr("class", "term").attr("d", curve(values)).style("stroke", seriesColour(0));
  return y;
}

/** Gives the height on the chart of each value of `up`. */
function drawMap(frame: Frame, cells: Cells, up: PreviewVariable, output: PreviewVariable): (value: number) => number {
  const steps = cells.length - 1;
  const shareOf = scaleOver(
    axisOf(output),
    cells.flat().filter((value) => value !== null),
    [0, 1],
  );
  // Each cell surrounds its point, so those at the edges are half as wide.
  const x = scaleLinear([0, steps], [0, frame.width]).clamp(true);
  const y = scaleLinear([0, steps], [frame.height, 0]).clamp(true);
  const layer = frame.area.append("g").attr("class", "surface").attr("shape-rendering", "crispEdges");
  cells.forEach((values, row) =>
    values.forEach((value, column) => {
      const outline = `M${x(column - 0.5)},${y(row - 0.5)}H${x(column + 0.5)}V${y(row + 0.5)}H${x(column - 0.5)}Z`;
      layer
        .append("path")
        .attr("d", outline)
        .style("fill", value === null ? NO_RULE : riskColour(shareOf(value)));
    }),
  );
  const heightOf = scaleLinear(up.range, [frame.height, 0]);
  addYAxis(frame, heightOf, axisOf(up));
  addRamp(frame, axisOf(output), shareOf, riskColour);
  if (cells.flat().includes(null)) addLegend(frame, [{ label: "no rule fires", colour: NO_RULE }]);
  return heightOf;
}

export function drawSurface(parent: HTMLElement, { inputs, outputs, surface }: RuleDrawing, choose: Choose): void {
  const { cells } = surface;
  const across = inputs[surface.across];
  const up = surface.up === undefined ? undefined : inputs[surface.up];
  const output = outputs[surface.output];
  const pickers = add(parent, "div", "pickers");
  addPicker(pickers, "Output", outputs, output, (name) => choose({ output: name }));
  if (up && inputs.length > 2) {
    addPicker(pickers, "Across", inputs, across, (name) => choose({ across: name }));
    addPicker(pickers, "Up", inputs.toSpliced(surface.across, 1), up, (name) => choose({ up: name }));
  }

  const frame = addFrame(parent, {
    label: `Response of ${output.name}`,
    width: WIDTH,
    height: 240,
    margin: { left: 56 },
  });
  const x = scaleLinear(across.range, [0, frame.width]);
  addXAxis(frame, x, axisOf(across));
  const y = up ? drawMap(frame, cells, up, output) : drawCurve(frame, cells[0], output);
  const addDot = (layer: Frame["area"], at?: number, height?: number): void => {
    if (at === undefined || height === undefined) return;
    layer.append("circle").attr("class", "dot").attr("r", 4).attr("cx", x(at)).attr("cy", y(height));
  };
  addDot(frame.area, across.value, (up ?? output).value);

  const columns = cells[0].length;
  const stepped = (input: PreviewVariable, step: number): PreviewVariable & { value: number } => ({
    ...input,
    value: scaleLinear([0, columns - 1], input.range)(step),
  });
  // Cells count from the top left, which is the way that the arrow keys move.
  const rowOf = (index: number): number => cells.length - 1 - Math.floor(index / columns);
  const pointAt = (index: number): ReturnType<typeof stepped>[] => [
    stepped(across, index % columns),
    ...(up ? [stepped(up, rowOf(index))] : []),
  ];
  const indexAt = (left: number, top: number): number | undefined => {
    if (left < 0 || left > frame.width) return undefined;
    const row = Math.round((top / frame.height) * (cells.length - 1));
    return row * columns + Math.round((left / frame.width) * (columns - 1));
  };
  addCursor(parent, frame, {
    count: cells.length * columns,
    stride: up ? columns : 1,
    start: indexAt(x(across.value ?? across.range[0]), up ? y(up.value ?? up.range[0]) : 0),
    indexAt,
    show: (index, layer) => {
      const point = [...pointAt(index), { ...output, value: cells[rowOf(index)][index % columns] ?? undefined }];
      addDot(layer, point[0].value, point[1].value);
      return point.map(describeValue).join(", ");
    },
    activate: (index) => choose({ values: pointAt(index).map(({ name, value }) => [name, value]) }),
  });
}
