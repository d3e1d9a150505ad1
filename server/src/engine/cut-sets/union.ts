import type { Range } from "./bounds";
import type { EventSet } from "./events";

export interface Union {
  /** Proven bounds on the probability that some set is down. They are equal unless the diagram had to be cut short. */
  probability(chances: ArrayLike<number>): Range;
}

/** Builds the decision diagram of some minimal sets. If it grows too large, it keeps what is likely under `typical`. */
export declare function unionOf(sets: readonly EventSet[], typical: ArrayLike<number>): Union;
