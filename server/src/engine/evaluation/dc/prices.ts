import type { Network } from "../../system/network";
import type { Prices } from "../curtailment";

/** A price below this is rounding. */
const LEAST_PRICE = 1e-6;

const isOne = (price: number): boolean => Math.abs(price - 1) < LEAST_PRICE;

/** Gathers what limits a state, from the duals of each island's least total. */
export class PriceList {
  /** The first `count` hold the buses with a price, and their prices. */
  private readonly buses: Int32Array;
  private readonly ofSupply: Float64Array;
  private count = 0;
  private readonly byBus: Float64Array;
  private readonly byBranch = new Map<number, number>();
  /** For each branch, itself and those that are like it and parallel to it. */
  private readonly circuits: number[][];

  constructor({ load, branches }: Network) {
    this.buses = new Int32Array(load.length);
    this.ofSupply = new Float64Array(load.length);
    this.byBus = new Float64Array(load.length);
    const groups = new Map<string, number[]>();
    this.circuits = branches.map(
      ({ from, to, reactance, rating, reverseRating = rating, shift, controllable }, branch) => {
        const ends = from < to ? [from, to, shift, rating, reverseRating] : [to, from, -shift, reverseRating, rating];
        const key = `${ends.join()} ${reactance} ${controllable}`;
        const group = groups.get(key) ?? [];
        groups.set(key, group);
        group.push(branch);
        return group;
      },
    );
  }

  clear(): void {
    this.count = 0;
    if (this.byBranch.size) this.byBranch.clear();
  }

  addSupply(bus: number, price: number): void {
    if (Math.abs(price) < LEAST_PRICE) return;
    this.buses[this.count] = bus;
    this.ofSupply[this.count++] = price;
  }

  /**
   * Like parallel circuits bind together, so uprating one alone saves nothing. They share equally what a MW more on
   * each would save. Those that are out share too, since the cache gives one answer whichever of them is out: a
   * corridor's figure is the sum over its circuits.
   */
  addRating(branch: number, price: number): void {
    const { byBranch } = this;
    const likes = this.circuits[branch];
    if (Math.abs(price) < LEAST_PRICE) return;
    for (const like of likes) byBranch.set(like, (byBranch.get(like) ?? 0) + price / likes.length);
  }

  /** Only two prices are shared by many buses: 0 where there is supply to spare, and 1 where it is short. */
  list(): Prices {
    const { count, byBranch, buses: priced, ofSupply: prices } = this;
    const [branches, ofRating] = [[...byBranch.keys()], [...byBranch.values()]];
    // Plain arrays, since a typed one takes far longer to make.
    const [buses, ofSupply]: number[][] = [[], []];
    let ones = 0;
    for (let k = 0; k < count; k++) if (isOne(prices[k])) ones++;
    if (ones <= priced.length - count) {
      for (let k = 0; k < count; k++) {
        buses.push(priced[k]);
        ofSupply.push(prices[k]);
      }
      return { elsewhere: 0, buses, ofSupply, branches, ofRating };
    }
    const byBus = this.byBus.fill(0);
    for (let k = 0; k < count; k++) byBus[priced[k]] = prices[k];
    for (let bus = 0; bus < byBus.length; bus++) {
      if (isOne(byBus[bus])) continue;
      buses.push(bus);
      ofSupply.push(byBus[bus]);
    }
    return { elsewhere: 1, buses, ofSupply, branches, ofRating };
  }
}
