// Draws the states that are not listed, from a mixture that favours those which matter.
//
// A share of the draws is always plain, so no weight can exceed one over that share: a poor guess at what
// matters costs time, but cannot hide a loss behind a narrow interval.
import { bisectRight, cumsum } from "d3-array";
import type { Random } from "../numerics/statistics/random";
import { Sequence, type Design, type StateTree } from "../probability/state-tree";

/** The shares of the draws, which add up to 1. */
export interface Mixture {
  plain: number;
  /** Draws with other odds. */
  tilted: { share: number; odds: number[] }[];
  /** By outage: draws that have it down, and are otherwise plain. */
  forced: number[];
  /** The same for two outages at once. */
  pairs: { outages: number[]; share: number }[];
}

export class Sampler {
  private readonly sharesSoFar: Float64Array;
  private readonly tilts: { sequence: Sequence; logShare: number; logRatios: Float64Array }[];
  private readonly forcings: Mixture["pairs"];
  /** By outage: how much likelier a forcing makes a state that has both this outage and the partner. */
  private readonly lifts: { partner: number; lift: number }[][];
  private readonly place: Int32Array;

  constructor(
    private readonly design: Design,
    private readonly tree: StateTree,
    private readonly mixture: Mixture,
  ) {
    const { order, hazard } = tree.ranking;
    const { plain, tilted, forced, pairs } = mixture;
    this.forcings = [...forced.map((share, outage) => ({ outages: [outage], share })), ...pairs].filter(
      ({ share }) => share > 0,
    );
    this.sharesSoFar = cumsum([plain, ...[...tilted, ...this.forcings].map(({ share }) => share)]);
    this.tilts = tilted.map(({ share, odds }) => {
      const sequence = new Sequence(order, odds);
      const logRatios = Float64Array.from(odds, (value, outage) => Math.log(value / design.odds[outage]));
      return { sequence, logShare: Math.log(share) + hazard[0] - sequence.hazard[0], logRatios };
    });
    this.lifts = forced.map(() => []);
    for (const { outages, share } of this.forcings) {
      const lift = outages.reduce((product, outage) => product * (1 + 1 / design.odds[outage]), share);
      this.lifts[outages[0]].push({ partner: outages[outages.length - 1], lift });
    }
    this.place = new Int32Array(forced.length);
    order.forEach((outage, at) => (this.place[outage] = at));
  }

  /** Writes a state to `down`. Returns the design's chance of it over the mixture's, or 0 if it is listed. */
  draw(random: Random, down: number[]): number {
    const { sharesSoFar, tilts, tree } = this;
    const part = bisectRight(sharesSoFar, random() * sharesSoFar[sharesSoFar.length - 1]);
    down.length = 0;
    if (part === 0) tree.draw(random, down);
    else if (part <= tilts.length) tilts[part - 1].sequence.draw(random, down);
    else {
      tree.ranking.draw(random, down);
      for (const outage of this.forcings[part - 1 - tilts.length].outages) this.force(outage, down);
    }
    if (part > 0 && this.isListed(down)) return 0;

    let likelier = this.mixture.plain / tree.rest;
    for (const outage of down) {
      for (const { partner, lift } of this.lifts[outage]) if (down.includes(partner)) likelier += lift;
    }
    for (const { logShare, logRatios } of tilts) {
      let log = logShare;
      for (const outage of down) log += logRatios[outage];
      likelier += Math.exp(log);
    }
    return 1 / likelier;
  }

  private force(outage: number, down: number[]): void {
    const { place } = this;
    if (down.includes(outage)) return;
    let at = down.length;
    for (; at > 0 && place[down[at - 1]] > place[outage]; at--) down[at] = down[at - 1];
    down[at] = outage;
  }

  /** It multiplies in the tree's order, so that it rounds as the tree does. */
  private isListed(down: readonly number[]): boolean {
    let priority = 1;
    for (const outage of down) priority *= this.design.priority[outage];
    return priority >= this.design.threshold || !down.length;
  }
}
