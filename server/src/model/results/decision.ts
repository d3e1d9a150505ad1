import type { Fuzzy } from "../result";

export type ByName<T> = Record<string, T>;

/** Each list has the best alternative first. */
export interface Ranking {
  /** By the centroids of the regrets. */
  order: string[];
  byMeanRegret: string[];
  byCentroid: string[];
  /** Whether the three lists are the same. */
  agree: boolean;
  transitive: boolean;
}

export interface DecisionResult {
  /** By criterion, then by alternative. */
  criteria: ByName<ByName<Fuzzy>>;
  regret: ByName<ByName<ByName<Fuzzy>>>;
  ranking: ByName<Ranking>;
  dominance: ByName<ByName<number | null>>;
}
