import { sum } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cases } from "../support/networks";
import { resultsOf, systemFrom } from "../support/study";
import { anyWeather, bundle, choose, occurrenceIn, wholeChain } from "../support/weather-chain";

const near = (value) => expect.closeTo(value, 8);
const cutSetsOf = async (study, order) =>
  (await resultsOf({ ...study, analyses: { cuts: { type: "cut-sets", order } } })).cuts;

describe("the Markov cut-set method", () => {
  it("agrees with the whole chain on each set, the bounds and the union", async () => {
    const grids = cases({ maxBuses: 3, maxGenerators: 2, maxLoops: 2 });
    const property = fc.asyncProperty(grids, anyWeather, fc.boolean(), async (grid, weather, exposed) => {
      const study = {
        case: { ...grid, branches: grid.branches.with(0, { ...grid.branches[0], exposed } as never) },
        weather,
      };
      const result = await cutSetsOf(study, 3);
      const { outages } = systemFrom(study);
      const chain = wholeChain(outages, weather);
      const areDown = (ids) => (down) => ids.every((id) => down.some((outage) => outages[outage].id === id));
      const occurrence = (ids) => occurrenceIn(chain, areDown(ids));

      for (const list of [{ ...result.system, cutSets: result.cutSets }, ...Object.values(result.buses)]) {
        const sets = list.cutSets.map(({ members }) => members);
        const singles = sets.map(occurrence);
        const pairs = sets.flatMap((a, i) => sets.slice(0, i).map((b) => occurrence([...a, ...b])));
        for (const figure of ["probability", "frequency"]) {
          const total = (terms) => sum(terms, (term) => term[figure]);
          expect(list.cutSets.map((set) => set[figure])).toEqual(singles.map((single) => near(single[figure])));
          expect(list[figure]).toMatchObject({
            upper: near(total(singles)),
            lower: near(total(singles) - total(pairs)),
          });
        }
        const union = occurrenceIn(chain, (down) => sets.some((set) => areDown(set)(down)));
        expect(list.probability.union).toEqual(near(union.probability));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it("gives the union of 680 sets on 17 lines an interval that covers, and a lower bound that holds", async () => {
    const weather = { normalDuration: 200, adverseDuration: 2, adverseShare: 0.5, repairInAdverse: false };
    const { grid, chain, lolp } = bundle(17, 3, weather);
    const { probability } = (await cutSetsOf({ case: grid, weather }, 3)).system;
    expect(probability.union).toBeUndefined();
    expect(probability.unionRange.lower).toBeLessThan(lolp);
    expect(probability.unionRange.upper).toBeGreaterThan(lolp);
    expect(probability.unionRange.upper / probability.unionRange.lower).toBeLessThan(1.01);

    const mean = (ofSetsDown) => sum(chain, (state) => state.probability * ofSetsDown(choose(state.down.length, 3)));
    const pairs = mean((sets) => choose(sets, 2));
    expect(probability.upper).toEqual(near(mean((sets) => sets)));
    expect((probability.upper - probability.lower) / pairs).toBeGreaterThan(1);
    expect((probability.upper - probability.lower) / pairs).toBeLessThan(1.1);
  });
});

it("gives a union that is known to six digits, though it is not exact", async () => {
  const weather = { normalDuration: 200, adverseDuration: 2, adverseShare: 0.6 };
  const study = { case: "rts79.case.yaml", scale: { load: 1.5, generation: 1.5 }, weather };
  const { probability } = (await cutSetsOf(study, 2)).system;
  expect(probability.unionRange.basis).toBe("confidence");
  // Generators decide it, so it is close to the union without weather.
  expect(probability.union).toBeCloseTo(0.108857155, 4);
});
