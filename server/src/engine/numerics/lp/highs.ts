import type { Model } from "highs";
import type { Program, Solver } from "./program";

/** HiGHS drops smaller coefficients with a warning. */
const LEAST_COEFFICIENT = 1e-12;

let loading: Promise<Solver> | undefined;

function pass(model: Model, { columns, cost, lower, upper, rows }: Program): void {
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  for (const { coefficients } of rows) {
    for (let j = 0; j < columns; j++) {
      if (Math.abs(coefficients[j]) <= LEAST_COEFFICIENT) continue;
      indices.push(j);
      values.push(coefficients[j]);
    }
    starts.push(indices.length);
  }
  const size = { numCols: columns, numRows: rows.length };
  model.passModel({
    ...size,
    colCost: cost.subarray(0, columns),
    colLower: lower.subarray(0, columns),
    colUpper: upper.subarray(0, columns),
    rowLower: rows.map((row) => row.lower),
    rowUpper: rows.map((row) => row.upper),
    matrix: { format: "csr", ...size, starts, indices, values },
  });
}

/** HiGHS throws for some numerical failures, which are no different from the others here. */
function run(model: Model): number | undefined {
  try {
    return model.run().modelStatus;
  } catch {
    return undefined;
  }
}

async function load(): Promise<Solver> {
  const highs = await (await import("highs")).default();
  let model: Model | undefined;
  return (program) => {
    model ??= highs.createModel();
    model.options.set({
      output_flag: false,
      presolve: "off",
      small_matrix_value: LEAST_COEFFICIENT,
      dual_feasibility_tolerance: 1e-9,
    });
    pass(model, program);
    if (run(model) !== highs.constants.modelStatus.optimal) return false;
    const { colValue, rowDual } = model.getSolution();
    program.x.set(colValue);
    program.rows.forEach((row, i) => (row.dual = rowDual[i]));
    return true;
  };
}

/** One model serves the whole thread: its WebAssembly memory is never collected. */
export function loadHighs(): Promise<Solver> {
  return (loading ??= load());
}
