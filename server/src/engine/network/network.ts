/** What goes out: a generator, a part of its capacity, or a branch. */
export interface Element {
  kind: "generator" | "derating" | "branch";
  /** Its place among the generators or the branches. */
  index: number;
}

export interface NetworkBranch {
  from: number;
  to: number;
  reactance: number;
  /** MW, or Infinity. */
  rating: number;
  /** Radians. */
  shift: number;
  controllable: boolean;
}

/** All that load shedding depends on, and nothing of how likely it is. Buses are numbered from 0. */
export interface Network {
  /** MW at peak. */
  load: number[];
  cost: number[];
  generators: { bus: number; capacity: number; deratedCapacity: number }[];
  branches: NetworkBranch[];
  /** Every generator, then every branch, then the deratings. */
  elements: Element[];
  /** Ignores the branches: any unit can serve any load. */
  copperPlate: boolean;
}

/** The elements that are out, in any order and without repeats. */
export type State = readonly number[];

/** A state fails when it sheds more than this many MW. */
export const SHED_THRESHOLD = 1e-6;

/** MW shed, in total and at each bus that sheds. Treat it as frozen: it may be cached. */
export interface Shed {
  total: number;
  /** In rising order. */
  buses: readonly number[];
  amounts: readonly number[];
  /** The only buses at which more supply could change the answer. Absent when any might. */
  scarce?: readonly number[];
}

/** Every state that does not fail gives this very object. */
export const NO_SHED: Shed = { total: 0, buses: [], amounts: [] };

/** Loads and outputs other than the peak. */
export interface Conditions {
  /** MW by bus, in place of the peak. */
  load?: ArrayLike<number>;
  /** A factor on every load. */
  level?: number;
  /** A factor on each generator's capacity. */
  output?: ArrayLike<number>;
}

/** From the MW shed at every bus. */
export function shedOf(byBus: ArrayLike<number>, scarce?: readonly number[]): Shed {
  let total = 0;
  for (let bus = 0; bus < byBus.length; bus++) total += byBus[bus];
  if (total <= SHED_THRESHOLD) return NO_SHED;
  const buses: number[] = [];
  for (let bus = 0; bus < byBus.length; bus++) if (byBus[bus] > SHED_THRESHOLD) buses.push(bus);
  // Copied, since an array that has grown keeps room for 17, and these are cached by the thousand.
  return { total, buses: buses.slice(), amounts: buses.map((bus) => byBus[bus]), scarce: scarce?.slice() };
}

/** With any, less load everywhere can shed more. */
export function hasShifters({ branches }: Network): boolean {
  return branches.some(({ shift }) => shift !== 0);
}
