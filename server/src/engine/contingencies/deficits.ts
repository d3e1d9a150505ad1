// Sets of outages that leave a region short by plain arithmetic: its load is more than its units and ties can give.
import { greatest, max, sum } from "d3-array";
import { keyedUniform } from "../numerics/statistics/random";
import { ratingTowards, type Network } from "../system/network";
import { LeastCuts } from "./least-cuts";

/** How many ever larger regions are tried around each bus. */
const REGIONS = 4;
/** The most orders in which a region's elements are taken out, and the most elements taken. */
const ORDERS = 24;
const MAX_SIZE = 12;
/** A bus keeps this many sets, of those with at least this share of the expected deficit of its worst. */
const KEPT = 32;
const LEAST_SHARE = 1e-3;

/** Elements, and their probability times the MW by which they leave the region short. */
interface Deficit {
  elements: number[];
  expected: number;
}

interface Source {
  element: number;
  megawatts: number;
}

/** What supplies a region, and the MW that it has to spare with all of it in service. */
interface Supply {
  sources: Source[];
  margin: number;
}

export class Deficits {
  private readonly cuts: LeastCuts;
  private readonly known = new Map<string, Deficit[]>();
  private readonly deratings = new Map<number, number>();

  /** `unavailability` is by element. */
  constructor(
    private readonly network: Network,
    private readonly unavailability: readonly number[],
  ) {
    this.cuts = new LeastCuts(network, unavailability);
    network.elements.forEach(({ kind, index }, element) => kind === "derating" && this.deratings.set(index, element));
  }

  /** The likeliest for a bus with load: of the bus alone, and of the regions that least cuts put round it. */
  around(bus: number): number[][] {
    const regions = [[bus]];
    for (let seeds: number[] | undefined = [bus]; seeds && regions.length <= REGIONS;) {
      const region = this.cuts.regionAround(seeds);
      if (region.length > 1) regions.push(region);
      seeds = this.widened(region);
    }
    return this.likeliest(regions);
  }

  /** The same for generation against the whole load. */
  ofSystem(): number[][] {
    return this.likeliest([[...this.network.load.keys()]]);
  }

  private likeliest(regions: number[][]): number[][] {
    const supplies = regions.map((region) => this.supplyOf(region));
    const worsts = supplies.map((supply) => greatest(this.deficitsOf(supply, 0), ({ expected }) => expected));
    const least = LEAST_SHARE * (max(worsts, (worst) => worst?.expected) ?? 0);
    const notable = supplies.flatMap((supply, i) =>
      (worsts[i]?.expected ?? 0) > least ? this.everyDeficitOf(supply).filter(({ expected }) => expected > least) : [],
    );
    const kept = notable.sort((a, b) => b.expected - a.expected).slice(0, KEPT);
    // A wider region's deficit may fall on other buses, so the narrowest keeps its worst however small.
    return (worsts[0] ? [worsts[0], ...kept] : kept).map(({ elements }) => elements);
  }

  /** Neighbours share their regions, so each region's are worked out once. */
  private everyDeficitOf(supply: Supply): Deficit[] {
    const { sources, margin } = supply;
    const key = `${sources.map(({ element }) => element).join()} ${margin}`;
    const known = this.known.get(key);
    if (known) return known;
    const found = new Map<string, Deficit>();
    for (let order = 0; order < Math.min(sources.length ** 3, ORDERS); order++) {
      for (const deficit of this.deficitsOf(supply, order)) found.set(deficit.elements.join(), deficit);
    }
    this.known.set(key, [...found.values()]);
    return [...found.values()];
  }

  /** With the neighbour that is most in need of supply. Undefined when it has none. */
  private widened(region: number[]): number[] | undefined {
    const { cuts, network } = this;
    const inside = new Set(region);
    const ends = region.flatMap((bus) => cuts.branchesAt[bus].map((branch) => cuts.farEnd(branch, bus)));
    const need = (bus: number): number =>
      network.load[bus] - sum(cuts.unitsAt[bus], (unit) => network.generators[unit].capacity);
    const next = greatest(
      ends.filter((bus) => !inside.has(bus)),
      need,
    );
    return next === undefined ? undefined : [...region, next];
  }

  private supplyOf(region: number[]): Supply {
    const { generators, branches, load } = this.network;
    const inside = new Set(region);
    const demand = sum(region, (bus) => load[bus]);
    const supply: Supply = { sources: [], margin: -demand };
    const offer = (element: number | undefined, megawatts: number): void => {
      if (element === undefined || !(megawatts > 0 && this.unavailability[element] > 0)) return;
      supply.sources.push({ element, megawatts });
    };
    for (const bus of region) {
      for (const unit of this.cuts.unitsAt[bus]) {
        const { capacity, deratedCapacity } = generators[unit];
        supply.margin += capacity;
        offer(unit, capacity);
        offer(this.deratings.get(unit), capacity - deratedCapacity);
      }
      for (const branch of this.cuts.branchesAt[bus]) {
        if (inside.has(this.cuts.farEnd(branch, bus))) continue;
        const megawatts = Math.min(ratingTowards(branches[branch], bus), Math.max(demand, 0));
        supply.margin += megawatts;
        offer(generators.length + branch, megawatts);
      }
    }
    supply.sources.sort((a, b) => a.element - b.element);
    return supply;
  }

  /** Takes sources out one by one: in order 0 by most MW for their −log u, and in the others with that blurred. */
  private deficitsOf({ sources, margin }: Supply, order: number): Deficit[] {
    const rankOf = ({ element, megawatts }: Source): number =>
      (-Math.log(this.unavailability[element]) / megawatts) *
      (-Math.log(keyedUniform(order, element))) ** ((2 * order) / ORDERS);
    const ranked = sources.map((source) => ({ source, rank: rankOf(source) })).sort((a, b) => a.rank - b.rank);
    const taken: number[] = [];
    const deficits: Deficit[] = [];
    let [left, probability] = [margin, 1];
    for (const { source } of ranked.slice(0, MAX_SIZE)) {
      const { element, megawatts } = source;
      taken.push(element);
      left -= megawatts;
      probability *= this.unavailability[element];
      if (left < 0) deficits.push({ elements: taken.toSorted((a, b) => a - b), expected: -left * probability });
    }
    return deficits;
  }
}
