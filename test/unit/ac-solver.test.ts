import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { acEvaluator } from "../../server/src/engine/evaluation/ac/ac";
import { BlockLdl } from "../../server/src/engine/numerics/block-ldl";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { acSystemFrom, leastCost, worstBreach } from "../support/ac";
import { cases } from "../support/networks";
import { example } from "../support/study";

const WIDE = [-500, 500];

/** A plant and a town, joined by one line. */
const twoBuses = ({ town = {}, plant = {}, unit = {}, line = {} }) => ({
  buses: [
    { id: "plant", ...plant },
    { id: "town", load: 150, ...town },
  ],
  generators: [{ id: "G", bus: "plant", capacity: 500, reactive: WIDE, ...unit }],
  branches: [{ id: "L", from: "plant", to: "town", reactance: 0.5, ...line }],
});
const solve = (grid, down = []) => acEvaluator(acSystemFrom(grid).network).curtailment(down);

/** What a lossless line of reactance 0.5 delivers at unity power factor: P = V₂ √(V₁² − V₂²) / x. */
const delivered = (sending, receiving) => (100 * receiving * Math.sqrt(sending ** 2 - receiving ** 2)) / 0.5;

test("block factors solve an indefinite system, and count its negative eigenvalues", () => {
  const random = stream(3);
  const edges = [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0], [1, 3], [3, 1]].map(([from, to]) => ({ from, to })); // prettier-ignore
  const [sparse, dense] = [new BlockLdl(6, edges), Matrix.zeros(24, 24)];
  for (const { from, to } of [...edges, ...[0, 1, 2, 3, 4, 5].map((node) => ({ from: node, to: node }))]) {
    const { at, row, column } = sparse.place(from, to);
    for (let entry = 0; entry < 16; entry++) {
      const [i, j, value] = [entry >> 2, entry & 3, random() - 0.5];
      if (from === to && j < i) continue;
      sparse.values[at + i * row + j * column] = value;
      dense.set(4 * from + i, 4 * to + j, value).set(4 * to + j, 4 * from + i, value);
    }
  }
  const wanted = Array.from({ length: 24 }, random);
  const x = Float64Array.from(dense.mmul(Matrix.columnVector(wanted)).to1DArray());
  expect(sparse.factor()).toBe(new EigenvalueDecomposition(dense).realEigenvalues.filter((value) => value < 0).length);
  sparse.solve(x);
  wanted.forEach((value, i) => expect(x[i]).toBeCloseTo(value, 8));
});

// Li and Bo's five-bus PJM system as PGLib-OPF has it (© 2010 IEEE, CC BY 4.0), and the cost in PGLib's baseline.
test("the least cost of PGLib's five-bus case is the published $17,552/h", () => {
  const loads = [[0, 0], [300, 98.61], [300, 98.61], [400, 131.47], [0, 0]]; // prettier-ignore
  const lines = [[0, 1, 0.0281, 0.00712, 400], [0, 3, 0.0304, 0.00658, 426], [0, 4, 0.0064, 0.03126, 426], [1, 2, 0.0108, 0.01852, 426], [2, 3, 0.0297, 0.00674, 426], [3, 4, 0.0297, 0.00674, 240]]; // prettier-ignore
  const units = [[0, 40, 14], [0, 170, 15], [2, 520, 30], [3, 200, 40], [4, 600, 10]]; // prettier-ignore
  const { network } = acSystemFrom({
    buses: loads.map(([load, reactiveLoad], id) => ({ id, load, reactiveLoad, voltage: [0.9, 1.1] })),
    branches: lines.map(([from, to, reactance, charging, rating], i) => {
      return { id: `L${i}`, from, to, reactance, resistance: reactance / 10, charging, rating };
    }),
  });
  const cost = leastCost(
    network,
    units.map(([bus, most, price]) => ({
      bus,
      active: [0, most],
      reactive: [-0.75 * most, 0.75 * most],
      cost: [0, price, 0],
    })),
  );
  expect(Math.round(cost)).toBe(17_552);
});

test.each([
  ["voltage limits", {}, delivered(1.05, 0.95)],
  ["a tap", { line: { tap: 0.96 } }, delivered(1.05 / 0.96, 0.95)],
  ["a transformer's 150° shift", { line: { shift: 150 } }, delivered(1.05, 0.95)],
  ["a fixed voltage at the plant", { plant: { voltage: [1, 1] } }, delivered(1, 0.95)],
  ["a fixed voltage at the town", { town: { voltage: [1, 1] } }, delivered(1.05, 1)],
  ["a reactor, which is switched out", { town: { shunt: -50 } }, delivered(1.05, 0.95)],
  // The nose of the curve, P = V₁² / 2x.
  ["voltage collapse", { town: { voltage: [0.3, 1.05] } }, 100 * 1.05 ** 2],
  // The current is S / V₁, and the line takes I²x of it.
  ["a rating in MVA", { line: { rating: 50 } }, 100 * Math.sqrt(0.25 - ((0.5 * 0.25) / 1.05 ** 2) ** 2)],
  ["losses", { unit: { capacity: 60 }, line: { reactance: 0, resistance: 0.1 } }, 60 - 10 * (0.6 / 1.05) ** 2],
  ["a unit's Mvar", { unit: { reactive: [0, 10] } }, 100 * Math.sqrt((0.1 * 1.05 ** 2) / 0.5 - 0.01)],
])("two buses deliver what the closed form gives, under %s", (_, parts, megawatts) => {
  expect(solve(twoBuses(parts)).total).toBeCloseTo(150 - megawatts, 3);
});

test("a line whose charging no unit can take up is unsolved, and only its own island is lost", () => {
  const grid = twoBuses({ town: { load: 5 }, unit: { reactive: [0, 50] }, line: { charging: 0.3 } });
  grid.buses.push({ id: "farm", load: 30 });
  grid.generators.push({ id: "diesel", bus: "farm", capacity: 22 });
  const { buses, amounts, unsolved } = solve(grid);
  expect({ buses, amounts, unsolved }).toEqual({ buses: [1, 2], amounts: [5, expect.closeTo(8, 3)], unsolved: true });
});

test("an island without active power is lost, and is not unsolved", () => {
  const grid = twoBuses({ town: { load: 40 } });
  grid.generators.push({ id: "condenser", bus: "town", capacity: 0, reactive: WIDE });
  for (const down of [[0], [2], [1, 2]]) {
    expect(solve(grid, down).total).toBe(40);
    expect(solve(grid, down).unsolved).toBeUndefined();
  }
});

test("a DC link carries active power within its rating, to an island that has a running unit", () => {
  const grid = twoBuses({ town: { reactiveLoad: 30 }, line: { controllable: true, rating: 100 } });
  grid.generators.push({ id: "condenser", bus: "town", capacity: 0, reactive: [0, 25] });
  expect(solve(grid)).toMatchObject({ total: expect.closeTo(50, 3), prices: { ofRating: [expect.closeTo(1, 3)] } });
  expect(solve(grid, [1]).total).toBe(150);
  grid.generators[1].reactive = [0, 10];
  expect(solve(grid).total).toBeCloseTo(100, 3);
});

test.each([
  ["the cheapest first", [3, 1, 2], [0, 20, 25]],
  ["in proportion to load, where costs are equal", [2, 2, 2], [15, 7.5, 22.5]],
])("without losses, a shortfall is shed %s", (_, costs, shed) => {
  const { buses, amounts } = solve({
    buses: [40, 20, 60].map((load, id) => ({ id, load, reactiveLoad: load / 5, cost: costs[id] })),
    generators: [{ id: "G", bus: 0, capacity: 75, reactive: WIDE }],
    branches: [1, 2].map((to) => ({ id: `L${to}`, from: 0, to, reactance: 0.05 })),
  });
  expect(buses).toEqual([0, 1, 2].filter((bus) => shed[bus]));
  buses.forEach((bus, i) => expect(amounts[i]).toBeCloseTo(shed[bus], 1));
});

test("prices are the slopes of the shedding", () => {
  const parts = { town: { reactiveLoad: 40 }, line: { rating: 50, reactance: 0.1, resistance: 0.02 } };
  const { total, prices } = solve(twoBuses(parts));
  const rated = twoBuses({ ...parts, line: { ...parts.line, rating: 50.1 } });
  const supplied = twoBuses(parts);
  supplied.generators.push({ id: "firm", bus: "town", capacity: 0.1 });
  expect(prices).toMatchObject({
    buses: [1],
    ofSupply: [expect.closeTo((total - solve(supplied).total) / 0.1, 2)],
    branches: [0],
    ofRating: [expect.closeTo((total - solve(rated).total) / 0.1, 2)],
  });
});

const withAcData = ({ buses, generators, branches }) => ({
  buses: buses.map((bus, i) => ({
    ...bus,
    reactiveLoad: [8, 0, 15, -4][i % 4],
    shunt: [0, 12, 0, -9][(i + bus.load) & 3],
    shuntLoad: i % 3 ? 0 : 2,
  })),
  generators: generators.map(({ id, bus, capacity }) => ({
    id,
    bus,
    capacity,
    reactive: [-0.3 * capacity, 0.4 * capacity],
  })),
  branches: branches.map((line, i) => ({
    ...line,
    resistance: 0.004 + Math.abs(line.reactance) / 6,
    charging: 0.02,
    tap: i % 3 ? 1 : 0.98,
  })),
});

test("on random networks, each dispatch obeys the circuit's laws, and the model's properties hold", () => {
  let [states, unsolved] = [0, 0];
  const property = fc.property(
    cases({ maxBuses: 7, odd: true }),
    fc.uniqueArray(fc.nat(12), { maxLength: 3 }),
    (grid, some) => {
      const { network } = acSystemFrom(withAcData(grid));
      const down = some.filter((element) => element < network.elements.length);
      expect(worstBreach(network, down)).toBeLessThan(1e-3);
      const evaluator = acEvaluator(network);
      const found = evaluator.curtailment(down);
      states++;
      if (found.unsolved) unsolved++;
      const supply = network.generators.reduce((sum, { capacity }, i) => sum + (down.includes(i) ? 0 : capacity), 0);
      expect(found.total).toBeGreaterThan(network.load.reduce((sum, load) => sum + load) - supply - 1e-3);
      if (network.branches.some(({ controllable }) => controllable)) return;
      const repaired = down.filter((element) => element >= network.generators.length);
      expect(evaluator.curtailment(repaired).total).toBeLessThan(found.total + 2e-3);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 100 });
  expect(unsolved).toBeLessThan(states / 10);
});

test("on the RTS-79, a state's answer depends on nothing solved before it, and most need no optimiser", () => {
  const { network, outages } = acSystemFrom(example("rts79.case.yaml"));
  const random = stream(5);
  const states = Array.from({ length: 300 }, () => [...outages.keys()].filter(() => random() < 0.03));
  const [forwards, backwards] = [acEvaluator(network), acEvaluator(network)];
  const answers = states.map((down) => forwards.curtailment(down));
  expect(states.toReversed().map((down) => backwards.curtailment(down))).toEqual(answers.toReversed());
  expect(answers.filter(({ unsolved }) => unsolved)).toEqual([]);
  expect(forwards.counts.optimised).toBeLessThan(states.length / 3);
  const failing = states.filter((_, i) => answers[i].total);
  expect(failing.length).toBeGreaterThan(10);
  for (const down of failing) expect(worstBreach(network, down)).toBeLessThan(1e-3);
});
