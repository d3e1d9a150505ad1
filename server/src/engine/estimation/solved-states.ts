// States solved once, and weighed again for any likelihood.
import type { Runner } from "../parallel/job";
import type { Likelihood } from "../probability/likelihood";
import { StateTree, type Design } from "../probability/state-tree";
import type { State } from "../system/network";
import type { AnalyticPart } from "./analytic-part";
import { chunkSize } from "./effort";
import { Estimates } from "./estimates";
import { incrementsOf } from "./increments";
import type { Rows } from "./rows";
import { lossOfLoad, type Drawing, type Measure, type StateOrder, type StatePart } from "./state-job";
import { Sums } from "./sums";
import type { Tolerances } from "./tolerance";

/** Rows up to this size are kept unasked, for drafts. */
const KEPT_BYTES = 2 ** 26;
const BYTES_PER_CHUNK = 2000;

/** The sets whose increments are a control variate, and the unavailabilities that they were chosen for. */
export interface Control {
  sets: readonly State[];
  unavailability: readonly number[];
}

/** The stages of an assessment share their increments. */
const knownIncrements = new WeakMap<AnalyticPart, { control: Control; increments: Rows }>();

/** A draft weighs the same design again. */
const knownTrees = new WeakMap<Design, StateTree>();

/** Which states are solved. It does not depend on what they lose, so it serves again under other loads. */
export interface SamplePlan extends Tolerances {
  design: Design;
  drawing?: Drawing;
  control?: Control;
}

export interface Weighing {
  /** Kept up to date as states are solved. */
  likelihoods: readonly Likelihood[];
  /** The same, but no tolerance is asked of them. */
  companions?: readonly Likelihood[];
  /** Whether the rows must be kept, for `weigh`. */
  keep?: boolean;
}

export class SolvedStates {
  readonly tree: StateTree;
  readonly estimates: Estimates[];
  readonly companions: Estimates[];
  /** Emptied once they grow large, unless they were to be kept. */
  readonly rows: Rows[] = [];
  /** Roughly what the rows take, or would take. */
  bytes = 0;
  /** How many of the listed states have been solved. */
  listed = 0;
  draws = 0;
  private increments?: Rows;

  constructor(
    readonly analytic: AnalyticPart,
    readonly plan: SamplePlan,
    private readonly weighing: Weighing,
    private readonly measure: Measure = lossOfLoad(analytic.figures.wanted.isTotalOnly),
  ) {
    this.tree = knownTrees.get(plan.design) ?? new StateTree(plan.design);
    knownTrees.set(plan.design, this.tree);
    this.companions = (weighing.companions ?? []).map((likelihood) => this.weigh(likelihood));
    this.estimates = weighing.likelihoods.map((likelihood) => this.weigh(likelihood));
  }

  get count(): number {
    return this.listed + this.draws;
  }

  get isKept(): boolean {
    return this.weighing.keep || this.bytes <= KEPT_BYTES;
  }

  /** Every figure and its error under another likelihood, which must allow no outage that the system does not. */
  weigh(likelihood: Likelihood): Estimates {
    const sums = new Sums(this.plan.design, likelihood, this.analytic.figures.count);
    for (const rows of this.rows) sums.add(rows);
    return new Estimates(this, sums);
  }

  /** The same states and rows, with other estimates. */
  weighedAgain(analytic: AnalyticPart, weighing: Weighing): SolvedStates {
    const other = new SolvedStates(analytic, this.plan, weighing);
    for (const rows of this.rows) other.add({ rows });
    return Object.assign(other, { listed: this.listed, draws: this.draws, increments: this.increments });
  }

  /** The same states and draws, solved anew for other loads, capacities or another measure. A stopped run takes fewer. */
  async under(
    analytic: AnalyticPart,
    runner: Runner,
    { measure, weighing = { likelihoods: [], keep: true } }: { measure?: Measure; weighing?: Weighing } = {},
  ): Promise<SolvedStates> {
    const start = (plan: SamplePlan): SolvedStates => new SolvedStates(analytic, plan, weighing, measure);
    const other = start(this.plan);
    if (analytic.isExact) return other;
    if ((await other.list(runner)) && this.draws) await other.draw(runner, this.draws);
    return other.isUsable ? other : start({ ...this.plan, control: undefined });
  }

  /** With a control variate, what is left unsolved has no bound, so there must be draws from it. */
  get isUsable(): boolean {
    return !this.plan.control || this.draws > 0;
  }

  /**
   * Solves the increments and the listed states. Says whether it got through them before the run was stopped.
   * With `final`, a shard solves only its share of the listed ones, and its values then mean nothing.
   */
  async list(runner: Runner, final = false): Promise<boolean> {
    const { system } = this.analytic;
    const { job } = this.measure;
    const { control } = this.plan;
    const size = chunkSize(system, false);
    const step = final ? (runner.shards ?? 1) : 1;
    if (control) {
      this.increments = await this.solveIncrements(control, runner);
      if (!this.increments) return false;
      this.add({ rows: this.increments });
    }
    return runner.eachUntilStopped(
      job,
      this.order(runner),
      Math.ceil(this.tree.size / size),
      (part) => {
        this.add(part);
        this.listed = Math.min(this.listed + size * step, this.tree.size);
      },
      { final },
    );
  }

  /** Draws at least so many more states, or with `workRatio` up to so many, until the stopping rule is met. */
  async draw(runner: Runner, count: number, workRatio?: () => number, leastChanceOfAc?: number): Promise<void> {
    if (!this.tree.rest) return;
    const size = chunkSize(this.analytic.system, true);
    const [order, chunks] = [
      { ...this.order(runner), drawing: this.plan.drawing, drawn: this.draws, leastChanceOfAc },
      Math.ceil(count / size),
    ];
    const add = (part: StatePart): void => {
      this.add(part);
      this.draws += size;
    };
    const { job } = this.measure;
    await (workRatio
      ? runner.converge(job, order, { add, workRatio }, chunks)
      : runner.eachUntilStopped(job, order, chunks, add));
  }

  private async solveIncrements(control: Control, runner: Runner): Promise<Rows | undefined> {
    const { analytic } = this;
    const known = knownIncrements.get(analytic);
    if (known?.control === control) return known.increments;
    const losses: Rows[] = [];
    const order = { ...this.order(runner), states: control.sets, summing: undefined };
    const chunks = Math.ceil(control.sets.length / chunkSize(analytic.system, false));
    if (!(await runner.eachUntilStopped(this.measure.job, order, chunks, ({ rows }) => losses.push(rows as Rows))))
      return undefined;
    const increments = incrementsOf(control.sets, losses, analytic.figures, control.unavailability);
    knownIncrements.set(analytic, { control, increments });
    return increments;
  }

  private order({ shards }: Runner): StateOrder {
    const { system, figures } = this.analytic;
    const { likelihoods, companions = [], keep = false } = this.weighing;
    // Whoever solves the states also sums them, where one likelihood of plain data is all that they are wanted for.
    const [likelihood] = likelihoods;
    const isPlain = likelihoods.length === 1 && !companions.length && !likelihood.joint;
    return {
      system,
      data: this.measure.data,
      wanted: figures.wanted,
      design: this.plan.design,
      increments: this.increments,
      summing: isPlain ? { likelihood, withRows: keep || !shards } : undefined,
    };
  }

  private add({ rows, sums }: StatePart): void {
    if (sums) this.estimates[0].sums.merge(sums);
    else if (rows) for (const each of [...this.estimates, ...this.companions]) each.sums.add(rows);
    this.bytes += rows ? 16 * rows.value.length + 4 * rows.down.length + BYTES_PER_CHUNK : Infinity;
    if (!this.isKept) this.rows.length = 0;
    else if (rows?.chance.length) this.rows.push(rows);
  }
}
