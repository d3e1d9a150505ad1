// The range of each adequacy index over the components' unavailabilities, at one set of loads.
//
// An index is linear in each unavailability, so its extremes are at corners. Most indices only rise, and share two
// corners. But an outage may relieve an overload, or move shedding to another bus, so the slopes are checked.
import { sum } from "d3-array";
import { reachOf, type Estimate, type Range } from "../../model/result";
import { INDICES, type Index } from "../estimation/figures";
import type { Estimates } from "../estimation/estimates";
import type { SolvedStates } from "../estimation/solved-states";
import type { Runner } from "../parallel/job";
import { mapInSteps, unlessStopped } from "../parallel/steps";
import { ENDS, isWide } from "./number";
import { rangesOver, remembering, type Trend } from "./search";
import { likelihoodAt, singleIndices } from "./single-index";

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

export function endOf(estimate: Estimate): End {
  return { value: estimate.value, error: reachOf(estimate) };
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

/**
 * By figure, and then by level. `boxes` holds each level's ranges of unavailability, the widest first.
 * A stopped run may give only the two corners that most indices share.
 */
export async function outageRanges(
  states: SolvedStates,
  figures: readonly number[],
  boxes: Range[][],
  runner: Runner,
): Promise<Ends[][]> {
  const weigh = remembering((point) => states.weigh(likelihoodAt(point)));
  const corners = boxes.map((box) => ({
    lower: weigh(box.map(({ lower }) => lower)),
    upper: weigh(box.map(({ upper }) => upper)),
  }));
  const [widest] = boxes;
  const read = (corner: Estimates, figure: number): End =>
    endOf(corner.estimate(Math.floor(figure / INDICES), (figure % INDICES) as Index));
  const negligible = (figure: number): number => negligibleBeside(read(corners[0].lower, figure));
  const slopesAtCorners = (figure: number): number[][] =>
    ENDS.map((end) => widest.map(({ upper }, outage) => upper && corners[0][end].slope(figure, outage).value));
  const fallAlong = (slopes: number[]): number =>
    sum(widest, ({ lower, upper }, i) => Math.max(-slopes[i], 0) * (upper - lower));
  const mayFall = (figure: number): boolean =>
    states.analytic.figures.slopes[figure] >= 0 &&
    slopesAtCorners(figure).some((slopes) => fallAlong(slopes) > negligible(figure));
  const shared = figures.map((figure) =>
    corners.map(({ lower, upper }) => ({ lower: read(lower, figure), upper: read(upper, figure) })),
  );

  function* search(): Generator<void, Ends[][]> {
    const mayEachFall = yield* mapInSteps(figures, mayFall);
    const irregular = singleIndices(
      states,
      figures.filter((_, i) => mayEachFall[i]),
    );
    const found = [...shared];
    for (const [i, figure] of figures.entries()) {
      const index = irregular.get(figure);
      if (!index) continue;
      const trends = trendsOf(widest, slopesAtCorners(figure), index.slopes, negligible(figure));
      const variables = boxes.map((box) => box.map((unavailability, k) => ({ ...unavailability, trend: trends[k] })));
      found[i] = (yield* rangesOver(index.value, variables)).map(({ lower, upper }, level) => {
        const error = Math.max(shared[i][level].lower.error, shared[i][level].upper.error);
        return { lower: { value: lower, error }, upper: { value: upper, error } };
      });
    }
    return found;
  }
  return (widest.some(isWide) && !runner.isStopped && (await unlessStopped(search(), runner))) || shared;
}
