// The range of each adequacy index over the components' unavailabilities, at one set of loads.
//
// An index is linear in each unavailability, so its extremes are at corners. Most indices only rise, and share two
// corners. But an outage may relieve an overload, or move shedding to another bus, so the slopes are checked.
import { range, sum } from "d3-array";
import type { Estimate } from "../../model/result";
import { INDICES, type Index } from "../adequacy/figures";
import type { Likelihood } from "../adequacy/likelihood";
import type { Reckoning } from "../adequacy/reckoning";
import { selectFigures } from "../adequacy/rows";
import type { SolvedStates } from "../adequacy/solved-states";
import { Sums } from "../adequacy/sums";
import { isWide, type Range } from "./number";
import { rangesOver, remembering, type Trend } from "./search";

/** A value, and the most by which sampling or the states left out may have moved it. */
export interface End {
  value: number;
  error: number;
}

export type Ends = Record<keyof Range, End>;

/** A change matters when it is above this share of the index's error, and above rounding. */
const SHARE_OF_ERROR = 0.1;
const ROUNDING = 1e-10;
const MAX_STEPS = 4;

export function negligibleBeside({ value, error }: End): number {
  return SHARE_OF_ERROR * error + ROUNDING * value;
}

/** LOLP and EPNS do not depend on how fast outages come and go. */
export function likelihoodAt(unavailability: readonly number[]): Likelihood {
  const still = new Float64Array(unavailability.length);
  return { unavailability, failureRate: still, repairRate: still };
}

export function endOf({ value, lower, upper }: Estimate): End {
  return { value, error: Math.max(value - lower, upper - value) };
}

/** One figure's slopes in every unavailability, far faster than weighing all figures. */
function slopesOf(states: SolvedStates, figure: number): (point: readonly number[]) => number[] {
  const { figures, convolution, system } = states.ground;
  const places = range(figures.slopes[figure], figures.slopes[figure] + system.outages.length);
  const selected = states.rows.map((rows) => selectFigures(rows, places));
  return (point) => {
    const sums = new Sums(states.design, likelihoodAt(point), places.length);
    for (const rows of selected) sums.add(rows);
    const exact = convolution?.slopes([figure], sums.likelihood)[0];
    return point.map((_, outage) => (exact?.[outage] ?? 0) + sums.mean(outage));
  };
}

/** Follows the slopes uphill and downhill from corner to corner, and tells each trend from all that were seen. */
function trendsOf(box: Range[], known: number[][], slopesAt: (point: number[]) => number[], least: number): Trend[] {
  const seen = [...known];
  for (const sense of [1, -1]) {
    let slopes = box.map((_, i) => sum(known, (gradient) => gradient[i]));
    for (let step = 0, last = ""; step < MAX_STEPS; step++) {
      const corner = box.map(({ lower, upper }, i) => (slopes[i] >= 0 === sense > 0 ? upper : lower));
      if (corner.join() === last) break;
      last = corner.join();
      slopes = slopesAt(corner);
      seen.push(slopes);
    }
  }
  return box.map(({ lower, upper }, i) => {
    const changes = seen.map((slopes) => slopes[i] * (upper - lower));
    const [rise, fall] = [Math.max(...changes), -Math.min(...changes)];
    if (Math.min(rise, fall) > least) return "straight";
    return fall > rise ? "falling" : "rising";
  });
}

/** By figure, and then by level. `boxes` holds each level's ranges of unavailability, the widest first. */
export function outageRanges(states: SolvedStates, figures: readonly number[], boxes: Range[][]): Ends[][] {
  const weigh = remembering((point) => states.weigh(likelihoodAt(point)));
  const corners = boxes.map((box) => ({
    lower: weigh(box.map(({ lower }) => lower)),
    upper: weigh(box.map(({ upper }) => upper)),
  }));
  const [widest] = boxes;
  const isCrisp = !widest.some(isWide);

  return figures.map((figure) => {
    const read = (corner: Reckoning): End =>
      endOf(corner.estimate(Math.floor(figure / INDICES), (figure % INDICES) as Index));
    const shared = corners.map(({ lower, upper }) => ({ lower: read(lower), upper: read(upper) }));
    if (isCrisp || states.ground.figures.slopes[figure] < 0) return shared;
    const least = negligibleBeside(shared[0].lower);
    const known = [corners[0].lower, corners[0].upper].map((corner) =>
      widest.map(({ upper }, outage) => upper && corner.slope(figure, outage).value),
    );
    const fallOf = (slopes: number[]): number =>
      sum(widest, ({ lower, upper }, i) => Math.max(-slopes[i], 0) * (upper - lower));
    if (known.every((slopes) => fallOf(slopes) <= least)) return shared;

    const trends = trendsOf(widest, known, slopesOf(states, figure), least);
    const select = states.select([figure]);
    const levels = rangesOver(
      remembering((point) => Math.max(select(likelihoodAt(point))[0], 0)),
      boxes.map((box) => box.map((unavailability, i) => ({ ...unavailability, trend: trends[i] }))),
    );
    return levels.map(({ lower, upper }, level) => {
      const error = Math.max(shared[level].lower.error, shared[level].upper.error);
      return { lower: { value: lower, error }, upper: { value: upper, error } };
    });
  });
}
