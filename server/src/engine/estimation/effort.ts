// Work is counted in a model's nominal microseconds, so that how much is done never depends on the machine.
import { costOf, statesPerChunk } from "../evaluation/models";
import type { System } from "../system/system";
import { followsCurves, listedMomentsOf } from "./state-loss";

/** Too little to notice. It is spent even where the tolerance needs less, for the buses and the rare components. */
export const BRIEF = 4e4;
/** What is spent on showing that no loss was overlooked, before a result says instead what it assumes. */
export const PATIENCE = 1e6;
/** What is spent on a tolerance before it is given up. */
export const UTMOST = 6e8;

const SOLVES_PER_CURVE = 3;

const solvesPerState = (system: System): number => (followsCurves(system) ? SOLVES_PER_CURVE : 1);

/** How many states can be drawn with so much work. */
export function drawsIn(system: System, work: number): number {
  return work / costOf(system.network) / solvesPerState(system);
}

/** `PATIENCE` in draws. On a large network, as many as the search for contingencies solves twice over. */
export function patienceOf(system: System): number {
  return Math.max(drawsIn(system, PATIENCE), 8 * system.outages.length);
}

/** Fewer than can be drawn, since a listed state is solved at every moment. */
export function listedIn(system: System, work: number): number {
  return drawsIn(system, work) / listedMomentsOf(system);
}

export function chunkSize(system: System, isDrawn: boolean): number {
  const solves = solvesPerState(system) * (isDrawn ? 1 : listedMomentsOf(system));
  return Math.max(Math.ceil(statesPerChunk(system.network) / solves), 1);
}
