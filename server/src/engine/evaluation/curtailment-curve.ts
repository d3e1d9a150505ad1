// A state's shedding as every load rises together. It is piecewise linear, so a few solves find all its corners.
//
// Three points in line prove a piece straight: the total is convex in the level; where that is straight,
// so is the least cost; and where both are, so is the greatest share shed. The same holds with cost before total.
import { pairs } from "d3-array";
import { NO_CURTAILMENT, SHED_THRESHOLD, type Curtailment, type Prices } from "./curtailment";

interface Point {
  level: number;
  /** The total, and then each bus. */
  shed: number[];
}

type Piece = [Point, Point];

/** Twice the threshold, since less than that reads as zero. */
const STRAIGHT = 2 * SHED_THRESHOLD;
/** An ill-conditioned split among buses is never quite straight, so the tolerance widens rather than the search go on. */
const SOLVES_PER_DOUBLING = 100;
/** A point this close to the line through its neighbours is no corner. */
const IN_LINE = 1e-9;
const LEAST_WIDTH = 1e-10;
/** A second solve this share of the range away gives the line through a point, and two lines meet at a corner. */
const SLIVER = 5e-3;

export class CurtailmentCurve {
  constructor(
    /** The corners, rising. None when nothing is ever shed. */
    readonly levels: readonly number[],
    /** The buses that ever shed, rising. */
    readonly buses: readonly number[],
    /** MW at each corner: first for the system, and then for each of those buses. */
    readonly series: readonly (readonly number[])[],
    /** On each piece between two corners. */
    readonly prices: readonly (Prices | undefined)[],
  ) {}

  at(level: number): Curtailment {
    const { levels, series } = this;
    if (!levels.length) return NO_CURTAILMENT;
    let right = 1;
    while (right < levels.length - 1 && levels[right] < level) right++;
    const along = (level - levels[right - 1]) / (levels[right] - levels[right - 1] || 1);
    const read = (values: readonly number[]): number => values[right - 1] + along * (values[right] - values[right - 1]);
    const total = read(series[0]);
    if (total <= SHED_THRESHOLD) return NO_CURTAILMENT;
    const buses: number[] = [];
    const amounts: number[] = [];
    this.buses.forEach((bus, i) => {
      const amount = read(series[i + 1]);
      if (amount <= SHED_THRESHOLD) return;
      buses.push(bus);
      amounts.push(amount);
    });
    return { total, buses, amounts };
  }
}

export const FLAT = new CurtailmentCurve([], [], [], []);

const slopeOf = ([a, b]: Piece, site: number): number => (b.shed[site] - a.shed[site]) / (b.level - a.level || 1);

function isNear(piece: Piece, { level, shed }: Point, tolerance: number): boolean {
  const [a] = piece;
  for (let site = 0; site < shed.length; site++) {
    if (Math.abs(a.shed[site] + slopeOf(piece, site) * (level - a.level) - shed[site]) > tolerance) return false;
  }
  return true;
}

/** Where the two pieces would meet, for the site whose slope changes most. */
function meeting(left: Piece, right: Piece): number {
  let [site, bend] = [0, 0];
  for (let k = 0; k < left[0].shed.length; k++) {
    const change = slopeOf(right, k) - slopeOf(left, k);
    if (Math.abs(change) > Math.abs(bend)) [site, bend] = [k, change];
  }
  const [a, b] = [left[1], right[0]];
  return b.level - (b.shed[site] - a.shed[site] - slopeOf(left, site) * (b.level - a.level)) / bend;
}

export function traceCurve(
  buses: number,
  bottom: number,
  top: number,
  shedAt: (level: number) => Curtailment,
): CurtailmentCurve {
  const nothing = Array<number>(buses + 1).fill(0);
  const solved: { level: number; prices?: Prices }[] = [];
  const isOn = (piece: Piece, point: Point): boolean =>
    isNear(piece, point, STRAIGHT * 2 ** Math.floor(solved.length / SOLVES_PER_DOUBLING));
  const pointAt = (level: number): Point => {
    const { total, buses: shedding, amounts, prices } = shedAt(level);
    solved.push({ level, prices });
    const shed = nothing.slice();
    shed[0] = total;
    shedding.forEach((bus, i) => (shed[bus + 1] = amounts[i]));
    return { level, shed };
  };

  /** The corners from a to b, given a piece that ends at a and one that starts at b. */
  const corners = (left: Piece, right: Piece): Point[] => {
    const [a, b] = [left[1], right[0]];
    const width = b.level - a.level;
    if (width < LEAST_WIDTH || !(a.shed[0] || b.shed[0]) || isOn(left, b) || isOn(right, a)) return [a, b];
    const guess = meeting(left, right);
    const isInside = guess > a.level + 2 * SLIVER * width && guess < b.level - 2 * SLIVER * width;
    const middle = pointAt(isInside ? guess : a.level + width / 2);
    if (isOn(left, middle) && isOn(right, middle)) return [a, middle, b];
    return through(left, [middle, pointAt(middle.level + SLIVER * width)], right);
  };

  /** The same, by way of a sliver between them, whose line guides the search on both sides. */
  const through = (left: Piece, sliver: Piece, right: Piece): Point[] => {
    const [lower, upper] = [corners(left, sliver), corners(sliver, right)];
    const after = right[0] === sliver[1] ? right : (upper.slice(0, 2) as Piece);
    return [...lower, ...corners(lower.slice(-2) as Piece, after).slice(1, -1), ...upper];
  };

  // Level lines beyond the ends start the search. The one below is true wherever nothing is shed there.
  const [low, high] = [pointAt(bottom), pointAt(top)];
  const below: Piece = [{ level: bottom - 1, shed: low.shed }, low];
  const above: Piece = [high, { level: top + 1, shed: high.shed }];
  const points = [low];
  for (const point of through(below, [pointAt(top - SLIVER * (top - bottom)), high], above).slice(1, -1)) {
    const [before, previous] = [points.at(-2), points[points.length - 1]];
    if (before && isNear([before, point], previous, IN_LINE)) points.pop();
    points.push(point);
  }
  // A corner is placed only to within the tolerance. What that leaves there must not spread along a whole piece.
  for (const point of points.slice(1, -1)) point.shed = point.shed.map((shed) => (shed > 4 * STRAIGHT ? shed : 0));
  const sites = [...low.shed.keys()].filter((site) => site === 0 || points.some(({ shed }) => shed[site] > 0));
  // At a corner the prices of either side may be given, so they are taken from within each piece.
  const pricesOn = ([a, b]: Piece): Prices | undefined => {
    if (!a.shed[0] && !b.shed[0]) return undefined;
    const margin = (SLIVER / 2) * (b.level - a.level);
    const within = solved.find(({ level }) => level > a.level + margin && level < b.level - margin);
    return (within ?? shedAt((a.level + b.level) / 2)).prices;
  };
  return new CurtailmentCurve(
    points.map(({ level }) => level),
    sites.slice(1).map((site) => site - 1),
    sites.map((site) => points.map(({ shed }) => shed[site])),
    pairs(points).map(pricesOn),
  );
}
