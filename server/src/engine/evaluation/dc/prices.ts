// What limits a state, from the duals of its least total curtailment.
import { mode } from "d3-array";
import type { Network } from "../../system/network";
import type { Prices } from "../curtailment";

/** A price below this is rounding. */
const LEAST_PRICE = 1e-6;

/** For each branch, itself and those that are like it and parallel to it. */
export function circuitsOf({ branches }: Network): number[][] {
  const groups = new Map<string, number[]>();
  return branches.map(({ from, to, reactance, rating, shift, controllable }, branch) => {
    const ends = from < to ? `${from} ${to} ${shift}` : `${to} ${from} ${-shift}`;
    const key = `${ends} ${reactance} ${rating} ${controllable}`;
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(branch);
    return group;
  });
}

/**
 * Like parallel circuits bind together, so uprating one alone saves nothing. They share equally what a MW more on each
 * would save. Those that are out share too, since the cache gives one answer whichever of them is out: a corridor's
 * figure is the sum over its circuits.
 */
export function pricesOf(byBus: Float64Array, byBranch: Map<number, number>, circuits: number[][]): Prices {
  const rounded = Array.from(byBus, (price) => (price < LEAST_PRICE ? 0 : Math.round(price * 1e9) / 1e9));
  const elsewhere = mode(rounded);
  const buses = [...rounded.keys()].filter((bus) => Math.abs(rounded[bus] - elsewhere) >= LEAST_PRICE);
  const shared = new Map<number, number>();
  for (const [branch, price] of byBranch) {
    if (price < LEAST_PRICE) continue;
    for (const like of circuits[branch]) shared.set(like, (shared.get(like) ?? 0) + price / circuits[branch].length);
  }
  const ofSupply = buses.map((bus) => rounded[bus]);
  return { elsewhere, buses, ofSupply, branches: [...shared.keys()], ofRating: [...shared.values()] };
}
