// Weighs solved states by one likelihood.
import { multipliersOf, oddsOf, type Likelihood } from "./likelihood";
import type { Rows } from "./rows";
import type { Design, StateTree } from "../probability/state-tree";

export class Sums {
  draws = 0;
  /** How many of the draws had terms, and the sum of their weights. */
  hits = 0;
  hitWeight = 0;
  readonly multipliers: Float64Array;
  /** By figure. */
  readonly listed: Float64Array;
  private readonly drawn: Float64Array;
  private readonly squares: Float64Array;
  /** A state's probability is the design's chance of it, times `base` and the ratio of each outage in it. */
  private readonly ratios: Float64Array;
  private readonly base: number;

  constructor(
    { odds }: Design,
    readonly likelihood: Likelihood,
    figures: number,
  ) {
    this.multipliers = multipliersOf(likelihood);
    this.listed = new Float64Array(figures);
    this.drawn = new Float64Array(figures);
    this.squares = new Float64Array(figures);
    this.ratios = new Float64Array(odds.length);
    let logBase = 0;
    for (let outage = 0; outage < odds.length; outage++) {
      const trueOdds = oddsOf(likelihood.unavailability[outage]);
      this.ratios[outage] = trueOdds / odds[outage];
      logBase += Math.log1p(odds[outage]) - Math.log1p(trueOdds);
    }
    this.base = Math.exp(logBase);
  }

  add(rows: Rows): this {
    const { draws, chance, downEnd, down, termEnd, figure, multiplier, value } = rows;
    const { multipliers, squares } = this;
    const sums = draws ? this.drawn : this.listed;
    let weights = 0;
    for (let row = 0, term = 0; row < chance.length; row++) {
      const weight = chance[row] * this.ratioOf(down, row && downEnd[row - 1], downEnd[row]);
      weights += weight;
      for (const end = termEnd[row]; term < end;) {
        const at = figure[term];
        let sum = 0;
        for (; term < end && figure[term] === at; term++) sum += multipliers[multiplier[term]] * value[term];
        sums[at] += weight * sum;
        if (draws) squares[at] += (weight * sum) ** 2;
      }
    }
    if (draws) {
      this.draws += draws;
      this.hits += chance.length;
      this.hitWeight += weights;
    }
    return this;
  }

  mean(figure: number): number {
    return this.listed[figure] + (this.draws && this.drawn[figure] / this.draws);
  }

  /** Of the mean. */
  variance(figure: number): number {
    const { draws } = this;
    return draws > 1 ? Math.max(0, this.squares[figure] - this.drawn[figure] ** 2 / draws) / (draws * (draws - 1)) : 0;
  }

  /** The probability of the states beyond the first `listed`: of all of them, and of those with each outage down. */
  unlisted(tree: StateTree, listed: number): { all: number; byOutage: Float64Array } {
    const byOutage = Float64Array.from(this.likelihood.unavailability);
    if (listed === tree.size && tree.rest === 0) return { all: 0, byOutage: byOutage.fill(0) };
    const down: number[] = [];
    let all = 1;
    for (let state = 0; state < listed; state++) {
      const probability = tree.listed(state, down) * this.ratioOf(down, 0, down.length);
      all -= probability;
      for (const outage of down) byOutage[outage] -= probability;
    }
    // Subtraction loses what is below the rounding of what it started from.
    const { unavailability } = this.likelihood;
    return {
      all: Math.max(all, 0) + 1e-15,
      byOutage: byOutage.map((left, outage) => Math.max(left, 0) + 1e-15 * unavailability[outage]),
    };
  }

  private ratioOf(down: Int32Array | number[], from: number, to: number): number {
    const { ratios, likelihood } = this;
    let ratio = this.base;
    for (let i = from; i < to; i++) ratio *= ratios[down[i]];
    return likelihood.joint ? ratio * likelihood.joint(Int32Array.from(down.slice(from, to)), this.multipliers) : ratio;
  }
}
