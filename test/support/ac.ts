// Checks on the AC solver that share none of its formulas, and the problem for which answers are published.
import path from "node:path";
import { LeastShedding } from "../../server/src/engine/evaluation/ac/least-shedding";
import { noLoadVoltages } from "../../server/src/engine/evaluation/ac/no-load";
import { OptimalPowerFlow } from "../../server/src/engine/evaluation/ac/optimal-power-flow";
import { InteriorPoint } from "../../server/src/engine/numerics/interior-point";
import { acSystemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";

/** `grid` is a case, or the path of one. */
export function acSystemFrom(grid, settings = {}) {
  const file = path.resolve("ac.study.json");
  const study = { gridrel: 1, case: grid, ...settings, analyses: { intact: { type: "state" } } };
  return acSystemOf(new Sources(new Map([[file, JSON.stringify(study)]])).open(file, loadStudy).value.study);
}

const plus = ([a, b], [c, d]) => [a + c, b + d];
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (top, [c, d]) => times(top, [c / (c * c + d * d), -d / (c * c + d * d)]);
const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)];

/**
 * Solves a state, and returns the most by which its dispatch breaks any limit, in MW, Mvar or per cent. The currents
 * are worked out from the circuit: an ideal transformer, and then a series impedance between two half chargings.
 */
export function worstBreach(network, down: number[]) {
  const shedding = new LeastShedding(network);
  const { program } = shedding;
  const { x } = program.opf;
  const breaches = [0];
  const within = (value, least, greatest) => breaches.push(least - value, value - greatest);
  shedding.solve(down, {}, () => {
    const drawn = network.load.map(() => [0, 0]);
    network.branches.forEach(({ from, to, shift, rating, pi, controllable }, i) => {
      if (down.includes(network.generators.length + i) || !program.isLive(from) || !program.isLive(to)) return;
      if (controllable) {
        const { p, at } = program.links.get(i);
        const flow = 100 * p * (x[at] - 0.5);
        within(flow, -rating, rating);
        drawn[from][0] += flow;
        drawn[to][0] -= flow;
        return;
      }
      const ends = [polar(x[2 * from + 1] / pi.tap, x[2 * from] - shift), polar(x[2 * to + 1], x[2 * to])];
      [from, to].forEach((bus, side) => {
        const series = over(plus(ends[side], times(ends[1 - side], [-1, 0])), [pi.resistance, pi.reactance]);
        const [real, imaginary] = plus(series, times(ends[side], [0, pi.charging / 2]));
        const power = times(ends[side], [100 * real, -100 * imaginary]);
        within(Math.hypot(...power), 0, rating);
        drawn[bus] = plus(drawn[bus], power);
      });
    });
    network.buses.forEach(({ voltage, reactivePerMw, reactiveOnly, shunt, shuntLoad }, bus) => {
      if (!program.isLive(bus)) return;
      const served = 1 - x[program.loads[bus].at];
      const switched = x[program.opf.controls.find((control) => control.isShunt && control.bus === bus)?.at] ?? 0;
      const inShunt = switched * x[2 * bus + 1] ** 2;
      const load = network.load[bus];
      const units = network.generators.filter((unit, i) => unit.bus === bus && !down.includes(i));
      const total = (of) => units.reduce((sum, unit) => sum + of(unit), 0);
      for (const share of [served, switched]) within(100 * share, 0, 100);
      within(100 * x[2 * bus + 1], 100 * voltage[0], 100 * voltage[1]);
      within(
        drawn[bus][0] + served * load + inShunt * shuntLoad,
        0,
        total((unit) => unit.capacity),
      );
      within(
        drawn[bus][1] + served * (load * reactivePerMw + reactiveOnly) - inShunt * shunt,
        total((unit) => unit.reactive[0]),
        total((unit) => unit.reactive[1]),
      );
    });
  });
  return Math.max(...breaches);
}

/**
 * The least cost of generation in $/h, with every load served and every shunt in.
 * A unit has its bus's number, `active` and `reactive` ranges, and `cost: [per MW², per MW, fixed]`.
 */
export function leastCost(network, units) {
  const control = (bus, p, q, isShunt = false) => ({ bus, p, q, isShunt, source: -1 });
  const controls = [
    ...units.flatMap(({ bus }) => [control(bus, 1, 0), control(bus, 0, 1)]),
    ...network.buses.map(({ shunt, shuntLoad }, bus) => control(bus, -shuntLoad / 100, shunt / 100, true)),
  ];
  const opf = new OptimalPowerFlow(network.load.length, network.branches, controls);
  const ranges = [
    ...network.buses.flatMap(({ voltage }) => [[-Infinity, Infinity], voltage]),
    ...units.flatMap(({ active, reactive }) => [active, reactive].map((range) => range.map((limit) => limit / 100))),
    ...network.buses.map(() => [1, 1]),
  ];
  const start = noLoadVoltages(network);
  ranges.forEach(([least, greatest], j) => {
    [opf.lower[j], opf.upper[j], opf.x[j]] = [least, greatest, start[j] ?? (least + greatest) / 2];
  });
  network.buses.forEach(({ reactivePerMw, reactiveOnly }, bus) => {
    opf.demand.set([network.load[bus] / 100, (network.load[bus] * reactivePerMw + reactiveOnly) / 100], 2 * bus);
  });
  opf.isReference[0] = 1;
  // In $10,000/h, which makes the multipliers about 1, as they are in load shedding.
  units.forEach(({ cost }, i) => {
    opf.curvature[opf.first + 2 * i] = 2 * cost[0];
    opf.cost[opf.first + 2 * i] = cost[1] / 100;
  });
  const settings = { firstGap: 0.1, lastGap: 1e-11, leastSlack: 0.3, tolerance: 1e-6 };
  if (!new InteriorPoint(opf).minimise(settings)) throw new Error("No optimum was found.");
  return units.reduce((sum, { cost }, i) => {
    const megawatts = 100 * opf.x[opf.first + 2 * i];
    return sum + cost[0] * megawatts ** 2 + cost[1] * megawatts + cost[2];
  }, 0);
}
