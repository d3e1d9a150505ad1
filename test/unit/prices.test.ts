import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { cases } from "../support/networks";
import { plainLp } from "../support/plain-lp";
import { systemFrom } from "../support/study";

const STEP = 1e-3;
const priceAt = ({ buses, ofSupply, elsewhere }, bus) => ofSupply[Array.from(buses).indexOf(bus)] ?? elsewhere;
const priceOf = ({ branches, ofRating }, branch) => ofRating[Array.from(branches).indexOf(branch)] ?? 0;

async function plainShed(network, down) {
  const plain = await plainLp(network);
  const total = plain.shed(down);
  plain.dispose();
  return total;
}

test("a price lies between what a MW more saves and what a MW less costs", async () => {
  let [checked, sharp] = [0, 0];
  const grids = cases({ maxBuses: 7, maxGenerators: 5, maxLoops: 5, odd: true });
  const property = fc.asyncProperty(grids, fc.array(fc.nat(1000), { maxLength: 3 }), async (grid, picks) => {
    // A small unit at every bus can be made smaller as well as larger.
    const small = grid.buses.map(({ id }) => ({ id: `small ${id}`, bus: id, capacity: 0.1 }));
    const system = systemFrom({ case: { ...grid, generators: [...grid.generators, ...small] } });
    const { network } = system;
    const isSmall = (element) => system.outages[element].id.startsWith("small");
    const down = [...new Set(picks.map((pick) => pick % network.elements.length))].filter((e) => !isSmall(e));
    const total = await plainShed(network, down);
    fc.pre(total > 1e-3);
    const { prices } = (await evaluatorOf(system)).curtailment(down);

    const expectSlope = async (price, list, index, key) => {
      const saved = async (step) => {
        const changed = network[list].with(index, { ...network[list][index], [key]: network[list][index][key] + step });
        return (total - (await plainShed({ ...network, [list]: changed }, down))) / step;
      };
      const [more, less] = [await saved(STEP), await saved(-STEP)];
      expect(price).toBeGreaterThan(more - 1e-3);
      expect(price).toBeLessThan(less + 1e-3);
      checked++;
      sharp += Number(less - more < 1e-3);
    };
    for (const { id } of grid.buses)
      await expectSlope(priceAt(prices, id), "generators", grid.generators.length + id, "capacity");
    for (const [branch, { rating }] of network.branches.entries())
      if (rating < Infinity) await expectSlope(priceOf(prices, branch), "branches", branch, "rating");
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(sharp).toBeGreaterThan(0.9 * checked);
});

test("like circuits share their corridor's price, whichever way they are written and whichever is out", async () => {
  const circuit = (id, from, to) => ({ id, from, to, reactance: 0.1, rating: 20 });
  const grid = {
    buses: [{ id: "plant" }, { id: "town", load: 80 }],
    generators: [{ id: "G", bus: "plant", capacity: 100 }],
    branches: [circuit("a", "plant", "town"), circuit("b", "plant", "town"), circuit("c", "town", "plant")],
  };
  const evaluator = await evaluatorOf(systemFrom({ case: grid }));
  const figures = (down) => {
    const { prices } = evaluator.curtailment(down);
    return [priceAt(prices, 0), priceAt(prices, 1), ...[0, 1, 2].map((branch) => priceOf(prices, branch))];
  };
  const near = (values) => values.map((value) => expect.closeTo(value, 6));
  expect(figures([])).toEqual(near([0, 1, 1, 1, 1]));
  expect(figures([2])).toEqual(near([0, 1, 2 / 3, 2 / 3, 2 / 3]));
});
