// The fuzzy reliability and mean time to failure of a structure whose components are not repaired.
import { sum } from "d3-array";
import { HOURS_PER_YEAR, type Quantity } from "../../model/quantity";
import type { Fuzzy, Range } from "../../model/result";
import { cut } from "./number";
import { extend, MAX_CORNER_VARIABLES, type Trend } from "./search";
import { StructureFunction, type Structure } from "./structure";

export type Block = { reliability: Quantity } | { failureRate: Quantity } | { mttf: Quantity };

/** The integral of R(t) runs between these multiples of the shortest and the longest mean life. */
const EARLIEST = 1e-12;
const LATEST = 50;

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
    return extend(
      (lives) => this.areaUnderReliability(lives),
      (alpha) => this.blocks.map((block, i) => ({ ...meanLife(block, alpha), trend: this.trend(i, "curved") })),
    );
  }

  private trend(component: number, ifIncoherent: Trend): Trend {
    return this.incoherent.has(component) ? ifIncoherent : "rising";
  }

  /** By the trapezoid rule in log time, which converges exponentially for sums of exponentials. */
  private areaUnderReliability(lives: readonly number[]): number {
    const first = EARLIEST / sum(lives, (life) => 1 / life);
    const last = LATEST * Math.max(...lives.filter(Number.isFinite));
    // The more components vote, the more sharply R(t) can fall.
    const step = Math.min(0.25, 0.7 / Math.sqrt(lives.length));
    let area = 0;
    for (let hours = first; hours < last; hours *= Math.exp(step)) {
      area += step * hours * this.structure.reliability(lives.map((life) => Math.exp(-hours / life)));
    }
    return area;
  }
}

/** Hours. A component with a fixed reliability does not age. */
function meanLife(block: Block, alpha: number): Range {
  if ("mttf" in block) return cut(block.mttf, alpha);
  const { lower, upper } = cut("failureRate" in block ? block.failureRate : 0, alpha);
  return { lower: HOURS_PER_YEAR / upper, upper: HOURS_PER_YEAR / lower };
}
