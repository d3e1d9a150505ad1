// Line outage distribution factors (Wood, Wollenberg and Sheblé, Power Generation, Operation, and Control, chapter 7).
// When branch k opens, branch l gains LODF(l, k) times its flow:
//
//   LODF(l, k) = PTDF(l, k) / (1 - PTDF(k, k)),   where PTDF(l, k) is l's flow for a MW sent across k's ends.
import { FLOW_TOLERANCE, type PowerFlow } from "./power-flow";

/** A branch that leaves less than this to the others, of a MW sent across it, counts as a bridge. */
const LEAST_DIVERTED = 1e-5;
/** An LODF below this is rounding. */
const NO_LODF = 1e-11;
const LEAST_LODF = 0.4;
const MOST_PATHS = 8;

export interface OutageScreen {
  /**
   * Those of the branches that may open, one at a time, and leave the grid's last dispatch the best: it overloads no
   * other. Where ratings shaped that dispatch, a branch at its rating must also have no LODF, so that no limit moves.
   */
  harmless(branches: readonly number[], isLimited: boolean): number[];
  /** The branches that take over most of a branch's flow when it opens in the intact network. None for a bridge. */
  parallelPaths(branch: number): number[];
}

export function outageScreen(grid: PowerFlow): OutageScreen {
  const { from, to, susceptance, flows, byBus: angles } = grid;
  const ptdf = (branch: number): number => susceptance[branch] * (angles[from[branch]] - angles[to[branch]]);

  /** Solves for a branch's outage, and returns the factor that turns `ptdf` into its LODFs. NaN for a bridge. */
  const solveOutage = (branch: number): number => {
    // That is the solution for `susceptance` MW sent across the branch.
    grid.ptdf(branch);
    const diverted = 1 - ptdf(branch) / susceptance[branch];
    return Math.abs(diverted) < LEAST_DIVERTED ? NaN : 1 / (susceptance[branch] * diverted);
  };

  const isHarmless = (branch: number, full: number[]): boolean => {
    if (!full.length && Math.abs(flows[branch]) <= FLOW_TOLERANCE) return true;
    const scale = solveOutage(branch);
    if (full.some((other) => Math.abs(scale * ptdf(other)) > NO_LODF)) return false;
    const moved = flows[branch] * scale;
    for (let other = 0; other < flows.length; other++)
      if (grid.room(other, flows[other] + moved * ptdf(other)) < -FLOW_TOLERANCE && other !== branch) return false;
    return !Number.isNaN(moved);
  };

  return {
    harmless(branches, isLimited) {
      if (grid.links.some(({ law }) => law)) return [];
      const isFull = (branch: number): boolean => grid.room(branch, flows[branch]) <= 10 * FLOW_TOLERANCE;
      const full = isLimited ? [...flows.keys()].filter(isFull) : [];
      return branches.filter((branch) => isHarmless(branch, full));
    },
    parallelPaths(branch) {
      grid.restore();
      const scale = solveOutage(branch);
      const lodf = (other: number): number => Math.abs(scale * ptdf(other));
      // Three or more circuits of one corridor each take a small share, and yet fail in pairs.
      const isBeside = (other: number): boolean =>
        from[other] + to[other] === from[branch] + to[branch] && [from[other], to[other]].includes(from[branch]);
      const found: number[] = [];
      for (let other = 0; other < from.length; other++)
        if (other !== branch && (lodf(other) >= LEAST_LODF || isBeside(other))) found.push(other);
      return found.sort((a, b) => lodf(b) - lodf(a)).slice(0, MOST_PATHS);
    },
  };
}
