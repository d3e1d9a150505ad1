// Generation against load: any unit can serve any bus.
import type { Conditions, Network, State } from "../../system/network";
import { curtailmentOf, NO_CURTAILMENT, SHORTFALL_PRICES, type Curtailment } from "../curtailment";
import type { NetworkModel, StateEvaluator } from "../evaluator";
import { shedByMerit, tiersOf } from "./merit-order";

function evaluatorFor({ load: peak, cost, generators, branches, elements }: Network): StateEvaluator {
  const tiers = tiersOf(cost);
  const installed = generators.reduce((total, { capacity }) => total + capacity, 0);
  const [demand, shed] = [new Float64Array(peak.length), new Float64Array(peak.length)];

  const supplyOf = (down: State, output?: ArrayLike<number>): number => {
    let supply = output ? generators.reduce((total, { capacity }, i) => total + capacity * output[i], 0) : installed;
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind === "branch") continue;
      const available = generators[index].capacity * (output?.[index] ?? 1);
      if (kind === "generator") supply -= available;
      else if (!down.includes(index)) supply -= Math.max(available - generators[index].deratedCapacity, 0);
    }
    return supply;
  };

  const curtailment = (down: State, { load = peak, level = 1, output }: Conditions = {}): Curtailment => {
    let shortfall = -supplyOf(down, output);
    for (let bus = 0; bus < peak.length; bus++) shortfall += load[bus] * level;
    if (shortfall <= 0) return NO_CURTAILMENT;
    for (let bus = 0; bus < peak.length; bus++) demand[bus] = Math.max(load[bus] * level, 0);
    shedByMerit(tiers, demand, shortfall, shed.fill(0));
    return curtailmentOf(shed, SHORTFALL_PRICES);
  };
  return { curtailment, dispatch: () => ({ flows: new Float64Array(branches.length) }) };
}

export const copperPlate: NetworkModel = {
  properties: () => ({
    supplyNeverHarms: true,
    lessLoadNeverHarms: true,
    piecewiseLinear: true,
    atLeastCopperPlate: true,
    activePowerOnly: true,
  }),
  cost: ({ load }) => 1 + load.length / 100,
  create: (network) => Promise.resolve(evaluatorFor(network)),
};
