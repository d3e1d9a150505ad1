import type { SolverName } from "../../../model/study";
import { dualSimplex } from "./dual-simplex";
import { loadHighs } from "./highs";
import type { Solver } from "./program";

/** Below this many columns, a whole study takes about as long as HiGHS takes to load. */
const LARGE = 300;

/** The solver asked for, and then the one that retries what it cannot prove. */
export async function solversFor(name: SolverName, maxColumns: number): Promise<Solver[]> {
  const builtIn = dualSimplex(maxColumns);
  const loadJavascript = async (): Promise<Solver> => (await import("./javascript-lp-solver")).javascriptLpSolver;
  if (name === "highs") return [await loadHighs(), builtIn];
  if (name === "auto") return [builtIn, await (maxColumns < LARGE ? loadJavascript() : loadHighs())];
  return [await loadJavascript(), await loadHighs()];
}
