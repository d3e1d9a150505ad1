// How a tilt is chosen. Rates are raised by the cross-entropy method of Wang, Guo, Wu and Dong (2014): a round draws
// paths under the last tilt, and gives each outage the failure rate that it shows among those that lose load.
import { mean, min, sum } from "d3-array";
import { SYSTEM } from "../estimation/figures";
import { effectiveSampleSize, MomentTable } from "../numerics/statistics/moments";
import type { ContingencyRisk } from "./contingency-risks";
import type { Target } from "./forcing";
import type { LeadTime } from "./lead-time";
import { ENERGY, EVENTS, HOURS, type Indices } from "./recorders";
import type { Recorder } from "./simulation";
import { FORCED, hazardsOf, RAISED, type Tilt, type TiltedHistory } from "./tilted-history";

/** The evidence has a row for each of these scores of a path. Its columns hold the score times some figure. */
const SCORES = [HOURS, ENERGY, EVENTS];
const [ONE, DEVIATIONS_ABOVE, DEVIATIONS_BELOW] = [0, 1, 2];
const kindColumn = (kind: number): number => 3 + kind;
const failuresColumn = (outage: number): number => 6 + 2 * outage;
const hazardColumn = (outage: number): number => 7 + 2 * outage;

/** By kind of path: the share that it keeps whatever the evidence says. */
const LEAST_SHARES = [0.05, 0.2, 0.2];
/** The failures that are shared among all outages, so that ways to lose load which tuning missed still turn up. */
const DEFENSIVE = 0.4;
/** Standard deviations of the forecast error, before any loss has shown. */
const MOST_SHIFT = 5;
/** The last tilt counts for as much as this many losses of equal weight, and one more for every so many outages. */
const INERTIA = { losses: 10, outages: 20 };

/** Adds some failures to a path. Sharing them by the root of the hazards gives unlikely outages a turn too. */
function evenFactors(hazards: number[], added: number): number[] {
  const roots = sum(hazards, Math.sqrt);
  return hazards.map((hazard) => (hazard ? 1 + added / (roots * Math.sqrt(hazard)) : 1));
}

/** `earned` is each kind's part in the losses. */
function sharesFor(targets: Target[], earned: number[]): number[] {
  const shares = LEAST_SHARES.map((least, kind) => least + (1 - sum(LEAST_SHARES)) * earned[kind]);
  return targets.length ? shares : shares.with(RAISED, shares[RAISED] + shares[FORCED]).with(FORCED, 0);
}

/** For when no loss has shown yet. */
export function blindTilt(lead: LeadTime, added: number, targets: Target[]): Tilt {
  const loadShift = lead.system.period.spread ? Math.min(Math.log2(added), MOST_SHIFT) : 0;
  return {
    shares: sharesFor(targets, [0.2, 0.4, 0.4]),
    factors: evenFactors(hazardsOf(lead), added),
    targets,
    loadShift,
  };
}

/** Half of the paths go by each contingency's part in the system's LOLE and EENS, and half by its part in each bus's. */
export function targetsOf(risks: ContingencyRisk[]): Target[] {
  const totals = new Map<number, { lolp: number; epns: number }>();
  for (const { hours, severity } of risks) {
    for (const [site, { lolp, epns }] of severity) {
      const total = totals.get(site) ?? { lolp: 0, epns: 0 };
      totals.set(site, { lolp: total.lolp + hours * lolp, epns: total.epns + hours * epns });
    }
  }
  const parts = risks.map(({ hours, severity }) =>
    sum(severity, ([site, { lolp, epns }]) => {
      const total = totals.get(site) ?? { lolp, epns };
      return hours * (lolp / total.lolp + epns / total.epns) * (site === SYSTEM ? Math.max(totals.size - 1, 1) : 1);
    }),
  );
  const whole = sum(parts);
  return risks.map(({ failing, lasting, chances }, i) => {
    const members = [...(chances?.size ? chances : failing.map((outage) => [outage, 1]))];
    return {
      failing: members.map(([outage]) => outage),
      chances: members.map(([, chance]) => chance),
      lasting,
      share: parts[i] / whole,
    };
  });
}

export class TuningEvidence implements Recorder {
  readonly table = new MomentTable();

  constructor(
    private readonly indices: Indices,
    private readonly history?: TiltedHistory,
  ) {}

  endSample(likelihoodRatio: number): void {
    const { table, history } = this;
    if (!history) return;
    const { deviations, densities } = history;
    const experience = history.experience();
    const density = sum(densities);
    for (const row of SCORES) {
      const score = this.indices.table.present(SYSTEM, row);
      table.add(row, ONE, score);
      table.add(row, deviations > 0 ? DEVIATIONS_ABOVE : DEVIATIONS_BELOW, score * Math.abs(deviations));
      densities.forEach((part, kind) => table.add(row, kindColumn(kind), (score * part) / density || 0));
      experience.forEach(({ failures, hazard }, outage) => {
        table.add(row, failuresColumn(outage), score * failures);
        table.add(row, hazardColumn(outage), score * hazard);
      });
    }
    table.endSample(likelihoodRatio);
  }

  /** How many losses of equal weight it is worth. */
  get worth(): number {
    return min(this.scores, (row) => effectiveSampleSize(this.table.at(row, ONE))) as number;
  }

  /**
   * With S a path's score times its likelihood ratio, the factors and the shift of least cross-entropy are
   *
   *   f = Σ S N / Σ S H and s = Σ S z / Σ S,
   *
   * and each kind of path earns its mean part in the mixture's density (Cappé et al., 2008).
   */
  improve(last: Tilt, hazards: number[]): Tilt {
    const { table, scores } = this;
    const given = (column: number): number =>
      mean(scores, (row) => table.at(row, column).sum / table.at(row, ONE).sum) as number;
    // Weak evidence moves the tilt only part of the way, as it may hold just one way of losing load.
    const inertia = INERTIA.losses + hazards.filter(Boolean).length / INERTIA.outages;
    const kept = inertia / (inertia + this.worth);
    const towards = (before: number, found: number): number => kept * before + (1 - kept) * found;

    const least = evenFactors(hazards, DEFENSIVE);
    const factors = hazards.map((hazard, outage) => {
      const whileUp = given(hazardColumn(outage));
      // One that was hardly ever up before the loss tells nothing of its failure rate.
      const found = whileUp > 0.001 * hazard ? given(failuresColumn(outage)) / whileUp : 1;
      return Math.max(towards(last.factors[outage], found), least[outage]);
    });
    const earned = last.shares.map((share, kind) => towards(share, given(kindColumn(kind))));
    const shift = towards(last.loadShift, given(DEVIATIONS_ABOVE) - given(DEVIATIONS_BELOW));
    return { ...last, shares: sharesFor(last.targets, earned), factors, loadShift: Math.max(shift, 0) };
  }

  /** Interruptions come about as lost hours do, except in paths that lose load from the start. Then they need a say. */
  private get scores(): number[] {
    const paths = (score: number): number => this.table.at(score, ONE).hits;
    return paths(EVENTS) > 0 && paths(EVENTS) < paths(HOURS) ? SCORES : [HOURS, ENERGY];
  }
}
