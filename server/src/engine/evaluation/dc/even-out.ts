// Makes the greatest share of any bus's load that is shed as small as it can be, then the next greatest, and so on.
//
// Shedding above a trial share is penalised. That penalty is convex in the share, so Newton's method finds the
// least share without one. The last duals tell what must then stay as it is, and the rest goes round again.
import { sum } from "d3-array";
import { DUAL_TOLERANCE, type Row } from "../../numerics/lp/program";
import { FLOW_TOLERANCE } from "./operating-point";
import type { SheddingProgram } from "./shedding-program";

const MAX_NEWTON_STEPS = 100;

/** A bus's shedding, as one column up to the trial share and one above it. */
interface Open {
  within: number;
  above: number;
  load: number;
}

/** What the least share depends on. */
interface Binding {
  buses: Open[];
  generation: number[];
  rows: Row[];
}

function bindingIn(program: SheddingProgram, open: Open[]): Binding {
  const isPriced = (column: number): boolean => Math.abs(program.reducedCost[column]) > DUAL_TOLERANCE;
  const generation: number[] = [];
  for (let column = 0; column < program.firstShed; column++) if (isPriced(column)) generation.push(column);
  return {
    buses: open.filter(({ within }) => isPriced(within)),
    generation,
    rows: program.rows.filter(({ dual }) => Math.abs(dual) > DUAL_TOLERANCE),
  };
}

/** Undefined when a solve fails. */
function leastShare(program: SheddingProgram, open: Open[], proves: () => boolean): Binding | undefined {
  const { x, upper, reducedCost } = program;
  let share = sum(open, ({ within, above }) => x[within] + x[above]) / sum(open, ({ load }) => load);
  let binding: Binding = { buses: open, generation: [], rows: [] };
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    for (const { within, load } of open) x[within] = upper[within] = Math.max(share, 0) * load;
    if (!proves()) return undefined;
    if (program.objective() <= FLOW_TOLERANCE) return binding;
    binding = bindingIn(program, open);
    const slope = sum(binding.buses, ({ within, load }) => Math.min(reducedCost[within], 0) * load);
    if (slope === 0) return undefined;
    share -= program.objective() / slope;
  }
  return undefined;
}

/** Each is held at its present value rather than at its bound, so that rounding cannot make them inconsistent. */
function hold(program: SheddingProgram, { buses, generation, rows }: Binding): void {
  const { x, lower, upper } = program;
  for (const row of rows) row.lower = row.upper = program.activity(row);
  for (const column of generation) lower[column] = upper[column] = x[column];
  for (const { within, above } of buses) {
    lower[within] = upper[within] = x[within] + x[above];
    upper[above] = 0;
  }
}

/**
 * Evens out the shedding in these columns of a solved program, and says whether every solve was proven.
 * `onRound` is called whenever the program holds a dispatch that is as even as has been found so far.
 */
export function evenOut(
  program: SheddingProgram,
  columns: number[],
  proves: () => boolean,
  onRound: () => void,
): boolean {
  const { upper, cost } = program;
  cost.fill(0, 0, program.columns);
  let open = columns.map((within) => ({ within, above: program.duplicate(within), load: upper[within] }));
  for (const { above } of open) cost[above] = 1;
  while (open.length > 1) {
    onRound();
    const binding = leastShare(program, open, proves);
    if (!binding) return false;
    hold(program, binding);
    open = open.filter(({ above }) => upper[above] > 0);
  }
  return true;
}
