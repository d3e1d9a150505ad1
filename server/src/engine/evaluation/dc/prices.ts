import type { Network } from "../../system/network";
import type { Prices } from "../curtailment";

/** A price below this is rounding. */
const LEAST_PRICE = 1e-6;

/** Gathers what limits a state, from the duals of each island's least total. */
export class PriceList {
  readonly byBus: Float64Array;
  private readonly byBranch = new Map<number, number>();
  /** For each branch, itself and those that are like it and parallel to it. */
  private readonly circuits: number[][];

  constructor({ load, branches }: Network) {
    this.byBus = new Float64Array(load.length);
    const groups = new Map<string, number[]>();
    this.circuits = branches.map(({ from, to, reactance, rating, shift, controllable }, branch) => {
      const ends = from < to ? `${from} ${to} ${shift}` : `${to} ${from} ${-shift}`;
      const key = `${ends} ${reactance} ${rating} ${controllable}`;
      const group = groups.get(key) ?? [];
      groups.set(key, group);
      group.push(branch);
      return group;
    });
  }

  clear(): void {
    this.byBus.fill(0);
    if (this.byBranch.size) this.byBranch.clear();
  }

  /**
   * Like parallel circuits bind together, so uprating one alone saves nothing. They share equally what a MW more on
   * each would save. Those that are out share too, since the cache gives one answer whichever of them is out: a
   * corridor's figure is the sum over its circuits.
   */
  addRating(branch: number, price: number): void {
    const { byBranch } = this;
    const likes = this.circuits[branch];
    if (price < LEAST_PRICE) return;
    for (const like of likes) byBranch.set(like, (byBranch.get(like) ?? 0) + price / likes.length);
  }

  /** Only two prices are shared by many buses: 0 where there is supply to spare, and 1 where it is short. */
  list(): Prices {
    const { byBus, byBranch } = this;
    let lead = 0;
    for (let bus = 0; bus < byBus.length; bus++) {
      if (byBus[bus] < LEAST_PRICE) lead--;
      else if (Math.abs(byBus[bus] - 1) < LEAST_PRICE) lead++;
    }
    const elsewhere = lead > 0 ? 1 : 0;
    const buses: number[] = [];
    const ofSupply: number[] = [];
    for (let bus = 0; bus < byBus.length; bus++) {
      const price = byBus[bus] < LEAST_PRICE ? 0 : byBus[bus];
      if (Math.abs(price - elsewhere) < LEAST_PRICE) continue;
      buses.push(bus);
      ofSupply.push(price);
    }
    return { elsewhere, buses, ofSupply, branches: [...byBranch.keys()], ofRating: [...byBranch.values()] };
  }
}
