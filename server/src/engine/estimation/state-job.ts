// Generates a chunk of states, evaluates them, and packs what they lose as rows.
import { evaluatorOf, type CachedEvaluator } from "../evaluation/evaluator-cache";
import { defineSolvingJob } from "../evaluation/solving-job";
import { keyedUniform, sampleKeyOf } from "../numerics/statistics/random";
import type { Job } from "../parallel/job";
import { yieldTimer } from "../parallel/steps";
import type { Likelihood } from "../probability/likelihood";
import { StateTree, type Design } from "../probability/state-tree";
import { allStrikes, drawStrikes } from "../probability/strikes";
import type { State } from "../system/network";
import { withoutNetwork, type System } from "../system/system";
import { coveredBy } from "./copt/capacity-grid";
import { affordableGrid } from "./copt/copt";
import { dcControlOf } from "./dc-control";
import { chunkSize } from "./effort";
import { BATCHES } from "./estimator";
import { Figures, type Wanted } from "./figures";
import { controlVariateOf } from "./increments";
import { MixtureSampler, OWN_KEY, type Mixture } from "./mixture";
import { Residual } from "./residual";
import { RowWriter, type Rows } from "./rows";
import { stateLossesOf, type StateLosses } from "./state-loss";
import type { Focus } from "./strata-of-hours";
import { Sums, type SparseSums } from "./sums";

export interface Drawing {
  mixture: Mixture;
  /** Which hours are favoured. */
  focus?: Focus;
  seed: number;
  /** The share of the draws that gives the details: frequencies, slopes and the prices of supply, which are dear. */
  detailShare: number;
  /** The least share of the lightly weighted draws that is split among the buses, and gives more than a total. */
  leastSplit: number;
}

export interface StateOrder<Data = unknown> {
  system: System;
  /** For the job's own `lossesOf`. */
  data: Data;
  wanted: Wanted;
  design: Design;
  /** These states, or else draws, or else the design's listed states. */
  states?: readonly State[];
  drawing?: Drawing;
  /** How many states were drawn before the first chunk. */
  drawn?: number;
  increments?: Rows;
  /** Makes DC a control variate for AC: see `dc-control.ts`. */
  leastChanceOfAc?: number;
  /** Asks for the rows' sums under a likelihood, and says whether the rows are wanted too. */
  summing?: { likelihood: Likelihood; withRows: boolean };
}

export interface StatePart {
  rows?: Rows;
  sums?: SparseSums;
}

/** What is estimated of each state: a job, and the data that it needs. */
export interface Measure {
  job: Job<StateOrder, StatePart>;
  data: unknown;
}

/** In a network with more outages than this, repairs in states without loss are checked only in a sample. */
const QUIET_CHECKS = 200;
const IN_FULL = { split: 1, detail: 1, quietDetail: 1, forced: -1 };
/** How many moments of a listed state go by between looks at the clock. */
const MOMENTS_PER_LOOK = 8;

type LossesOf<Data> = (system: System, evaluator: CachedEvaluator, data: Data) => StateLosses;

async function residualOf<Data>(
  order: StateOrder<Data>,
  figures: Figures,
  lossesOf: LossesOf<Data>,
): Promise<Residual> {
  const { system, data } = order;
  const evaluator = await evaluatorOf(system);
  const losses = lossesOf(system, evaluator, data);
  const grid = affordableGrid(system);
  if (!grid) return new Residual(system, figures, evaluator.properties, losses);
  const covers = new Uint8Array(system.outages.length);
  for (const outage of coveredBy(grid)) covers[outage] = 1;
  const onPlate = lossesOf(system, await evaluatorOf(withoutNetwork(system)), data);
  return new Residual(system, figures, evaluator.properties, losses, { losses: onPlate, covers });
}

async function prepare<Data>(order: StateOrder<Data>, lossesOf: LossesOf<Data>): ReturnType<Measure["job"]["prepare"]> {
  const { system, wanted, design, states, drawing, drawn = 0, increments, summing, leastChanceOfAc = 1 } = order;
  const { outages } = system;
  const figures = new Figures(system, wanted);
  const residual = await residualOf(order, figures, lossesOf);
  const { moments } = residual.network;
  const drawMoment = moments.drawer(drawing?.focus);
  const tree = new StateTree(states ? { ...design, threshold: Infinity } : design);
  const sampler =
    drawing &&
    new MixtureSampler(
      design,
      tree,
      drawing.mixture,
      outages.map(({ id }) => id),
    );
  const subtractControl = increments && controlVariateOf(increments, figures, outages.length);
  const dcControl = leastChanceOfAc < 1 ? await dcControlOf(system) : undefined;
  const sums = summing && new Sums(design, summing.likelihood, figures.count);
  const size = chunkSize(system, drawing !== undefined);
  const checked = Math.min(1, QUIET_CHECKS / outages.length);
  const hasCause = (down: State): boolean => down.some((outage) => outage >= system.network.elements.length);
  const scratch = new Int32Array(figures.count).fill(-1);
  const down: number[] = [];

  const isDue = yieldTimer();

  function* list(writer: RowWriter, first: number): Generator<void> {
    for (let number = first; number < Math.min(first + size, states?.length ?? tree.size); number++) {
      const chance = states ? 1 : tree.listed(number, down);
      const state = states?.[number] ?? down;
      for (const way of hasCause(state) ? allStrikes(state, outages) : [{ struck: undefined, chance: 1 }]) {
        for (let moment = 0; moment < moments.shares.length; moment++) {
          const repairs = residual.write(writer, state, {
            struck: way.struck,
            moment,
            weight: way.chance * moments.shares[moment],
            ...IN_FULL,
          });
          if (repairs) yield* repairs;
          if (moment % MOMENTS_PER_LOOK === 0 && isDue()) yield;
        }
      }
      subtractControl?.(writer, state, IN_FULL);
      writer.endRow(state, chance);
    }
  }

  function* draw(
    writer: RowWriter,
    first: number,
    from: MixtureSampler,
    { seed, detailShare, leastSplit }: Drawing,
  ): Generator<void> {
    let [key, count] = [0, 0];
    const random = (): number => keyedUniform(key, OWN_KEY, count++);
    for (let sample = first; sample < first + size; sample++) {
      key = sampleKeyOf(seed, sample);
      count = 0;
      const [when, luck, splitLuck] = [random(), random(), random()];
      const ratio = from.draw(key, random, down);
      if (!ratio) continue;
      const { moment, ratio: weight } = drawMoment(when);
      // Russian roulette, which leaves no bus's weight above a plain draw's.
      const inDc = from.forced < 0 && luck >= detailShare && ratio < 1 ? dcControl?.(down) : 0;
      const leastShare = inDc ? leastChanceOfAc : from.forced < 0 && residual.network.ofSystem ? leastSplit : 1;
      const splitShare = Math.min(Math.max(ratio, leastShare), 1);
      const scenario = {
        struck: hasCause(down) ? drawStrikes(down, outages, random) : undefined,
        moment,
        weight,
        split: splitLuck < splitShare ? 1 / splitShare : 0,
        detail: luck < detailShare ? 1 / detailShare : 0,
        quietDetail: luck < detailShare * checked ? 1 / (detailShare * checked) : 0,
        forced: from.forced,
        inDc,
      };
      const repairs = residual.write(writer, down, scenario);
      if (repairs) yield* repairs;
      subtractControl?.(writer, down, scenario);
      writer.endRow(down, ratio, sample % BATCHES, moment);
      if (isDue()) yield;
    }
  }

  return function* (chunk): Generator<void, StatePart> {
    const writer = new RowWriter(scratch);
    yield* sampler ? draw(writer, drawn + chunk * size, sampler, drawing) : list(writer, chunk * size);
    const rows = writer.rows(sampler ? "drawn" : "listed");
    return { rows: summing?.withRows === false ? undefined : rows, sums: sums?.sparseOf(rows) };
  };
}

/** Call it at the top level of a module. `lossesOf` is called for the network, and for the copper plate. */
export function defineMeasure<Data>(name: string, lossesOf: LossesOf<Data>): (data: Data) => Measure {
  const job = defineSolvingJob<StateOrder, StatePart>(name, (order) => prepare(order as StateOrder<Data>, lossesOf));
  return (data) => ({ job, data });
}

export const lossOfLoad = defineMeasure<boolean | undefined>("loss of load", stateLossesOf);
