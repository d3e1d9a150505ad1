// Solves one chunk of a design's listed states, or of draws from the rest.
import { bisectRight, cumsum } from "d3-array";
import { consequencesOf } from "../network/consequences";
import type { State } from "../network/network";
import { isUniform, forecastsOf } from "../period";
import { stream, type Random } from "../statistics/random";
import { withoutNetwork, type Outage, type System } from "../system";
import { defineJob } from "../work/job";
import { affordableGrid } from "./convolution";
import { Figures } from "./figures";
import { lossesOf } from "./loss";
import { Residual } from "./residual";
import { RowWriter, type Rows } from "./rows";
import { Sampler, type Mixture } from "./sampler";
import { StateTree, type Design } from "./state-tree";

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
const SOLVES_PER_CURVE = 3;

/** How many solves a listed state takes, for its hours alone. */
export function momentsOf({ period }: System): number {
  return isUniform(period) ? 1 : period.hours * forecastsOf(period.spread).length;
}

/** Roughly in proportion to the time that one state takes. */
export function effortOf({ network, period }: System): number {
  const hasCurve = isUniform(period) && (period.levels ?? period.duration ?? period.spread) !== 0;
  return (50 + network.load.length + network.branches.length) * (hasCurve ? SOLVES_PER_CURVE : 1);
}

/** States in a chunk, which takes a few milliseconds. */
export function chunkSize(system: System, isDrawn: boolean): number {
  return Math.ceil(Math.max(64, 2 ** 17 / effortOf(system)) / (isDrawn ? 1 : momentsOf(system)));
}

/** How many different sets of members a cause may strike. */
export function strikesOf({ cause }: Outage): number {
  return cause && cause.probability < 1 ? 2 ** cause.members.length : 1;
}

export function allStrikes(down: State, outages: Outage[]): { struck: State[]; chance: number }[] {
  let ways = [{ struck: [] as State[], chance: 1 }];
  for (const outage of down) {
    const { members, probability } = outages[outage].cause ?? { members: [outage], probability: 1 };
    ways = ways.map(({ struck, chance }) => ({ struck: [...struck, []], chance }));
    for (const member of members) {
      ways = ways.flatMap(({ struck, chance }) => [
        { struck: struck.with(-1, [...struck[struck.length - 1], member]), chance: chance * probability },
        ...(probability < 1 ? [{ struck, chance: chance * (1 - probability) }] : []),
      ]);
    }
  }
  return ways;
}

export function drawStrikes(down: State, outages: Outage[], random: Random): State[] {
  return down.map((outage) => {
    const { cause } = outages[outage];
    return cause ? cause.members.filter(() => random() < cause.probability) : [outage];
  });
}

export const solveJob = defineJob<Assignment, Rows>("adequacy", async ({ system, design, sloped, drawing }) => {
  const { outages } = system;
  const grid = affordableGrid(system);
  const networks = await Promise.all((grid ? [system, withoutNetwork(system)] : [system]).map(consequencesOf));
  const [losses, onPlate] = lossesOf(system, networks);
  const covers = new Uint8Array(outages.length);
  for (const { outage, derating } of grid?.units ?? []) covers[outage] = covers[derating] = 1;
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
