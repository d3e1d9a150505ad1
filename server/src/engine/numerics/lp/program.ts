/** `lower <= coefficients · x <= upper`. */
export interface Row {
  coefficients: Float64Array;
  lower: number;
  upper: number;
  /** Set by a solver: how the least cost changes with the bound that holds. */
  dual: number;
}

/** The columns and rows that an optimum's duals hold at their bounds. */
export interface Binding {
  columns: number[];
  rows: Row[];
}

/**
 * Minimises a program as it stands, and writes `x` and the rows' duals. It returns false if it finds no feasible point.
 * The duals are then zero, or a Farkas ray: only a column that they price above zero could help.
 */
export type Solver = (program: Program) => boolean;

/** A dual value or reduced cost below this is rounding. */
export const DUAL_TOLERANCE = 1e-8;
const PROOF_TOLERANCE = 1e-6;
const MAX_REFINEMENTS = 3;

/** A linear program with few, dense rows. Rows and columns join it only once they matter. */
export abstract class Program {
  columns = 0;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** A guess before a solve, and the solution after it. */
  readonly x: Float64Array;
  /** Of the last proven solution. */
  readonly reducedCost: Float64Array;
  readonly rows: Row[] = [];
  /** Whether the solver's last basis belongs to this program. */
  isWarm = false;
  private readonly pool: Row[] = [];

  constructor(maxColumns: number) {
    this.cost = new Float64Array(maxColumns);
    this.lower = new Float64Array(maxColumns);
    this.upper = new Float64Array(maxColumns);
    this.x = new Float64Array(maxColumns);
    this.reducedCost = new Float64Array(maxColumns);
  }

  /** Adds rows that `x` violates, or columns that the duals favour, and says whether there were any. */
  protected abstract extend(): boolean;
  /** Adds columns that could make the program feasible, and says whether there were any. */
  protected abstract widen(): boolean;

  /** Says whether `x` is a proven optimum. */
  solve(solver: Solver): boolean {
    for (let refinements = 0; refinements < MAX_REFINEMENTS;) {
      for (const row of this.rows) row.dual = 0;
      const isFeasible = solver(this);
      this.isWarm = true;
      if (isFeasible ? this.extend() : this.widen()) continue;
      if (!isFeasible) return false;
      if (this.isProven()) return true;
      refinements++;
    }
    return false;
  }

  activity({ coefficients }: Row): number {
    return dot(coefficients, this.x, this.columns);
  }

  objective(): number {
    return dot(this.cost, this.x, this.columns);
  }

  binding(): Binding {
    const { reducedCost } = this;
    const columns: number[] = [];
    for (let j = 0; j < this.columns; j++) if (Math.abs(reducedCost[j]) > DUAL_TOLERANCE) columns.push(j);
    return { columns, rows: this.rows.filter(({ dual }) => Math.abs(dual) > DUAL_TOLERANCE) };
  }

  /**
   * Leaves only optimal solutions feasible, by complementary slackness, so that another cost can choose among them.
   * Each is held at its present value rather than at its bound, so that rounding cannot make them inconsistent.
   */
  hold({ columns, rows }: Binding): void {
    for (const row of rows) row.lower = row.upper = this.activity(row);
    for (const j of columns) this.lower[j] = this.upper[j] = this.x[j];
  }

  protected clear(): void {
    this.columns = this.rows.length = 0;
    this.isWarm = false;
  }

  /** A new row, whose old coefficients and bounds the caller overwrites. */
  protected addRow(): Row {
    const row = (this.pool[this.rows.length] ??= {
      coefficients: new Float64Array(this.x.length),
      lower: NaN,
      upper: NaN,
      dual: NaN,
    });
    this.rows.push(row);
    return row;
  }

  /** Whether `x` is feasible and the duals leave no gap, which proves it optimal whoever found it. */
  private isProven(): boolean {
    const { columns, cost, lower, upper, x, reducedCost } = this;
    let gap = 0;
    for (let j = 0; j < columns; j++) reducedCost[j] = cost[j];
    for (const row of this.rows) {
      const { coefficients, dual } = row;
      if (dual !== 0) for (let j = 0; j < columns; j++) reducedCost[j] -= coefficients[j] * dual;
      gap += slackness(this.activity(row), row.lower, row.upper, dual);
    }
    for (let j = 0; j < columns; j++) gap += slackness(x[j], lower[j], upper[j], reducedCost[j]);
    return gap <= PROOF_TOLERANCE * Math.max(1, this.objective());
  }
}

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let j = 0; j < length; j++) sum += a[j] * b[j];
  return sum;
}

/** What one value adds to the duality gap; Infinity when it is out of its bounds, or anything is NaN. */
function slackness(value: number, lower: number, upper: number, dual: number): number {
  if (!(value >= lower - PROOF_TOLERANCE && value <= upper + PROOF_TOLERANCE)) return Infinity;
  if (Math.abs(dual) <= DUAL_TOLERANCE) return 0;
  return Math.abs(dual * (value - (dual > 0 ? lower : upper)));
}
