import { range, sum } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { weatherRatesOf } from "../../server/src/engine/probability/weather";
import { jointLawOf } from "../../server/src/engine/probability/weather-joint";
import { pooled, REPLICATES } from "../../server/src/engine/numerics/statistics/replicates";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { cases } from "../support/networks";
import { reportOf, resultsOf, systemFrom } from "../support/study";
import { anyWeather, bundle, choose, occurrenceIn, wholeChain } from "../support/weather-chain";

const near = (value) => expect.closeTo(value, 7);
const EXACT = { type: "adequacy", method: "enumeration", tolerance: 1e-9 };
const tiny = cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 2 });

/** The whole chain of a study, and the shedding in each of its states. */
async function bruteForce(study, level = 1) {
  const system = systemFrom(study);
  const evaluator = await evaluatorOf(system);
  const shed = (down) => {
    const elements = down.flatMap((outage) => system.outages[outage].cause?.members ?? outage);
    return evaluator.curtailment([...new Set<number>(elements)], { level });
  };
  const chain = wholeChain(system.outages, study.weather);
  const mean = (figure) => sum(chain, ({ probability, down }) => probability * figure(down));
  return { system, chain, shed, mean };
}

describe("adequacy under weather, against the whole Markov chain", () => {
  it("has the LOLP, LOLF and EPNS of the system and each bus, with a common cause", async () => {
    const commonCauses = [{ id: "C", members: ["L0", "G0"], failureRate: 4, repairTime: 30 }];
    const property = fc.asyncProperty(tiny, anyWeather, async (grid, weather) => {
      const study = { case: grid, weather, commonCauses, analyses: { exact: EXACT } };
      const { exact } = await resultsOf(study);
      const { chain, shed, mean } = await bruteForce(study);
      const atBus = (bus) => (down) => shed(down).amounts[shed(down).buses.indexOf(bus)] ?? 0;
      const sites = [
        [exact.system, (down) => shed(down).total],
        ...grid.buses.map(({ id }, bus) => [exact.buses[id], atBus(bus)]),
      ];
      for (const [{ lolp, lolf, epns }, megawatts] of sites) {
        const { probability, frequency } = occurrenceIn(chain, (down) => megawatts(down) > 0);
        expect([lolp.value, lolf.value, epns.value]).toEqual([probability, frequency, mean(megawatts)].map(near));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 10 });
  });

  it("has each component's EENS if it never failed and if it were out", async () => {
    const property = fc.asyncProperty(tiny, anyWeather, async (grid, weather) => {
      const study = { case: grid, weather, analyses: { exact: EXACT } };
      const { exact } = await resultsOf(study);
      const { system, shed, mean } = await bruteForce(study);
      system.outages.forEach(({ id }, outage) => {
        const { ifUp, ifDown } = exact.components[id].eens;
        expect(ifUp / 8760).toEqual(near(mean((down) => shed(down.filter((other) => other !== outage)).total)));
        expect(ifDown / 8760).toEqual(near(mean((down) => shed([...down, outage]).total)));
      });
    });
    await fc.assert(property, { seed: 2, numRuns: 10 });
  });

  it("averages over a load profile", async () => {
    const property = fc.asyncProperty(tiny, anyWeather, async (grid, weather) => {
      const study = { case: grid, weather, analyses: { exact: EXACT } };
      const { exact } = await resultsOf({ ...study, load: { profile: "load.csv" } }, { "load.csv": "load\n1\n0.6\n" });
      const hours = await Promise.all([1, 0.6].map((level) => bruteForce(study, level)));
      expect(exact.system.eens.value).toEqual(near(sum(hours, ({ shed, mean }) => mean((down) => shed(down).total))));
    });
    await fc.assert(property, { seed: 3, numRuns: 5 });
  });
});

describe("adequacy under weather, with more exposed branches than one chain holds", () => {
  const weather = { normalDuration: 1000, adverseDuration: 5, adverseShare: 0.9, repairInAdverse: false };

  it("has a joint law whose errors cover, for 7 of 24 lines out at once", () => {
    const { grid, lolp } = bundle(24, 7, weather);
    const branches = grid.branches.map((line) => weatherRatesOf({ ...line, unavailability: 0 }, weather));
    const covering = range(10).filter((seed) => {
      const { unavailability, ratios } = jointLawOf(branches, weather, { tolerance: 0.01, seed });
      const independent = (out) => choose(24, out) * unavailability[0] ** out * (1 - unavailability[0]) ** (24 - out);
      const inReplicate = (replicate) =>
        sum(range(7, 25), (out) => independent(out) * sum(ratios(range(out))[replicate]));
      const { value, error } = pooled(range(1, REPLICATES + 1).map(inReplicate));
      return Math.abs(value - lolp) <= error && error < 0.01 * lolp;
    });
    expect(covering.length).toBeGreaterThanOrEqual(8);
  });

  it("finds by sampling a loss that only the weather makes likely", async () => {
    const { grid, lolp, lolf } = bundle(24, 7, weather);
    const analyses = { drawn: { type: "adequacy", method: "sampling", tolerance: 0.05 } };
    const { system, withoutWeather } = (await resultsOf({ case: grid, weather, analyses })).drawn;
    // Twice a 95 % interval.
    expect(Math.abs(system.lolp.value - lolp)).toBeLessThan(system.lolp.upper - system.lolp.lower);
    expect(Math.abs(system.lolf.value - lolf)).toBeLessThan(system.lolf.upper - system.lolf.lower);
    expect(withoutWeather.lolp.value).toBeLessThan(lolp / 1000);
  });

  it("claims no proven bounds from enumeration", async () => {
    const { grid, lolp } = bundle(15, 2, weather);
    const analyses = { listed: { type: "adequacy", method: "enumeration" } };
    const { system } = (await resultsOf({ case: grid, weather, analyses })).listed;
    expect(system.lolp.basis).toBe("confidence");
    expect(Math.abs(system.lolp.value - lolp)).toBeLessThan(system.lolp.upper - system.lolp.lower);
  });
});

describe("a study with weather", () => {
  const weather = { normalDuration: 200, adverseDuration: 2, adverseShare: 0.5, repairInAdverse: false };
  const messagesOf = async (study) => (await reportOf(study)).diagnostics.map(({ message }) => message);

  it("shows the indices that ignore it", async () => {
    const { analyses } = await reportOf({ case: "rbts.case.yaml", weather, analyses: { peak: { type: "adequacy" } } });
    const [{ result, view }] = analyses;
    expect(result).toMatchObject({
      system: { lolp: { value: expect.closeTo(0.0101855, 4) } },
      withoutWeather: { lolp: { value: expect.closeTo(0.0097613, 4) } },
    });
    expect(view.sections).toContainEqual(
      expect.objectContaining({ title: "Risk that ignoring the weather would hide" }),
    );
  });

  it.each(["adequacy", "cut-sets"])("is refused by %s when the weather has regions", async (type) => {
    const study = {
      case: "rbts.case.yaml",
      weather: { ...weather, regions: { north: [1, 2] } },
      analyses: { one: { type } },
    };
    expect(await messagesOf(study)).toEqual([expect.stringContaining('"method: sequential"')]);
  });

  it.each(["adequacy", "cut-sets"])("is refused by %s when an exposed branch has no rates", async (type) => {
    const { grid } = bundle(2, 1, weather);
    const branches = grid.branches.map(({ id, from, to, reactance }) => ({
      id,
      from,
      to,
      reactance,
      forcedOutageRate: 0.01,
    }));
    const study = { case: { ...grid, branches }, weather, analyses: { one: { type } } };
    expect(await messagesOf(study)).toEqual([expect.stringContaining("branch L0 has only a forced outage rate")]);
  });
});
