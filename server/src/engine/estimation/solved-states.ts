// States solved once, and weighed again for any likelihood.
import { isCopperPlate } from "../system/network";
import type { Outage, System } from "../system/system";
import type { Runner } from "../parallel/job";
import { coveredBy, type CapacityGrid } from "./capacity-grid";
import { affordableGrid, Convolution, roundedGrids } from "./convolution";
import { chunkSize } from "./effort";
import { Figures } from "./figures";
import type { Likelihood } from "./likelihood";
import { Reckoning, type Ground } from "./reckoning";
import { selectFigures, type Rows } from "./rows";
import { solveJob, type Assignment } from "./solve-job";
import { StateTree, type Design } from "../probability/state-tree";
import { Sums } from "./sums";

/** Rows up to this size are kept unasked, for drafts. */
const KEPT_BYTES = 2 ** 25;
const BYTES_PER_CHUNK = 50_000;

function leavesNothingOut({ network, outages }: System, grid: CapacityGrid): boolean {
  const covered = new Set(coveredBy(grid));
  const isIdle = ({ kind, index, unavailability }: Outage): boolean =>
    unavailability === 0 || (kind === "generator" && network.generators[index].capacity === 0);
  return isCopperPlate(network) && outages.every((outage, i) => covered.has(i) || isIdle(outage));
}

export function groundOf(system: System, sloped: readonly number[], mayRound = false): Ground {
  const figures = new Figures(system, sloped);
  const grid = affordableGrid(system);
  if (grid)
    return { system, figures, convolution: new Convolution(system, grid), isExact: leavesNothingOut(system, grid) };
  const rounded = mayRound && isCopperPlate(system.network) ? roundedGrids(system) : [];
  const [convolution, worst] = rounded
    .filter((each) => leavesNothingOut(system, each))
    .map((each) => new Convolution(system, each));
  return worst ? { system, figures, convolution, worst, isExact: true } : { system, figures, isExact: false };
}

export class SolvedStates {
  readonly tree: StateTree;
  /** One for each likelihood given at the start, kept up to date as states are solved. */
  readonly reckonings: Reckoning[];
  /** The same for the companions. */
  readonly companions: Reckoning[];
  /** Emptied once they grow large, unless they were to be kept. */
  readonly rows: Rows[] = [];
  /** Roughly what the rows take, or would take. */
  bytes = 0;
  /** How many of the listed states have been solved. */
  listed = 0;
  private drawnChunks = 0;

  constructor(
    readonly ground: Ground,
    readonly design: Design,
    readonly drawing: Required<Assignment>["drawing"],
    likelihoods: readonly Likelihood[],
    private readonly keep: boolean,
    companions: readonly Likelihood[] = [],
  ) {
    this.tree = new StateTree(design);
    this.companions = companions.map((likelihood) => this.weigh(likelihood));
    this.reckonings = likelihoods.map((likelihood) => this.weigh(likelihood));
  }

  /** The listed states and draws so far. */
  get count(): number {
    return this.listed + this.drawnChunks * chunkSize(this.ground.system, true);
  }

  get isKept(): boolean {
    return this.keep || this.bytes <= KEPT_BYTES;
  }

  /** The same states and rows, with other reckonings. */
  weighedAgain(ground: Ground, likelihoods: readonly Likelihood[], companions?: readonly Likelihood[]): SolvedStates {
    const other = new SolvedStates(ground, this.design, this.drawing, likelihoods, true, companions);
    for (const rows of this.rows) other.add(rows);
    return other;
  }

  /** Every figure and its error under another likelihood, which must allow no outage that the system does not. */
  weigh(likelihood: Likelihood): Reckoning {
    const sums = new Sums(this.design, likelihood, this.ground.figures.count);
    for (const rows of this.rows) sums.add(rows);
    return new Reckoning(this, sums);
  }

  /** A function that gives the values of a few index figures, much faster than `weigh`. */
  select(figures: readonly number[]): (likelihood: Likelihood) => number[] {
    const selected = this.rows.map((rows) => selectFigures(rows, figures));
    return (likelihood) => {
      const sums = new Sums(this.design, likelihood, figures.length);
      for (const rows of selected) sums.add(rows);
      const exactPart = this.ground.convolution?.values(figures, likelihood);
      return figures.map((_, i) => (exactPart?.[i] ?? 0) + sums.mean(i));
    };
  }

  /** The very same states and draws, solved and kept for a system with other loads. */
  async under(system: System, runner: Runner, sloped = this.ground.figures.sloped): Promise<SolvedStates> {
    const other = new SolvedStates(groundOf(system, sloped), this.design, this.drawing, [], true);
    if (this.listed) await other.list(runner);
    await other.draw(runner, this.drawnChunks);
    return other;
  }

  async list(runner: Runner): Promise<void> {
    await runner.each(solveJob, this.assignment(), this.listedChunks(), (rows) => this.add(rows));
  }

  /** The same, but a time limit or a cancel ends it with wider bounds. */
  async listUntilStopped(runner: Runner): Promise<void> {
    await runner.eachUntilStopped(solveJob, this.assignment(), this.listedChunks(), (rows) => this.add(rows));
  }

  async draw(runner: Runner, chunks: number): Promise<void> {
    if (chunks && this.tree.rest)
      await runner.each(solveJob, this.assignment(this.drawing), chunks, (rows) => this.add(rows));
  }

  /** Draws until `shortfall` is at most 1, and says whether it got there. */
  async drawUntil(runner: Runner, shortfall: () => number, maxDraws: number): Promise<boolean> {
    const maxChunks = Math.ceil(maxDraws / chunkSize(this.ground.system, true));
    return runner.converge(
      solveJob,
      this.assignment(this.drawing),
      { add: (rows) => this.add(rows), workRatio: shortfall },
      maxChunks,
    );
  }

  private listedChunks(): number {
    return Math.ceil(this.tree.size / chunkSize(this.ground.system, false));
  }

  private assignment(drawing?: Assignment["drawing"]): Assignment {
    return { system: this.ground.system, design: this.design, sloped: this.ground.figures.sloped, drawing };
  }

  private add(rows: Rows): void {
    for (const { sums } of [...this.reckonings, ...this.companions]) sums.add(rows);
    if (rows.draws) this.drawnChunks++;
    else this.listed = Math.min(this.listed + chunkSize(this.ground.system, false), this.tree.size);
    this.bytes += 16 * (rows.value.length + rows.down.length) + BYTES_PER_CHUNK;
    if (this.isKept) this.rows.push(rows);
    else this.rows.length = 0;
  }
}
