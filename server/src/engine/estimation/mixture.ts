// Draws the states that are not listed, from a mixture that favours those which matter.
import { bisectRight, cumsum, sum } from "d3-array";
import { keyedUniform, keyOfId } from "../numerics/statistics/random";
import type { Design, StateTree } from "../probability/state-tree";

/** Some outages with other chances than the design's, each below 1. */
export interface Tilt {
  outages: readonly number[];
  chances: readonly number[];
}

/** With the shares of the draws, which add up to 1. */
export interface Mixture {
  /** No likelihood ratio can exceed about one over this share, so a poor tilt costs time but hides nothing. */
  plain: number;
  tilts: (Tilt & { share: number })[];
}

/** The key of the draws that belong to no component. */
export const OWN_KEY = 0;

/**
 * Plain draws come either straight from the unlisted states, or from all states, which loses the listed ones but
 * lets two systems share their luck. The less is listed, the more take the second way.
 */
function plainSharesOf({ plain }: Mixture, rest: number): { unlisted: number; all: number } {
  return { unlisted: plain * Math.max(1 - rest, 0), all: plain * Math.min(rest, 1) };
}

/** The greatest likelihood ratio that any state can have. */
export function heaviestRatio(mixture: Mixture, rest: number): number {
  const { unlisted, all } = plainSharesOf(mixture, rest);
  return 1 / (unlisted / rest + all);
}

/** By outage: the share of the draws that a tilt gives it, where that is over its own chance. */
export function tiltedShares({ tilts }: Mixture, outages: number): Float64Array {
  const shares = new Float64Array(outages);
  for (const { share, outages: members, chances } of tilts)
    if (members.length === 1) shares[members[0]] += share * chances[0];
  return shares;
}

export class MixtureSampler {
  /** The one outage for whose sake the last state was drawn, or -1. */
  forced = -1;
  private readonly tilts: Mixture["tilts"];
  private readonly ends: Float64Array;
  private readonly keys: Int32Array;
  private readonly natural: Float64Array;
  private readonly chances: Float64Array;
  /** By tilt: its share times q/p, for a state with none of its outages and for the present one. */
  private readonly ifAllUp: Float64Array;
  private readonly present: Float64Array;
  /** By outage: the tilts that move it, and its factor on their q/p. */
  private readonly moves: { tilts: number[]; factors: number[] }[];
  private readonly allUp: number;

  constructor(
    { odds }: Design,
    private readonly tree: StateTree,
    mixture: Mixture,
    ids: readonly string[],
  ) {
    const { unlisted, all } = plainSharesOf(mixture, tree.rest);
    this.tilts = [{ share: all, outages: [], chances: [] }, ...mixture.tilts];
    this.ends = cumsum([...this.tilts.map(({ share }) => share), unlisted]);
    this.keys = Int32Array.from(ids, keyOfId);
    this.natural = Float64Array.from(odds, (value) => value / (1 + value));
    this.chances = this.natural.slice();
    this.moves = odds.map(() => ({ tilts: [], factors: [] }));
    this.ifAllUp = Float64Array.from(this.tilts, ({ share, outages, chances }, tilt) =>
      outages.reduce((product, outage, i) => {
        this.moves[outage].tilts.push(tilt);
        this.moves[outage].factors.push(chances[i] / (1 - chances[i]) / odds[outage]);
        return product * (1 - chances[i]) * (1 + odds[outage]);
      }, share),
    );
    this.present = this.ifAllUp.slice();
    this.allUp = unlisted / tree.rest + sum(this.ifAllUp);
  }

  /** Writes a sample's state to `down`, and returns its likelihood ratio: 0 for a listed one. `random` is its own. */
  draw(sampleKey: number, random: () => number, down: number[]): number {
    const { ends, tree, chances, keys } = this;
    const { order } = tree.ranking;
    const tilt = this.tilts.at(bisectRight(ends, random() * ends[ends.length - 1]));
    this.forced = tilt?.outages.length === 1 ? tilt.outages[0] : -1;
    down.length = 0;
    if (!tilt) {
      tree.draw(random, down);
      return this.likelihoodRatio(down);
    }
    for (let i = 0; i < tilt.outages.length; i++) chances[tilt.outages[i]] = tilt.chances[i];
    for (let i = 0; i < order.length; i++)
      if (keyedUniform(sampleKey, keys[order[i]]) < chances[order[i]]) down.push(order[i]);
    for (const outage of tilt.outages) chances[outage] = this.natural[outage];
    return tree.isListed(down) ? 0 : this.likelihoodRatio(down);
  }

  /**
   * By the balance heuristic (Veach and Guibas, 1995), whichever tilt drew it:
   *
   *   W(x) = p(x) / Σ_t share_t q_t(x)
   */
  private likelihoodRatio(down: readonly number[]): number {
    const { moves, present, ifAllUp } = this;
    for (const outage of down) {
      const { tilts, factors } = moves[outage];
      for (let i = 0; i < tilts.length; i++) present[tilts[i]] *= factors[i];
    }
    let density = this.allUp;
    for (const outage of down) {
      const { tilts } = moves[outage];
      for (let i = 0; i < tilts.length; i++) {
        density += present[tilts[i]] - ifAllUp[tilts[i]];
        present[tilts[i]] = ifAllUp[tilts[i]];
      }
    }
    return 1 / density;
  }
}
