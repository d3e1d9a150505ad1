// Proves states safe in many hours at once, by generation shift factors (Wood, Wollenberg and Sheblé, Power Generation,
// Operation, and Control, chapter 7). Each hour has a dispatch with flows f, in which unit u gives x(u) and has the
// headroom h(u). When units are lost, the others each use a share t of their headroom. When branches k open, LODFs move
// their flows:
//
//   f'(l) = f(l) + Σ lost (x(u) + t h(u)) (p(l) − PTDF(l, u)),   f''(l) = f'(l) + Σ k LODF(l, k) f'(k),
//   p(l) = Σ all h(u) PTDF(l, u) / Σ all h(u),   t = Σ lost x(u) / Σ others h(u).
//
// Over several hours, f and x are intervals, each kept as its middle and its radius, and h is the least.
import { BoundedCache } from "../../numerics/bounded-cache";
import type { Conditions, Network, State } from "../../system/network";
import type { FlowScreen, Screened } from "../evaluator";
import { leaveRoom } from "./base-dispatch";
import { OperatingPoint } from "./operating-point";

/** MW kept clear of every limit, since the intervals are stored in single precision. */
const MARGIN = 0.01;
/** Steps towards a roomy dispatch in each hour, from the last one's. */
const STEPS = 3;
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
  /** MW by unit, and their sum. */
  headroom: Float32Array;
  totalHeadroom: number;
  /** p, by branch. */
  pickup: Float32Array;
  /** By bus and group of branches: the greatest share of a branch's room that a MW lost there takes. NaN until needed. */
  strains: Float32Array;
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
  /** Most groups of neighbouring branches are cleared as one. */
  private readonly groupSize: number;
  private readonly groups: number;
  /** The state being checked: the MW lost at some buses, as intervals, and then the flows. */
  private readonly lost = { count: 0, buses: [0], middle: [0.5], radius: [0.5] };
  private readonly middle: Float64Array;
  private readonly radius: Float64Array;

  constructor(private readonly network: Network) {
    this.point = new OperatingPoint(network);
    const { rating, reverseRating } = this.point.grid;
    const isBounded = (branch: number): boolean => rating[branch] + reverseRating[branch] < Infinity;
    this.centres = rating.map((forward, i) => (isBounded(i) ? (forward - reverseRating[i]) / 2 : 0));
    this.limits = rating.map((forward, i) => Math.min(forward, reverseRating[i]) + Math.abs(this.centres[i]) - MARGIN);
    [this.middle, this.radius] = [this.limits.slice(), this.limits.slice()];
    this.groupSize = Math.ceil(Math.sqrt(rating.length)) || 1;
    this.groups = Math.ceil(rating.length / this.groupSize);
  }

  /** Shift factors need one island, and flows that follow from the injections alone. */
  get applies(): boolean {
    const { islands, links } = this.point.grid;
    return islands.count === 1 && !links.some(({ law }) => law);
  }

  over(count: number, conditionsAt: (hour: number) => Conditions): Screened {
    const hours = this.dispatch(count, conditionsAt);
    return {
      bytes: 1000 + 12 * (this.network.generators.length + this.limits.length) + 4 * (hours?.strains.length ?? 0),
      isSafe: (down, changing, buses, loads) =>
        hours !== undefined && this.lose(hours, down, buses, loads) && this.isWithinRatings(hours, down, changing),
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
      leaveRoom(point, hour ? STEPS : 2 * STEPS, STEPS);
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
    const totalHeadroom = stored.reduce((total, megawatts) => total + megawatts, 0);
    const pickup = this.flowsOf([], (injections) => stored.forEach((mw, u) => (injections[generators[u].bus] += mw)));
    return {
      flows: new Intervals(leastFlow, mostFlow),
      outputs: new Intervals(leastOutput, mostOutput),
      headroom: stored,
      totalHeadroom,
      pickup: new Float32Array(pickup.map((flow) => flow / totalHeadroom)),
      strains: new Float32Array(this.network.load.length * this.groups).fill(NaN),
    };
  }

  /** Lists what is lost, with added loads as losses too, and says whether the other units have the headroom. */
  private lose(hours: Hours, down: State, buses: readonly number[], loads: ArrayLike<number>): boolean {
    const { elements, generators } = this.network;
    const { outputs, headroom } = hours;
    // A derated unit counts as lost.
    const units: number[] = [];
    let left = hours.totalHeadroom;
    let middle = 0;
    let radius = 0;
    for (const element of down) {
      const { kind, index } = elements[element];
      if (kind === "branch" || units.includes(index)) continue;
      units.push(index);
      left -= headroom[index];
      middle += outputs.middle[index];
      radius += outputs.radius[index];
    }
    this.lost.count = 0;
    for (let i = 0; i < buses.length; i++) {
      if (!loads[i]) continue;
      this.addLoss(buses[i], loads[i] / 2, loads[i] / 2);
      middle += loads[i] / 2;
      radius += loads[i] / 2;
    }
    for (const unit of units) {
      const share = headroom[unit] / left;
      this.addLoss(generators[unit].bus, outputs.middle[unit] + share * middle, outputs.radius[unit] + share * radius);
    }
    return middle + radius + MARGIN <= left;
  }

  private addLoss(bus: number, middle: number, radius: number): void {
    const { lost } = this;
    lost.buses[lost.count] = bus;
    lost.middle[lost.count] = middle;
    lost.radius[lost.count++] = radius;
  }

  /** Finds f' on the branches from `first` to `end`. */
  private shift({ flows, pickup }: Hours, first: number, end: number): void {
    const { lost, middle, radius } = this;
    for (let branch = first; branch < end; branch++) {
      middle[branch] = flows.middle[branch];
      radius[branch] = flows.radius[branch];
    }
    for (let i = 0; i < lost.count; i++) {
      const ptdf = this.ptdfAt(lost.buses[i]);
      const megawatts = lost.middle[i];
      const giveOrTake = lost.radius[i];
      for (let branch = first; branch < end; branch++) {
        const factor = pickup[branch] - ptdf[branch];
        middle[branch] += factor * megawatts;
        radius[branch] += Math.abs(factor) * giveOrTake;
      }
    }
  }

  /** A group needs no closer look while the shares of its room that the losses take add up to less than 1. */
  private isIntactWithinRatings(hours: Hours): boolean {
    const { lost, groups, groupSize } = this;
    const { strains } = hours;
    for (let i = 0; i < lost.count; i++)
      if (Number.isNaN(strains[groups * lost.buses[i]])) this.findStrains(hours, lost.buses[i]);
    for (let group = 0; group < groups; group++) {
      let share = lost.count ? 0 : 1;
      for (let i = 0; i < lost.count; i++)
        share += strains[groups * lost.buses[i] + group] * (lost.middle[i] + lost.radius[i]);
      if (share < 1) continue;
      const first = group * groupSize;
      const end = Math.min(first + groupSize, this.limits.length);
      this.shift(hours, first, end);
      if (!this.holdsWith([], first, end)) return false;
    }
    return true;
  }

  private findStrains({ flows, pickup, strains }: Hours, bus: number): void {
    const { centres, limits, groups, groupSize } = this;
    const ptdf = this.ptdfAt(bus);
    strains.fill(0, groups * bus, groups * (bus + 1));
    for (let branch = 0; branch < limits.length; branch++) {
      const factor = pickup[branch] - ptdf[branch];
      const [flow, reach] = [flows.middle[branch] - centres[branch], limits[branch] - flows.radius[branch]];
      const strain = Math.abs(flow) < reach ? Math.abs(factor) / (reach - Math.sign(factor) * flow) : Infinity;
      const at = groups * bus + Math.floor(branch / groupSize);
      strains[at] = Math.max(strains[at], strain);
    }
  }

  private isWithinRatings(hours: Hours, down: State, changing: State): boolean {
    const { elements } = this.network;
    if (down.every((element) => elements[element].kind !== "branch")) return this.isIntactWithinRatings(hours);
    this.shift(hours, 0, this.limits.length);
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

  private holdsWith(open: number[], first = 0, end = this.limits.length): boolean {
    const { middle, radius, centres, limits } = this;
    const lodfs = open.length ? this.lodfsOf(open) : [];
    if (lodfs.length < open.length) return false;
    for (let branch = first; branch < end; branch++) {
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
