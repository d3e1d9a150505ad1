import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { countCandidates, eachCandidate, itemsOf } from "../../server/src/engine/cut-sets/candidates";
import { strikesOf } from "../../server/src/engine/cut-sets/events";
import { findCutSets } from "../../server/src/engine/cut-sets/search";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { createRunner } from "../../server/src/engine/parallel/runner";
import { cases, subsets } from "../support/networks";
import { withModel } from "../support/opaque-model";
import { plainLp } from "../support/plain-lp";
import { reportOf, systemFrom } from "../support/study";

const keys = (sets) => sets.map((events) => events.join()).sort();

/** Tries every combination of events with one plain LP each. Undefined if some state has no dispatch at all. */
async function bruteForce(system, order) {
  const { outages, network } = system;
  const strikes = strikesOf(system);
  const strikeOf = (event) => strikes[event - outages.length];
  const elementsOf = (event) => {
    if (strikeOf(event)) return strikeOf(event).element;
    const { cause } = outages[event];
    return cause ? (cause.probability === 1 ? cause.members : []) : event;
  };
  const possible = [...outages, ...strikes].flatMap(({ unavailability }, event) => (unavailability === 0 ? [] : event));
  const candidates = subsets<number>(possible).filter(
    (events) =>
      events.filter((event) => !strikeOf(event)).length <= order &&
      events.every((event) => !strikeOf(event) || events.includes(strikeOf(event).cause)),
  );
  const lp = await plainLp(network);
  try {
    const states = candidates.map((events) => [...new Set<number>(events.flatMap(elementsOf))]);
    if (states.some((down) => lp.shed(down) === undefined)) return undefined;
    const sheds = states.map((down) => lp.byBus(down));
    const minimal = (fails) => {
      const failing = candidates.filter((_, i) => fails(sheds[i]));
      const isWithin = (small, large) => small !== large && small.every((event) => large.includes(event));
      return keys(failing.filter((events) => !failing.some((other) => isWithin(other, events))));
    };
    return {
      system: minimal((byBus) => byBus.some((megawatts) => megawatts > 1e-5)),
      buses: network.load.map((_, bus) => minimal((byBus) => byBus[bus] > 1e-5)),
    };
  } finally {
    lp.dispose();
  }
}

async function expectBruteForce(study, order) {
  const system = systemFrom(study);
  const wanted = await bruteForce(system, order);
  fc.pre(wanted !== undefined);
  const cuts = await findCutSets(system, order, createRunner());
  const keysOf = (list) => keys(list.map(({ events }) => events));
  expect({ system: keysOf(cuts.system), buses: cuts.buses.map(keysOf) }).toEqual(wanted);
}

const orders = fc.integer({ min: 1, max: 4 });

/** A copy of the first branch and of the first unit, which the search merges with them. */
const withTwins = (grid) => ({
  ...grid,
  generators: [...grid.generators, { ...grid.generators[0], id: "twin unit" }],
  branches: [...grid.branches, { ...grid.branches[0], id: "twin branch", failureRate: 2 }],
});

const small = cases({ maxBuses: 4, maxGenerators: 2, maxLoops: 2 }).map(withTwins);
const cause = fc.record({
  picks: fc.array(fc.nat(99), { minLength: 1, maxLength: 3 }),
  probability: fc.constantFrom(1, 0.6),
});
const withCauses = fc.tuple(small, fc.array(cause, { minLength: 1, maxLength: 2 })).map(([grid, causes]) => {
  const ids = [...grid.generators, ...grid.branches].map(({ id }) => id);
  const commonCauses = causes.map(({ picks, probability }, i) => {
    const members = [...new Set(picks.map((pick) => ids[pick % ids.length]))];
    return { id: `C${i}`, members, probability, failureRate: 3, repairTime: 50 };
  });
  return { case: grid, commonCauses };
});

describe("the cut-set search", () => {
  it("lists what plain LPs do, for the system and each bus", async () => {
    const property = fc.asyncProperty(cases({ maxGenerators: 3, maxLoops: 2 }).map(withTwins), orders, (grid, order) =>
      expectBruteForce({ case: grid }, order),
    );
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("does so with ties, phase shifts, DC links, injections and deratings", async () => {
    const property = fc.asyncProperty(cases({ odd: true }), orders, (grid, order) =>
      expectBruteForce({ case: grid }, order),
    );
    await fc.assert(property, { seed: 2, numRuns: 40 });
  });

  it("does so with common causes, certain or not", async () => {
    await fc.assert(fc.asyncProperty(withCauses, orders, expectBruteForce), { seed: 3, numRuns: 20 });
  });

  it("searches nothing again when only a rate has changed", async () => {
    const line = { id: "L", from: 1, to: 2, reactance: 0.1, repairTime: 10 };
    const grid = { buses: [{ id: 1 }, { id: 2, load: 7 }], generators: [{ id: "G", bus: 1, capacity: 9 }] };
    const search = (changes) =>
      findCutSets(systemFrom({ case: { ...grid, branches: [{ ...line, ...changes }] } }), 1, createRunner());
    const first = await search({ failureRate: 1 });
    expect(await search({ failureRate: 2 })).toBe(first);
    expect((await search({ failureRate: 0 })).system).toEqual([]);
  });

  it("knows beforehand how many candidates it will try", () => {
    const property = fc.property(withCauses, orders, (study, order) => {
      const items = itemsOf(systemFrom(study));
      countCandidates(items, order).forEach((count, size) => {
        let tried = 0;
        eachCandidate(items, { order, size, start: [] }, () => tried++);
        expect(tried).toBe(count);
      });
    });
    fc.assert(property, { seed: 4, numRuns: 30 });
  });
});

describe("screening by LODFs", () => {
  it("finds the sets, and their MW, that solving every candidate does", async () => {
    let screened = 0;
    const property = fc.asyncProperty(cases({ maxBuses: 9, maxLoops: 8, odd: true }), async (grid) => {
      // Looser ratings and no phase shifts, so that many outages are harmless and every state has a dispatch.
      const branches = grid.branches.map((one) => ({ ...one, shift: 0, rating: one.rating && 2 * one.rating }));
      const system = systemFrom({ case: { ...grid, branches } });
      const lists = async (searched) => {
        const { system: whole, buses } = await findCutSets(searched, 3, createRunner());
        return [whole, ...buses].map((list) =>
          list.map(({ events, shed }) => `${events} ${shed.total.toFixed(3)}`).sort(),
        );
      };
      expect(await lists(system)).toEqual(await lists(withModel(system, "opaque")));
      screened += (await evaluatorOf(system)).harmless([], [...branches.keys()]).length;
    });
    await fc.assert(property, { seed: 5, numRuns: 25 });
    expect(screened).toBeGreaterThan(25);
  });
});

describe("a search that is stopped", () => {
  const study = (scale, analysis) => ({ case: "rts79.case.yaml", scale, analyses: { cuts: analysis } });

  it("gives the sets so far, and says to what order none is missing", async () => {
    const system = systemFrom(study({ load: 1.41, generation: 1.41 }, { type: "cut-sets" }));
    const stop = new AbortController();
    let chunks = 0;
    const runner = createRunner({ signal: stop.signal, onProgress: () => ++chunks === 3 && stop.abort() });
    const stopped = await findCutSets(system, 3, runner);
    const whole = await findCutSets(system, 3, createRunner());
    const upTo = (order, { system }) =>
      keys(system.filter(({ members }) => members.length <= order).map(({ events }) => events));
    expect(whole.wholeToOrder).toBeUndefined();
    // The intact state, the single outages and the pairs are a chunk each.
    expect(stopped.wholeToOrder).toBe(2);
    expect(upTo(3, stopped)).toEqual(upTo(2, whole));
    expect(upTo(3, whole).length).toBeGreaterThan(upTo(2, whole).length);
  });

  it.each([
    { type: "cut-sets" },
    { type: "fuzzy-cut-sets", vary: { failureRate: { fuzzy: [0.8, 1, 1.2] } } },
    { type: "short-term", method: "cut-sets", hours: 2 },
  ])("ends $type with a result and a warning", async (analysis) => {
    const { analyses, diagnostics } = await reportOf(study({}, { ...analysis, order: 6, timeLimit: 0.05 }));
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    expect(diagnostics.map(({ message }) => message)).toContainEqual(expect.stringContaining("The search was stopped"));
    expect(JSON.stringify(analyses[0].view)).not.toContain("NaN");
  });
});
