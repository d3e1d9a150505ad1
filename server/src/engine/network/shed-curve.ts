// A state's shedding as every load rises together. It is piecewise linear, so a few solves find all its corners.
//
// Three points in line prove a piece straight: the total is convex in the level; where that is straight,
// so is the least cost; and where both are, so is the greatest share shed.
import { NO_SHED, SHED_THRESHOLD, type Shed } from "./network";

interface Point {
  level: number;
  /** The total, and then each bus. */
  shed: Float64Array;
}

type Piece = [Point, Point];

/** Twice the threshold, since less than that reads as zero. */
const STRAIGHT = 2 * SHED_THRESHOLD;
/** An ill-conditioned split among buses is never quite straight, so the tolerance widens rather than the search go on. */
const SOLVES_PER_DOUBLING = 100;
const LEAST_WIDTH = 1e-10;
/** The top piece is found first, from this share of the range, and its line then points to the next corner. */
const TOP_SHARE = 0.002;

export class ShedCurve {
  constructor(
    /** The corners, rising. None when nothing is ever shed. */
    readonly levels: readonly number[],
    /** The buses that ever shed, rising. */
    readonly buses: readonly number[],
    /** MW at each corner: first for the system, and then for each of those buses. */
    readonly series: readonly (readonly number[])[],
  ) {}

  at(level: number): Shed {
    const { levels, series } = this;
    if (!levels.length) return NO_SHED;
    let right = 1;
    while (right < levels.length - 1 && levels[right] < level) right++;
    const along = (level - levels[right - 1]) / (levels[right] - levels[right - 1] || 1);
    const read = (values: readonly number[]): number => values[right - 1] + along * (values[right] - values[right - 1]);
    const total = read(series[0]);
    if (total <= SHED_THRESHOLD) return NO_SHED;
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

export const FLAT = new ShedCurve([], [], []);

const slopeOf = ([a, b]: Piece, site: number): number => (b.shed[site] - a.shed[site]) / (b.level - a.level);

function isNear(piece: Piece | undefined, { level, shed }: Point, tolerance: number): boolean {
  if (!piece) return false;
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

export function traceCurve(buses: number, bottom: number, top: number, shedAt: (level: number) => Shed): ShedCurve {
  let solves = 0;
  const isOn = (piece: Piece | undefined, point: Point): boolean =>
    isNear(piece, point, STRAIGHT * 2 ** Math.floor(solves / SOLVES_PER_DOUBLING));
  const pointAt = (level: number): Point => {
    solves++;
    const { total, buses: shedding, amounts } = shedAt(level);
    const shed = new Float64Array(buses + 1);
    shed[0] = total;
    shedding.forEach((bus, i) => (shed[bus + 1] = amounts[i]));
    return { level, shed };
  };

  /** The corners from a to b, given the straight pieces on either side where those are known. */
  const corners = (a: Point, b: Point, left?: Piece, right?: Piece): Point[] => {
    const width = b.level - a.level;
    if (width < LEAST_WIDTH || !(a.shed[0] || b.shed[0]) || isOn(left, b) || isOn(right, a)) return [a, b];
    const guess = left && right ? meeting(left, right) : NaN;
    const isInside = guess > a.level + 1e-6 * width && guess < b.level - 1e-6 * width;
    const middle = pointAt(isInside ? guess : a.level + width / 2);
    if (!isInside && isOn([a, b], middle)) return [a, b];
    // The half that is likelier to be straight goes first, and lends its line to the other.
    if (left ? isOn(left, middle) : !isOn(right, middle)) {
      const lower = corners(a, middle, left);
      return [...lower, ...corners(middle, b, lower.slice(-2) as Piece, right).slice(1)];
    }
    const upper = corners(middle, b, undefined, right);
    return [...corners(a, middle, left, [upper[0], upper[1]]), ...upper.slice(1)];
  };

  const [low, near, high] = [bottom, top - TOP_SHARE * (top - bottom), top].map(pointAt);
  const upper = corners(near, high);
  const flat: Piece | undefined = low.shed[0] ? undefined : [{ ...low, level: bottom - 1 }, low];
  const points = [...corners(low, near, flat, [upper[0], upper[1]]), ...upper.slice(1)];
  const sites = [...low.shed.keys()].filter((site) => site === 0 || points.some(({ shed }) => shed[site] > 0));
  return new ShedCurve(
    points.map(({ level }) => level),
    sites.slice(1).map((site) => site - 1),
    sites.map((site) => points.map(({ shed }) => shed[site])),
  );
}
