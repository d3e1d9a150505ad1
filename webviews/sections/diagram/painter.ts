// Draws a scene. Zooming moves the marks apart without enlarging them.
import { groups, max } from "d3";
import type { Group } from "../../shared/frame";
import { seriesColour, tint } from "../../shared/theme";
import { riskColour } from "../shading";
import { courseOf, type Branch, type Bus, type Graph, type Viewport } from "./graph";
import { Labels } from "./labels";
import type { Point } from "./layout";
import type { Scene } from "./scene";

/** Marks that look alike share one path, so thousands of buses are a few dozen elements. */
const SHADES = 24;
const THIN_FROM_BUSES = 130;

type Layer = "regions" | "branches" | "buses" | "labels";

interface Look {
  stroke: string;
  width: number;
  fill?: string;
  dash?: string;
  /** What weighs more is drawn on top, and in a crowd, larger. */
  weight: number;
}

export function branchColour(share: number): string {
  return tint(Math.sqrt(share), seriesColour(0), tint(0.5, "var(--text)"));
}

function stepped(share: number): number {
  return Math.round(share * SHADES) / SHADES;
}

/** All that decides a mark's look. */
interface Grade {
  share: number;
  weight: number;
  alarm?: "out" | "at limit";
}

/** The lightest first. */
function batched<Item>(items: Item[], gradeOf: (item: Item) => Grade): [Grade, Item[]][] {
  const keyOf = ({ share, weight, alarm }: Grade): number | string => {
    const steps = Math.round(SHADES * (share + (SHADES + 1) * weight));
    return alarm ? alarm + steps : steps;
  };
  return groups(items, (item) => keyOf(gradeOf(item)))
    .map(([, alike]): [Grade, Item[]] => [gradeOf(alike[0]), alike])
    .sort(([a], [b]) => a.weight - b.weight);
}

function busOutline({ capacity, storage }: Bus, { x, y }: Point, r: number): string {
  if (storage) {
    const reach = 1.4 * r;
    return `M${x - reach},${y}L${x},${y - reach}L${x + reach},${y}L${x},${y + reach}Z`;
  }
  const start = `M${(x - r).toFixed(1)},${y.toFixed(1)}`;
  if (capacity > 0) return `${start}v${-r}h${2 * r}v${2 * r}h${-2 * r}Z`;
  return `${start}a${r},${r} 0 0 0 ${2 * r},0a${r},${r} 0 0 0 ${-2 * r},0`;
}

export class Painter {
  /** Of a bus, in pixels. */
  radius = 0;
  private readonly layers: Record<Layer, Group>;
  private readonly thinnest: number;
  private readonly batches: { buses: [Look, Bus[]][]; branches: [Look, Branch[]][] } = { buses: [], branches: [] };
  /** Each branch's path in one view. Moving through time changes none of them. */
  private courses = { view: "", paths: new Map<Branch, string>() };

  constructor(
    parent: Group,
    private readonly graph: Graph,
  ) {
    const layer = (): Group => parent.append("g").attr("fill", "none");
    this.layers = { regions: layer(), branches: layer(), buses: layer(), labels: layer() };
    this.thinnest = graph.buses.length >= THIN_FROM_BUSES ? 0.8 : 1.5;
  }

  /** Works out what does not depend on the zoom. */
  shade(scene: Scene): void {
    const heaviest = max(this.graph.branches, (branch) => Math.abs(scene.flowOn(branch) ?? 0)) || 1;
    this.batches.branches = batched(this.graph.branches, (branch) => {
      if (scene.out.has(branch.id)) return { share: 1, weight: 2, alarm: "out" };
      const share = stepped(scene.shareOf(branch));
      const weight = scene.frame.branches ? share : stepped(Math.abs(scene.flowOn(branch) ?? 0) / heaviest);
      return { share, weight, alarm: scene.isAtLimit(branch) ? "at limit" : undefined };
    }).map(([{ share, weight, alarm }, alike]) => {
      if (alarm === "out") return [{ stroke: "var(--bad)", width: 2.5, dash: "5 4", weight }, alike];
      return [
        { stroke: alarm ? "var(--doubt)" : branchColour(share), width: this.thinnest + 3 * weight, weight },
        alike,
      ];
    });
    this.batches.buses = batched(this.graph.buses, (bus) => {
      const share = stepped(scene.shareOf(bus));
      return scene.outAt(bus).length > 0 ? { share, weight: 1, alarm: "out" } : { share, weight: share };
    }).map(([{ share, weight, alarm }, alike]) => {
      const outline = alarm
        ? { stroke: "var(--bad)", width: 3 }
        : { stroke: "var(--muted)", width: 0.8 * this.thinnest };
      return [{ ...outline, fill: riskColour(share), weight }, alike];
    });
  }

  paint(scene: Scene, viewport: Viewport): void {
    const { project, contains } = viewport;
    const visible = this.graph.buses.filter((bus) => contains(project(bus)));
    this.radius = Math.min(Math.max(Math.round(140 / Math.sqrt(visible.length)) / 2, 2), 8);
    for (const layer of Object.values(this.layers)) layer.selectChildren().remove();

    this.drawRegions(scene, viewport);
    const view = JSON.stringify([project({ x: 0, y: 0 }), viewport.zoom()]);
    if (view !== this.courses.view) {
      this.courses = { view, paths: new Map(this.graph.branches.map((one) => [one, courseOf(one, project).path])) };
    }
    for (const [look, branches] of this.batches.branches) {
      const courses = branches.map((branch) => this.courses.paths.get(branch) as string);
      this.draw("branches", look, courses);
    }
    for (const [look, buses] of this.batches.buses) {
      const radius = Math.max(this.radius, Math.round(5 * look.weight));
      const outlines = buses
        .filter((bus) => contains(project(bus)))
        .map((bus) => busOutline(bus, project(bus), radius));
      this.draw("buses", look, outlines);
    }
    new Labels(this.layers.labels, this.graph, scene, viewport, this.radius).draw(visible);
  }

  private draw(layer: Layer, { stroke, width, fill = "none", dash = "none" }: Look, parts: string[]): void {
    const path = this.layers[layer].append("path").attr("d", parts.join(""));
    path.attr("stroke-width", width).attr("stroke-dasharray", dash).style("stroke", stroke).style("fill", fill);
  }

  /** A region is a thick stroke over its buses and the branches between them. A hull would take in others. */
  private drawRegions(scene: Scene, { project }: Viewport): void {
    this.layers.regions.attr("stroke-linecap", "round");
    const regions = scene.frame.regions?.toSorted((a, b) => a.multiplier - b.multiplier) ?? [];
    for (const { buses, multiplier } of regions) {
      const ids = new Set(buses);
      const points = this.graph.buses.filter(({ id }) => ids.has(id)).map(project);
      const inner = this.graph.branches.filter(({ from, to }) => ids.has(from.id) && ids.has(to.id));
      const strokes = [...points.map(({ x, y }) => `M${x},${y}h0`), ...inner.map((one) => courseOf(one, project).path)];
      // The tint is at its deepest from a hundredfold rate.
      const weight = Math.min(Math.log10(Math.max(multiplier, 1)) / 2, 1);
      const stroke = tint(0.06 + 0.5 * weight ** 2, seriesColour(3));
      this.draw("regions", { stroke, width: 5 * this.radius + 6, weight }, strokes);
    }
  }
}
