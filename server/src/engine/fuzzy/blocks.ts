// The fuzzy reliability and mean time to failure of a structure whose components are not repaired.
import { max, range, sum } from "d3-array";
import { HOURS_PER_YEAR, type Quantity } from "../../model/quantity";
import type { Fuzzy, Range } from "../../model/result";
import { ascend, type Slopes } from "./ascent";
import { cut } from "./number";
import { extend, extendBy, MAX_CORNER_VARIABLES, narrowed, startsIn, type Trend } from "./search";
import { StructureFunction, type Structure } from "./structure";

export type Block = { reliability: Quantity } | { failureRate: Quantity } | { mttf: Quantity };

/** The integral of R(t) runs between these multiples of the shortest and the longest mean life. */
const EARLIEST = 1e-12;
const LATEST = 50;
const CLIMBS = 3;

export class BlockDiagram {
  private readonly structure: StructureFunction;
  private readonly blocks: Block[];
  private readonly incoherent: Set<number>;

  constructor(structure: Structure, blocks: Record<string, Block>) {
    this.structure = new StructureFunction(structure);
    this.blocks = this.structure.components.map((name) => blocks[name]);
    this.incoherent = this.structure.incoherent();
  }

  /** Whether every component has a rate, so that reliability is a function of time. */
  get ages(): boolean {
    return this.blocks.every((block) => !("reliability" in block));
  }

  /** Reliability is linear in each component's, so its extremes are at corners. These may be too many to try. */
  get isProven(): boolean {
    return this.incoherent.size <= MAX_CORNER_VARIABLES;
  }

  reliability(hours: number, levels?: number[]): Fuzzy {
    const survival = (block: Block, alpha: number): Range => {
      if ("reliability" in block) return cut(block.reliability, alpha);
      const { lower, upper } = meanLife(block, alpha);
      return { lower: Math.exp(-hours / lower), upper: Math.exp(-hours / upper) };
    };
    return extend(
      (point) => this.structure.reliability(point),
      (alpha) => this.blocks.map((block, i) => ({ ...survival(block, alpha), trend: this.trend(i, "straight") })),
      levels,
    );
  }

  /** Hours. Absent unless every component has a rate, and when the whole may last for ever. */
  mttf(): Fuzzy | undefined {
    const immortal = this.blocks.map((block) => meanLife(block, 0).upper === Infinity);
    if (!this.ages || this.structure.reliability(immortal.map(Number)) > 0) return undefined;
    if ([...this.incoherent].some((i) => immortal[i])) return undefined;
    return extendBy((alpha, sense, known) => {
      const lives = this.blocks.map((block, i) => ({ ...meanLife(block, alpha), trend: this.trend(i, "curved") }));
      const box = narrowed(lives, sense);
      const samples = startsIn(box).map((point) => ({ point, value: this.areaUnderReliability(point) }));
      return ascend((point) => this.slopesOfArea(point), box, sense, { known, samples, climbs: CLIMBS });
    });
  }

  private trend(component: number, ifIncoherent: Trend): Trend {
    return this.incoherent.has(component) ? ifIncoherent : "rising";
  }

  private areaUnderReliability(lives: readonly number[]): number {
    const { times, step } = timesFor(lives);
    const at = (i: number): number => this.structure.reliability(survivals(lives, times[i]));
    // A coherent structure's R(t) only falls, so it is known between two times at which it is all but the same.
    const isLevel = (drop: number, until: number): boolean => !this.incoherent.size && drop * times[until] <= times[0];
    const between = (from: number, high: number, to: number, low: number): number => {
      if (to - from < 2) return 0;
      if (isLevel(high - low, to)) return low * sum(times.slice(from + 1, to));
      const middle = (from + to) >> 1;
      const value = at(middle);
      return between(from, high, middle, value) + times[middle] * value + between(middle, value, to, low);
    };
    const last = times.length - 1;
    const [start, end] = [at(0), at(last)];
    return step * (times[0] * start + between(0, start, last, end) + times[last] * end);
  }

  /** With r = exp(−t / life), d area / d ln life = ∫ (∂R / ∂r) r t / life dt. */
  private slopesOfArea(lives: readonly number[]): ReturnType<Slopes> {
    const { times, step } = timesFor(lives);
    const slopes = new Float64Array(lives.length);
    let area = 0;
    for (const hours of times) {
      const ofComponents = survivals(lives, hours);
      const { reliability, importances } = this.structure.importances(ofComponents);
      area += step * hours * reliability;
      for (const i of this.incoherent) slopes[i] += (step * hours ** 2 * importances[i] * ofComponents[i]) / lives[i];
    }
    return { value: area, elasticities: slopes.map((slope) => slope / area) };
  }
}

/** For the trapezoid rule in log time, which converges exponentially for sums of exponentials. */
function timesFor(lives: readonly number[]): { times: number[]; step: number } {
  const first = EARLIEST / sum(lives, (life) => 1 / life);
  const last = LATEST * (max(lives.filter(Number.isFinite)) ?? 0);
  // The more components vote, the more sharply R(t) can fall.
  const step = Math.min(0.25, 0.7 / Math.sqrt(lives.length));
  return { times: range(0, Math.log(last / first), step).map((log) => first * Math.exp(log)), step };
}

function survivals(lives: readonly number[], hours: number): number[] {
  return lives.map((life) => Math.exp(-hours / life));
}

/** Hours. A component with a fixed reliability does not age. */
function meanLife(block: Block, alpha: number): Range {
  if ("mttf" in block) return cut(block.mttf, alpha);
  const { lower, upper } = cut("failureRate" in block ? block.failureRate : 0, alpha);
  return { lower: HOURS_PER_YEAR / upper, upper: HOURS_PER_YEAR / lower };
}
