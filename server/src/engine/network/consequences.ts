import type { System } from "../system";
import type { Conditions, Network, Shed, State } from "./network";

/** A state's shedding as a function of a factor on every load, from 0 to the period's highest. */
export interface ShedCurve {
  at(level: number): Shed;
}

export interface Consequences {
  readonly network: Network;
  /** At peak load. Cached. */
  shed(down: State): Shed;
  /** Under other loads and outputs. Not cached. */
  shedUnder(down: State, conditions: Conditions): Shed;
  /** For levels from 0 to `top`, with every output at its peak. Cached; far cheaper than `shedUnder` for each hour. */
  curve(down: State, top: number): ShedCurve;
  /** MW on each branch, in one dispatch that sheds the least. */
  flows(down: State): Float64Array;
}

export declare function consequencesOf(system: Pick<System, "network" | "solver">): Promise<Consequences>;
