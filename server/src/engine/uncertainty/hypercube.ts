// A Latin hypercube whose draws can be made one by one, in any order and on any thread.
import { group, range } from "d3-array";
import { stream, type Random } from "../numerics/statistics/random";
import { quantileFunctionOf } from "./distributions";
import { mostOf, move, type Parameter } from "./parameters";
import { uniformPoint, type Point } from "./point";

export interface Hypercube {
  parameters: Parameter[];
  samples: number;
  seed: number;
}

const ROUNDS = 6;

/** A random permutation that takes no memory: a Feistel network, applied again until it lands below `size`. */
export function permutationOf(size: number, random: Random): (place: number) => number {
  const bits = Math.max(1, Math.ceil(Math.log2(size) / 2));
  const mask = 2 ** bits - 1;
  const keys = Int32Array.from({ length: ROUNDS }, () => random() * 2 ** 32);
  return (place) => {
    let value = place;
    do {
      for (let round = 0; round < ROUNDS; round++) {
        const mixed = Math.imul((value & mask) + keys[round], 0x21f0aaad);
        const hash = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> (32 - bits);
        value = ((value & mask) << bits) | ((value >>> bits) ^ hash);
      }
    } while (value >= size);
    return value;
  };
}

/** Each parameter's value at the middle of each of so many equally likely strata. */
export function strataOf(parameters: readonly Parameter[], count: number): ((stratum: number) => number)[] {
  const kindOf = ({ key, distribution }: Parameter): string => JSON.stringify([mostOf(key), distribution]);
  const strata = Array<(stratum: number) => number>(parameters.length);
  for (const alike of group(range(parameters.length), (i) => kindOf(parameters[i])).values()) {
    const { distribution, key } = parameters[alike[0]];
    const quantile = quantileFunctionOf(distribution, mostOf(key));
    const valueOf = (stratum: number): number => quantile((stratum + 0.5) / count);
    // Quantiles are slow, so a distribution that comes more than once keeps those that it has found.
    const known = alike.length > 1 ? new Float64Array(count) : undefined;
    for (const i of alike) strata[i] = known ? (stratum) => (known[stratum] ||= valueOf(stratum)) : valueOf;
  }
  return strata;
}

export function drawerOf({ parameters, samples, seed }: Hypercube, outages: number): (draw: number) => Point {
  const strata = strataOf(parameters, samples);
  const random = stream(seed, samples);
  const orders = parameters.map(() => permutationOf(samples, random));
  return (draw) => {
    const point = uniformPoint(outages);
    parameters.forEach((parameter, i) => move(point, parameter, strata[i](orders[i](draw))));
    return point;
  };
}
