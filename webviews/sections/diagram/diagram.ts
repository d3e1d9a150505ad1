import { least, maxIndex, sort, sum } from "d3";
import type { Diagram, DiagramFrame } from "../../../server/src/model/view";
import { addCursor, type CursorControl } from "../../shared/cursor";
import { add } from "../../shared/dom";
import { addFrame, type Frame } from "../../shared/frame";
import { addSlider } from "../../shared/slider";
import { addButton, addTextField } from "../../shared/toolkit";
import type { Context } from "../context";
import { addCamera, type Camera } from "./camera";
import { CyclonePainter } from "./cyclone";
import { courseOf, distanceToSegment, graphOf, type Branch, type Bus, type Graph } from "./graph";
import { drawKey } from "./key";
import type { Point } from "./layout";
import { Ground, LEAST_MAP_ZOOM, pointOf, projectionOf } from "./map";
import { Painter } from "./painter";
import { Scene, shadesOver } from "./scene";

/** Zooming to a component stops at about this many buses in view. */
const BUSES_IN_CLOSE_UP = 40;
/** The pointer picks what lies within this many pixels. */
const REACH = 12;

function sizeFor(buses: number, room: number, hasCyclone: boolean): { width: number; height: number } {
  if (hasCyclone) return { width: Math.min(Math.max(room, 480), 1100), height: buses > 80 ? 620 : 500 };
  const width = Math.min(Math.max(room, 480), buses > 12 ? 1100 : 720);
  return { width, height: Math.round(Math.min(260 + 40 * Math.sqrt(buses), 620)) };
}

function endsOf(item: Bus | Branch): Bus[] {
  return item.kind === "bus" ? [item] : [item.from, item.to];
}

/** The moment to open on: a storm's first hour shows nothing yet. Without a storm, it is the first frame. */
function heightOfStorm({ frames, cyclone }: Diagram): number {
  if (!cyclone)
    return Math.max(
      maxIndex(frames, ({ regions = [] }) => sum(regions, ({ multiplier }) => multiplier)),
      0,
    );
  // Outages go on adding up after a cyclone has passed, so its height is when they rise fastest.
  const totals = frames.map(({ branches }) => sum(Object.values(branches?.values ?? {})));
  return maxIndex(totals, (total, i) => total - (totals[i - 1] ?? 0));
}

class DiagramView {
  private readonly settings: { time: number; pose: Point & { k: number } };
  private readonly frame: Frame;
  private readonly graph: Graph;
  private readonly painter: Painter;
  private readonly ground?: Ground;
  private readonly cyclone?: CyclonePainter;
  private readonly camera: Camera;
  private readonly cursor: CursorControl;
  private readonly caption: HTMLElement;
  private readonly shades: Scene["shades"];
  private ranked?: (Bus | Branch)[];
  private scene: Scene;
  private pendingPaint = 0;

  constructor(
    parent: HTMLElement,
    private readonly diagram: Diagram,
    private readonly context: Context,
  ) {
    const { title, frames, cyclone } = diagram;
    this.settings = context.remember({ time: heightOfStorm(diagram), pose: { x: 0, y: 0, k: 1 } });
    const controls = add(parent, "div", "controls");
    const timeline = add(parent, "div");
    this.caption = add(parent, "div", "controls");
    const { width, height } = sizeFor(context.network.buses.length, parent.clientWidth, cyclone !== undefined);
    this.frame = addFrame(parent, { label: title, width, height, margin: { top: 0, right: 0, bottom: 4, left: 0 } });
    // A nested svg clips the network, so that it never covers the legend.
    const clipped = this.frame.area.append("svg").attr("width", width).attr("height", height);
    const [below, network, above] = [clipped.append("g"), clipped.append("g"), clipped.append("g")];
    this.frame.area.append("path").attr("class", "grid").attr("fill", "none").attr("d", `M0,0H${width}V${height}H0Z`);
    const projection = projectionOf(context.network, this.frame, cyclone !== undefined);
    this.ground = projection && new Ground({ below, above }, this.frame, projection);
    this.cyclone = this.ground && cyclone && new CyclonePainter(this.ground, cyclone);
    this.graph = graphOf(context.network, width, height, projection && ((place) => pointOf(projection, place)));
    this.painter = new Painter(network, this.graph);
    this.shades = { buses: shadesOver(frames, "buses"), branches: shadesOver(frames, "branches") };
    this.scene = new Scene(this.graph, { label: "" }, this.shades);
    const leastZoom = projection ? LEAST_MAP_ZOOM : 1;
    this.camera = addCamera(controls, this.frame, this.settings.pose, leastZoom, () => this.repaintSoon());
    this.cursor = this.addCursor(parent);
    this.addSearch(controls);
    add(controls, "span", "muted", "Drag to pan. Ctrl and the wheel zoom.");
    if (frames.length > 1) this.addTimeline(timeline);
  }

  /** Shows the chosen outage if there is one, and else the frame at the slider. */
  async update(closeUp: boolean): Promise<void> {
    const { outage, solve } = this.context;
    const { out } = outage;
    this.caption.replaceChildren();
    if (!out) {
      this.show(this.diagram.frames[this.settings.time] ?? this.diagram.frames[0] ?? { label: "" });
      return;
    }
    const caption = add(this.caption, "strong", "", `${out.join(", ")} out`);
    addButton(this.caption, "Clear", () => outage.choose(undefined));
    this.show({ label: "", state: { out, flows: {} } });
    const places = out.map((id) => this.findComponent(id)).flatMap((item) => (item ? endsOf(item) : []));
    if (closeUp && places.length > 0) this.closeUpOn(places);
    const solved = await solve?.(out);
    if (!solve || outage.out !== out) return;
    if (solved) this.show(solved, { buses: shadesOver([solved], "buses"), branches: shadesOver([solved], "branches") });
    caption.textContent = solved?.label || `${caption.textContent}${solved ? "" : ": its flows could not be found"}`;
  }

  /** What the cursor steps through: buses and then branches, each by falling shade. */
  private get items(): (Bus | Branch)[] {
    const byShade = (items: (Bus | Branch)[]): (Bus | Branch)[] => sort(items, (item) => -this.scene.shareOf(item));
    return (this.ranked ??= [...byShade(this.graph.buses), ...byShade(this.graph.branches)]);
  }

  private show(frame: DiagramFrame, shades = this.shades): void {
    const field = frame.time === undefined ? undefined : this.cyclone?.fieldAt(frame.time);
    this.scene = new Scene(this.graph, frame, shades, field);
    this.ranked = undefined;
    this.cursor.moveTo();
    this.painter.shade(this.scene);
    this.cyclone?.paint(field);
    this.paint();
    drawKey(this.frame, this.scene);
  }

  private paint(): void {
    this.ground?.follow(this.camera);
    this.painter.paint(this.scene, this.camera);
  }

  private repaintSoon(): void {
    cancelAnimationFrame(this.pendingPaint);
    this.pendingPaint = requestAnimationFrame(() => {
      this.paint();
      this.cursor.redraw();
    });
  }

  private findComponent(id: string): Bus | Branch | undefined {
    return this.graph.generators.get(id) ?? this.graph.branches.find((branch) => branch.id === id);
  }

  private closeUpOn(points: Point[]): void {
    this.camera.aimAt(points, Math.max(Math.sqrt(this.graph.buses.length / BUSES_IN_CLOSE_UP), 1));
  }

  private addTimeline(parent: HTMLElement): void {
    const { frames } = this.diagram;
    addSlider(parent, {
      label: frames.some(({ regions, time }) => regions ?? time !== undefined) ? "Time" : "Show",
      min: 0,
      max: frames.length - 1,
      step: 1,
      value: this.settings.time,
      describe: (time) => frames[time].label,
      onInput: (time) => {
        if (time === this.settings.time) return;
        this.settings.time = time;
        this.context.outage.choose(undefined);
        this.show(frames[time]);
      },
    });
  }

  private addSearch(controls: HTMLElement): void {
    const onChange = (text: string): void => {
      const id = text.trim();
      const item = this.graph.buses.find((bus) => bus.id === id) ?? this.findComponent(id);
      if (item) this.closeUpOn(endsOf(item));
      this.cursor.moveTo(item && this.items.indexOf(item));
    };
    addTextField(controls, { label: "Find a bus or component", value: "", onChange });
  }

  private itemAt(point: Point): Bus | Branch | undefined {
    const { project } = this.camera;
    const distanceTo = (item: Bus | Branch): number => {
      if (item.kind === "bus") return distanceToSegment(point, project(item), project(item));
      const middle = courseOf(item, project);
      // A bus wins over the branches that end at it.
      return (
        this.painter.radius + Math.min(...endsOf(item).map((end) => distanceToSegment(point, project(end), middle)))
      );
    };
    const nearest = least(this.items, distanceTo);
    return nearest && distanceTo(nearest) <= REACH + this.painter.radius / 2 ? nearest : undefined;
  }

  private addCursor(parent: HTMLElement): CursorControl {
    const { frame, graph, camera } = this;
    return addCursor(parent, frame, {
      count: graph.buses.length + graph.branches.length,
      indexAt: (x, y) => {
        const item = y <= frame.height ? this.itemAt({ x, y }) : undefined;
        return item && this.items.indexOf(item);
      },
      show: (index, layer) => {
        const item = this.items[index];
        const middle = (): Point => (item.kind === "bus" ? camera.project(item) : courseOf(item, camera.project));
        if (!camera.contains(middle()) && frame.svg.matches(":focus-visible:not(:hover)"))
          camera.aimAt(endsOf(item), camera.zoom());
        const { x, y } = middle();
        layer.append("circle").attr("class", "mark").attr("cx", x).attr("cy", y).attr("r", 13);
        return this.scene.describe(item);
      },
      activate: (index) => {
        const { kind, id } = this.items[index];
        this.context.reveal?.({ kind, id });
      },
    });
  }
}

export function drawDiagram(parent: HTMLElement, diagram: Diagram, context: Context): void {
  if (context.network.buses.length === 0) return;
  const view = new DiagramView(parent, diagram, context);
  context.outage.onChange(() => void view.update(true));
  void view.update(false);
}
