/** `lower <= coefficients · x <= upper`. */
export interface Row {
  coefficients: Float64Array;
  lower: number;
  upper: number;
  /** Set by a solver: how the least cost changes with the bound that holds. */
  dual: number;
}

/** A dual value or reduced cost below this is rounding. */
export const DUAL_TOLERANCE = 1e-8;
const PROOF_TOLERANCE = 1e-6;

/** A linear program with few, dense rows, some of which are added only once they are violated. */
export abstract class Program {
  columns = 0;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** A guess before a solve, and the solution after it. */
  readonly x: Float64Array;
  /** Set by `isProven`. */
  readonly reducedCost: Float64Array;
  readonly rows: Row[] = [];
  private readonly pool: Row[] = [];

  constructor(maxColumns: number) {
    this.cost = new Float64Array(maxColumns);
    this.lower = new Float64Array(maxColumns);
    this.upper = new Float64Array(maxColumns);
    this.x = new Float64Array(maxColumns);
    this.reducedCost = new Float64Array(maxColumns);
  }

  /** Adds rows that `x` violates, and says whether there were any. */
  abstract tighten(): boolean;

  /** Whether `x` is feasible and the duals leave no gap, which proves it optimal whoever found it. */
  isProven(): boolean {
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

  activity({ coefficients }: Row): number {
    let sum = 0;
    for (let j = 0; j < this.columns; j++) sum += coefficients[j] * this.x[j];
    return sum;
  }

  objective(): number {
    let sum = 0;
    for (let j = 0; j < this.columns; j++) sum += this.cost[j] * this.x[j];
    return sum;
  }

  /** Leaves only the optimal solutions feasible, by complementary slackness, so that another cost can choose among them. */
  keepOptimal(): void {
    const { lower, upper, reducedCost } = this;
    for (let j = 0; j < this.columns; j++) {
      if (reducedCost[j] > DUAL_TOLERANCE) upper[j] = lower[j];
      else if (reducedCost[j] < -DUAL_TOLERANCE) lower[j] = upper[j];
    }
    for (const row of this.rows) {
      if (row.dual > DUAL_TOLERANCE) row.upper = row.lower;
      else if (row.dual < -DUAL_TOLERANCE) row.lower = row.upper;
    }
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
}

/** What one value adds to the duality gap; Infinity when it is out of its bounds, or anything is NaN. */
function slackness(value: number, lower: number, upper: number, dual: number): number {
  if (!(value >= lower - PROOF_TOLERANCE && value <= upper + PROOF_TOLERANCE)) return Infinity;
  if (Math.abs(dual) <= DUAL_TOLERANCE) return 0;
  return Math.abs(dual * (value - (dual > 0 ? lower : upper)));
}

/**
 * Minimises a program, tightening it until no row is missing, and writes `x` and the rows' duals.
 * Returns false if it fails or finds no feasible point.
 */
export type Solver = (program: Program) => boolean;

/** A solver from one that starts afresh whenever rows are added. */
export function resolving(solveOnce: Solver): Solver {
  return (program) => {
    do if (!solveOnce(program)) return false;
    while (program.tighten());
    return true;
  };
}
