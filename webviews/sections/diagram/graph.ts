// The network as the diagram holds it: buses at points that fit the page, and branches between them.
import { extent, group } from "d3";
import type { Place } from "../../../server/src/model/geography";
import type { NetworkOutline } from "../../../server/src/model/report";
import { aroundKnown, layOut, type Point } from "./layout";

const PADDING = 36;
const MOST_STRETCH = 1.7;
/** Parallel branches bow this far apart, in pixels. */
const BOW = 18;
const CLEARANCE = 11;
/** In a larger network, nearly every branch passes some bus. */
const DETOURS_UP_TO = 80;

export type Bus = NetworkOutline["buses"][number] & Point & { kind: "bus" };

export interface Branch {
  kind: "component";
  id: string;
  rating?: number;
  reverseRating?: number;
  from: Bus;
  to: Bus;
  bow: number;
}

export interface Graph {
  buses: Bus[];
  branches: Branch[];
  /** The bus of each generator. */
  generators: Map<string, Bus>;
}

export interface Viewport {
  /** From the whole network's layout to the screen. */
  project: (point: Point) => Point;
  /** Whether a point of the screen is in view. */
  contains: (point: Point) => boolean;
  zoom: () => number;
}

/** The scale and the centre with which points just fill a box. */
export function fit(points: Point[], width: number, height: number): Point & { scale: number } {
  const [left = 0, right = 0] = extent(points, ({ x }) => x);
  const [top = 0, bottom = 0] = extent(points, ({ y }) => y);
  const scale = Math.min((width - 2 * PADDING) / (right - left), (height - 2 * PADDING) / (bottom - top));
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale: Math.min(scale, Number.MAX_SAFE_INTEGER) };
}

export function distanceToSegment(point: Point, a: Point, b: Point): number {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = Math.min(Math.max(((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx ** 2 + dy ** 2) || 0, 0), 1);
  return Math.hypot(a.x + along * dx - point.x, a.y + along * dy - point.y);
}

/** How far a branch must bow so as not to seem joined to a bus that it only passes. */
function detour(from: Bus, to: Bus, buses: Bus[]): number {
  if (buses.length > DETOURS_UP_TO) return 0;
  const passed = buses.find((bus) => bus !== from && bus !== to && distanceToSegment(bus, from, to) < CLEARANCE);
  if (!passed) return 0;
  const side = (to.x - from.x) * (passed.y - from.y) - (to.y - from.y) * (passed.x - from.x);
  return side > 0 ? -2 * CLEARANCE : 2 * CLEARANCE;
}

function fitted(network: NetworkOutline, width: number, height: number): Point[] {
  const points = layOut(network);
  const { x, y, scale } = fit(points, width, height);
  // Given positions keep their proportions. A schematic may stretch to use the width.
  const isPlaced = network.buses.some(({ position }) => position);
  const across = isPlaced ? scale : Math.min(fit(points, width, Infinity).scale, MOST_STRETCH * scale);
  return points.map((point) => ({ x: width / 2 + across * (point.x - x), y: height / 2 + scale * (point.y - y) }));
}

/** On a map, `pointAt` says where a location is drawn. */
export function graphOf(
  network: NetworkOutline,
  width: number,
  height: number,
  pointAt?: (place: Place) => Point,
): Graph {
  const points = pointAt
    ? aroundKnown(
        network,
        network.buses.map(({ location }) => location && pointAt(location)),
      )
    : fitted(network, width, height);
  const buses = network.buses.map((bus, i): Bus => ({ ...bus, kind: "bus", ...points[i] }));
  const byId = new Map(buses.map((bus) => [bus.id, bus]));
  const corridors = group(network.branches, ({ from, to }) => JSON.stringify([from, to].sort()));
  const branches = [...corridors.values()].flatMap((parallel) =>
    parallel.flatMap(({ id, rating, reverseRating, ...ends }, i): Branch[] => {
      const [from, to] = [byId.get(ends.from), byId.get(ends.to)];
      const bow = BOW * (i - (parallel.length - 1) / 2) * (ends.from < ends.to ? 1 : -1);
      return from && to
        ? [
            {
              kind: "component",
              id,
              rating,
              reverseRating,
              from,
              to,
              bow: pointAt ? bow / 2 : bow + detour(from, to, buses),
            },
          ]
        : [];
    }),
  );
  const generators = new Map<string, Bus>();
  for (const { id, bus } of network.generators) {
    const found = byId.get(bus);
    if (found) generators.set(id, found);
  }
  return { buses, branches, generators };
}

interface Course extends Point {
  path: string;
  /** In degrees, from the branch's first bus to its second. */
  angle: number;
  length: number;
}

/** A branch's path on the screen, and the point halfway along it. */
export function courseOf({ from, to, bow }: Branch, project: (point: Point) => Point): Course {
  const [a, b] = [project(from), project(to)];
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy) || 1;
  // A short branch bows less, or a large network would be all loops.
  const offset = (bow * Math.min(length / 80, 1)) / length;
  const [x, y] = [(a.x + b.x) / 2 - dy * offset, (a.y + b.y) / 2 + dx * offset];
  const pair = (point: Point): string => `${point.x.toFixed(1)},${point.y.toFixed(1)}`;
  const bend = bow === 0 ? "L" : `Q${pair({ x: x - dy * offset, y: y + dx * offset })} `;
  const path = `M${pair(a)}${bend}${pair(b)}`;
  return { x, y, path, angle: (Math.atan2(dy, dx) * 180) / Math.PI, length };
}
