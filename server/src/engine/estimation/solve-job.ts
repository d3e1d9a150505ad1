// Solves one chunk of a design's listed states, or of draws from the rest.
import { bisectRight, cumsum } from "d3-array";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import type { State } from "../system/network";
import { stream, type Random } from "../numerics/statistics/random";
import { withoutNetwork, type System } from "../system/system";
import { defineJob } from "../parallel/job";
import { coveredBy } from "./capacity-grid";
import { affordableGrid } from "./convolution";
import { chunkSize } from "./effort";
import { Figures } from "./figures";
import { lossesOf } from "./loss";
import { Residual } from "./residual";
import { RowWriter, type Rows } from "./rows";
import { Sampler, type Mixture } from "./sampler";
import { StateTree, type Design } from "../probability/state-tree";
import { allStrikes, drawStrikes } from "../probability/strikes";

export interface Assignment {
  system: System;
  design: Design;
  /** The figures whose slopes are wanted. */
  sloped: readonly number[];
  /** How to draw states, and the keys of the random stream. Absent, it solves the listed ones. */
  drawing?: { mixture: Mixture; seeds: number[] };
}

/** In a network with more outages than this, repairs in states without loss are checked only in a sample. */
const QUIET_CHECKS = 200;

export const solveJob = defineJob<Assignment, Rows>("adequacy", async ({ system, design, sloped, drawing }) => {
  const { outages } = system;
  const grid = affordableGrid(system);
  const networks = await Promise.all((grid ? [system, withoutNetwork(system)] : [system]).map(evaluatorOf));
  const [losses, onPlate] = lossesOf(system, networks);
  const covers = new Uint8Array(outages.length);
  for (const outage of grid ? coveredBy(grid) : []) covers[outage] = 1;
  const figures = new Figures(system, sloped);
  const residual = new Residual(system, figures, losses, grid && { losses: onPlate, covers });
  const tree = new StateTree(design);
  const sampler = drawing && new Sampler(design, tree, drawing.mixture);
  const size = chunkSize(system, drawing !== undefined);
  const sharesSoFar = cumsum(losses.shares);
  const checked = Math.min(1, QUIET_CHECKS / outages.length);
  const hasCause = (down: State): boolean => down.some((outage) => outage >= system.network.elements.length);
  const down: number[] = [];

  const solveListed = (writer: RowWriter, state: number): void => {
    const chance = tree.listed(state, down);
    for (const { struck, chance: share } of hasCause(down)
      ? allStrikes(down, outages)
      : [{ struck: undefined, chance: 1 }]) {
      for (let moment = 0; moment < losses.shares.length; moment++) {
        residual.write(writer, down, { struck, moment, weight: share * losses.shares[moment], quietWeight: 1 });
      }
    }
    writer.endRow(down, chance);
  };
  const solveDrawn = (writer: RowWriter, random: Random): void => {
    const chance = sampler?.draw(random, down);
    if (!chance) return;
    residual.write(writer, down, {
      struck: hasCause(down) ? drawStrikes(down, outages, random) : undefined,
      moment: bisectRight(sharesSoFar, random(), 0, sharesSoFar.length - 1),
      weight: 1,
      quietWeight: random() < checked ? 1 / checked : 0,
    });
    writer.endRow(down, chance);
  };

  const scratch = new Int32Array(figures.count).fill(-1);
  return (chunk) => {
    const writer = new RowWriter(scratch);
    const random = drawing && stream(...drawing.seeds, chunk);
    if (random) for (let i = 0; i < size; i++) solveDrawn(writer, random);
    else
      for (let state = chunk * size; state < Math.min((chunk + 1) * size, tree.size); state++)
        solveListed(writer, state);
    return writer.rows(random ? size : 0);
  };
});
