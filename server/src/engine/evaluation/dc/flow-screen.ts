// Proves states safe in many hours at once, by generation shift factors (Wood, Wollenberg and Sheblé, Power Generation,
// Operation, and Control, chapter 7). Each hour has a dispatch with flows f, in which unit u gives x(u). When units are
// lost, the others pick that up in proportion to their headroom h, and when branches k open, LODFs move their flows:
//
//   f'(l) = f(l) + Σ lost x(u) (p(l) − PTDF(l, u)),   p(l) = Σ others h(u) PTDF(l, u) / Σ others h(u),
//   f''(l) = f'(l) + Σ k LODF(l, k) f'(k).
//
// Over several hours, f and x are intervals, each kept as its middle and its radius, and h is the least.
import { BoundedCache } from "../../numerics/bounded-cache";
import type { Conditions, Network, State } from "../../system/network";
import type { FlowScreen, Screened } from "../evaluator";
import { leaveRoom } from "./base-dispatch";
import { OperatingPoint } from "./operating-point";

/** MW kept clear of every limit, since the intervals are stored in single precision. */
const MARGIN = 0.01;
/** Steps towards a roomy dispatch, for each hour. Each hour starts from the last one's. */
const STEPS = 4;
/** The branches that may open and close within the hours. Every combination of them is checked. */
const MOST_CHANGING = 3;
const LODF_MEGABYTES = 32;

class Intervals {
  readonly middle: Float32Array;
  readonly radius: Float32Array;

  constructor(least: Float64Array, most: Float64Array) {
    this.middle = new Float32Array(least.length);
    this.radius = new Float32Array(least.length);
    for (let i = 0; i < least.length; i++) {
      this.middle[i] = (most[i] + least[i]) / 2;
      this.radius[i] = (most[i] - least[i]) / 2;
    }
  }
}

interface Hours {
  flows: Intervals;
  outputs: Intervals;
  /** MW by unit, their sum, and the flows if all of it were used. */
  headroom: Float32Array;
  totalHeadroom: number;
  pickup: Float32Array;
}

export class ShiftFactors implements FlowScreen {
  private readonly point: OperatingPoint;
  /** By branch: the middle of the flows that it allows, and how far from that they reach. */
  private readonly centres: Float64Array;
  private readonly limits: Float64Array;
  /** By bus: each branch's flow for a MW injected there. */
  private readonly ptdfs: Float64Array[] = [];
  private readonly lodfs = new BoundedCache<string, Float64Array[]>(
    LODF_MEGABYTES,
    (columns) => 100 + columns.length * 8 * this.limits.length,
  );
  /** By branch, in the state being checked. */
  private readonly pickup: Float64Array;
  private readonly middle: Float64Array;
  private readonly radius: Float64Array;

  constructor(private readonly network: Network) {
    this.point = new OperatingPoint(network);
    const { rating, reverseRating } = this.point.grid;
    const isBounded = (branch: number): boolean => rating[branch] + reverseRating[branch] < Infinity;
    this.centres = rating.map((forward, i) => (isBounded(i) ? (forward - reverseRating[i]) / 2 : 0));
    this.limits = rating.map((forward, i) => Math.min(forward, reverseRating[i]) + Math.abs(this.centres[i]) - MARGIN);
    [this.pickup, this.middle, this.radius] = [this.limits.slice(), this.limits.slice(), this.limits.slice()];
  }

  /** Shift factors need one island, and flows that follow from the injections alone. */
  get applies(): boolean {
    const { islands, links } = this.point.grid;
    return islands.count === 1 && !links.some(({ law }) => law);
  }

  over(count: number, conditionsAt: (hour: number) => Conditions): Screened {
    const hours = this.dispatch(count, conditionsAt);
    return {
      bytes: 1000 + 12 * (this.network.generators.length + this.limits.length),
      isSafe: (down, changing, buses, loads) =>
        hours !== undefined && this.shift(hours, down, buses, loads) && this.isWithinRatings(down, changing),
    };
  }

  /** Undefined where an hour is short of generation. */
  private dispatch(count: number, conditionsAt: (hour: number) => Conditions): Hours | undefined {
    const { point } = this;
    const { generators } = this.network;
    const { flows } = point.grid;
    const filled = (length: number, value: number): Float64Array => new Float64Array(length).fill(value);
    const [leastFlow, mostFlow] = [filled(flows.length, Infinity), filled(flows.length, -Infinity)];
    const [leastOutput, mostOutput, headroom] = [Infinity, 0, Infinity].map((at) => filled(generators.length, at));
    for (let hour = 0; hour < count; hour++) {
      const conditions = conditionsAt(hour);
      point.enter([], conditions);
      leaveRoom(point, hour ? STEPS : 4 * STEPS, STEPS);
      point.dispatch();
      if (point.shortfall(0) > 0) return undefined;
      for (let branch = 0; branch < flows.length; branch++) {
        leastFlow[branch] = Math.min(leastFlow[branch], flows[branch]);
        mostFlow[branch] = Math.max(mostFlow[branch], flows[branch]);
      }
      for (let unit = 0; unit < generators.length; unit++) {
        const { bus, capacity } = generators[unit];
        const available = capacity * (conditions.output?.[unit] ?? 1);
        const output = available && (available * point.generation[bus]) / point.supply[bus];
        leastOutput[unit] = Math.min(leastOutput[unit], output);
        mostOutput[unit] = Math.max(mostOutput[unit], output);
        headroom[unit] = Math.min(headroom[unit], available - output);
      }
    }
    const stored = new Float32Array(headroom);
    const pickup = this.flowsOf([], (injections) => stored.forEach((mw, u) => (injections[generators[u].bus] += mw)));
    return {
      flows: new Intervals(leastFlow, mostFlow),
      outputs: new Intervals(leastOutput, mostOutput),
      headroom: stored,
      totalHeadroom: stored.reduce((total, megawatts) => total + megawatts, 0),
      pickup: new Float32Array(pickup),
    };
  }

  /** Finds the flows once units are lost and loads are added, and says whether the others have the headroom. */
  private shift(hours: Hours, down: State, buses: readonly number[], loads: ArrayLike<number>): boolean {
    const { pickup, middle, radius } = this;
    const { elements, generators } = this.network;
    const { outputs, headroom } = hours;
    // A derated unit counts as lost.
    const lost: number[] = [];
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind !== "branch" && !lost.includes(index)) lost.push(index);
    }
    let [left, needed] = [hours.totalHeadroom, MARGIN];
    pickup.set(hours.pickup);
    for (const unit of lost) {
      const ptdf = this.ptdfAt(generators[unit].bus);
      const room = headroom[unit];
      left -= room;
      needed += outputs.middle[unit] + outputs.radius[unit];
      for (let branch = 0; branch < pickup.length; branch++) pickup[branch] -= room * ptdf[branch];
    }
    for (let i = 0; i < buses.length; i++) needed += loads[i];
    if (needed > left) return false;

    middle.set(hours.flows.middle);
    radius.set(hours.flows.radius);
    for (const unit of lost) this.pickUp(generators[unit].bus, outputs.middle[unit], outputs.radius[unit], 1 / left);
    for (let i = 0; i < buses.length; i++) if (loads[i]) this.pickUp(buses[i], loads[i] / 2, loads[i] / 2, 1 / left);
    return true;
  }

  private pickUp(bus: number, megawatts: number, giveOrTake: number, share: number): void {
    const { pickup, middle, radius } = this;
    const ptdf = this.ptdfAt(bus);
    for (let branch = 0; branch < pickup.length; branch++) {
      const factor = share * pickup[branch] - ptdf[branch];
      middle[branch] += factor * megawatts;
      radius[branch] += Math.abs(factor) * giveOrTake;
    }
  }

  private isWithinRatings(down: State, changing: State): boolean {
    const { elements } = this.network;
    const [lasting, passing]: number[][] = [[], []];
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind === "branch") (changing.includes(element) ? passing : lasting).push(index);
    }
    if (passing.length > MOST_CHANGING) return false;
    for (let bits = 0; bits < 1 << passing.length; bits++) {
      const open = bits ? [...lasting, ...passing.filter((_, i) => bits & (1 << i))] : lasting;
      if (!this.holdsWith(open)) return false;
    }
    return true;
  }

  private holdsWith(open: number[]): boolean {
    const { middle, radius, centres, limits } = this;
    const lodfs = open.length ? this.lodfsOf(open) : [];
    if (lodfs.length < open.length) return false;
    for (let branch = 0; branch < limits.length; branch++) {
      let flow = middle[branch] - centres[branch];
      let giveOrTake = radius[branch];
      for (let k = 0; k < open.length; k++) {
        flow += lodfs[k][branch] * middle[open[k]];
        giveOrTake += Math.abs(lodfs[k][branch]) * radius[open[k]];
      }
      if (!(Math.abs(flow) + giveOrTake <= limits[branch]) && !open.includes(branch)) return false;
    }
    return true;
  }

  /** With all of them open, a branch's LODFs are the flows of a MW sent across its ends. None if they split the network. */
  private lodfsOf(open: number[]): Float64Array[] {
    const key = open.join();
    const known = this.lodfs.get(key);
    if (known) return known;
    const { from, to, islands, links } = this.point.grid;
    const columns = open.map((branch) =>
      this.flowsOf(open, (injections) => {
        injections[from[branch]] += 1;
        injections[to[branch]] -= 1;
      }),
    );
    const isWhole = islands.count === 1 && !links.some(({ branch }) => open.includes(branch));
    return this.lodfs.set(key, isWhole ? columns : []);
  }

  private ptdfAt(bus: number): Float64Array {
    return (this.ptdfs[bus] ??= this.flowsOf([], (injections) => (injections[bus] = 1)));
  }

  /** The flows of some injections alone, without those that phase shifts drive. The first bus takes up the balance. */
  private flowsOf(open: number[], inject: (injections: Float64Array) => void): Float64Array {
    const { grid } = this.point;
    grid.restore();
    for (const branch of open) grid.open(branch);
    grid.byBus.fill(0);
    grid.solve();
    const driven = grid.flows.slice();
    inject(grid.byBus.fill(0));
    grid.byBus[0] -= grid.byBus.reduce((total, megawatts) => total + megawatts);
    grid.solve();
    return grid.flows.map((flow, branch) => flow - driven[branch]);
  }
}
