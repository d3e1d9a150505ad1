// The peak of a smooth, positive function in a box, by its slopes: a projected gradient method in the logarithms of
// both, with the step of Barzilai and Borwein (Birgin, Martínez and Raydan, 2000).
import { max, sort, sum } from "d3-array";
import { isWide } from "./number";
import type { Found, Sense, Variable } from "./search";

/** A function's value, and d ln value / d ln x for each variable. */
export type Slopes = (point: readonly number[]) => { value: number; elasticities: ArrayLike<number> };

const MAX_STEPS = 200;
/** A smaller share of the value is rounding. */
const NEGLIGIBLE = 1e-13;
/** A peak inside the box is sought until a step would gain less than this share. */
const PRECISION = 1e-10;
/** A range from 0 is searched from this share of its top, since 0 has no logarithm. */
const FLOOR = 1e-9;

/** All in logarithms, and signed so that higher is better. */
interface Position extends Found {
  logs: number[];
  height: number;
  gradient: number[];
}

class Ascent {
  private readonly low: number[];
  private readonly high: number[];

  constructor(
    private readonly slopes: Slopes,
    private readonly box: readonly Variable[],
    private readonly sense: Sense,
  ) {
    this.low = box.map((range) => (isWide(range) ? Math.log(range.lower || FLOOR * range.upper) : 0));
    this.high = box.map((range) => (isWide(range) ? Math.log(range.upper) : 0));
  }

  from(start: readonly number[]): Found {
    let here = this.at(start.map(Math.log));
    // Until its slope has been seen to turn, a variable is best at one end.
    const hasTurned = this.box.map(() => false);
    const look = (logs: number[]): Position => {
      const there = this.at(logs);
      for (const [i, slope] of there.gradient.entries()) {
        hasTurned[i] ||= this.box[i].trend === "curved" && slope * here.gradient[i] < 0;
      }
      return there;
    };
    let step = 0;
    for (let count = 0; count < MAX_STEPS && here.value > 0; count++) {
      const { logs, gradient } = here;
      const ends = this.within(logs.map((log, i) => (hasTurned[i] || !gradient[i] ? log : gradient[i] * Infinity)));
      const jumped = this.gain(here, ends) > NEGLIGIBLE ? look(ends) : here;
      if (jumped.height > here.height) {
        here = jumped;
        continue;
      }
      step ||= 1 / (max(gradient, (slope, i) => (this.isFree(here, i) ? Math.abs(slope) : 0)) || 1);
      const next = this.uphill(here, step, look);
      if (!next) break;
      const moves = next.logs.map((log, i) => log - logs[i]);
      const bend = sum(moves, (move, i) => move * (gradient[i] - next.gradient[i]));
      step = bend > 0 ? sum(moves, (move) => move ** 2) / bend : 10 * step;
      here = next;
    }
    const point = here.point.map((value, i) => (here.logs[i] === this.low[i] ? this.box[i].lower : value));
    return point.every((value, i) => value === here.point[i]) ? here : { point, value: this.slopes(point).value };
  }

  /** Shortens a step along the gradient until it gains. Undefined at a peak. */
  private uphill(here: Position, step: number, look: (logs: number[]) => Position): Position | undefined {
    const goal = this.within(here.logs.map((log, i) => log + step * here.gradient[i]));
    for (let share = 1; share * this.gain(here, goal) > PRECISION; share /= 4) {
      const there = look(share === 1 ? goal : here.logs.map((log, i) => log + share * (goal[i] - log)));
      if (there.height > here.height) return there;
    }
    return undefined;
  }

  private isFree({ logs, gradient }: Position, i: number): boolean {
    return logs[i] !== (gradient[i] > 0 ? this.high[i] : this.low[i]);
  }

  /** To first order. */
  private gain({ logs, gradient }: Position, to: readonly number[]): number {
    return gradient.reduce((total, slope, i) => total + slope * (to[i] - logs[i]), 0);
  }

  private within(logs: readonly number[]): number[] {
    return logs.map((log, i) => Math.min(Math.max(log, this.low[i]), this.high[i]));
  }

  private at(wanted: readonly number[]): Position {
    const logs = this.within(wanted);
    const point = this.box.map(({ lower, upper }, i) => {
      if (logs[i] === this.high[i]) return upper;
      return (logs[i] === this.low[i] && lower) || Math.exp(logs[i]);
    });
    const { value, elasticities } = this.slopes(point);
    const gradient = this.box.map((range, i) => (isWide(range) && this.sense * elasticities[i]) || 0);
    return { point, value, logs, height: this.sense * Math.log(value), gradient };
  }
}

/**
 * Climbs from `known`, and then from so many of the best samples, in case there is another peak.
 * However few `climbs` are asked for, it climbs from a sample that is beyond the peak found.
 */
export function ascend(
  slopes: Slopes,
  box: readonly Variable[],
  sense: Sense,
  { known, samples, climbs }: { known?: readonly number[]; samples: Found[]; climbs: number },
): Found {
  const ranked = sort(samples, ({ value }) => -sense * value);
  if (!box.some(isWide)) return ranked[0];
  const ascent = new Ascent(slopes, box, sense);
  const better = (a: Found, b: Found): Found => (sense * b.value > sense * a.value ? b : a);
  const first = ascent.from(known ?? ranked[0].point);
  const isBeaten = sense * (ranked[0].value - first.value) > NEGLIGIBLE * first.value;
  const peaks = ranked.slice(0, Math.max(climbs, Number(isBeaten))).map(({ point }) => ascent.from(point));
  return [ranked[0], ...peaks].reduce(better, first);
}
