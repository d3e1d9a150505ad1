// Draws a scene. Zooming moves the marks apart without enlarging them, and labels appear where there is room.
import { max, mean, min, select } from "d3";
import type { DiagramFrame } from "../../../server/src/model/view";
import { formatValue } from "../../../server/src/views/figures";
import { formatNumber } from "../../../server/src/views/numbers";
import type { Frame, Group } from "../../shared/frame";
import { shorten, textWidth } from "../../shared/text";
import { seriesColour, tint } from "../../shared/theme";
import { riskColour } from "../shading";
import { courseOf, type Branch, type Bus, type Graph } from "./graph";
import type { Point } from "./layout";
import type { Scene } from "./scene";

/** With more buses in view, only what is out or shed is labelled. */
const MOST_LABELLED = 130;
const SHORTEST_LABELLED_BRANCH = 44;

type Project = (point: Point) => Point;

export function branchColour(share: number): string {
  return tint(Math.sqrt(share), seriesColour(0), tint(0.4, "var(--text)"));
}

export class Painter {
  /** Of a bus, in pixels. */
  radius = 0;
  private readonly layers: Record<"regions" | "branches" | "buses" | "labels", Group>;
  private taken: DOMRect[] = [];

  constructor(
    private readonly frame: Frame,
    private readonly graph: Graph,
  ) {
    // A nested svg clips the network, so that it never covers the legend.
    const window = frame.area.append("svg").attr("width", frame.width).attr("height", frame.height);
    const layer = (name: string): Group => window.append("g").attr("class", name);
    this.layers = { regions: layer("regions"), branches: layer("branches"), buses: layer("buses"), labels: layer("") };
    this.layers.branches.selectAll("path").data(graph.branches).join("path").attr("fill", "none");
    this.layers.buses.selectAll("rect").data(graph.buses).join("rect");
  }

  /** Sets what does not depend on the zoom. */
  shade(scene: Scene): void {
    const heaviest = max(this.graph.branches, (branch) => Math.abs(scene.flowOn(branch) ?? 0)) || 1;
    const thinnest = this.graph.buses.length > MOST_LABELLED ? 0.8 : 1.5;
    this.layers.branches.selectAll<SVGPathElement, Branch>("path").each(function (branch) {
      const [out, share] = [scene.out.has(branch.id), scene.shareOf(branch)];
      const weight = scene.frame.branches ? share : Math.abs(scene.flowOn(branch) ?? 0) / heaviest;
      const working = scene.isAtLimit(branch) ? "var(--doubt)" : branchColour(share);
      select(this)
        .attr("stroke-width", out ? 2.5 : thinnest + 3 * weight)
        .attr("stroke-dasharray", out ? "5 4" : null)
        .style("stroke", out ? "var(--bad)" : working);
    });
    this.layers.buses
      .selectAll<SVGRectElement, Bus>("rect")
      .attr("stroke-width", (bus) => (scene.outAt(bus).length > 0 ? 3 : thinnest * 0.8))
      .style("stroke", (bus) => (scene.outAt(bus).length > 0 ? "var(--bad)" : "var(--muted)"))
      .style("fill", (bus) => riskColour(scene.shareOf(bus)))
      .sort((a, b) => scene.shareOf(a) - scene.shareOf(b));
  }

  place(scene: Scene, project: Project): void {
    const visible = this.graph.buses.filter((bus) => this.isInView(project(bus)));
    const radius = (this.radius = Math.min(Math.max(70 / Math.sqrt(visible.length), 2.2), 8));
    this.layers.branches
      .selectAll<SVGPathElement, Branch>("path")
      .attr("d", (branch) => courseOf(branch, project).path);
    this.layers.buses.selectAll<SVGRectElement, Bus>("rect").each(function (bus) {
      const { x, y } = project(bus);
      // Among thousands, the few buses at risk would otherwise be lost.
      const half = Math.max(radius, 5 * scene.shareOf(bus));
      const shape = select(this).attr("rx", bus.capacity > 0 ? 0 : half);
      shape.attr("x", x - half).attr("y", y - half);
      shape.attr("width", 2 * half).attr("height", 2 * half);
    });

    this.layers.labels.selectChildren().remove();
    const roomy = visible.length <= MOST_LABELLED;
    this.taken = (roomy ? visible : []).map(project).map(({ x, y }) => {
      return new DOMRect(x - radius, y - radius, 2 * radius, 2 * radius);
    });
    this.labelOutage(scene, project, visible);
    this.drawRegions(scene.frame.regions ?? [], project);
    if (!roomy) return;
    for (const bus of visible) this.label(bus.id, project(bus), "halo bus");
    for (const branch of this.graph.branches) this.labelBranch(scene, branch, project);
  }

  private isInView({ x, y }: Point): boolean {
    return x >= 0 && x <= this.frame.width && y >= 0 && y <= this.frame.height;
  }

  /** Takes the first free place around the point, or on it if there is no gap. Where there is none, only an alarm is written. */
  private label(text: string, { x, y }: Point, style: string, gap = this.radius + 2): void {
    const shown = shorten(text, 220);
    const [width, height] = [textWidth(shown) + 2, 13];
    const places = [
      ...(gap === 0 ? [[x - width / 2, y - height / 2]] : []),
      [x + gap - 2, y - gap - height + 3],
      [x - gap - width + 2, y - gap - height + 3],
      [x + gap - 2, y + gap - 3],
      [x - gap - width + 2, y + gap - 3],
      [x - width / 2, y - gap - height],
      [x - width / 2, y + gap],
    ].map(([left, top]) => new DOMRect(left, top, width, height));
    const isFree = (box: DOMRect): boolean =>
      this.isInView(box) &&
      this.isInView({ x: box.right, y: box.bottom }) &&
      this.taken.every(({ left, right, top, bottom }) => {
        return box.left >= right || box.right <= left || box.top >= bottom || box.bottom <= top;
      });
    const place = places.find(isFree) ?? (style.includes("alarm") ? places[0] : undefined);
    if (!place) return;
    this.taken.push(place);
    const element = this.layers.labels.append("text").attr("class", style).text(shown);
    element.attr("x", place.left).attr("y", place.bottom - 2);
  }

  private labelOutage(scene: Scene, project: Project, visible: Bus[]): void {
    if (!scene.frame.state) return;
    for (const branch of this.graph.branches.filter(({ id }) => scene.out.has(id))) {
      this.label(`${branch.id} out`, courseOf(branch, project), "halo alarm", 5);
    }
    for (const bus of visible.filter((bus) => scene.outAt(bus).length > 0)) {
      this.label(`${scene.outAt(bus).join(", ")} out`, project(bus), "halo alarm");
    }
    const shedding = visible.filter((bus) => scene.valueAt(bus));
    for (const bus of shedding.length <= 30 ? shedding : []) {
      const shed = formatValue(scene.valueAt(bus) ?? 0, scene.frame.buses?.unit);
      this.label(`sheds ${shed}`, project(bus), "halo shed");
    }
  }

  /** Writes the flow, where the frame has flows, and else the id. */
  private labelBranch(scene: Scene, branch: Branch, project: Project): void {
    const course = courseOf(branch, project);
    if (scene.out.has(branch.id) || course.length < SHORTEST_LABELLED_BRANCH || !this.isInView(course)) return;
    const flow = scene.flowOn(branch);
    if (flow !== undefined && Math.abs(flow) >= 0.05) {
      const turn = `translate(${course.x},${course.y}) rotate(${course.angle + (flow < 0 ? 180 : 0)})`;
      this.layers.labels.append("path").attr("class", "arrow").attr("d", "M-4,-4L5,0L-4,4Z").attr("transform", turn);
    }
    const text = flow === undefined ? branch.id : formatNumber(Math.abs(Math.round(10 * flow) / 10), 3);
    this.label(text, course, "halo branch", flow === undefined ? 0 : 5);
  }

  /** A region is a thick stroke over its buses and the branches between them. A hull would take in others. */
  private drawRegions(regions: NonNullable<DiagramFrame["regions"]>, project: Project): void {
    const reach = 2.4 * this.radius + 4;
    this.layers.regions.selectChildren().remove();
    for (const { name, buses, multiplier } of regions) {
      const ids = new Set(buses);
      const points = this.graph.buses.filter(({ id }) => ids.has(id)).map(project);
      const inner = this.graph.branches.filter(({ from, to }) => ids.has(from.id) && ids.has(to.id));
      const strokes = [...points.map(({ x, y }) => `M${x},${y}h0`), ...inner.map((one) => courseOf(one, project).path)];
      const strength = Math.min(Math.log10(Math.max(multiplier, 1)) / 2, 1);
      this.layers.regions
        .append("path")
        .attr("d", strokes.join(""))
        .attr("fill", "none")
        .attr("stroke-width", 2 * reach)
        .attr("stroke-linecap", "round")
        .attr("opacity", 0.07 + 0.4 * strength)
        .style("stroke", seriesColour(3));
      const centre = { x: mean(points, ({ x }) => x) ?? 0, y: mean(points, ({ y }) => y) ?? 0 };
      const top = min(points, ({ y }) => y) ?? 0;
      const anchor = points.length > 2 ? centre : { x: centre.x, y: top - reach };
      this.label(`${name} × ${formatNumber(multiplier, 3)}`, anchor, "halo alarm region");
    }
  }
}
