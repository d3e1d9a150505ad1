// Weighs solved states by one likelihood.
import { multipliersOf, NEVER, oddsOf, type Likelihood } from "../probability/likelihood";
import type { Design, StateTree } from "../probability/state-tree";
import { BATCHES, type Evidence } from "./estimator";
import { INDICES } from "./figures";
import type { Rows } from "./rows";

/** Where each of a figure's sums is kept. */
const [KNOWN, SUM, SQUARES, LARGEST, SMALLEST, STRIDE] = [0, 1, 2, 3, 4, 5];

/** The sums of just those figures that have any. It is all that a shard needs to keep of its states. */
export interface SparseSums {
  figures: Int32Array;
  values: Float64Array;
  batches: Float64Array;
}

export class Sums {
  readonly multipliers: Float64Array;
  private readonly values: Float64Array;
  /** For the system's indices. */
  private readonly batches = new Float64Array(INDICES * BATCHES);
  /** A state's probability is the design's chance of it, times `base` and the ratio of each outage in it. */
  private readonly ratios: Float64Array;
  private readonly base: number;

  constructor(
    { odds }: Design,
    readonly likelihood: Likelihood,
    figures: number,
  ) {
    this.multipliers = multipliersOf(likelihood);
    this.values = new Float64Array(STRIDE * figures);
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
    const { kind, chance, batch, termEnd, figure, multiplier, value } = rows;
    const { multipliers, values, batches } = this;
    const isDrawn = kind === "drawn";
    for (let row = 0, term = 0; row < chance.length; row++) {
      const weight = this.weightOf(rows, row);
      for (const end = termEnd[row]; term < end;) {
        const own = figure[term];
        let amount = 0;
        for (; term < end && figure[term] === own; term++) amount += multipliers[multiplier[term]] * value[term];
        amount *= weight;
        const at = STRIDE * own;
        values[at + (isDrawn ? SUM : KNOWN)] += amount;
        if (!isDrawn) continue;
        values[at + SQUARES] += amount * amount;
        if (amount > values[at + LARGEST]) values[at + LARGEST] = amount;
        if (amount < values[at + SMALLEST]) values[at + SMALLEST] = amount;
        if (own < INDICES) batches[own * BATCHES + batch[row]] += amount;
      }
    }
    return this;
  }

  /** A listed row's probability, a drawn one's likelihood ratio, or the probability that an increment's set is down. */
  weightOf({ kind, chance, down, downEnd }: Rows, row: number): number {
    const [from, to] = [row && downEnd[row - 1], downEnd[row]];
    if (kind !== "increments") return chance[row] * this.ratioOf(down, from, to);
    let weight = 1;
    for (let i = from; i < to; i++) weight *= Math.max(this.likelihood.unavailability[down[i]], NEVER);
    return weight;
  }

  /** The sums of some rows alone. These must be empty before, and are left so. */
  sparseOf(rows: Rows): SparseSums {
    const { values, batches } = this.add(rows);
    const figures: number[] = [];
    const sparse: number[] = [];
    for (const figure of rows.figure) {
      const at = STRIDE * figure;
      if (!values[at + KNOWN] && !values[at + SQUARES]) continue;
      figures.push(figure);
      for (let part = at; part < at + STRIDE; values[part++] = 0) sparse.push(values[part]);
    }
    const sums = { figures: new Int32Array(figures), values: new Float64Array(sparse), batches: batches.slice() };
    batches.fill(0);
    return sums;
  }

  merge({ figures, values: theirs, batches }: SparseSums): void {
    const { values } = this;
    for (let i = 0; i < figures.length; i++) {
      const [at, from] = [STRIDE * figures[i], STRIDE * i];
      for (let part = KNOWN; part <= SQUARES; part++) values[at + part] += theirs[from + part];
      values[at + LARGEST] = Math.max(values[at + LARGEST], theirs[from + LARGEST]);
      values[at + SMALLEST] = Math.min(values[at + SMALLEST], theirs[from + SMALLEST]);
    }
    batches.forEach((amount, at) => (this.batches[at] += amount));
  }

  mean(figure: number, draws: number): number {
    return this.values[STRIDE * figure + KNOWN] + (draws && this.values[STRIDE * figure + SUM] / draws);
  }

  /** `analytic` is what the listed states and the increments give. */
  evidence(figure: number, samples: number): Evidence & { analytic: number } {
    const [{ values }, at] = [this, STRIDE * figure];
    return {
      analytic: values[at + KNOWN],
      samples,
      sum: values[at + SUM],
      squares: values[at + SQUARES],
      largest: values[at + LARGEST],
      smallest: values[at + SMALLEST],
      batches: figure < INDICES ? this.batches.subarray(figure * BATCHES, (figure + 1) * BATCHES) : undefined,
    };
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
