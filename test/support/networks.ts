// Small random cases for property tests.
import fc from "fast-check";

const between = (min, max) => fc.integer({ min, max });
const outageData = fc.record({ failureRate: between(1, 30), repairTime: between(5, 200) });

/**
 * A connected case with tight ratings and a different cost at each bus. `odd` adds what real files have:
 * zero and negative reactances, phase shifts, DC links, negative loads and derated units.
 */
export function cases({ maxBuses = 5, maxGenerators = 4, maxLoops = 3, odd = false } = {}) {
  const sometimes = (feature) => (odd ? fc.oneof({ arbitrary: fc.constant({}), weight: 3 }, feature) : fc.constant({}));
  const anyBus = fc.nat(1000);
  const branch = fc.record({
    ends: fc.tuple(anyBus, anyBus),
    reactance: between(2, 40),
    rating: fc.option(between(10, 90), { nil: undefined }),
    data: outageData,
    oddity: sometimes(
      fc.constantFrom<object>({ reactance: 0 }, { reactance: -0.013 }, { shift: 0.4 }, { controllable: true }),
    ),
  });
  const bus = fc.record({
    load: between(0, 60),
    rank: between(1, 50),
    link: branch,
    oddity: sometimes(fc.constant({ load: -15 })),
  });
  const generator = fc.record({
    at: anyBus,
    capacity: fc.constantFrom(20, 40, 55, 80, 120),
    data: outageData,
    oddity: sometimes(outageData.map((data) => ({ derated: { capacity: 15, ...data } }))),
  });
  return fc
    .tuple(
      fc.array(bus, { minLength: 2, maxLength: maxBuses, size: "max" }),
      fc.array(generator, { minLength: 1, maxLength: maxGenerators, size: "max" }),
      fc.array(branch, { maxLength: maxLoops, size: "max" }),
    )
    .map(([buses, generators, loops]) => {
      const n = buses.length;
      const lines = [
        ...buses.slice(1).map(({ link }, i) => ({ ...link, from: link.ends[0] % (i + 1), to: i + 1 })),
        ...loops.map((loop) => ({
          ...loop,
          from: loop.ends[0] % n,
          to: (loop.ends[0] + 1 + (loop.ends[1] % (n - 1))) % n,
        })),
      ];
      return {
        buses: buses.map(({ load, rank, oddity }, id) => ({ id, load, cost: Math.sqrt(rank + id / 7), ...oddity })),
        generators: generators.map(({ at, capacity, data, oddity }, i) => ({
          id: `G${i}`,
          bus: at % n,
          capacity,
          ...data,
          ...oddity,
        })),
        branches: lines.map(({ from, to, reactance, rating, data, oddity }, i) => ({
          id: `L${i}`,
          from,
          to,
          reactance: reactance / 100,
          rating,
          ...data,
          ...oddity,
        })),
      };
    });
}

const line = { failureRate: 20, repairTime: 100 };

/** The weak tie limits what its strong neighbour can carry, so the load is served only while the tie is out. */
export const RELIEVED_BY_AN_OUTAGE = {
  buses: [{ id: "plant" }, { id: "town", load: 80 }],
  generators: [{ id: "G", bus: "plant", capacity: 100, ...line }],
  branches: [
    { id: "strong", from: "plant", to: "town", reactance: 0.1, rating: 100, ...line },
    { id: "tie", from: "plant", to: "town", reactance: 0.1, rating: 20, ...line },
  ],
};

/** Every subset of the items. */
export const subsets = <T>(items: T[]): T[][] =>
  items.reduce<T[][]>((sets, item) => [...sets, ...sets.map((set) => [...set, item])], [[]]);
