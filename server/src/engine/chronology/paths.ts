// Short-term risk by simulation: plain, or by importance sampling.
import { sum } from "d3-array";
import { exact } from "../../model/result";
import type { ImportanceReport, Risk, ShortTermIndices, TimelinePoint } from "../../model/results/short-term";
import { SYSTEM } from "../estimation/figures";
import { effectiveSampleSize } from "../numerics/statistics/moments";
import { sampleKeyOf } from "../numerics/statistics/random";
import type { Runner } from "../parallel/job";
import { Allowances } from "./allowances";
import { risksInLeadTime, type ContingencyRisk } from "./contingency-risks";
import { blindTilt, targetsOf } from "./cross-entropy";
import { effortOf, PREPARATION, type Accuracy, type Effort, type RunContext } from "./effort";
import { FREQUENCY_ROOM, type LeadTime } from "./lead-time";
import { eensColumn, lolpColumn, pathsJob, recordersOf, type PathRecorders } from "./path-job";
import { ANY_LOSS, ENERGY, EVENTS, HOURS, SQUARED_HOURS } from "./recorders";
import { siteOf } from "../system/sites";
import { fullest, SimulationTally, type Plan } from "./tally";
import { hazardsOf, noTilt, ratioAt, type Tilt } from "./tilted-history";

/** The failures added to a path at first. They double, up to the most, until losses show. */
const ADDED = { first: 2, most: 64 };
/** The paths in a round of tuning double from the first to the most. */
const ROUND = { first: 500, most: 16_000, count: 10 };
/** Tuning ends with this many losses of equal weight in a round, or once it has cost this share of the run to come. */
const ENOUGH = { losses: 1000, share: 0.05 };
/** About this share of the paths that seek a contingency meet it, since a repair may end too soon. */
const MET = 0.2;

/** Paths under one tilt. Any tilt is unbiased, so a run that stops during tuning has a round's figures. */
class Stage extends SimulationTally<PathRecorders> {
  readonly effort: Effort;

  constructor(
    readonly lead: LeadTime,
    readonly tilt: Tilt,
    tolerance: number,
    found?: { risks: ContingencyRisk[]; isWhole: boolean },
  ) {
    const { system, hours, marks } = lead;
    const failures = sum(hazardsOf(lead), (hazard, i) => tilt.factors[i] * hazard);
    const changes =
      2 * failures + lead.downFor.filter((age) => age !== null).length + (Math.min(failures, 1) * marks.length) / 4;
    const effort = effortOf(system, hours, changes, tolerance);
    const heaviest = ratioAt(tilt, 0);
    const ratios = found?.risks.map(({ occurrences }, i) =>
      ratioAt(tilt, (MET * (tilt.targets.at(i)?.share ?? 0)) / occurrences),
    );
    const search = found && { allowances: new Allowances(system, hours, found.risks, ratios), isWhole: found.isWhole };
    const eventTolerance = FREQUENCY_ROOM * tolerance;
    const plan: Plan = { system, hours, changes, tolerance, eventTolerance, effort, heaviest, search };
    super(recordersOf(lead), plan);
    this.effort = effort;
  }

  /** About so many paths, as a round of tuning. */
  async draw(paths: number, seed: number, runner: Runner): Promise<void> {
    const size = Math.min(this.effort.chunk, paths);
    const input = { lead: this.lead, tilt: this.tilt, seed, isTuning: true, size };
    await runner.eachUntilStopped(pathsJob, input, Math.ceil(paths / size), (part) => this.add(part));
  }
}

function importanceOf({ lead, tilt, samples, recorders }: Stage, tuningPaths: number): ImportanceReport {
  const rates = lead.system.outages.flatMap(({ id, failureRate: original }, i) =>
    original ? [[id, { original, tilted: original * tilt.factors[i] }] as const] : [],
  );
  const lost = recorders.indices.table.at(SYSTEM, HOURS);
  const spread = (squares: number): number => Math.max(squares - lost.sum ** 2 / samples, 0);
  const plainSquares = recorders.indices.table.at(SYSTEM, SQUARED_HOURS).sum;
  return {
    rates: Object.fromEntries(rates),
    loadShift: lead.system.period.spread ? tilt.loadShift : undefined,
    tuningPaths,
    effectiveSampleSize: effectiveSampleSize(lost),
    gain: spread(lost.squares) ? spread(plainSquares) / spread(lost.squares) : undefined,
  };
}

function riskOf(method: "sequential" | "importance", stages: Stage[], stage = fullest(stages)): Risk {
  const { system, marks } = stage.lead;
  const { indices, posteriors, timeline } = stage.recorders;
  const indicesAt = (site: number): ShortTermIndices => ({
    lole: stage.index(site, HOURS),
    eens: stage.index(site, ENERGY),
    interruptions: stage.index(site, EVENTS),
  });
  const timelineAt = (site: number): TimelinePoint[] =>
    marks.map((hour, mark) => {
      const [lost, energy] = [lolpColumn(mark), eensColumn(mark)].map((column) => timeline.table.at(site, column));
      const eens = mark ? stage.mean(energy, site, ENERGY, stage.peaks[site] * (hour - marks[mark - 1])) : exact(0);
      return { hour, lolp: stage.mean(lost, site, ANY_LOSS, 1, 1), eens };
    });
  const buses = system.busIds.map((id, bus) => {
    const site = siteOf(bus);
    return [
      id,
      { ...indicesAt(site), timeline: indices.table.at(site, HOURS).hits ? timelineAt(site) : undefined },
    ] as const;
  });
  const tuningPaths = sum(stages, ({ samples }) => samples) - stage.samples;
  return {
    method,
    system: indicesAt(SYSTEM),
    timeline: timelineAt(SYSTEM),
    buses: Object.fromEntries(buses),
    ...posteriors.result(),
    unsolved: stage.unsolved(),
    paths: stage.samples,
    convergence: stage.convergence,
    importance: method === "importance" ? importanceOf(stage, tuningPaths) : undefined,
  };
}

/** `begin` starts a stage. Each round has draws of its own, so that the tilt is independent of the paths that count. */
async function tune(first: Tilt, begin: (tilt: Tilt) => Stage, seed: number, runner: Runner): Promise<Tilt> {
  let [tilt, added, spent] = [first, ADDED.first, 0];
  for (let round = 1; round <= ROUND.count && !runner.isStopped; round++) {
    const stage = begin(tilt);
    await stage.draw(Math.min(ROUND.first * 2 ** (round - 1), ROUND.most), sampleKeyOf(seed, -round), runner);
    spent += stage.samples;
    const { evidence } = stage.recorders;
    if (evidence.worth) {
      tilt = evidence.improve(tilt, hazardsOf(stage.lead));
      if (evidence.worth >= ENOUGH.losses || spent >= ENOUGH.share * stage.samples * stage.workRatio()) break;
    } else if (added < ADDED.most) tilt = blindTilt(stage.lead, (added *= 2), tilt.targets);
    else return first;
  }
  return tilt;
}

export async function simulateRisk(
  lead: LeadTime,
  method: "sequential" | "importance",
  { tolerance, seed }: Accuracy,
  context: RunContext<Risk>,
): Promise<Risk> {
  const { runner } = context;
  const isPlain = method === "sequential";
  const opening = new Stage(lead, isPlain ? noTilt(lead) : blindTilt(lead, ADDED.first, []), tolerance);
  const stages = [opening];
  context.preview(() => riskOf(method, stages));
  await opening.draw(opening.effort.opening, seed, runner);

  const searcher = runner.within(PREPARATION);
  const found = { risks: await risksInLeadTime(lead, searcher), isWhole: !searcher.isStopped };
  const begin = (tilt: Tilt): Stage => stages[stages.push(new Stage(lead, tilt, tolerance, found)) - 1];
  const tilt = isPlain
    ? opening.tilt
    : await tune(blindTilt(lead, ADDED.first, targetsOf(found.risks)), begin, seed, runner.within(PREPARATION));

  const main = begin(tilt);
  const { chunk: size, most } = main.effort;
  const isMet = await runner.converge(
    pathsJob,
    { lead, tilt, seed, isTuning: false, size },
    main,
    Math.floor(most / size),
  );
  const remedy = isPlain ? `The method "importance" is made for rare losses.` : "Check that load can be lost at all.";
  const best = isMet ? main : fullest(stages);
  const warning = best.warning("path", remedy);
  if (warning) context.warn(warning);
  return riskOf(method, stages, best);
}
