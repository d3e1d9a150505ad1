// The steady state of a sparse Markov chain, by the elimination of Grassmann, Taksar and Heyman (1985). It never
// subtracts, so the smallest probabilities keep their digits. Taking a state k out of the chain gives
//   q(i, j) += q(i, k) q(k, j) / Σ q(k, ·),   and afterwards   p(k) = Σ p(i) q(i, k) / Σ q(k, ·).
import { least, range, sum } from "d3-array";

export interface Transition {
  from: number;
  to: number;
  /** Its place among the chain's rates. Transitions that share a rate share its value too. */
  rate: number;
  times: number;
}

/** One state's removal. A link is the place of a rate q(i, j) in the list of flows. */
interface Step {
  state: number;
  sources: number[];
  ins: number[];
  outs: number[];
  /** The link that stands in for each pair of an in and an out, by ins and then by outs. */
  detours: Int32Array;
}

/** The link of every detour that leads back to its own start. Its flow is never read. */
const LOOP = 0;
/** Below this, a flow or a weight is near to underflow, and counts for nothing. */
const TINY = 1e-290;
const HUGE = 1e100;

export class SteadyState {
  private readonly steps: Step[] = [];
  private readonly links: { link: number; rate: number; times: number }[];
  private readonly flows: Float64Array;
  private readonly adjoints: Float64Array;
  /** By state: Σ q(k, ·) when it was taken out. */
  private readonly leaving: Float64Array;
  private readonly weights: Float64Array;
  private readonly ofStates: Float64Array;

  /** Every state must lead to `root`. Those with the fewest neighbours go first, so that few links are added. */
  constructor(
    states: number,
    transitions: readonly Transition[],
    private readonly root: number,
  ) {
    const [next, previous] = [0, 1].map(() => range(states).map(() => new Map<number, number>()));
    let count = LOOP + 1;
    const linkOf = (from: number, to: number): number => {
      if (from === to) return LOOP;
      const link = next[from].get(to) ?? count++;
      next[from].set(to, link);
      previous[to].set(from, link);
      return link;
    };
    this.links = transitions.map(({ from, to, rate, times }) => ({ link: linkOf(from, to), rate, times }));
    const left = new Set(range(states).filter((state) => state !== root));
    while (left.size) {
      const state = least(left, (each) => next[each].size * previous[each].size) as number;
      const [sources, targets] = [[...previous[state].keys()], [...next[state].keys()]];
      const detours = Int32Array.from(sources.flatMap((from) => targets.map((to) => linkOf(from, to))));
      this.steps.push({ state, sources, ins: [...previous[state].values()], outs: [...next[state].values()], detours });
      for (const from of sources) next[from].delete(state);
      for (const to of targets) previous[to].delete(state);
      left.delete(state);
    }
    [this.flows, this.adjoints] = range(2).map(() => new Float64Array(count));
    [this.leaving, this.weights, this.ofStates] = range(3).map(() => new Float64Array(states));
  }

  /** The multiplications in one solution. */
  get work(): number {
    return sum(this.steps, ({ ins, outs, detours }) => ins.length + outs.length + detours.length);
  }

  probabilities(rates: readonly number[]): Float64Array {
    return this.solve(rates).slice();
  }

  /** The next call writes over what this one returns. */
  private solve(rates: readonly number[]): Float64Array {
    const { flows, leaving, steps, weights } = this;
    flows.fill(0);
    for (const { link, rate, times } of this.links) flows[link] += times * rates[rate];
    for (const { state, ins, outs, detours } of steps) {
      let total = 0;
      for (const out of outs) total += flows[out];
      leaving[state] = total = Math.max(total, TINY);
      for (let j = 0; j < outs.length; j++) {
        const share = flows[outs[j]] / total;
        for (let i = 0; i < ins.length; i++) flows[detours[i * outs.length + j]] += flows[ins[i]] * share;
      }
    }
    weights.fill(0);
    weights[this.root] = 1;
    for (let step = steps.length - 1; step >= 0; step--) {
      const { state, sources, ins } = steps[step];
      let arriving = 0;
      for (let i = 0; i < ins.length; i++) arriving += weights[sources[i]] * flows[ins[i]];
      // Along a long chain, the weights would overflow.
      const isHuge = arriving > HUGE * leaving[state];
      if (isHuge) scale(weights, leaving[state] / arriving);
      weights[state] = isHuge ? 1 : arriving / leaving[state];
    }
    let total = 0;
    for (let state = 0; state < weights.length; state++) total += weights[state];
    scale(weights, 1 / total);
    return weights;
  }

  /**
   * A group's probability P, and d ln P / d ln rate for each rate, by going through the elimination backwards.
   * Each term of a sum takes its share of the sum's elasticity, so the errors stay those of rounding.
   */
  slopes(rates: readonly number[], group: readonly number[]): { value: number; elasticities: number[] } {
    const weights = this.solve(rates);
    const value = probabilityOf(group, weights);
    const elasticities = rates.map(() => 0);
    if (value < TINY) return { value, elasticities };
    const { flows, adjoints, leaving, steps, ofStates } = this;
    ofStates.set(weights);
    scale(ofStates, -1);
    for (const state of group) ofStates[state] += weights[state] / value;
    adjoints.fill(0);
    for (const { state, sources, ins } of steps) {
      const arriving = weights[state] * leaving[state];
      if (arriving < TINY) ofStates[state] = 0;
      for (let i = 0; i < ins.length && ofStates[state] !== 0; i++) {
        const part = ofStates[state] * ((weights[sources[i]] * flows[ins[i]]) / arriving);
        ofStates[sources[i]] += part;
        adjoints[ins[i]] += part;
      }
    }
    for (let step = steps.length - 1; step >= 0; step--) this.undo(steps[step], ofStates[steps[step].state]);
    for (const { link, rate, times } of this.links) elasticities[rate] += adjoints[link] * times * rates[rate];
    return { value, elasticities };
  }

  /** A link's adjoint is its elasticity until its own step is undone, and from then on that over its flow. */
  private undo({ state, ins, outs, detours }: Step, ofState: number): void {
    const { flows, adjoints } = this;
    const total = this.leaving[state];
    let ofTotal = -ofState;
    for (let j = 0; j < outs.length; j++) {
      const share = flows[outs[j]] / total;
      for (let i = 0; i < ins.length; i++) {
        const part = adjoints[detours[i * outs.length + j]] * flows[ins[i]] * share;
        adjoints[ins[i]] += part;
        adjoints[outs[j]] += part;
        ofTotal -= part;
      }
    }
    for (const out of outs) adjoints[out] = flows[out] < TINY ? 0 : adjoints[out] / flows[out] + ofTotal / total;
    for (const link of ins) adjoints[link] = flows[link] < TINY ? 0 : adjoints[link] / flows[link];
  }
}

function scale(values: Float64Array, factor: number): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

export function probabilityOf(group: readonly number[], probabilities: Float64Array): number {
  return Math.min(
    group.reduce((total, state) => total + probabilities[state], 0),
    1,
  );
}
