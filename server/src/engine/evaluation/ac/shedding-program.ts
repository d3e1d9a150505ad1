// One state as an optimal power flow that sheds the least. Every control runs from 0 to 1 of what the state leaves it,
// so one state's solution is a start for any other.
import { extent } from "d3-array";
import type { AcBus, Conditions, Network, State } from "../../system/network";
import { Islands } from "./islands";
import { BASE, OptimalPowerFlow, type Control } from "./optimal-power-flow";

/** The dearest MW counts this much more than the cheapest: enough to settle a tie, and too little to outweigh losses. */
const TIE_BREAK = 2e-5;

/** Where the least cost comes first, each MW also counts for this share of the lowest cost above 0. */
const PER_MEGAWATT = 1e-3;

/** What a MW shed counts for at each bus, with 1 for the most. */
function weightsOf({ cost, isCheapest }: Network): number[] {
  const [lowest = 1, highest = 1] = extent(cost.filter((value) => value > 0));
  return cost.map((value) => (isCheapest ? (value + PER_MEGAWATT * lowest) / (highest + PER_MEGAWATT * lowest) : 1));
}

/** A control, with its place in x. */
export interface Setting extends Control {
  at: number;
}

/** A bus's units, taken together. */
export interface Plant {
  active: Setting;
  reactive: Setting;
  /** The least Q, which `reactive` adds to. */
  leastQ: number;
  running: number;
}

export class SheddingProgram {
  readonly opf: OptimalPowerFlow;
  readonly plants = new Map<number, Plant>();
  /** Each sheds a share of its bus's load. */
  readonly loads: Setting[] = [];
  /** By branch. At 0 a link takes its most, `back`, from its `to` end, and at 1 its most from its `from` end. */
  readonly links = new Map<number, Setting & { back: number }>();
  /** By bus, the first bus of those that must be solved with it, or -1 where nothing need be solved. */
  readonly group: Int32Array;
  private readonly buses: AcBus[];
  private readonly settings: Setting[] = [];
  private readonly islands: Islands;
  private readonly linked: Islands;
  private readonly isOut: Uint8Array;
  private readonly flags: Uint8Array;
  private readonly rank: number[];
  private readonly ranks: number;
  private readonly weights: number[];
  private only?: number;

  constructor(private readonly network: Network) {
    const { load, cost, generators, branches, elements, buses = [] } = network;
    this.buses = buses;
    const add = (bus: number, { p = 0, q = 0, isShunt = false, source = -1 } = {}): Setting => {
      this.settings.push({ bus, p, q, isShunt, source, at: 2 * load.length + this.settings.length });
      return this.settings[this.settings.length - 1];
    };
    for (const { bus } of generators) {
      if (!this.plants.has(bus)) this.plants.set(bus, { active: add(bus), reactive: add(bus), leastQ: 0, running: 0 });
    }
    buses.forEach(({ shunt, shuntLoad }, bus) => {
      this.loads.push(add(bus));
      if (shunt || shuntLoad) add(bus, { p: -shuntLoad / BASE, q: shunt / BASE, isShunt: true });
    });
    branches.forEach(({ from, to, controllable }, branch) => {
      if (controllable) this.links.set(branch, Object.assign(add(to, { source: from }), { back: 0 }));
    });
    this.opf = new OptimalPowerFlow(load.length, branches, this.settings);
    this.group = new Int32Array(load.length);
    this.flags = new Uint8Array(load.length);
    this.islands = new Islands(load.length);
    this.linked = new Islands(load.length);
    this.isOut = new Uint8Array(elements.length);
    const costs = new Map([...new Set(cost)].sort((a, b) => a - b).map((value, rank) => [value, rank]));
    this.rank = cost.map((value) => costs.get(value) ?? 0);
    this.ranks = costs.size;
    this.weights = weightsOf(network);
  }

  /** Takes in a state, and finds its groups. `energise` then says which to solve. */
  enter(down: State, conditions: Conditions): void {
    this.isOut.fill(0);
    for (const element of down) this.isOut[element] = 1;
    this.enterUnits(down, conditions);
    this.enterLoads(conditions);
    this.findGroups();
  }

  /** Sets the equations and limits for one group, or for all. Every other bus is left dead. */
  energise(only?: number): void {
    const { opf, islands, buses } = this;
    const { lower, upper, demand } = opf;
    this.only = only;
    for (let bus = 0; bus < buses.length; bus++) {
      const live = this.isLive(bus);
      opf.isReference[bus] = Number(islands.of(bus) === bus);
      lower[2 * bus] = -Infinity;
      upper[2 * bus] = Infinity;
      lower[2 * bus + 1] = live ? buses[bus].voltage[0] : 1;
      upper[2 * bus + 1] = live ? buses[bus].voltage[1] : 1;
      demand[2 * bus] = live ? this.loads[bus].p : 0;
      demand[2 * bus + 1] = live ? this.loads[bus].q : 0;
    }
    for (const line of opf.lines) line.isClosed = this.carries(line.branch) && this.isLive(line.ends[0].near);
    for (const { bus, p, q, at } of this.settings) upper[at] = (p || q) && this.isLive(bus) ? 1 : 0;
    for (const { reactive, leastQ } of this.plants.values()) {
      if (this.isLive(reactive.bus)) demand[2 * reactive.bus + 1] -= leastQ;
    }
    for (const [branch, { bus, source, back, at }] of this.links) {
      upper[at] = this.carries(branch) && this.isLive(bus) && this.isLive(source) ? 1 : 0;
      demand[2 * bus] += upper[at] * back;
      demand[2 * source] -= upper[at] * back;
    }
  }

  /** Starts from a point, as far as the limits allow. */
  startFrom(point: Float64Array): void {
    const { x, lower, upper } = this.opf;
    for (let j = 0; j < x.length; j++) x[j] = Math.min(Math.max(point[j], lower[j]), upper[j]);
  }

  /** Without it, every live load is served in full. */
  allowShedding(isAllowed: boolean): void {
    const { x, lower, upper } = this.opf;
    for (const { bus, p, at } of this.loads) {
      if (p <= 0 || !this.isLive(bus)) continue;
      upper[at] = isAllowed ? 1 : 0;
      x[at] = lower[at];
    }
  }

  /** False when the load is above all that could supply it. */
  hasCapacity(): boolean {
    let spare = 0;
    for (const { bus, p } of this.loads) if (this.isLive(bus)) spare -= p;
    for (const { active } of this.plants.values()) if (this.isLive(active.bus)) spare += active.p;
    return spare >= 0;
  }

  isLive(bus: number): boolean {
    return this.only === undefined ? this.group[bus] >= 0 : this.group[bus] === this.only;
  }

  /** The MW shed at live buses. */
  shed(): number {
    let sum = 0;
    for (const { p, at } of this.loads) if (p > 0) sum += p * this.opf.x[at];
    return BASE * sum;
  }

  private carries(branch: number): boolean {
    const { generators, branches } = this.network;
    const { rating, reverseRating = 0 } = branches[branch];
    return !this.isOut[generators.length + branch] && rating + reverseRating > 0;
  }

  private enterUnits(down: State, { output }: Conditions): void {
    const { generators, elements } = this.network;
    for (const plant of this.plants.values()) plant.active.p = plant.reactive.q = plant.leastQ = plant.running = 0;
    const derated = down.filter((element) => elements[element].kind === "derating").map((e) => elements[e].index);
    let supply = 0;
    for (let unit = 0; unit < generators.length; unit++) {
      const { bus, capacity, deratedCapacity, reactive } = generators[unit];
      const plant = this.plants.get(bus);
      if (this.isOut[unit] || !plant) continue;
      const available = output ? capacity * output[unit] : capacity;
      plant.active.p += (derated.includes(unit) ? Math.min(available, deratedCapacity) : available) / BASE;
      plant.running++;
      supply += available;
      if (!reactive) continue;
      plant.leastQ += reactive[0] / BASE;
      plant.reactive.q += (reactive[1] - reactive[0]) / BASE;
    }
    for (const [branch, link] of this.links) {
      const { rating, reverseRating = rating } = this.network.branches[branch];
      link.back = Math.min(reverseRating, supply) / BASE;
      link.p = link.back + Math.min(rating, supply) / BASE;
    }
  }

  /** A MW costs its weight times 1 + ε (2 rank + share shed), so ties go to the cheapest bus, and then in proportion to load. */
  private enterLoads({ load = this.network.load, level = 1 }: Conditions): void {
    const { cost, curvature } = this.opf;
    const epsilon = TIE_BREAK / (2 * this.ranks);
    for (const setting of this.loads) {
      const { bus, at } = setting;
      const { reactivePerMw, reactiveOnly } = this.buses[bus];
      setting.p = (load[bus] * level) / BASE;
      setting.q = setting.p * reactivePerMw + (reactiveOnly * level) / BASE;
      const worth = this.weights[bus] * Math.max(setting.p, 0);
      curvature[at] = epsilon * worth;
      cost[at] = worth + 2 * this.rank[bus] * curvature[at];
    }
  }

  /** An island needs a running unit. Those that DC links join form a group, which needs both supply and load. */
  private findGroups(): void {
    const { islands, linked, flags, group } = this;
    const { branches } = this.network;
    const [RUNS, SUPPLIES, DRAWS] = [1, 2, 4];
    islands.reset();
    for (const { branch } of this.opf.lines)
      if (this.carries(branch)) islands.join(branches[branch].from, branches[branch].to);
    flags.fill(0);
    for (const { active, running } of this.plants.values()) if (running) flags[islands.of(active.bus)] = RUNS;
    for (let bus = 0; bus < group.length; bus++) group[bus] = flags[islands.of(bus)] ? islands.of(bus) : -1;

    linked.reset();
    for (const [branch, { bus, source }] of this.links) {
      if (this.carries(branch) && group[bus] >= 0 && group[source] >= 0) linked.join(group[bus], group[source]);
    }
    for (const { bus, p } of this.loads) {
      if (group[bus] < 0) continue;
      group[bus] = linked.of(group[bus]);
      if (p) flags[group[bus]] |= p > 0 ? DRAWS : SUPPLIES;
    }
    for (const { active } of this.plants.values()) if (active.p > 0) flags[group[active.bus]] |= SUPPLIES;
    for (let bus = 0; bus < group.length; bus++) {
      if (group[bus] >= 0 && flags[group[bus]] !== (RUNS | SUPPLIES | DRAWS)) group[bus] = -1;
    }
  }
}
