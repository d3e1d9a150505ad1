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
  private readonly byBranch = new Map<number, number>();
  /** For each branch, itself and those that are like it and parallel to it. */
  private readonly circuits: number[][];

  constructor({ load, branches }: Network) {
    this.buses = new Int32Array(load.length);
    this.ofSupply = new Float64Array(load.length);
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
    const { count, byBranch } = this;
    const [buses, ofSupply] = [this.buses.slice(0, count), this.ofSupply.slice(0, count)];
    const [branches, ofRating] = [[...byBranch.keys()], [...byBranch.values()]];
    let ones = 0;
    for (let k = 0; k < count; k++) if (isOne(ofSupply[k])) ones++;
    if (ones <= this.buses.length - count) return { elsewhere: 0, buses, ofSupply, branches, ofRating };
    const byBus = new Float64Array(this.buses.length);
    buses.forEach((bus, k) => (byBus[bus] = ofSupply[k]));
    const others = [...byBus.keys()].filter((bus) => !isOne(byBus[bus]));
    return { elsewhere: 1, buses: others, ofSupply: others.map((bus) => byBus[bus]), branches, ofRating };
  }
}
