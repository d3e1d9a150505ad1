/** Uniform draws strictly between 0 and 1. It also serves as a d3-random source. */
export type Random = () => number;

export const DEFAULT_SEED = 1;

/** 2³² over the golden ratio, whose multiples spread evenly. */
const GOLDEN = 0x9e3779b9;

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

/** A component's key follows from its id alone, so that it keeps its luck whatever else the system holds. By FNV-1a. */
export function keyOfId(id: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < id.length; i++) hash = Math.imul(hash ^ id.charCodeAt(i), 0x01000193);
  return mix(hash);
}

/** No two of a seed's first 2³² samples have the same key. */
export function sampleKeyOf(seed: number, sample: number): number {
  return mix(mix(sample) ^ mix(seed + GOLDEN));
}

/** A component's draw number `count` in a sample. Two systems that share the component share the draw. */
export function keyedUniform(sampleKey: number, componentKey: number, count = 0): number {
  return ((mix(mix(sampleKey ^ componentKey) + componentKey + Math.imul(count, GOLDEN)) >>> 0) + 0.5) / 2 ** 32;
}

/** A component's draws in a sample, one after another. */
export function keyedStream(sampleKey: number, componentKey: number): Random {
  let count = 0;
  return () => keyedUniform(sampleKey, componentKey, count++);
}
