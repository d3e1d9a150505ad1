import type { Conditions, Network, State } from "../../system/network";
import { PowerFlow, type Transfer } from "./power-flow";

/** MW by which a limit or a balance may be off. */
export const FLOW_TOLERANCE = 1e-7;

/** One state's limits, and a dispatch for it. Its arrays are reused from state to state. */
export class OperatingPoint {
  readonly grid: PowerFlow;
  /** MW by bus. A negative load counts as supply. */
  readonly supply: Float64Array;
  readonly capacity: Float64Array;
  readonly demand: Float64Array;
  readonly generation: Float64Array;
  readonly shed: Float64Array;
  readonly transfers: Transfer[] = [];
  /** MW of each transfer. */
  readonly moved: Float64Array;
  /** As `updateInjection` and `updateFlows` left them. */
  readonly injection: Float64Array;
  readonly flows: Float64Array;
  totalSupply = 0;
  totalDemand = 0;
  private readonly peak: Float64Array;
  private readonly outages: Transfer[];

  constructor(private readonly network: Network) {
    const byBus = (): Float64Array => new Float64Array(network.load.length);
    this.grid = new PowerFlow(network);
    this.supply = byBus();
    this.demand = byBus();
    this.generation = byBus();
    this.shed = byBus();
    this.injection = byBus();
    this.capacity = byBus();
    this.peak = Float64Array.from(network.load);
    this.moved = new Float64Array(network.branches.length);
    this.flows = new Float64Array(network.branches.length);
    this.outages = network.branches.map((_, branch) => ({ branch, onFlow: 1, onTransfer: 1, limit: Infinity }));
    for (const { bus, capacity } of network.generators) this.capacity[bus] += capacity;
  }

  /** Sets the limits. The dispatch is left for the caller to choose. */
  enter(down: State, { load = this.peak, level = 1, output }: Conditions): void {
    const { supply, demand, shed } = this;
    this.enterSupply(down, output);
    let [totalSupply, totalDemand] = [0, 0];
    for (let bus = 0; bus < supply.length; bus++) {
      const megawatts = load[bus] * level;
      demand[bus] = megawatts > 0 ? megawatts : 0;
      supply[bus] = (supply[bus] > 0 ? supply[bus] : 0) + (demand[bus] - megawatts);
      shed[bus] = 0;
      totalSupply += supply[bus];
      totalDemand += demand[bus];
    }
    this.totalSupply = totalSupply;
    this.totalDemand = totalDemand;
    this.enterTransfers(down);
  }

  updateInjection(): void {
    const { injection, generation, shed, demand, transfers, moved, grid } = this;
    for (let bus = 0; bus < injection.length; bus++) injection[bus] = generation[bus] + shed[bus] - demand[bus];
    for (let k = 0; k < transfers.length; k++) {
      injection[grid.from[transfers[k].branch]] -= moved[k];
      injection[grid.to[transfers[k].branch]] += moved[k];
    }
  }

  updateFlows(): void {
    const { flows, transfers, moved } = this;
    this.updateInjection();
    this.grid.naturalFlows(this.injection, flows);
    for (let k = 0; k < transfers.length; k++) flows[transfers[k].branch] += moved[k];
  }

  private enterSupply(down: State, output?: ArrayLike<number>): void {
    const { supply, capacity } = this;
    const { generators, elements } = this.network;
    for (let bus = 0; bus < supply.length; bus++) supply[bus] = output ? 0 : capacity[bus];
    if (output) generators.forEach((unit, i) => (supply[unit.bus] += unit.capacity * output[i]));
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind === "branch") continue;
      const unit = generators[index];
      const available = output ? unit.capacity * output[index] : unit.capacity;
      if (kind === "generator") supply[unit.bus] -= available;
      else if (!down.includes(index)) supply[unit.bus] -= Math.max(0, available - unit.deratedCapacity);
    }
  }

  private enterTransfers(down: State): void {
    const { transfers } = this;
    const { generators, branches, elements } = this.network;
    transfers.length = 0;
    for (const transfer of this.grid.transfers) {
      if (!down.includes(generators.length + transfer.branch)) transfers.push(transfer);
    }
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind === "branch" && !branches[index].controllable) transfers.push(this.outages[index]);
    }
    for (let k = 0; k < transfers.length; k++) this.moved[k] = 0;
  }
}
