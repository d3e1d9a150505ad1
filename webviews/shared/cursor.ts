// Reads values off a chart, by pointer or by arrow keys.
import { pointer } from "d3";
import { addReadout, onKeys } from "./dom";
import type { Frame } from "./frame";

export interface Cursor {
  /** How many things there are to point at. */
  count: number;
  /** How far the up and down keys move. By default, 1. */
  stride?: number;
  /** Where the first arrow key puts the cursor. By default, on the first thing. */
  start?: number;
  /** The thing at a point of the plotting area. */
  indexAt: (x: number, y: number) => number | undefined;
  /** Marks a thing on `layer`, which starts empty, and says what it is. */
  show: (index: number, layer: Frame["area"]) => string;
  /** For a click or the Enter key. */
  activate?: (index: number) => void;
}

export interface CursorControl {
  /** Without an index, hides the cursor. */
  moveTo: (index?: number) => void;
  /** For when the chart has moved under it. */
  redraw: () => void;
}

export function addCursor(parent: Element, frame: Frame, cursor: Cursor): CursorControl {
  const { count, stride = 1, start = 0, indexAt, show, activate } = cursor;
  const layer = frame.area.append("g").attr("class", "cursor").attr("pointer-events", "none");
  const readout = addReadout(parent);
  let current: number | undefined;

  const moveTo = (index?: number): void => {
    current = index !== undefined && index >= 0 && index < count ? index : undefined;
    layer.selectChildren().remove();
    readout.textContent = current === undefined ? "" : show(current, layer);
  };
  const moveBy = (steps: number): void => {
    moveTo(current === undefined ? start : Math.min(Math.max(current + steps, 0), count - 1));
  };
  const follow = (event: MouseEvent): void => moveTo(indexAt(...pointer(event, frame.area.node())));
  const choose = (): void => {
    if (current !== undefined) activate?.(current);
  };

  const { svg } = frame;
  svg.tabIndex = 0;
  svg.role = "application";
  svg.setAttribute("aria-description", "Arrow keys read off its values.");
  svg.addEventListener("pointermove", follow);
  svg.addEventListener("pointerleave", () => moveTo());
  svg.addEventListener("blur", () => moveTo());
  svg.addEventListener("click", (event) => {
    follow(event);
    choose();
  });
  onKeys(svg, {
    ArrowLeft: () => moveBy(-1),
    ArrowRight: () => moveBy(1),
    ArrowUp: () => moveBy(-stride),
    ArrowDown: () => moveBy(stride),
    Home: () => moveTo(0),
    End: () => moveTo(count - 1),
    Enter: choose,
  });
  return { moveTo, redraw: () => moveTo(current) };
}
