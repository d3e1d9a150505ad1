import type { SolverName } from "../../model/study";
import { DualSimplex } from "./dual-simplex";
import { loadHighs } from "./highs";
import type { Solver } from "./program";

/** The solver asked for, and then the one that retries what it cannot prove. */
export async function solversFor(name: SolverName, maxColumns: number): Promise<Solver[]> {
  const simplex = new DualSimplex(maxColumns);
  const builtIn: Solver = (program) => simplex.solve(program);
  const highs = await loadHighs();
  if (name === "auto") return [builtIn, highs];
  if (name === "highs") return [highs, builtIn];
  return [(await import("./javascript-lp-solver")).javascriptLpSolver, highs];
}
