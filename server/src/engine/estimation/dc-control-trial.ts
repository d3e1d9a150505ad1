// Whether DC pays as a control variate for AC, by a trial on the pilot's states.
import { greatest, max, sum } from "d3-array";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { defineSolvingJob } from "../evaluation/solving-job";
import { Z_95 } from "../numerics/statistics/normal";
import { keyedUniform, sampleKeyOf } from "../numerics/statistics/random";
import type { Runner } from "../parallel/job";
import { StateTree, type Design } from "../probability/state-tree";
import { elementsOf } from "../probability/strikes";
import { isAc } from "../system/network";
import { isConstant } from "../system/period";
import type { System } from "../system/system";
import { dcControlOf } from "./dc-control";
import { EPNS, LOLP, SYSTEM } from "./figures";
import { MixtureSampler, OWN_KEY, type Mixture } from "./mixture";
import type { SolvedStates } from "./solved-states";

/** How many draws try it out, in how many chunks, and how many times as many a run must need to be worth that. */
const TRIAL = { draws: 600, chunks: 60, worth: 10 };
const LEAST_CHANCES = [0.05, 0.1, 0.2, 0.4];
/** Roughly, in AC states that a power flow proves safe. */
const COST = { optimised: 8, inDc: 0.3 };
/** A smaller gain is not taken: the trial leaves out the work on repairs, and the buses' figures get wider. */
const LEAST_GAIN = 1.5;

/** π, for a draw that sheds in DC. */
function chanceOfAc(ratio: number, leastChance: number): number {
  return Math.min(Math.max(ratio, leastChance), 1);
}

interface Trial {
  system: System;
  design: Design;
  mixture: Mixture;
  seed: number;
}

/** A draw's likelihood ratio, and the MW that it sheds in each model. */
interface Pair {
  ratio: number;
  ac: number;
  dc: number;
}

const trialJob = defineSolvingJob<Trial, Pair[]>(
  "trial of DC as a control",
  async ({ system, design, mixture, seed }) => {
    const [evaluator, inDc] = [await evaluatorOf(system), await dcControlOf(system)];
    const ids = system.outages.map(({ id }) => id);
    const sampler = new MixtureSampler(design, new StateTree(design), mixture, ids);
    return function* (chunk): Generator<void, Pair[]> {
      const pairs: Pair[] = [];
      for (let sample = chunk; sample < TRIAL.draws; sample += TRIAL.chunks) {
        // These are the pilot's own states, which the cache has. Its draws spend three numbers before the state.
        const [key, down] = [sampleKeyOf(seed, sample), [] as number[]];
        let count = 3;
        const ratio = sampler.draw(key, () => keyedUniform(key, OWN_KEY, count++), down);
        if (!ratio) continue;
        const ac = evaluator.curtailment(elementsOf(down, system.outages)).total;
        pairs.push({ ratio, ac, dc: sampler.forced < 0 ? inDc(down) : 0 });
        yield;
      }
      return pairs;
    };
  },
);

/**
 * The least chance π that makes the work least, or undefined where the pilot shows that DC does not pay. Work is the
 * cost of a draw times the draws needed, and roulette adds E[(W (AC − DC))² (1 / π − 1)] to a draw's variance.
 */
export async function leastChanceOfAc(
  pilot: SolvedStates,
  leastDraws: number,
  runner: Runner,
): Promise<number | undefined> {
  const { system } = pilot.analytic;
  const { design, drawing, tolerance } = pilot.plan;
  const [estimates] = pilot.estimates;
  if (!isAc(system.network) || !isConstant(system.period) || !drawing || !pilot.draws || !estimates.value(SYSTEM, LOLP))
    return undefined;

  const pairs: Pair[] = [];
  const drawsWith = (leastChance: number): number => {
    const forIndices = ([LOLP, EPNS] as const).map((index) => {
      const of = index === LOLP ? Math.sign : Number;
      const added = sum(pairs, ({ ratio, ac, dc }) =>
        dc ? (ratio * (of(ac) - of(dc))) ** 2 * (1 / chanceOfAc(ratio, leastChance) - 1) : 0,
      );
      const squared = estimates.noise(index) ** 2 * pilot.draws + (Z_95 ** 2 * added) / TRIAL.draws;
      return squared / (tolerance * estimates.value(SYSTEM, index)) ** 2;
    });
    return Math.max(max(forIndices) ?? 0, leastDraws);
  };
  if (drawsWith(1) < TRIAL.worth * TRIAL.draws) return undefined;
  const trial = { system, design, mixture: drawing.mixture, seed: drawing.seed };
  if (!(await runner.eachUntilStopped(trialJob, trial, TRIAL.chunks, (part) => pairs.push(...part)))) return undefined;

  const costInAc = (leastChance: number): number =>
    sum(pairs, ({ ratio, ac, dc }) => (ac ? COST.optimised : 1) * (dc ? chanceOfAc(ratio, leastChance) : 1));
  const gainOf = (leastChance: number): number =>
    (drawsWith(1) * costInAc(1)) / (drawsWith(leastChance) * (costInAc(leastChance) + COST.inDc * pairs.length));
  const best = greatest(LEAST_CHANCES, gainOf) as number;
  return gainOf(best) >= LEAST_GAIN ? best : undefined;
}
