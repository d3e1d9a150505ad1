/** Uniform draws strictly between 0 and 1. It also serves as a d3-random source. */
export type Random = () => number;

export const DEFAULT_SEED = 1;

function mix(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const b = Math.imul(a ^ (a >>> 15), 0x735a2d97);
  return b ^ (b >>> 15);
}

/**
 * The stream that belongs to a seed and a place in the work, such as a stage and a chunk, so that
 * draws do not depend on which worker makes them. The generator is Doty-Humphrey's sfc32: the
 * 32-bit congruential one in d3-random repeats within a long run.
 */
export function stream(...keys: number[]): Random {
  const state = Int32Array.from([1, 2, 3], (lane) => keys.reduce((hash, key) => mix(mix(hash) + key), lane));
  let counter = 0;
  const random = (): number => {
    counter = (counter + 1) | 0;
    const next = (state[0] + state[1] + counter) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + next;
    return ((next >>> 0) + 0.5) / 2 ** 32;
  };
  for (let i = 0; i < 12; i++) random();
  return random;
}
