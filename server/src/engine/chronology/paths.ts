// Short-term risk by simulation: plain, or with tilted failure rates.
import { exact } from "../../model/result";
import type { ImportanceReport, Risk, ShortTermIndices, TimelinePoint } from "../../model/results/short-term";
import type { Blame } from "../../model/results/simulation";
import { SYSTEM } from "../estimation/figures";
import { MAX_CHUNKS, type Accuracy, type Host } from "./effort";
import type { Estimation } from "./estimation";
import { HOURS, siteOf } from "./losses";
import { blamesOf, simulatedBlame } from "./posterior";
import { effectiveHits, momentsAt, varianceOf, type MomentTable } from "../numerics/statistics/moments";
import { tune, type Tuned } from "./cross-entropy";
import { FREQUENCY_ROOM, type LeadTime } from "./lead-time";
import { blameColumn, eensColumn, lolpColumn, pathsJob, pathsPerChunk, SQUARED_HOURS } from "./path-job";
import { heaviestWeight, noTilt } from "./tilted-paths";

/** The share of a time limit that tuning may take. */
const TUNING_SHARE = 0.3;

function importanceOf({ system }: LeadTime, { tilt, paths }: Tuned, table: MomentTable): ImportanceReport {
  const rates = system.outages.flatMap(({ id, failureRate: original }, i) =>
    original ? [[id, { original, tilted: original * tilt.factors[i] }] as const] : [],
  );
  const lost = momentsAt(table, SYSTEM, HOURS);
  const plain = { sum: lost.sum, squares: momentsAt(table, SYSTEM, SQUARED_HOURS).sum };
  const variance = varianceOf(lost, table.samples);
  return {
    rates: Object.fromEntries(rates),
    loadShift: system.period.spread ? tilt.loadShift : undefined,
    tuningPaths: paths,
    effectiveSampleSize: effectiveHits(lost),
    gain: variance ? varianceOf(plain, table.samples) / variance : undefined,
  };
}

function riskOf(lead: LeadTime, estimation: Estimation, tuned?: Tuned): Risk {
  const { table } = estimation;
  const { system, marks } = lead;
  const indicesAt = (site: number): ShortTermIndices => ({
    lole: estimation.lostHours(site),
    eens: estimation.lostEnergy(site),
    interruptions: estimation.events(site),
  });
  const timelineAt = (site: number): TimelinePoint[] =>
    marks.map((hour, mark) => ({
      hour,
      lolp: estimation.mean(site, lolpColumn(mark), 1),
      eens: mark ? estimation.lostEnergy(site, eensColumn(mark), hour - marks[mark - 1]) : exact(0),
    }));
  const buses = system.busIds.map((id, bus) => {
    const site = siteOf(bus);
    return [id, { ...indicesAt(site), timeline: table.rows[site] && timelineAt(site) }] as const;
  });
  const blame = (outage: number): Blame => simulatedBlame(table, blameColumn(lead, outage), system.busIds);
  return {
    method: tuned ? "importance" : "sequential",
    system: indicesAt(SYSTEM),
    timeline: timelineAt(SYSTEM),
    buses: Object.fromEntries(buses),
    ...(table.rows[SYSTEM] && blamesOf(system.outages, blame)),
    paths: table.samples,
    convergence: estimation.convergence,
    importance: tuned && importanceOf(lead, tuned, table),
  };
}

export async function simulateRisk(
  lead: LeadTime,
  method: "sequential" | "importance",
  { tolerance, seed, timeLimit = Infinity }: Accuracy & { timeLimit?: number },
  host: Host<Risk>,
): Promise<Risk> {
  const deadline = performance.now() + 1000 * TUNING_SHARE * timeLimit;
  const tuned = method === "importance" ? await tune(lead, { seed, tolerance }, host.runner, deadline) : undefined;
  const tilt = tuned?.tilt ?? noTilt(lead);
  const tolerances = { main: tolerance, events: FREQUENCY_ROOM * tolerance };
  const { Estimation } = await import("./estimation");
  const estimation = new Estimation(lead.system, lead.hours, tolerances, heaviestWeight(lead, tilt));
  const result = (): Risk => riskOf(lead, estimation, tuned);
  const add = (part: MomentTable): void => {
    estimation.add(part);
    host.preview(result);
  };

  const input = { lead, tilt, keys: [seed, 0], paths: pathsPerChunk(lead, tilt) };
  await host.runner.converge(pathsJob, input, { add, workRatio: () => estimation.shortfall() }, MAX_CHUNKS);
  const remedy = tuned ? "Check that load can be lost at all." : `The method "importance" is made for rare losses.`;
  const warning = estimation.warning("paths", remedy);
  if (warning) host.warn(warning);
  return result();
}
