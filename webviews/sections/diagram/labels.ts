// The words on the diagram. Each takes the first free place near its point, so the most telling go first.
import { least, mean } from "d3";
import { formatValue } from "../../../server/src/views/figures";
import { formatNumber } from "../../../server/src/views/numbers";
import type { Group } from "../../shared/frame";
import { shorten, textWidth } from "../../shared/text";
import { courseOf, type Branch, type Bus, type Graph, type Viewport } from "./graph";
import type { Point } from "./layout";
import type { Scene } from "./scene";

/** With more buses in view, only what is out or shed is labelled. */
const MOST_LABELLED = 130;
const MOST_SHED_LABELS = 30;
const SHORTEST_LABELLED_BRANCH = 44;
const LINE_HEIGHT = 13;
const WIDEST_LABEL = 220;

type Style = "bus" | "branch" | "shed" | "alarm" | "region";

function overlap(a: DOMRect, b: DOMRect): boolean {
  return a.left < b.right && a.right > b.left && a.top < b.bottom && a.bottom > b.top;
}

/** The corners around a point, then above and below it. Without a gap, the point itself comes first. */
function placesAround({ x, y }: Point, width: number, gap: number): DOMRect[] {
  const [right, left, centre] = [x + gap - 2, x - gap - width + 2, x - width / 2];
  const [above, below] = [y - gap - LINE_HEIGHT, y + gap];
  const corners = [above + 3, below - 3].flatMap((top) => [right, left].map((side) => [side, top]));
  const places = [...(gap === 0 ? [[centre, y - LINE_HEIGHT / 2]] : []), ...corners, [centre, above], [centre, below]];
  return places.map(([side, top]) => new DOMRect(side, top, width, LINE_HEIGHT));
}

export class Labels {
  private readonly taken: DOMRect[] = [];

  constructor(
    private readonly layer: Group,
    private readonly graph: Graph,
    private readonly scene: Scene,
    private readonly viewport: Viewport,
    private readonly busRadius: number,
  ) {}

  draw(visible: Bus[]): void {
    const { project } = this.viewport;
    const labelled = visible.length <= MOST_LABELLED ? visible : [];
    const side = 2 * this.busRadius;
    for (const { x, y } of labelled.map(project)) this.taken.push(new DOMRect(x - side / 2, y - side / 2, side, side));
    if (this.scene.frame.state) this.drawOutage(visible);
    this.drawRegions(visible);
    if (labelled.length === 0) return;
    for (const bus of labelled) this.write(bus.id, project(bus), "bus");
    for (const branch of this.graph.branches) this.drawBranch(branch);
  }

  /** A label with no free place is left out, unless it names an outage or a region. */
  private write(text: string, point: Point, style: Style, gap = this.busRadius + 2): void {
    const { contains } = this.viewport;
    if (!contains(point)) return;
    const shown = shorten(text, WIDEST_LABEL);
    const places = placesAround(point, textWidth(shown) + 2, gap);
    const isFree = (box: DOMRect): boolean =>
      contains(box) && contains({ x: box.right, y: box.bottom }) && !this.taken.some((other) => overlap(box, other));
    const place = places.find(isFree) ?? (style === "alarm" || style === "region" ? places[0] : undefined);
    if (!place) return;
    this.taken.push(place);
    const element = this.layer.append("text").attr("class", `halo ${style}`).text(shown);
    element.attr("x", place.left).attr("y", place.bottom - 2);
  }

  private drawOutage(visible: Bus[]): void {
    const { scene } = this;
    const { project } = this.viewport;
    for (const branch of this.graph.branches.filter(({ id }) => scene.out.has(id))) {
      this.write(`${branch.id} out`, courseOf(branch, project), "alarm", 5);
    }
    for (const bus of visible.filter((bus) => scene.outAt(bus).length > 0)) {
      this.write(`${scene.outAt(bus).join(", ")} out`, project(bus), "alarm");
    }
    const shedding = visible.filter((bus) => scene.shedAt(bus));
    if (shedding.length > MOST_SHED_LABELS) return;
    for (const bus of shedding) {
      this.write(`sheds ${formatValue(scene.shedAt(bus) ?? 0, "MW")}`, project(bus), "shed");
    }
  }

  /** A region's name goes by its most central bus, because its centre may lie in another region. */
  private drawRegions(visible: Bus[]): void {
    for (const { name, buses, multiplier } of this.scene.frame.regions ?? []) {
      const ids = new Set(buses);
      const points = visible.filter(({ id }) => ids.has(id)).map(this.viewport.project);
      const centre = { x: mean(points, ({ x }) => x) ?? 0, y: mean(points, ({ y }) => y) ?? 0 };
      const anchor = least(points, ({ x, y }) => Math.hypot(x - centre.x, y - centre.y));
      if (anchor) this.write(`${name} × ${formatNumber(multiplier, 3)}`, anchor, "region");
    }
  }

  /** Writes the flow, where the frame has flows, and else the id. */
  private drawBranch(branch: Branch): void {
    const course = courseOf(branch, this.viewport.project);
    if (this.scene.out.has(branch.id) || course.length < SHORTEST_LABELLED_BRANCH) return;
    if (!this.viewport.contains(course)) return;
    const flow = this.scene.flowOn(branch);
    if (flow === undefined) return this.write(branch.id, course, "branch", 0);
    const size = Math.round(10 * Math.abs(flow)) / 10;
    if (size > 0) {
      const turn = `translate(${course.x},${course.y}) rotate(${course.angle + (flow < 0 ? 180 : 0)})`;
      this.layer
        .insert("path", ":first-child")
        .attr("class", "arrow")
        .attr("d", "M-4,-4L5,0L-4,4Z")
        .attr("transform", turn);
    }
    this.write(formatNumber(size, 3), course, "branch", 5);
  }
}
