// Small systems whose answers are known, and the answers by brute force.
import { expect } from "vitest";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { subsets } from "./networks";

/** A town fed over parallel lines, any one of which can carry it. */
export const feeder = (...lines: object[]) => ({
  buses: [{ id: "plant" }, { id: "town", load: 10 }],
  generators: [{ id: "G", bus: "plant", capacity: 100 }],
  branches: lines.map((data, i) => ({ id: `L${i + 1}`, from: "plant", to: "town", reactance: 0.1, ...data })),
});

export function hostOf(options = {}) {
  const warnings: string[] = [];
  return { runner: createRunner(options), warnings, warn: (text) => warnings.push(text), preview: () => undefined };
}

/** A 95 % interval misses one time in twenty, so it is doubled. Bounds get room only for rounding. */
export function expectToHold({ lower, upper, basis }, truth: number, rounding = 1e-7) {
  const room = (basis === "confidence" ? (upper - lower) / 2 : 0) + rounding * truth + 1e-13;
  expect(truth).toBeGreaterThanOrEqual(lower - room);
  expect(truth).toBeLessThanOrEqual(upper + room);
}

/** Of 200 honest 95 % intervals, 181 to 198 cover the truth, 99.7 times in 100. */
export function expectCoverage(estimates, truth: number) {
  expect(estimates).toHaveLength(200);
  const covering = estimates.filter(({ lower, upper }) => lower <= truth && truth <= upper).length;
  expect(covering).toBeGreaterThanOrEqual(181);
  expect(covering).toBeLessThanOrEqual(198);
}

export const seeds = Array.from({ length: 200 }, (_, i) => i + 1);

export function simpson(f: (x: number) => number, from: number, to: number, pieces = 200) {
  const width = (to - from) / pieces;
  let total = f(from) + f(to);
  for (let i = 1; i < pieces; i++) total += (i % 2 ? 4 : 2) * f(from + i * width);
  return (total * width) / 3;
}

/**
 * Integrates the forward equations of the whole system's Markov chain, by Runge-Kutta. A state is the outages under
 * way and whom the cause among them has struck. There may be one cause, and each step has a multiplier by outage id.
 */
export async function wholeTransient(system, steps: { hours: number; by?: object }[], initial: string[] = []) {
  const evaluator = await evaluatorOf(system);
  const failing = system.outages.flatMap((outage, i) => (outage.unavailability ? [i] : []));
  const cause = system.outages.findIndex((outage) => outage.cause);
  const { members = [], probability = 1 } = system.outages[cause]?.cause ?? {};
  const states = subsets<number>(failing).flatMap((out) =>
    (out.includes(cause) ? subsets<number>(members) : [[]]).map((struck) => {
      const shed = evaluator.curtailment([...new Set([...out.filter((outage) => outage !== cause), ...struck])]);
      const chance = out.includes(cause)
        ? probability ** struck.length * (1 - probability) ** (members.length - struck.length)
        : 1;
      const lost = [shed.total, ...system.busIds.map((_, bus) => shed.amounts[shed.buses.indexOf(bus)] ?? 0)];
      return { out, struck, chance, lost };
    }),
  );
  const moves = states.flatMap((a, from) =>
    states.flatMap((b, to) => {
      const changed = failing.filter((outage) => a.out.includes(outage) !== b.out.includes(outage));
      if (changed.length !== 1 || (changed[0] !== cause && a.struck.join() !== b.struck.join())) return [];
      const { id, failureRate, repairRate } = system.outages[changed[0]];
      const fails = b.out.length > a.out.length;
      const rate = fails ? failureRate * (changed[0] === cause ? b.chance : 1) : repairRate;
      return [{ from, to, id, fails, rate: rate / 8760 }];
    }),
  );

  const sites = states[0].lost.map(() => ({ lole: 0, eens: 0, interruptions: 0, lolp: [], withOut: {} }));
  const idsOf = (out) => out.map((outage) => system.outages[outage].id);
  let now = states.map(({ out, chance }) => (idsOf(out).sort().join() === initial.toSorted().join() ? chance : 0));
  for (const { hours, by = {} } of steps) {
    const rates = moves.map(({ id, fails, rate }) => rate * (fails ? (by[id] ?? 1) : 1));
    const slope = (chances) => {
      const change = chances.map(() => 0);
      moves.forEach(({ from, to }, i) => {
        change[from] -= rates[i] * chances[from];
        change[to] += rates[i] * chances[from];
      });
      return change;
    };
    const pieces = 100;
    const width = hours / pieces;
    const time = now.map(() => 0);
    for (let piece = 0; piece <= pieces; piece++) {
      const weight = (width / 3) * (piece % pieces ? 2 + 2 * (piece % 2) : 1);
      now.forEach((chance, i) => (time[i] += weight * chance));
      if (piece === pieces) break;
      const moved = (by, share) => now.map((chance, i) => chance + share * width * by[i]);
      const k1 = slope(now);
      const k2 = slope(moved(k1, 0.5));
      const k3 = slope(moved(k2, 0.5));
      const k4 = slope(moved(k3, 1));
      now = moved(
        k1.map((k, i) => k + 2 * k2[i] + 2 * k3[i] + k4[i]),
        1 / 6,
      );
    }
    sites.forEach((totals, site) => {
      totals.lolp.push(states.reduce((total, { lost }, i) => total + (lost[site] ? now[i] : 0), 0));
      states.forEach(({ lost, out }, i) => {
        if (!lost[site]) return;
        totals.lole += time[i];
        totals.eens += time[i] * lost[site];
        for (const id of idsOf(out)) totals.withOut[id] = (totals.withOut[id] ?? 0) + time[i];
      });
      moves.forEach(({ from, to }, i) => {
        if (!states[from].lost[site] && states[to].lost[site]) totals.interruptions += rates[i] * time[from];
      });
    });
  }
  return sites;
}
