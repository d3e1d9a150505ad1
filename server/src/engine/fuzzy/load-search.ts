// The range of each adequacy index over one level's loads, where buses have fuzzy loads of their own.
//
// A higher load at one bus may relieve an overload, so the top corner is not always the worst, and the best loads may
// lie inside the ranges. Each point costs a solve of every state, so all indices share what any of them tries.
import { range } from "d3-array";
import type { Range } from "../../model/result";
import { stream } from "../numerics/statistics/random";
import type { Runner } from "../parallel/job";
import { between, ENDS, isWide } from "./number";
import { negligibleBeside, type End, type Ends } from "./outage-ranges";
import { cornersOf } from "./search";

/** One end of one figure, by the figure's place in the list. */
export interface Goal {
  figure: number;
  end: keyof Range;
}

/** Each load as a share of the way from the lower end of its range to the upper. */
type Place = readonly number[];

/** Steps, as shares of a range: those that tell whether a corner is the best, and the last one worth taking. */
const PROBES = [1, 0.5, 0.01];
const FINEST_STEP = 1e-6;
const SLANTED_TRIES = 8;
const MAX_CORNERS = 32;

export function goalsFor(figures: number): Goal[] {
  return range(figures).flatMap((figure) => ENDS.map((end) => ({ figure, end })));
}

export class LoadSearch {
  private readonly tried = new Map<string, { place: Place; found: Ends[] }>();
  private readonly free: number[];
  private readonly random = stream(0);

  constructor(
    private readonly box: Range[],
    private readonly evaluate: (loads: number[]) => Promise<Ends[]>,
    /** How many more points it may try. */
    private budget: number,
    private readonly runner: Pick<Runner, "isStopped">,
  ) {
    this.free = range(box.length).filter((i) => isWide(box[i]));
  }

  /** Whether a search was cut short. */
  get isSpent(): boolean {
    return this.budget < 0;
  }

  /** The extremes seen for each figure, even where a gain was too small to be worth following. */
  get ranges(): Ends[] {
    const all = [...this.tried.values()].map(({ found }) => found);
    return all.reduce((widest, found) =>
      widest.map(({ lower, upper }, figure) => ({
        lower: found[figure].lower.value < lower.value ? found[figure].lower : lower,
        upper: found[figure].upper.value > upper.value ? found[figure].upper : upper,
      })),
    );
  }

  /** Tries the lowest loads and the highest. */
  async start(): Promise<void> {
    for (const share of [0, 1]) await this.visit(this.box.map((_, i) => (this.free.includes(i) ? share : 0)));
  }

  /** Searches on for these goals. Returns those that did better than at the start. */
  async improve(goals: Goal[]): Promise<Goal[]> {
    if (!goals.length) return [];
    const before = goals.map((goal) => this.best(goal).end);
    const corners = cornersOf(this.box.map((_, i) => ({ lower: 0, upper: Number(this.free.includes(i)) })));
    if (corners.length <= MAX_CORNERS) for (const corner of corners) await this.try(corner);
    for (const goal of goals) await this.climb(goal);
    return goals.filter((goal, i) => gain(goal, before[i], this.best(goal).end) > negligibleBeside(before[i]));
  }

  private async climb(goal: Goal): Promise<void> {
    for (const step of PROBES) while (await this.poll(goal, step, 0));
    if (this.best(goal).place.every(Number.isInteger)) return;
    // Shedding has creases, along which no single load can be moved to advantage, so slanted steps are tried too.
    for (let step = 0.25; step > FINEST_STEP;) {
      const gained = await this.poll(goal, step, this.free.length > 1 ? SLANTED_TRIES : 0);
      step = gained ? Math.min(2 * step, 0.25) : step / 2;
    }
  }

  /** Steps from the best place in each direction, until one gains. */
  private async poll(goal: Goal, step: number, slanted: number): Promise<boolean> {
    const { place } = this.best(goal);
    const still = place.map(() => 0);
    const directions = [
      ...this.free.flatMap((i) => [still.with(i, 1), still.with(i, -1)]),
      ...range(slanted).map(() => still.map((_, i) => (this.free.includes(i) ? 2 * this.random() - 1 : 0))),
    ];
    for (const direction of directions) {
      await this.try(place.map((share, i) => Math.min(Math.max(share + step * direction[i], 0), 1)));
      if (this.best(goal).place !== place) return true;
    }
    return false;
  }

  /** Among places that differ by too little to matter, the one that was tried first. */
  private best(goal: Goal): { place: Place; end: End } {
    const ends = [...this.tried.values()].map(({ place, found }) => ({ place, end: found[goal.figure][goal.end] }));
    return ends.reduce((best, next) => (gain(goal, best.end, next.end) > negligibleBeside(best.end) ? next : best));
  }

  private async try(place: Place): Promise<void> {
    if (this.runner.isStopped) this.budget = 0;
    if (!this.tried.has(place.join()) && this.budget-- > 0) await this.visit(place);
  }

  private async visit(place: Place): Promise<void> {
    const found = await this.evaluate(this.box.map(({ lower, upper }, i) => between(lower, upper, place[i])));
    this.tried.set(place.join(), { place, found });
  }
}

function gain({ end }: Goal, from: End, to: End): number {
  return end === "upper" ? to.value - from.value : from.value - to.value;
}
