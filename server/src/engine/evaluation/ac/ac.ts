// The AC network model.
import { StudyError } from "../../../model/diagnostic";
import type { Conditions, Network, State } from "../../system/network";
import type { NetworkModel, StateEvaluator } from "../evaluator";
import { LeastShedding } from "./least-shedding";
import { curtailmentIn, dispatchIn } from "./readings";

export function acEvaluator(network: Network): StateEvaluator & Pick<LeastShedding, "counts"> {
  const shedding = new LeastShedding(network);
  return {
    counts: shedding.counts,
    curtailment: (down: State, conditions: Conditions = {}) => curtailmentIn(shedding, down, conditions),
    dispatch: (down) => dispatchIn(shedding, network, down),
  };
}

export const ac: NetworkModel = {
  properties: ({ branches, buses = [] }) => ({
    // Every range includes 0, so a dispatch without a unit is one with it. But a unit may wake a dead island, and
    // a DC link would then tie that island's limits to its neighbour's.
    supplyNeverHarms: !branches.some(({ controllable }) => controllable),
    lessLoadNeverHarms: false,
    piecewiseLinear: false,
    // Losses only add to the load, unless an equivalent's negative resistance supplies power.
    atLeastCopperPlate:
      branches.every(({ pi }) => !pi || pi.resistance >= 0) && buses.every(({ shuntLoad }) => shuntLoad >= 0),
    activePowerOnly: false,
  }),
  // Fitted to the benchmark: 90 µs at 24 buses, 0.7 ms at 118, and 30 ms at 2,000.
  cost: ({ load, branches }) => Math.ceil(0.4 * (load.length + branches.length) ** 1.3),
  create(network, _, nameOf) {
    // A study's own case is checked as it loads. This catches a branch that an investment adds.
    const shorted = network.branches.findIndex(
      ({ pi, controllable }) => !(controllable || pi?.resistance || pi?.reactance),
    );
    if (shorted < 0) return Promise.resolve(acEvaluator(network));
    const id = nameOf(network.generators.length + shorted);
    throw new StudyError(`Branch "${id}" has no impedance, which AC needs. Give it a small reactance, such as 0.0001.`);
  },
};
