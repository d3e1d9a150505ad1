// Makes the greatest share of any bus's load that is shed as small as it can be, then the next greatest, and so on.
//
// Mostly the binding limits fix the total of each pocket, and it is enough to share that in proportion to load.
// Otherwise shedding above a trial share is penalised. That penalty is convex in the share, so Newton's method finds the
// least share without one. The last duals tell what must then stay as it is, and the rest goes round again.
import { sum } from "d3-array";
import { DUAL_TOLERANCE, type Binding, type Solver } from "../../numerics/lp/program";
import type { CurtailmentProgram } from "./curtailment-program";
import { pocketsOf } from "./pockets";
import { FLOW_TOLERANCE } from "./power-flow";

const MAX_NEWTON_STEPS = 100;

/** A bus's shedding, as one column up to the trial share and one above it. */
interface Open {
  within: number;
  above: number;
  load: number;
}

/** What the least share depends on; undefined when a solve fails. */
function leastShare(
  program: CurtailmentProgram,
  open: Open[],
  solver: Solver,
  onDuals: () => void,
): (Binding & { buses: Open[] }) | undefined {
  const { x, upper, reducedCost } = program;
  let share = sum(open, ({ within, above }) => x[within] + x[above]) / sum(open, ({ load }) => load);
  let binding: Binding & { buses: Open[] } = { buses: open, columns: [], rows: [] };
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    for (const { within, load } of open) x[within] = upper[within] = Math.max(share, 0) * load;
    if (!program.solve(solver)) return undefined;
    if (program.objective() <= FLOW_TOLERANCE) return binding;
    onDuals();
    const { columns, rows } = program.binding();
    const buses = open.filter(({ within }) => Math.abs(reducedCost[within]) > DUAL_TOLERANCE);
    binding = { buses, rows, columns: columns.filter((j) => j < program.firstShed) };
    const slope = sum(buses, ({ within, load }) => Math.min(reducedCost[within], 0) * load);
    if (slope === 0) return undefined;
    share -= program.objective() / slope;
  }
  return undefined;
}

/** Nothing is more even than that, so it is the answer unless it overloads a branch. */
function sharesInProportion(program: CurtailmentProgram, pockets: number[][]): boolean {
  const { x, upper } = program;
  const before = pockets.map((pocket) => pocket.map((j) => x[j]));
  for (const pocket of pockets) {
    let [shed, load] = [0, 0];
    for (const j of pocket) {
      shed += x[j];
      load += upper[j];
    }
    for (const j of pocket) x[j] = (upper[j] * shed) / load;
  }
  program.writeDispatch();
  if (!program.isOverloaded) return true;
  pockets.forEach((pocket, k) => pocket.forEach((j, i) => (x[j] = before[k][i])));
  return false;
}

/**
 * Evens out the shedding in these columns of a solved program, and says whether every solve was proven. If one was
 * not, the program is left with the most even dispatch that was.
 */
export function evenOut(program: CurtailmentProgram, columns: number[], solver: Solver, onDuals: () => void): boolean {
  const { x, lower, upper, cost } = program;
  const pockets = pocketsOf(program);
  const alone = new Set(pockets.flatMap((pocket) => (pocket.length === 1 ? pocket : [])));
  if (alone.size === columns.length) return true;
  if (sum(pockets, ({ length }) => length) === columns.length && sharesInProportion(program, pockets)) return true;

  cost.fill(0, 0, program.columns);
  let open = columns
    .filter((j) => !alone.has(j))
    .map((within) => ({ within, above: program.duplicate(within), load: upper[within] }));
  for (const { above } of open) cost[above] = 1;
  while (open.length > 1) {
    const proven = x.slice(0, program.columns);
    const binding = leastShare(program, open, solver, onDuals);
    if (!binding) {
      x.set(proven);
      program.writeDispatch();
      return false;
    }
    program.hold(binding);
    for (const { within, above } of binding.buses) {
      x[within] = lower[within] = upper[within] = x[within] + x[above];
      x[above] = upper[above] = 0;
    }
    open = open.filter(({ above }) => upper[above] > 0);
  }
  return true;
}
