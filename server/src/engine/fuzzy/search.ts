// The least and greatest value of a function over each level's ranges.
import { range, sort } from "d3-array";
import type { Fuzzy, Range } from "../../model/result";
import { stream } from "../numerics/statistics/random";
import { mapInSteps, toEnd } from "../parallel/steps";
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

/** 1 for the greatest value, and -1 for the least. */
export type Sense = 1 | -1;

export interface Found {
  point: readonly number[];
  value: number;
}

type Search<Level> = (level: Level, sense: Sense, known?: readonly number[]) => Found;

/** Every corner is tried for up to this many variables whose best end is not known. */
export const MAX_CORNER_VARIABLES = 8;
const SCATTERED_STARTS = 32;
const CLIMBS = 3;
const MAX_SWEEPS = 50;
const NEGLIGIBLE_GAIN = 1e-12;
const MAX_REMEMBERED = 20_000;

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

/** The corners, and some inner points if a variable is curved. */
export function startsIn(box: readonly Variable[]): number[][] {
  if (!box.some(isCurved)) return cornersOf(box);
  const random = stream(box.length);
  const inside = range(SCATTERED_STARTS).map(() => box.map(({ lower, upper }) => between(lower, upper, random())));
  return [...cornersOf(box), ...inside];
}

function better(a: Found, b: Found): Found {
  return b.value > a.value ? b : a;
}

/** Moves one variable at a time to its better end, until none gains. */
function climb(objective: Objective, box: readonly Range[], start: Found): Found {
  let best = start;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const before = best;
    for (const [i, { lower, upper }] of box.entries()) {
      if (lower === upper) continue;
      const ends = [best.point.with(i, lower), best.point.with(i, upper)];
      best = ends.map((point) => ({ point, value: objective(point) })).reduce(better, best);
    }
    if (best.value - before.value <= NEGLIGIBLE_GAIN * Math.abs(best.value)) break;
  }
  return best;
}

/** Fixes each variable whose best end is known. */
export function narrowed(variables: readonly Variable[], sense: Sense): Variable[] {
  return variables.map((variable) => {
    if (variable.trend === "straight" || variable.trend === "curved") return variable;
    const end = (variable.trend === "rising") === sense > 0 ? variable.upper : variable.lower;
    return { ...variable, lower: end, upper: end };
  });
}

/** For variables that are not curved, so that the extreme is at a corner. It is no worse than at `known`. */
function bestCorner(objective: Objective, variables: Variable[], sense: Sense, known?: readonly number[]): Found {
  const box = narrowed(variables, sense);
  const signed: Objective = (point) => sense * objective(point);
  const points = cornersOf(box);
  const isExhaustive = box.filter(isWide).length <= MAX_CORNER_VARIABLES;
  if (known && !isExhaustive) points.push(box.map(({ lower, upper }, i) => (lower === upper ? lower : known[i])));
  const starts = sort(
    points.map((point) => ({ point, value: signed(point) })),
    ({ value }) => -value,
  );
  const peaks = isExhaustive ? starts : starts.slice(0, CLIMBS).map((start) => climb(signed, box, start));
  const { point, value } = peaks.reduce(better);
  return { point, value: sense * value };
}

/** The range at each of some nested levels, the widest first. Each search is told what the one inside it found. */
function* rangesBy<Level>(levels: readonly Level[], extreme: Search<Level>): Generator<void, Range[]> {
  let least: Found | undefined;
  let most: Found | undefined;
  const outwards = yield* mapInSteps(levels.toReversed(), (level) => {
    least = extreme(level, -1, least?.point);
    most = extreme(level, 1, most?.point);
    return { lower: least.value, upper: most.value };
  });
  return outwards.reverse();
}

/** The function's range over each of some nested boxes, the widest first. No variable may be curved. */
export function rangesOver(objective: Objective, boxes: Variable[][]): Generator<void, Range[]> {
  return rangesBy(boxes, (box, sense, known) => bestCorner(objective, box, sense, known));
}

/** Zadeh's extension principle, with a search at each alpha. */
export function extendBy(extreme: Search<number>, levels = alphas()): Fuzzy {
  const ranges = toEnd(rangesBy(levels, extreme));
  return fuzzyFrom(levels.map((alpha, i) => ({ alpha, ...ranges[i] })));
}

/** The same, where no variable is curved. */
export function extend(objective: Objective, variablesAt: (alpha: number) => Variable[], levels = alphas()): Fuzzy {
  return extendBy((alpha, sense, known) => bestCorner(objective, variablesAt(alpha), sense, known), levels);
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
