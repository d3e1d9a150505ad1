import type { Range } from "../../model/case";

/** What goes out: a generator, a part of its capacity, or a branch. */
export interface Element {
  kind: "generator" | "derating" | "branch";
  /** Its place among the generators or the branches. */
  index: number;
}

/** A branch in AC, per unit on 100 MVA. */
export interface PiModel {
  resistance: number;
  reactance: number;
  charging: number;
  tap: number;
}

/** A bus in AC. */
export interface AcBus {
  /** Mvar for each MW of its load, so that whatever scales one scales the other. */
  reactivePerMw: number;
  /** Mvar at peak, where there is no active load. */
  reactiveOnly: number;
  /** Per unit. */
  voltage: Range;
  /** Mvar supplied, and MW drawn, at 1 pu. */
  shunt: number;
  shuntLoad: number;
}

export interface NetworkGenerator {
  bus: number;
  capacity: number;
  deratedCapacity: number;
  /** Only in AC: Mvar, widened to include 0. */
  reactive?: Range;
}

export interface NetworkBranch {
  from: number;
  to: number;
  reactance: number;
  /** MW, or Infinity. */
  rating: number;
  /** MW from `to` to `from`, where a controllable branch has a rating of its own that way. */
  reverseRating?: number;
  /** Radians. */
  shift: number;
  controllable: boolean;
  /** Only in AC. */
  pi?: PiModel;
}

/** All that load shedding depends on, and nothing of how likely it is. Buses are numbered from 0. */
export interface Network {
  /** MW at peak. */
  load: number[];
  cost: number[];
  /** The least cost comes before the least total. Absent where all loads cost the same, as the two then agree. */
  isCheapest?: true;
  /** Only in AC. */
  buses?: AcBus[];
  generators: NetworkGenerator[];
  branches: NetworkBranch[];
  /** Every generator, then every branch, then the deratings. */
  elements: Element[];
  /** The name of the model that judges its states: see `evaluation/models.ts`. */
  model: string;
}

/** The elements that are out, in any order and without repeats. */
export type State = readonly number[];

/** Loads and outputs other than the peak. */
export interface Conditions {
  /** MW by bus, in place of the peak. */
  load?: ArrayLike<number>;
  /** A factor on every load. */
  level?: number;
  /** A factor on each generator's capacity. */
  output?: ArrayLike<number>;
  /** The elements that are out for maintenance. `CachedEvaluator` adds them to the state. */
  planned?: State;
  /** Only the total is wanted, so any split among the buses that gives it will do. */
  isTotalOnly?: boolean;
}

/** The MW that a branch may carry towards one of its buses. */
export function ratingTowards({ from, rating, reverseRating = rating }: NetworkBranch, bus: number): number {
  return bus === from ? reverseRating : rating;
}

/** Ignores the branches: any unit can serve any load. */
export function isCopperPlate({ model }: Network): boolean {
  return model === "copper-plate";
}

export function isAc({ model }: Network): boolean {
  return model === "ac";
}
