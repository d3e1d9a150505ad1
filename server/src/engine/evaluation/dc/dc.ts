// The DC network model.
import { StudyError } from "../../../model/diagnostic";
import type { Solver } from "../../numerics/lp/program";
import { solversFor } from "../../numerics/lp/solvers";
import type { Conditions, Network, State } from "../../system/network";
import type { Curtailment } from "../curtailment";
import type { NetworkModel, StateEvaluator } from "../evaluator";
import { ShiftFactors } from "./flow-screen";
import { LeastCurtailment } from "./least-curtailment";
import { outageScreen } from "./lodf";
import { maxColumnsOf } from "./curtailment-program";

const AT_PEAK: Conditions = {};

function hasShifters({ branches }: Network): boolean {
  return branches.some(({ shift }) => shift !== 0);
}

export function dcEvaluator(
  network: Network,
  solvers: Solver[],
  nameOf: (element: number) => string = String,
): StateEvaluator & Pick<LeastCurtailment, "counts"> {
  const least = new LeastCurtailment(network, solvers);
  const screen = outageScreen(least.point.grid);
  const curtailment = (down: State, conditions = AT_PEAK): Curtailment => {
    const found = least.solve(down, conditions);
    if (found) return found;
    const state = down.length ? `with ${down.map(nameOf).join(", ")} out` : "of the intact network";
    const remedy = hasShifters(network)
      ? "A phase shift may overload a branch whatever is shed: check shifts and ratings."
      : "Check for extreme reactances, and for negative ones that cancel others in a loop.";
    throw new StudyError(`No solver found a dispatch ${state} that keeps within the limits. ${remedy}`);
  };
  return {
    counts: least.counts,
    curtailment,
    dispatch(down) {
      curtailment(down);
      return { flows: least.point.grid.flows.slice() };
    },
    harmless(down, branches) {
      curtailment(down);
      return screen.harmless(branches, least.isLimited);
    },
    parallelPaths: (branch) => screen.parallelPaths(branch),
    flowScreen() {
      const factors = new ShiftFactors(network);
      return factors.applies ? factors : undefined;
    },
  };
}

export const dc: NetworkModel = {
  properties: (network) => ({
    supplyNeverHarms: true,
    // A dispatch that serves a load serves a lower one when scaled down, unless a phase shift drives a fixed flow.
    lessLoadNeverHarms: !hasShifters(network),
    piecewiseLinear: true,
    atLeastCopperPlate: true,
    activePowerOnly: true,
  }),
  cost: ({ load, branches }) => 2 + (load.length + branches.length) / 30,
  create: async (network, solver, nameOf) =>
    dcEvaluator(network, await solversFor(solver, maxColumnsOf(network)), nameOf),
};
