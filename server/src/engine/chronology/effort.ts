// How much work a run is asked for, and how much it may take.
import { StudyError } from "../../model/diagnostic";
import { isCopperPlate } from "../system/network";
import type { System } from "../system/system";
import type { Runner } from "../parallel/job";

export interface Accuracy {
  tolerance: number;
  seed: number;
}

/** What a simulation needs of the analysis that runs it. */
export interface Host<Result> {
  runner: Runner;
  warn(message: string): void;
  preview(result: () => Result): void;
}

/** A few minutes on one core. */
export const MAX_CHUNKS = 20_000;
const CHANGES_PER_CHUNK = 30_000;
const MAX_CHANGES_PER_SAMPLE = 1e7;

/** How many samples make a chunk of some milliseconds, from the changes of state that one is expected to have. */
export function samplesPerChunk({ network }: System, changes: number): number {
  if (changes > MAX_CHANGES_PER_SAMPLE) {
    throw new StudyError("Components or the weather change too often to simulate. Check the units of their data.");
  }
  const cost = isCopperPlate(network) ? 0.5 : 1 + (network.load.length / 25) ** 2;
  return Math.ceil(CHANGES_PER_CHUNK / (cost * changes + 0.1));
}
