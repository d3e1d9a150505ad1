// Regions that few, likely outages cut off from supply.
import { ratingTowards, type Network } from "../system/network";

/** What the Lagrangian charges for leaving in service an element as large as the region's whole load. */
const PRICE = 20;
/** Stands for the weight of what cannot be cut. */
const UNCUT = 1000;
const SATURATED = 1e-9;

/**
 * Least cuts by Edmonds and Karp's method (1972). An element weighs −log u, so a least cut is a likeliest one.
 * One too small to save the region need not fail, which Lagrangian network interdiction (Bingol, 2001) prices in:
 *
 *   weight = min(−log u, PRICE × capacity / load)
 */
export class LeastCuts {
  readonly branchesAt: number[][];
  readonly unitsAt: number[][];
  private readonly weights: Float64Array;
  /** By branch, towards its `to` end; and by bus, from its units. */
  private readonly flow: Float64Array;
  private readonly supplied: Float64Array;
  /** The branch by which the present search reached each bus, and the number of the last search that did. */
  private readonly reachedBy: Int32Array;
  private readonly reachedIn: Int32Array;
  private searches = 0;

  /** `unavailability` is by element. */
  constructor(
    private readonly network: Network,
    unavailability: readonly number[],
  ) {
    const { load, branches, generators } = network;
    this.branchesAt = load.map(() => []);
    this.unitsAt = load.map(() => []);
    branches.forEach(({ from, to }, branch) => [from, to].forEach((bus) => this.branchesAt[bus].push(branch)));
    generators.forEach(({ bus }, unit) => this.unitsAt[bus].push(unit));
    this.weights = Float64Array.from(unavailability, (chance) => Math.min(-Math.log(chance), UNCUT));
    this.flow = new Float64Array(branches.length);
    this.supplied = new Float64Array(load.length);
    this.reachedBy = new Int32Array(load.length);
    this.reachedIn = new Int32Array(load.length);
  }

  farEnd(branch: number, bus: number): number {
    const { from, to } = this.network.branches[branch];
    return from === bus ? to : from;
  }

  /** The buses on these buses' side of their least cut from all units. They must have some load between them. */
  regionAround(buses: readonly number[]): number[] {
    const price = PRICE / buses.reduce((total, bus) => total + Math.max(this.network.load[bus], 0), 0);
    this.flow.fill(0);
    this.supplied.fill(0);
    for (;;) {
      const region = this.search(buses, price);
      if (region) return region;
    }
  }

  /** Draws on every unit that it meets, nearest first. Undefined once that fills a branch, as it must then start again. */
  private search(buses: readonly number[], price: number): number[] | undefined {
    const { reachedBy, reachedIn } = this;
    const reached = [...buses];
    const search = ++this.searches;
    for (const bus of buses) [reachedBy[bus], reachedIn[bus]] = [-1, search];
    for (const bus of reached) {
      if (this.unitsAt[bus].length && !this.augment(bus, price)) return undefined;
      for (const branch of this.branchesAt[bus]) {
        const next = this.farEnd(branch, bus);
        if (reachedIn[next] === search || this.room(branch, next, price) < SATURATED) continue;
        reachedBy[next] = branch;
        reachedIn[next] = search;
        reached.push(next);
      }
    }
    return reached;
  }

  /** Sends what it can from a bus's units, back along the search's path. Says whether the path took all of it. */
  private augment(source: number, price: number): boolean {
    const { reachedBy, network, weights } = this;
    let offered = -this.supplied[source];
    for (const unit of this.unitsAt[source])
      offered += Math.min(weights[unit], price * network.generators[unit].capacity);
    if (offered < SATURATED) return true;
    let sent = offered;
    for (let bus = source; reachedBy[bus] >= 0; bus = this.farEnd(reachedBy[bus], bus)) {
      sent = Math.min(sent, this.room(reachedBy[bus], bus, price));
    }
    for (let bus = source; reachedBy[bus] >= 0; bus = this.farEnd(reachedBy[bus], bus)) {
      this.flow[reachedBy[bus]] += network.branches[reachedBy[bus]].from === bus ? sent : -sent;
    }
    this.supplied[source] += sent;
    return sent === offered;
  }

  /** What a branch can still carry away from one of its ends. */
  private room(branch: number, bus: number, price: number): number {
    const { from } = this.network.branches[branch];
    const rating = ratingTowards(this.network.branches[branch], this.farEnd(branch, bus));
    const weight = Math.min(this.weights[this.network.generators.length + branch], price * rating);
    return weight - (from === bus ? this.flow[branch] : -this.flow[branch]);
  }
}
