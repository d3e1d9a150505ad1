/** A state fails when it sheds more than this many MW. */
export const SHED_THRESHOLD = 1e-6;

/** The MW of curtailment that one more MW would save. */
export interface Prices {
  /** Of firm supply at any bus that is not listed. */
  elsewhere: number;
  buses: ArrayLike<number>;
  ofSupply: ArrayLike<number>;
  /** The branches whose ratings bind. */
  branches: ArrayLike<number>;
  ofRating: ArrayLike<number>;
}

/** MW shed, in total and at each bus that sheds. Treat it as frozen: it may be cached. */
export interface Curtailment {
  total: number;
  /** In rising order. */
  buses: readonly number[];
  amounts: readonly number[];
  prices?: Prices;
  /** The only buses at which more supply could change any of the amounts. Absent when any might. */
  scarce?: readonly number[];
  /** An island has no solution that could be found, and all its load is counted as shed. */
  unsolved?: true;
}

/** Every state that does not fail gives this very object. */
export const NO_CURTAILMENT: Curtailment = { total: 0, buses: [], amounts: [] };

/** Where generation alone is short, a MW anywhere saves a MW. */
export const SHORTFALL_PRICES: Prices = { elsewhere: 1, buses: [], ofSupply: [], branches: [], ofRating: [] };

/** From the MW shed at every bus. */
export function curtailmentOf(byBus: ArrayLike<number>, prices?: Prices, scarce?: readonly number[]): Curtailment {
  let total = 0;
  for (let bus = 0; bus < byBus.length; bus++) total += byBus[bus];
  if (total <= SHED_THRESHOLD) return NO_CURTAILMENT;
  const buses: number[] = [];
  for (let bus = 0; bus < byBus.length; bus++) if (byBus[bus] > SHED_THRESHOLD) buses.push(bus);
  // Copied, since an array that has grown keeps room for 17, and these are cached by the thousand.
  return { total, buses: buses.slice(), amounts: buses.map((bus) => byBus[bus]), prices, scarce: scarce?.slice() };
}

/** The MW shed at one bus. */
export function shedAtBus({ buses, amounts }: Curtailment, bus: number): number {
  return amounts[buses.indexOf(bus)] ?? 0;
}
