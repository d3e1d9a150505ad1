// The one way from a state to its curtailment. Callers know a network model only by this file.
import type { Limit } from "../../model/results/state";
import type { SolverName } from "../../model/study";
import type { Conditions, Network, State } from "../system/network";
import type { Curtailment } from "./curtailment";

/** What is true of a model on a network. A short cut asks for the one it needs, and has a plain way without it. */
export interface Properties {
  /** A state that sheds nothing still sheds nothing with more capacity or output. */
  supplyNeverHarms: boolean;
  /** The same with one lower factor on every load. Where the least cost comes first, either may raise a total above 0. */
  lessLoadNeverHarms: boolean;
  /** The first aim, the total or the cost, is convex in the loads, and each bus's part is piecewise linear. */
  piecewiseLinear: boolean;
  /** The total is at least the shortfall in generation. */
  atLeastCopperPlate: boolean;
  /** A unit acts through its bus and its MW alone. */
  activePowerOnly: boolean;
}

/** One way to run a state that sheds the least. */
export interface Dispatch {
  /** MW by branch, at its `from` end. */
  flows: Float64Array;
  /** From a model that has voltages. */
  ac?: AcDispatch;
}

export interface AcDispatch {
  /** Per unit by bus, and 0 where it is dead. */
  voltages: Float64Array;
  /** MVA by branch, at the end that carries more. */
  apparentFlows: Float64Array;
  /** MW, in the branches. */
  losses: number;
  /** `index` is of a bus, a generator or a branch, as the limit says. */
  binding: { index: number; limit: Limit; price: number }[];
  /** The buses of the islands that have no solution. */
  unsolved: number[];
}

/** Some hours, made ready for quick proofs. */
export interface Screened {
  /** Roughly its size. */
  bytes: number;
  /**
   * Whether it is proven that none of the hours sheds anything with these elements out, and with up to `loads` MW more
   * at `buses`. Those of the elements that are `changing` may be in service in some of the hours.
   */
  isSafe(down: State, changing: State, buses: readonly number[], loads: ArrayLike<number>): boolean;
}

export interface FlowScreen {
  over(count: number, conditionsAt: (hour: number) => Conditions): Screened;
}

/** A state's answer depends on nothing solved before it, so caches and threads never change a digit. */
export interface StateEvaluator {
  /** At peak, unless the conditions say otherwise. Throws a `StudyError` when the state has no answer. */
  curtailment(down: State, conditions?: Conditions): Curtailment;
  dispatch(down: State): Dispatch;
  /** The branches that take over most of a branch's flow when it opens, by their LODFs. It only guides searches. */
  parallelPaths?(branch: number): number[];
  /** Some of these branches, each proven to leave the state's curtailment as it is when it opens too. */
  harmless?(down: State, branches: readonly number[]): number[];
  flowScreen?(): FlowScreen | undefined;
}

export interface NetworkModel {
  properties(network: Network): Properties;
  /** Roughly the microseconds that a drawn state takes. It sizes work, so it must not depend on the machine. */
  cost(network: Network): number;
  /** `nameOf` gives an element's id, for errors. */
  create(network: Network, solver: SolverName, nameOf: (element: number) => string): Promise<StateEvaluator>;
}
