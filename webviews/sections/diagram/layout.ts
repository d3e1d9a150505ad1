// Where the buses go: at their coordinates, or else so that distance on the page follows distance in branches.
import { extent, forceCollide, forceLink, forceSimulation, maxIndex, median, range, sum } from "d3";
import type { NetworkOutline } from "../../../server/src/model/report";

export interface Point {
  x: number;
  y: number;
}

/** The length that a branch tends to. */
const HOP = 30;
/** Distances are kept to a few far-flung buses, not between all pairs, so the work grows only with the size. */
const LANDMARKS = 32;
const TICKS = 100;

let last: { key: string; points: Point[] } | undefined;

function neighboursOf({ buses, branches }: NetworkOutline): number[][] {
  const indices = new Map(buses.map(({ id }, i) => [id, i]));
  const neighbours = buses.map(() => new Set<number>());
  for (const { from, to } of branches) {
    const [a, b] = [indices.get(from), indices.get(to)];
    if (a === undefined || b === undefined || a === b) continue;
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  return neighbours.map((some) => [...some]);
}

/** Buses on other islands count as just beyond the farthest. */
function hopsFrom(start: number, neighbours: number[][]): number[] {
  const hops = new Map([[start, 0]]);
  let farthest = 0;
  for (const [bus, count] of hops) {
    farthest = count;
    for (const next of neighbours[bus]) if (!hops.has(next)) hops.set(next, count + 1);
  }
  return neighbours.map((_, bus) => hops.get(bus) ?? farthest + 2);
}

/** Each landmark is the bus farthest from those before it. */
function landmarksOf(neighbours: number[][]): { bus: number; hops: number[] }[] {
  let nearest = neighbours.map(() => Infinity);
  return range(Math.min(LANDMARKS, neighbours.length)).map(() => {
    const bus = maxIndex(nearest);
    const hops = hopsFrom(bus, neighbours);
    nearest = nearest.map((count, i) => Math.min(count, hops[i]));
    return { bus, hops };
  });
}

/** The unit direction in which the columns vary most, across `other`. By power iteration. */
function principalAxis(columns: number[][], other?: number[]): number[] {
  const dot = (a: number[], b: number[]): number => sum(a, (value, i) => value * b[i]);
  let axis = columns[0].map((_, i) => Math.sin((i + 1) * (other ? 2 : 1)));
  for (let step = 0; step < 15; step++) {
    const weights = columns.map((column) => dot(column, axis));
    const next = axis.map((_, i) => sum(columns, (column, j) => column[i] * weights[j]));
    const shared = other ? dot(next, other) : 0;
    const across = next.map((value, i) => value - shared * (other?.[i] ?? 0));
    const length = Math.sqrt(dot(across, across)) || 1;
    axis = across.map((value) => value / length);
  }
  return axis;
}

function centred(values: number[]): number[] {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}

function laidOut(neighbours: number[][]): Point[] {
  const landmarks = landmarksOf(neighbours);
  // Starting from the principal components of the distances leaves the springs no tangle to undo.
  const columns = landmarks.map(({ hops }) => centred(hops));
  const across = principalAxis(columns);
  const down = principalAxis(columns, across);
  const size = HOP * Math.sqrt(sum(columns[0], (value) => value ** 2));
  const points = across.map((x, i) => ({ x: size * x + Math.sin(i), y: size * down[i] + Math.cos(i) }));

  const branches = neighbours.flatMap((some, source) => some.map((target) => ({ source, target, hops: 1 })));
  const ties = landmarks.flatMap(({ bus, hops }) =>
    hops.map((count, target) => ({ source: bus, target, hops: count })),
  );
  const springs = forceLink([...branches, ...ties.filter(({ hops }) => hops > 1)])
    .distance(({ hops }) => HOP * hops)
    .strength(({ hops }) => 0.4 / hops ** 2);
  forceSimulation(points)
    .alphaDecay(1 - 0.02 ** (1 / TICKS))
    .force("springs", springs)
    .force("apart", forceCollide(HOP / (neighbours.length > 300 ? 8 : 3)))
    .stop()
    .tick(TICKS);
  return points.map(({ x, y }) => ({ x, y }));
}

/** A bus without a point goes beside its nearest bus that has one. */
export function aroundKnown(network: NetworkOutline, points: (Point | undefined)[]): Point[] {
  const { buses } = network;
  const neighbours = neighboursOf(network);
  const known = new Map<number, Point>();
  points.forEach((point, i) => point && known.set(i, point));
  const [west = 0, east = 0] = extent(known.values(), ({ x }) => x);
  const middle = median(known.values(), ({ y }) => y) ?? 0;
  const gap = (east - west || 1) / (2 * Math.sqrt(buses.length));
  for (const [bus, { x, y }] of known) {
    for (const next of neighbours[bus].filter((next) => !known.has(next))) {
      known.set(next, { x: x + gap * Math.sin(next), y: y + gap * Math.cos(next) });
    }
  }
  return buses.map((_, i) => known.get(i) ?? { x: west + gap * Math.sin(i), y: middle + gap * Math.cos(i) });
}

/** One point for each bus, on any scale, with y growing downwards. The same network always gets the same points. */
export function layOut(network: NetworkOutline): Point[] {
  const given = network.buses.map(({ position }) => position && { x: position[0], y: -position[1] });
  if (2 * given.filter(Boolean).length >= given.length) return aroundKnown(network, given);
  const neighbours = neighboursOf(network);
  const key = JSON.stringify(neighbours);
  if (last?.key !== key) last = { key, points: laidOut(neighbours) };
  return last.points;
}
