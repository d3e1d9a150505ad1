// Pans and zooms the diagram, by pointer, keys and buttons.
import { select, zoom, zoomIdentity, type ZoomTransform } from "d3";
import { onKeys } from "../../shared/dom";
import type { Frame } from "../../shared/frame";
import { addButton } from "../../shared/toolkit";
import { fit, type Viewport } from "./graph";
import type { Point } from "./layout";

const STEP = 1.6;
const MOST_ZOOM = 200;

export interface Camera extends Viewport {
  /** Brings the points to the middle, as large as they fit, up to `most`. */
  aimAt: (points: Point[], most: number) => void;
}

/** `pose` is read now and kept up to date. At a zoom of 1, the whole network is in view. */
export function addCamera(
  controls: HTMLElement,
  frame: Frame,
  pose: Point & { k: number },
  leastZoom: number,
  onMove: () => void,
): Camera {
  const { width, height } = frame;
  const boxAt = (scale: number): [[number, number], [number, number]] => [
    [(width - width / scale) / 2, (height - height / scale) / 2],
    [(width + width / scale) / 2, (height + height / scale) / 2],
  ];
  const behaviour = zoom<SVGSVGElement, unknown>()
    .extent(boxAt(1))
    .translateExtent(boxAt(leastZoom))
    .scaleExtent([leastZoom, MOST_ZOOM])
    .clickDistance(4)
    // The plain wheel is left to scroll the page.
    .filter((event: MouseEvent) => (event.type === "wheel" ? event.ctrlKey || event.metaKey : !event.button))
    .wheelDelta(({ deltaY }: WheelEvent) => -Math.max(Math.min(deltaY / 50, 0.5), -0.5));
  const svg = select(frame.svg).call(behaviour).on("dblclick.zoom", null);
  behaviour.transform(svg, zoomIdentity.translate(pose.x, pose.y).scale(pose.k));
  behaviour.on("zoom", ({ transform: { x, y, k } }: { transform: ZoomTransform }) => {
    Object.assign(pose, { x, y, k });
    onMove();
  });

  const zoomIn = (): void => behaviour.scaleBy(svg, STEP);
  const zoomOut = (): void => behaviour.scaleBy(svg, 1 / STEP);
  const showAll = (): void => behaviour.transform(svg, zoomIdentity);
  addButton(controls, "+", zoomIn, { label: "Zoom in" });
  addButton(controls, "−", zoomOut, { label: "Zoom out" });
  addButton(controls, "Fit", showAll, { label: "Show the whole network" });
  onKeys(frame.svg, { "+": zoomIn, "=": zoomIn, "-": zoomOut, "0": showAll });

  return {
    project: ({ x, y }) => ({ x: pose.x + pose.k * x, y: pose.y + pose.k * y }),
    contains: ({ x, y }) => x >= 0 && x <= width && y >= 0 && y <= height,
    aimAt: (points, most) => {
      const { x, y, scale } = fit(points, width, height);
      behaviour.scaleTo(svg, Math.min(scale, most));
      behaviour.translateTo(svg, x, y);
    },
    zoom: () => pose.k,
  };
}
