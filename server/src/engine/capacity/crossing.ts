// The MW at which an index crosses a reference, from its values at some MW on either side.
import { sort } from "d3-array";
import type { StudyError } from "../../model/diagnostic";
import { differenceOf, ROUNDING } from "../../model/difference";
import { halfWidth, type Estimate } from "../../model/result";
import type { Variant } from "./variants";

export interface Problem {
  variantAt(megawatts: number): Variant;
  /** Another variant's index, or a target. */
  reference: Variant | number;
  /** Whether more MW raise the index, as load does. Firm capacity lowers it. */
  raises: boolean;
  /** The first MW to try, and the range in which the crossing must lie. */
  first: [number, number];
  range: [least: number, most: number];
  /** An error of this many MW is small enough, however near 0 the crossing is. */
  floor: number;
  /** The error for a crossing beyond the range, given the index at the end that was reached. */
  beyond(megawatts: number, index: Estimate): StudyError;
}

interface Point {
  megawatts: number;
  index: Estimate;
  /** The index less the reference, from paired batches. */
  excess: Estimate;
  /** Whether the crossing lies at more MW than this: by the sample, and beyond its error. */
  isBelow: boolean;
  isSure: boolean;
}

/** A continuous index is taken as smooth over a bracket of up to this many times the error. */
export const SMOOTH = 6;
/**
 * A search stops at the first sample whose interval is narrow enough, which favours one that understates its error.
 * So the 5 % is shared between two such looks, by Bonferroni's rule: t(98.75 %) / t(97.5 %), for 16 batches.
 */
const LOOKS = 1.17;

export class Crossing {
  /** In rising order, all from the same draws. */
  points: Point[] = [];
  private reference = NaN;
  /** The bracket's width before the last points were added. */
  private lastWidth = Infinity;

  /** EENS is continuous in MW. Counts of hours or days may change in steps. */
  constructor(
    readonly problem: Problem,
    private readonly isContinuous: boolean,
  ) {}

  add(found: { megawatts: number; index: Estimate }[], reference: Estimate): void {
    const rounding = ROUNDING * reference.value;
    const points = found.map(({ megawatts, index }): Point => {
      const excess = differenceOf(reference, index);
      const isWorse = excess.value > rounding;
      const isSure = isWorse ? excess.lower > rounding : excess.upper <= rounding;
      return { megawatts, index, excess, isBelow: isWorse !== this.problem.raises, isSure };
    });
    this.reference = reference.value;
    this.lastWidth = this.width;
    this.points = sort([...this.points, ...points], ({ megawatts }) => megawatts);
  }

  /** Neighbours on the two sides of the crossing. One is missing where all the points lie on the other side. */
  private get bracket(): [Point?, Point?] {
    const above = this.points.findIndex(({ isBelow }) => !isBelow);
    return above < 0 ? [this.points.at(-1)] : [this.points[above - 1], this.points[above]];
  }

  get width(): number {
    const [low, high] = this.bracket;
    return low && high ? high.megawatts - low.megawatts : Infinity;
  }

  /** An index is nearly exponential in MW, so the line is drawn through its logarithms where it has them. */
  private between(a: Point, b: Point): number {
    const scale = Math.min(a.index.value, b.index.value, this.reference) > 0 ? Math.log : Number;
    const share = (scale(this.reference) - scale(a.index.value)) / (scale(b.index.value) - scale(a.index.value));
    return a.megawatts + share * (b.megawatts - a.megawatts);
  }

  /** By the delta method: the error of the excess, over its slope. It needs a bracket. */
  get noise(): number {
    const [low, high] = this.bracket as [Point, Point];
    const share = (this.value - low.megawatts) / this.width;
    const error = (1 - share) * halfWidth(low.excess) + share * halfWidth(high.excess);
    return (LOOKS * error * this.width) / Math.abs(high.excess.value - low.excess.value);
  }

  /** The relative error of the index beside the crossing. It needs a bracket. */
  get accuracy(): number {
    return Math.min(...(this.bracket as Point[]).map(({ index }) => halfWidth(index) / index.value || 1), 1);
  }

  /** It needs a bracket. */
  get value(): number {
    const [low, high] = this.bracket as [Point, Point];
    return Math.min(Math.max(this.between(low, high), low.megawatts), high.megawatts);
  }

  /** It runs between the nearest points that are sure to lie on each side, or by `noise` where the index is smooth. */
  get estimate(): Estimate | undefined {
    const [low, high] = this.bracket;
    if (!low || !high) return undefined;
    const { points, value, noise } = this;
    const [least, most] = this.problem.range;
    const { basis, assumes } = low.excess.basis === "confidence" ? low.excess : high.excess;
    const isSmooth = this.isContinuous && basis === "confidence" && this.width <= SMOOTH * noise;
    const lower = points.findLast((point) => point.isSure && point.megawatts <= low.megawatts && point.isBelow);
    const upper = points.find((point) => point.isSure && point.megawatts >= high.megawatts && !point.isBelow);
    return {
      value,
      lower: Math.max(isSmooth ? value - noise : (lower?.megawatts ?? least), least),
      upper: Math.min(isSmooth ? value + noise : (upper?.megawatts ?? most), most),
      basis: basis === "exact" ? "bounds" : basis,
      ...(assumes && { assumes }),
    };
  }

  /** The MW to try next, for an interval of ± `reach`. None when the crossing lies beyond the range. */
  next(reach: number): number[] {
    const [low, high] = this.bracket;
    const [least, most] = this.problem.range;
    let wanted: number[];
    if (low && high) {
      const { value, width } = this;
      // Far from the answer one point does as well as two, and a bracket that is slow to shrink is halved.
      if (width > this.lastWidth / 2 && width > 2 * reach) wanted = [(low.megawatts + high.megawatts) / 2];
      else wanted = [value - reach, value + reach];
    } else {
      const [end, inner] = low ? [low, this.points.at(-2)] : [this.points[0], this.points.at(1)];
      const span = Math.abs(this.points[this.points.length - 1].megawatts - this.points[0].megawatts) || reach;
      const guess = inner ? Math.abs(this.between(inner, end) - end.megawatts) : span;
      const step = Math.min(Math.max(1.2 * guess || span, span / 2), 4 * span);
      wanted = [end.megawatts + (low ? step : -step)];
    }
    const inRange = wanted.map((megawatts) => Math.min(Math.max(megawatts, least), most));
    return inRange.filter((megawatts) => !this.points.some((point) => point.megawatts === megawatts));
  }
}
