import type { Conditions, Network, State } from "../../system/network";
import { shedByMerit, tiersOf } from "../copper-plate/merit-order";
import { PowerFlow } from "./power-flow";

/** An island's totals, in MW. */
interface Balance {
  demand: number;
  supply: number;
  /** Σ supply · usage, which is the base dispatch, and Σ supply · usage · (1 - usage). */
  base: number;
  swing: number;
}

/** One state's limits, and a dispatch for it. Its arrays are reused from state to state. */
export class OperatingPoint {
  readonly grid: PowerFlow;
  /** The buses that have a unit or a negative load. */
  readonly sources: number[] = [];
  /** MW by bus. A negative load counts as supply. */
  readonly supply: Float64Array;
  readonly demand: Float64Array;
  readonly generation: Float64Array;
  readonly shed: Float64Array;
  /** The share of its supply that each bus generates in the base dispatch. */
  readonly usage: Float64Array;
  /** By island. Those beyond the grid's count are left over. */
  readonly balances: Balance[] = [];
  /** Solves the grid for the present dispatch. */
  readonly updateFlows: () => void;
  private readonly tiers: number[][];
  private readonly peak: Float64Array;
  private readonly capacity: Float64Array;
  /** With nothing out. */
  private readonly fullSupply: Float64Array;
  private totalDemand = 0;
  /** The level of the last conditions, if that was all they had. */
  private level = NaN;

  constructor(private readonly network: Network) {
    const byBus = (): Float64Array => new Float64Array(network.load.length);
    this.grid = new PowerFlow(network);
    this.tiers = tiersOf(network.cost);
    this.supply = byBus();
    this.demand = byBus();
    this.generation = byBus();
    this.shed = byBus();
    this.usage = byBus().fill(0.5);
    this.fullSupply = byBus();
    this.capacity = byBus();
    this.peak = new Float64Array(network.load);
    for (const { bus, capacity } of network.generators) this.capacity[bus] += capacity;
    const { generation, shed, demand, grid } = this;
    const injections = grid.byBus;
    this.updateFlows = () => {
      for (let bus = 0; bus < demand.length; bus++) injections[bus] = generation[bus] + shed[bus] - demand[bus];
      grid.solve();
    };
  }

  enter(down: State, conditions: Conditions): void {
    const { supply, grid } = this;
    const { generators, elements } = this.network;
    const { load, level = 1, output } = conditions;
    if (load || output || level !== this.level) this.enterConditions(conditions);
    this.level = load || output ? NaN : level;
    for (const bus of this.sources) supply[bus] = this.fullSupply[bus];
    grid.restore();
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind === "branch") grid.open(index);
      else if (kind === "generator" || !down.includes(index)) {
        const { bus, capacity, deratedCapacity } = generators[index];
        const lost = (output ? capacity * output[index] : capacity) - (kind === "generator" ? 0 : deratedCapacity);
        if (lost > 0) supply[bus] = Math.max(supply[bus] - lost, 0);
      }
    }
  }

  /**
   * Dispatches each island as if it had no limits. One that is short sheds by merit. Any other moves from the base
   * dispatch in proportion to usage · (1 - usage), which spares the sources that the network holds near an end of their
   * range. What that cannot cover is shared in proportion to the room that is left.
   */
  dispatch(): void {
    const { sources, supply, generation, usage, balances, shed } = this;
    const { islands } = this.grid;
    this.sumIslands();
    for (let k = 0; k < sources.length; k++) {
      const bus = sources[k];
      const { demand, supply: most, base, swing } = balances[islands.of[bus]];
      const along = swing > 0 ? Math.min(Math.max((demand - base) / swing, -1), 1) : 0;
      const reached = base + along * swing;
      const share = usage[bus] * (1 + along * (1 - usage[bus]));
      if (demand >= most) generation[bus] = supply[bus];
      else if (demand < reached) generation[bus] = (supply[bus] * share * demand) / reached;
      else generation[bus] = supply[bus] * (share + ((1 - share) * (demand - reached)) / (most - reached));
    }
    shed.fill(0);
    for (let island = 0; island < islands.count; island++) {
      const shortfall = this.shortfall(island);
      if (shortfall <= 0) continue;
      const tiers = islands.count === 1 ? this.tiers : tiersOf(this.network.cost, islands.busesOf(island));
      shedByMerit(tiers, this.demand, shortfall, shed);
    }
    this.updateFlows();
  }

  shortfall(island: number): number {
    return this.balances[island].demand - this.balances[island].supply;
  }

  private enterConditions({ load = this.peak, level = 1, output }: Conditions): void {
    const { fullSupply, capacity, demand, sources } = this;
    let total = (sources.length = 0);
    for (let bus = 0; bus < demand.length; bus++) {
      const megawatts = load[bus] * level;
      demand[bus] = megawatts > 0 ? megawatts : 0;
      total += demand[bus];
      fullSupply[bus] = (output ? 0 : capacity[bus]) + (demand[bus] - megawatts);
      this.generation[bus] = 0;
      if (capacity[bus] > 0 || megawatts < 0) sources.push(bus);
    }
    const { generators } = this.network;
    for (let i = 0; output && i < generators.length; i++)
      fullSupply[generators[i].bus] += generators[i].capacity * output[i];
    this.totalDemand = total;
  }

  private sumIslands(): void {
    const { balances, sources, supply, demand, usage } = this;
    const { islands } = this.grid;
    // The first island is nearly always the largest, so its demand is found as the rest of the total.
    let rest = this.totalDemand;
    for (let island = islands.count - 1; island >= 0; island--) {
      while (balances.length <= island) balances.push({ demand: NaN, supply: NaN, base: NaN, swing: NaN });
      const balance = balances[island];
      balance.supply = balance.base = balance.swing = 0;
      balance.demand = island ? 0 : Math.max(rest, 0);
      if (island) for (const bus of islands.busesOf(island)) balance.demand += demand[bus];
      rest -= balance.demand;
    }
    for (let k = 0; k < sources.length; k++) {
      const bus = sources[k];
      const balance = balances[islands.of[bus]];
      balance.supply += supply[bus];
      balance.base += supply[bus] * usage[bus];
      balance.swing += supply[bus] * usage[bus] * (1 - usage[bus]);
    }
  }
}
