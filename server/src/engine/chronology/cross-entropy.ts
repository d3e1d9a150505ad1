// Finds a tilt by the cross-entropy method of Wang, Guo, Wu and Dong (2014). A round draws paths under the last
// tilt, and gives each outage the failure rate that it shows among those paths that lose load.
import { mean, sum } from "d3-array";
import { SYSTEM } from "../estimation/figures";
import type { Accuracy } from "./effort";
import { ENERGY, EVENTS, HOURS } from "./losses";
import {
  addTable,
  effectiveHits,
  emptyTable,
  momentsAt,
  MomentWriter,
  type MomentTable,
} from "../numerics/statistics/moments";
import { defineJob, type Runner } from "../parallel/job";
import type { LeadTime } from "./lead-time";
import { PathLosses, pathsPerChunk, prepareChunks, type PathsInput } from "./path-job";
import { hazardsOf, type Tilt } from "./tilted-paths";

/** The evidence has a row for each of these scores of a path. Its columns hold the score times some figure. */
const SCORES = [HOURS, ENERGY, EVENTS];
const ONE = 0;
const DEVIATIONS_ABOVE = 1;
const DEVIATIONS_BELOW = 2;
const failuresColumn = (outage: number): number => 3 + 2 * outage;
const expectedColumn = (outage: number): number => 4 + 2 * outage;

/** The failures added to a path at first. They double, up to the most, until losses show. */
const FIRST_ADDED = 2;
const MOST_ADDED = 64;
const LEAST_LOSSES = 10;
const MAX_ROUNDS = 8;
const LEAST_PATHS = 1500;
const MOST_PATHS = 20_000;
/**
 * A round is trusted when its losses are worth this many of equal weight, with more for each outage, and more
 * for a tight tolerance, which repays finer tuning.
 */
const TRUSTED = { least: 30, perOutage: 0.5, overToleranceSquared: 0.1, most: 2000 };
/** The failures that are shared among all outages, so that ways to lose load which tuning missed still turn up. */
const DEFENSIVE = 0.4;
/** Standard deviations of the forecast error, before any loss has shown. */
const MOST_SHIFT = 5;

class Evidence extends PathLosses {
  readonly scores = new MomentWriter();

  protected override noteDetail(): void {
    // Only the totals of a path count here.
  }

  protected override endLosingPath(weight: number): void {
    const { scores, paths } = this;
    const experience = paths.experience();
    for (const row of SCORES) {
      const score = this.writer.value(SYSTEM, row);
      scores.add(row, ONE, score);
      scores.add(row, paths.deviations > 0 ? DEVIATIONS_ABOVE : DEVIATIONS_BELOW, score * Math.abs(paths.deviations));
      experience.forEach(({ failures, expected }, outage) => {
        scores.add(row, failuresColumn(outage), score * failures);
        scores.add(row, expectedColumn(outage), score * expected);
      });
    }
    scores.endSample(weight);
    super.endLosingPath(weight);
  }
}

const tuningJob = defineJob<PathsInput, MomentTable>("tune-paths", async (input) => {
  const run = await prepareChunks(input, Evidence);
  return (chunk) => run(chunk).scores.table;
});

/** Adds some failures to a path. Sharing them by the root of the hazards gives unlikely outages a turn too. */
function evenTilt(hazards: number[], added: number, loadShift: number): Tilt {
  const roots = sum(hazards, Math.sqrt);
  return { factors: hazards.map((hazard) => (hazard ? 1 + added / (roots * Math.sqrt(hazard)) : 1)), loadShift };
}

/** Interruptions come about as lost hours do, except in paths that lose load from the start. Then they need a say. */
function scoresIn(evidence: MomentTable): number[] {
  const paths = (score: number): number => momentsAt(evidence, score, ONE).hits;
  return paths(EVENTS) > 0 && paths(EVENTS) < paths(HOURS) ? SCORES : [HOURS, ENERGY];
}

/** How many paths of equal weight the evidence is worth. */
function worthOf(evidence: MomentTable): number {
  const effective = (score: number): number => effectiveHits(momentsAt(evidence, score, ONE));
  return scoresIn(evidence).includes(EVENTS) ? Math.min(effective(HOURS), effective(EVENTS)) : effective(HOURS);
}

function update(last: Tilt, evidence: MomentTable, hazards: number[], trusted: number): Tilt {
  const scores = scoresIn(evidence);
  const given = (column: number): number =>
    mean(scores, (row) => momentsAt(evidence, row, column).sum / momentsAt(evidence, row, ONE).sum) as number;
  // Weak evidence moves the tilt only part of the way, as it may hold just one way of losing load.
  const worth = worthOf(evidence);
  const kept = trusted / (trusted + 10 * worth);
  const towards = (before: number, found: number): number => kept * before + (1 - kept) * found;

  const least = evenTilt(hazards, DEFENSIVE, 0).factors;
  const factors = hazards.map((hazard, outage) => {
    const exposure = given(expectedColumn(outage));
    // One that was hardly ever up before the loss tells nothing of its failure rate.
    const found = exposure > 0.001 * hazard ? given(failuresColumn(outage)) / exposure : 1;
    return Math.max(towards(last.factors[outage], found), least[outage]);
  });
  const shift = towards(last.loadShift, given(DEVIATIONS_ABOVE) - given(DEVIATIONS_BELOW));
  return { factors, loadShift: Math.max(shift, 0) };
}

export interface Tuned {
  tilt: Tilt;
  paths: number;
}

/** No round starts after `deadline`, a time on the clock of `performance.now`. Any tilt is unbiased. */
export async function tune(
  lead: LeadTime,
  { seed, tolerance }: Accuracy,
  runner: Runner,
  deadline: number,
): Promise<Tuned> {
  const hazards = hazardsOf(lead);
  const { least, perOutage, overToleranceSquared, most } = TRUSTED;
  const trusted = Math.min(
    least + perOutage * hazards.filter(Boolean).length + overToleranceSquared / tolerance ** 2,
    most,
  );
  const blindTilt = (added: number): Tilt =>
    evenTilt(hazards, added, lead.system.period.spread ? Math.min(Math.log2(added), MOST_SHIFT) : 0);
  let stage = 0;
  let used = 0;

  const gather = async (tilt: Tilt, wanted: number): Promise<MomentTable> => {
    const evidence = emptyTable();
    const paths = Math.min(pathsPerChunk(lead, tilt), wanted);
    const chunks = Math.ceil(wanted / paths);
    await runner.each(tuningJob, { lead, tilt, keys: [seed, ++stage], paths }, chunks, (part) =>
      addTable(evidence, part),
    );
    used += paths * chunks;
    return evidence;
  };
  const losses = (evidence: MomentTable): number => momentsAt(evidence, HOURS, ONE).hits;
  const hasTime = (): boolean => performance.now() < deadline;

  let tilt = blindTilt(FIRST_ADDED);
  let evidence = await gather(tilt, LEAST_PATHS);
  for (let added = 2 * FIRST_ADDED; losses(evidence) < LEAST_LOSSES && added <= MOST_ADDED && hasTime(); added *= 2) {
    tilt = blindTilt(added);
    evidence = await gather(tilt, LEAST_PATHS);
  }
  if (!losses(evidence)) return { tilt: blindTilt(FIRST_ADDED), paths: used };

  for (let round = 1; losses(evidence); round++) {
    tilt = update(tilt, evidence, hazards, trusted);
    const isTrusted = worthOf(evidence) >= trusted;
    if ((isTrusted && round > 1) || round === MAX_ROUNDS || !hasTime()) break;
    evidence = await gather(tilt, Math.min(LEAST_PATHS * 2 ** (round - 1), MOST_PATHS));
  }
  return { tilt, paths: used };
}
