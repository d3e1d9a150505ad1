// Named boxes, as a block diagram and a Markov chain draw them.
import { max, minIndex, type Selection } from "d3";
import { addCursor } from "../shared/cursor";
import { add } from "../shared/dom";
import { addFrame, type Frame } from "../shared/frame";
import { shorten, textWidth } from "../shared/text";
import { seriesColour, tint } from "../shared/theme";

export const BOX_HEIGHT = 40;
const WIDEST_TEXT = 150;
const MARGIN = 12;

export interface Box {
  /** Its centre. */
  x: number;
  y: number;
  width: number;
  name: string;
  figure: string;
  /** What the cursor says of it. */
  reading: string;
}

export function widthFor(...lines: string[]): number {
  return Math.max(Math.min(max(lines, textWidth) ?? 0, WIDEST_TEXT), 40) + 22;
}

/** A large drawing scrolls, since its text could not be read if it shrank. */
export function addScrollingFrame(parent: HTMLElement, label: string, width: number, height: number): Frame {
  const margin = { top: MARGIN, right: MARGIN, bottom: MARGIN, left: MARGIN };
  return addFrame(add(parent, "div", "drawing"), { label, width: width + 2 * MARGIN, height, margin });
}

export function drawBoxes(parent: HTMLElement, frame: Frame, boxes: Box[]): void {
  const outline = (
    layer: Frame["area"],
    { x, y, width }: Box,
    room = 0,
  ): Selection<SVGRectElement, unknown, null, undefined> =>
    layer
      .append("rect")
      .attr("x", x - width / 2 - room)
      .attr("y", y - BOX_HEIGHT / 2 - room)
      .attr("width", width + 2 * room)
      .attr("height", BOX_HEIGHT + 2 * room)
      .attr("rx", 4);
  for (const box of boxes) {
    outline(frame.area, box)
      .style("fill", tint(0.12, seriesColour(0)))
      .style("stroke", seriesColour(0));
    const write = (text: string, down: number, style: string): void => {
      const line = frame.area.append("text").attr("class", style).attr("text-anchor", "middle");
      line
        .attr("x", box.x)
        .attr("y", box.y + down)
        .text(shorten(text, WIDEST_TEXT));
    };
    write(box.name, -3, "name");
    write(box.figure, 13, "");
  }
  addCursor(parent, frame, {
    count: boxes.length,
    indexAt: (left, top) => minIndex(boxes, ({ x, y }) => Math.hypot(x - left, y - top)),
    show: (index, layer) => {
      const mark = outline(layer, boxes[index], 3).attr("class", "mark").node();
      if (!frame.svg.matches(":hover")) mark?.scrollIntoView({ block: "nearest", inline: "nearest" });
      return boxes[index].reading;
    },
  });
}
