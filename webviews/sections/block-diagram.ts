import { max, sum } from "d3";
import type { Block, BlockDiagram, Figure } from "../../server/src/model/view";
import { formatCentre, formatValue } from "../../server/src/views/figures";
import type { Group } from "../shared/frame";
import { textWidth } from "../shared/text";
import { addScrollingFrame, BOX_HEIGHT, drawBoxes, widthFor, type Box } from "./boxes";

/** The length of wire at each end of a part, and the room between parallel parts. */
const LEAD = 12;
const GAP = 10;
const LABEL_HEIGHT = 20;

/** A block's size, and the way to draw it from its left end. Its wire enters and leaves at half its height. */
interface Laid {
  width: number;
  height: number;
  draw: (area: Group, boxes: Box[], x: number, y: number) => void;
}

function wire(area: Group, path: string): void {
  area.append("path").attr("class", "wire").attr("d", path);
}

function component({ label, value, unit }: Figure): Laid {
  const what = unit === "h" ? "MTTF" : unit ? "failure rate" : "reliability";
  const figure = `${unit === "h" ? "MTTF" : unit ? "λ" : "R"} ${formatCentre(value, unit)}`;
  const width = widthFor(label, figure);
  return {
    width: width + 2 * LEAD,
    height: BOX_HEIGHT,
    draw(area, boxes, x, y) {
      wire(area, `M${x},${y}h${width + 2 * LEAD}`);
      boxes.push({
        x: x + LEAD + width / 2,
        y,
        width,
        name: label,
        figure,
        reading: `${label}: ${what} ${formatValue(value, unit)}`,
      });
    },
  };
}

function inSeries(parts: Laid[]): Laid {
  return {
    width: sum(parts, ({ width }) => width),
    height: max(parts, ({ height }) => height) ?? 0,
    draw(area, boxes, x, y) {
      for (const part of parts) {
        part.draw(area, boxes, x, y);
        x += part.width;
      }
    },
  };
}

function inParallel(parts: Laid[]): Laid {
  const width = (max(parts, (part) => part.width) ?? 0) + 2 * LEAD;
  const height = sum(parts, (part) => part.height + GAP) - GAP;
  return {
    width,
    height,
    draw(area, boxes, x, y) {
      let top = y - height / 2;
      for (const part of parts) {
        const [left, middle] = [x + (width - part.width) / 2, top + part.height / 2];
        wire(area, `M${x},${y}h${LEAD}V${middle}H${left}m${part.width},0H${x + width - LEAD}V${y}h${LEAD}`);
        part.draw(area, boxes, left, middle);
        top += part.height + GAP;
      }
    },
  };
}

function framed(inner: Laid, label: string): Laid {
  const width = Math.max(inner.width, textWidth(label) + LEAD) + 2 * LEAD;
  const height = inner.height + 2 * LABEL_HEIGHT;
  return {
    width,
    height,
    draw(area, boxes, x, y) {
      const [left, top] = [x + (width - inner.width) / 2, y - height / 2];
      area
        .append("path")
        .attr("class", "rule")
        .attr("d", `M${x + LEAD / 2},${top}h${width - LEAD}v${height - GAP}h${LEAD - width}Z`);
      area
        .append("text")
        .attr("x", x + LEAD)
        .attr("y", top + 14)
        .text(label);
      wire(area, `M${x},${y}H${left}m${inner.width},0H${x + width}`);
      inner.draw(area, boxes, left, y);
    },
  };
}

function layOut(block: Block): Laid {
  if (!("parts" in block)) return component(block);
  const group = (block.layout === "series" ? inSeries : inParallel)(block.parts.map(layOut));
  return block.label ? framed(group, block.label) : group;
}

export function drawBlockDiagram(parent: HTMLElement, { title, structure }: BlockDiagram): void {
  const { width, height, draw } = layOut(structure);
  const frame = addScrollingFrame(parent, title, width, height);
  const boxes: Box[] = [];
  draw(frame.area, boxes, 0, height / 2);
  for (const x of [0, width]) {
    frame.area
      .append("circle")
      .attr("class", "solid")
      .attr("cx", x)
      .attr("cy", height / 2)
      .attr("r", 3.5);
  }
  drawBoxes(parent, frame, boxes);
}
