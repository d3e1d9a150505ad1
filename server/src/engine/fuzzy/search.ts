// The least and greatest value of a function over each level's ranges.
import { greatest, range, sort } from "d3-array";
import type { Fuzzy, Range } from "../../model/result";
import { stream } from "../numerics/statistics/random";
import { alphas, between, fuzzyFrom, isWide } from "./number";

/**
 * How the function follows one variable. Along a `straight` one it never turns back, but whether it
 * rises may depend on the others. Along a `curved` one it may peak anywhere.
 */
export type Trend = "rising" | "falling" | "straight" | "curved";

export interface Variable extends Range {
  trend: Trend;
}

export type Objective = (point: readonly number[]) => number;

interface Found {
  point: readonly number[];
  value: number;
}

/** Every corner is tried for up to this many variables whose best end is not known. */
export const MAX_CORNER_VARIABLES = 8;
const SCATTERED_STARTS = 32;
const CLIMBS = 3;
const MAX_SWEEPS = 50;
const SCAN_STEPS = 6;
/** As a share of a line's length. The value at a peak is then right to about its square. */
const PRECISION = 1e-6;
const NEGLIGIBLE_GAIN = 1e-12;
const MAX_REMEMBERED = 20_000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Every corner, or when they are too many, the lowest, the highest and some others. */
export function cornersOf(box: readonly Range[]): number[][] {
  const free = range(box.length).filter((i) => isWide(box[i]));
  const corner = (isUpper: (place: number) => boolean): number[] => {
    const point = box.map(({ lower }) => lower);
    for (const [place, i] of free.entries()) if (isUpper(place)) point[i] = box[i].upper;
    return point;
  };
  if (free.length <= MAX_CORNER_VARIABLES) {
    return range(2 ** free.length).map((bits) => corner((place) => (bits >> place) % 2 === 1));
  }
  const random = stream(box.length);
  return [corner(() => false), corner(() => true), ...range(SCATTERED_STARTS).map(() => corner(() => random() < 0.5))];
}

function isCurved(variable: Variable): boolean {
  return variable.trend === "curved" && isWide(variable);
}

function startsIn(box: readonly Variable[]): number[][] {
  if (!box.some(isCurved)) return cornersOf(box);
  const random = stream(box.length);
  const inside = range(SCATTERED_STARTS).map(() => box.map(({ lower, upper }) => between(lower, upper, random())));
  return [...cornersOf(box), ...inside];
}

function better(a: Found, b: Found): Found {
  return b.value > a.value ? b : a;
}

/** A scan of the line, and then golden sections around its best point. */
function peakAlong(objective: Objective, from: readonly number[], to: readonly number[]): Found {
  const at = (share: number): Found & { share: number } => {
    const point = from.map((start, i) => between(start, to[i], share));
    return { share, point, value: objective(point) };
  };
  const best = greatest(alphas(SCAN_STEPS).map(at), ({ value }) => value) ?? at(0);
  const atEnd = best.share === 0 || best.share === 1;
  if (atEnd && at(Math.abs(best.share - PRECISION)).value <= best.value) return best;

  let low = Math.max(best.share - 1 / SCAN_STEPS, 0);
  let high = Math.min(best.share + 1 / SCAN_STEPS, 1);
  let left = at(between(high, low, GOLDEN));
  let right = at(between(low, high, GOLDEN));
  while (high - low > PRECISION) {
    if (left.value > right.value) {
      high = right.share;
      [left, right] = [at(between(high, low, GOLDEN)), left];
    } else {
      low = left.share;
      [left, right] = [right, at(between(low, high, GOLDEN))];
    }
  }
  return [best, left, right].reduce<Found>(better, best);
}

/** Where the line from one point through another leaves the box. */
function exitOf(box: readonly Range[], from: readonly number[], through: readonly number[]): number[] {
  const steps = through.map((value, i) => (value === from[i] ? 0 : value - from[i]));
  const room = steps.map((step, i) => (step ? ((step > 0 ? box[i].upper : box[i].lower) - from[i]) / step : Infinity));
  const reach = Math.min(...room);
  return from.map((start, i) => Math.min(Math.max(start + reach * steps[i], box[i].lower), box[i].upper));
}

/** Improves one variable at a time, until none gains. */
function climb(objective: Objective, box: readonly Variable[], start: Found): Found {
  let best = start;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const before = best;
    for (const [i, { lower, upper, trend }] of box.entries()) {
      if (lower === upper) continue;
      const ends = [best.point.with(i, lower), best.point.with(i, upper)];
      if (trend === "curved") best = better(best, peakAlong(objective, ends[0], ends[1]));
      else best = ends.map((point) => ({ point, value: objective(point) })).reduce(better, best);
    }
    if (best.value - before.value <= NEGLIGIBLE_GAIN * Math.abs(best.value)) break;
    // Single steps only zigzag up a ridge, so carry on the way that they led.
    if (sweep > 0 && box.some(isCurved)) {
      best = better(best, peakAlong(objective, best.point, exitOf(box, before.point, best.point)));
    }
  }
  return best;
}

/** The greatest value when `sense` is 1, and the least when it is -1. It is no worse than at `known`. */
function extreme(objective: Objective, variables: Variable[], sense: 1 | -1, known?: readonly number[]): Found {
  const box = variables.map((variable) => {
    if (variable.trend === "straight" || variable.trend === "curved") return variable;
    const end = (variable.trend === "rising") === sense > 0 ? variable.upper : variable.lower;
    return { ...variable, lower: end, upper: end };
  });
  const signed: Objective = (point) => sense * objective(point);
  const points = startsIn(box);
  const isExhaustive = !box.some(isCurved) && box.filter(isWide).length <= MAX_CORNER_VARIABLES;
  if (known && !isExhaustive) points.push(box.map(({ lower, upper }, i) => (lower === upper ? lower : known[i])));
  const starts = sort(
    points.map((point) => ({ point, value: signed(point) })),
    ({ value }) => -value,
  );
  const peaks = isExhaustive ? starts : starts.slice(0, CLIMBS).map((start) => climb(signed, box, start));
  const { point, value } = peaks.reduce(better);
  return { point, value: sense * value };
}

/** The function's range over each of some nested boxes, the widest first. Each search starts from the one inside it. */
export function rangesOver(objective: Objective, boxes: Variable[][]): Range[] {
  let least: Found | undefined;
  let most: Found | undefined;
  const outwards = boxes.toReversed().map((box) => {
    least = extreme(objective, box, -1, least?.point);
    most = extreme(objective, box, 1, most?.point);
    return { lower: least.value, upper: most.value };
  });
  return outwards.reverse();
}

/** Zadeh's extension principle. */
export function extend(objective: Objective, variablesAt: (alpha: number) => Variable[], levels = alphas()): Fuzzy {
  const ranges = rangesOver(objective, levels.map(variablesAt));
  return fuzzyFrom(levels.map((alpha, i) => ({ alpha, ...ranges[i] })));
}

/** For several searches over one box, which try many of the same points. */
export function remembering<T>(evaluate: (point: readonly number[]) => T): (point: readonly number[]) => T {
  const known = new Map<string, T>();
  return (point) => {
    const key = point.join();
    const value = known.get(key) ?? evaluate(point);
    if (known.size < MAX_REMEMBERED) known.set(key, value);
    return value;
  };
}
