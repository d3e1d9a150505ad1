// What stores give and take where the network binds. Let f be the curtailment, and f* its least, with every store giving
// all it can. Among the discharges d and charges c that keep f(d, c) ≤ f*, in this order:
//
//   the least Σ d,   the most Σ c,   and then hours left that are as level as they can be.
//
// f is known only through the evaluator, whose prices π give its tangents (Kelley's cutting planes, 1960):
//
//   f(d, c) ≥ f(d₀, c₀) − π · (d − d₀) + min(π, 1) · (c − c₀).
//
// In DC f is convex, and the answer is exact. In AC it is a local optimum. Only a point that the evaluator has passed is used.
import { SHED_THRESHOLD, type Curtailment, type Prices } from "../evaluation/curtailment";
import { dualSimplex } from "../numerics/lp/dual-simplex";
import { DUAL_TOLERANCE, Program, type Row, type Solver } from "../numerics/lp/program";
import type { Stores } from "./stores";

export type Evaluate = (discharge: ArrayLike<number>, charge: ArrayLike<number>) => Curtailment;

/** MW by which a later stage may undo an earlier one, so that rounding cannot leave it without a solution. */
const SLACK = 10 * SHED_THRESHOLD;
const mostCutsFor = (stores: number): number => 30 + 5 * stores;
const mostRowsFor = (stores: number): number => mostCutsFor(stores) + 2 * stores + 2;

function priceAt({ buses, ofSupply, elsewhere }: Prices, bus: number): number {
  for (let k = 0; k < buses.length; k++) if (buses[k] === bus) return ofSupply[k];
  return elsewhere;
}

/** Its columns are each store's discharge, then each one's charge, and last a level of hours left. */
export class StoreProgram extends Program {
  private readonly count: number;
  private readonly solver: Solver;
  /** The last point that passed, and its curtailment. */
  private readonly best: Float64Array;
  private lost!: Curtailment;
  private least!: Curtailment;
  private cuts = 0;

  /** `isAsGood` says whether a curtailment matches the least. */
  constructor(
    private readonly stores: Stores,
    private readonly evaluate: Evaluate,
    private readonly isAsGood: (lost: Curtailment, least: Curtailment) => boolean,
  ) {
    super(mostRowsFor(stores.models.length));
    this.count = stores.models.length;
    this.solver = dualSimplex(this.x.length);
    this.best = new Float64Array(2 * this.count);
  }

  /** Sets the stores' discharge and charge, which come as a guess that sheds `guessed`. Returns the curtailment. */
  dispatch(guessed: Curtailment): Curtailment {
    const { count, best, x, upper, stores } = this;
    const { discharge, charge, canGive, canTake } = stores;
    this.clear();
    this.cuts = 0;
    this.columns = 2 * count + 1;
    x.set(discharge);
    x.set(charge, count);
    best.fill(0).set(canGive);
    this.lost = this.isAtBest() ? guessed : this.evaluate(canGive, best.subarray(count));
    this.least = this.lost;
    if (this.least.total) this.addTangent(best, this.lost);
    this.review(guessed);

    for (const bounds of [this.lower, upper, this.cost]) bounds.fill(0, 0, this.columns);
    upper.set(canGive);
    const isGiving = this.optimise(0, 1);
    upper.set(canTake, count);
    const isTaking = this.optimise(count, -1);
    if (isGiving) this.level(0, 1);
    if (isTaking) this.level(count, -1);

    for (let i = 0; i < count; i++) {
      discharge[i] = best[i];
      charge[i] = best[count + i];
    }
    // The evaluator takes charging for load, and might shed some of it in place of a bus's own.
    const isMixed = this.lost.total > 0 && charge.some((megawatts) => megawatts > 0);
    return isMixed ? this.evaluate(discharge, new Float64Array(count)) : this.lost;
  }

  protected extend(): boolean {
    const { x, count } = this;
    for (let j = 0; j < 2 * count; j++) x[j] = Math.min(Math.max(x[j], this.lower[j]), this.upper[j]);
    return !this.isAtBest() && this.review(this.evaluate(x.subarray(0, count), x.subarray(count, 2 * count)));
  }

  protected widen(): boolean {
    return false;
  }

  private isAtBest(): boolean {
    return this.best.every((value, j) => value === this.x[j]);
  }

  /** Keeps `x` if it sheds the least. Otherwise it says whether it has added a tangent that cuts `x` off. */
  private review(lost: Curtailment): boolean {
    const { x, best, count } = this;
    if (this.isAsGood(lost, this.least)) {
      best.set(x.subarray(0, 2 * count));
      this.lost = lost;
      return false;
    }
    const row = this.addTangent(x, lost);
    return row !== undefined && row.lower > this.activity(row) + DUAL_TOLERANCE;
  }

  private addTangent(point: Float64Array, { total, prices }: Curtailment): Row | undefined {
    const { count, best } = this;
    if (!prices || ++this.cuts > mostCutsFor(count)) return undefined;
    const row = this.addRowOf(-Infinity, Infinity);
    this.stores.buses.forEach((bus, i) => {
      row.coefficients[i] = priceAt(prices, bus);
      row.coefficients[count + i] = -Math.min(row.coefficients[i], 1);
    });
    const at = (values: Float64Array): number => best.reduce((sum, _, j) => sum + values[j] * row.coefficients[j], 0);
    // Where f is not convex, a tangent could cut off a point that has passed.
    row.lower = Math.min(at(point) + total - this.least.total, at(best));
    return row;
  }

  /** Minimises `sign` times the sum of the columns from `first`, and holds it. Says whether its split is still open. */
  private optimise(first: number, sign: number): boolean {
    const { count, cost, upper, best } = this;
    const sumOf = (values: Float64Array): number => values.subarray(first, first + count).reduce((a, b) => a + b);
    const most = sumOf(upper);
    if (!most) return false;
    cost.fill(0, 0, this.columns).fill(sign, first, first + count);
    this.solve(this.solver);
    const total = sumOf(best);
    const isOpen = total > 0 && total < most && upper.subarray(first, first + count).every((limit) => limit < most);
    if (isOpen) this.addRowOf(-Infinity, sign * total + SLACK).coefficients.fill(sign, first, first + count);
    else for (let j = first; j < first + count; j++) this.lower[j] = upper[j] = best[j];
    return isOpen;
  }

  /** Makes the greatest of `sign` times the hours left as small as it can be, then the next greatest, and so on. */
  private level(first: number, sign: number): void {
    const { count, x, lower, upper, stores } = this;
    const level = 2 * count;
    this.cost.fill(0, 0, level)[level] = 1;
    let open = stores.models.flatMap(({ capacity, energy, efficiency }, i) => {
      if (!upper[first + i]) return [];
      const row = this.addRowOf(-Infinity, -sign * stores.energy[i]);
      row.coefficients[first + i] = sign > 0 ? -1 : -efficiency;
      row.coefficients[level] = -capacity;
      upper[level] = Math.max(upper[level], 1 + energy / capacity);
      return [{ column: first + i, row }];
    });
    lower[level] = -upper[level];
    const rows = open.map(({ row }) => row);
    while (open.length > 1 && this.solve(this.solver)) {
      const held = open.filter(({ row }) => Math.abs(row.dual) > DUAL_TOLERANCE);
      for (const { column, row } of held) {
        lower[column] = upper[column] = x[column];
        row.upper = Infinity;
      }
      open = held.length ? open.filter((one) => !held.includes(one)) : [];
    }
    for (const row of rows) row.upper = Infinity;
    for (let j = first; j < first + count; j++) lower[j] = upper[j] = this.best[j];
  }

  private addRowOf(lower: number, upper: number): Row {
    const row = Object.assign(this.addRow(), { lower, upper });
    row.coefficients.fill(0, 0, this.columns);
    return row;
  }
}
