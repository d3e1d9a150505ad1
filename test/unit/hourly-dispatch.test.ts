// An hour's dispatch against plain LPs, and the hours that are skipped against a dispatch in every hour.
import { range, sum } from "d3-array";
import { expect, test } from "vitest";
import { hourlyInScope } from "../../server/src/analyses/parts/hourly";
import { evaluatorOf } from "../../server/src/engine/evaluation/evaluator-cache";
import { shareByLevel } from "../../server/src/engine/hourly/levelling";
import { Schedule } from "../../server/src/engine/hourly/schedule";
import { HourlySimulation } from "../../server/src/engine/hourly/simulation";
import { plainDispatch, storageStudy } from "../support/storage";
import { studyFrom } from "../support/study";

const SEEDS = range(Number(process.env.PROPERTY_RUNS ?? 12));

async function simulationOf({ study, files }, network, skips: boolean) {
  const hourly = hourlyInScope(studyFrom(study, files), { network });
  const evaluator = await evaluatorOf(hourly.system);
  const simulation = new HourlySimulation(hourly, evaluator, new Schedule(hourly), skips);
  const run = (sample: number, record) => {
    simulation.schedule.draw(1, sample);
    simulation.start();
    while (!simulation.run(record));
  };
  return { hourly, simulation, run };
}

/** Each recorded hour's losses and contents, and how many hours were dispatched. */
async function historyOf(system, network, skips: boolean, samples = 40) {
  const { simulation, run } = await simulationOf(system, network, skips);
  const { dispatcher, stores } = simulation;
  const [hours, dispatch] = [[], dispatcher.dispatch.bind(dispatcher)];
  let dispatched = 0;
  dispatcher.dispatch = (hour, down) => (dispatched++, dispatch(hour, down));
  for (const sample of range(samples)) {
    run(sample, (hour, { total }) => {
      const byId = stores.models.map(({ id }, i) => [id, stores.energy[i]]);
      hours.push({ sample, hour, total, ...Object.fromEntries(byId) });
    });
  }
  return { hours, dispatched };
}

test("the store that would last longest gives first, down to the next", () => {
  const shares = new Float64Array(3);
  const share = (total) => {
    shareByLevel(total, Float64Array.of(4, 3.5, 1), Float64Array.of(10, 20, 5), Float64Array.of(10, 20, 5), shares);
    return [...shares];
  };
  expect(share(3)).toEqual([expect.closeTo(3), 0, 0]);
  expect(share(11)).toEqual([expect.closeTo(7), expect.closeTo(4), 0]);
  expect(share(32)).toEqual([10, 20, expect.closeTo(2)]);
});

test.each([true, false])("skipping safe hours changes nothing, with network: %s", async (network) => {
  let [skipped, all, lost] = [0, 0, 0];
  for (const seed of SEEDS) {
    const system = storageStudy(seed);
    const [quick, plain] = [await historyOf(system, network, true), await historyOf(system, network, false)];
    expect(quick.hours).toEqual(plain.hours);
    skipped += plain.dispatched - quick.dispatched;
    all += plain.dispatched;
    lost += sum(plain.hours, ({ total }) => total > 0);
  }
  expect(skipped / all).toBeGreaterThan(0.25);
  expect(lost / all).toBeGreaterThan(0.01);
});

test("on a network that binds, each store gives and takes what plain LPs find", async () => {
  let congested = 0;
  for (const seed of SEEDS) {
    const { hourly, simulation, run } = await simulationOf(storageStudy(seed), true, false);
    const { generators, branches, elements } = hourly.system.network;
    const { stores, scenario, schedule } = simulation;
    const hours = [];
    const record = (hour, { total }) => {
      const { load, level, output } = scenario.conditionsAt(hour);
      const out = schedule.down(hour).map((element) => elements[element]);
      const isOut = (kind, index) => out.some((element) => element.kind === kind && element.index === index);
      const supply = [...load].fill(0);
      generators.forEach(({ bus, capacity, deratedCapacity }, i) => {
        const most = isOut("generator", i) ? 0 : isOut("derating", i) ? deratedCapacity : Infinity;
        supply[bus] += Math.min(capacity * output[i], most);
      });
      const models = stores.models.map(({ unit, capacity, efficiency }, i) => {
        const { bus } = generators[unit];
        supply[bus] += stores.spill[i];
        const content = stores.energy[i] + stores.discharge[i] - efficiency * stores.charge[i];
        return { bus, capacity, efficiency, content, canGive: stores.canGive[i], canTake: stores.canTake[i] };
      });
      const [discharge, charge] = [[...stores.discharge], [...stores.charge]];
      const surplus = scenario.surplus(hour, schedule.down(hour)) + stores.total.spill;
      const onPlate = Math.min(Math.max(surplus, -stores.total.canGive), stores.total.canTake);
      if (Math.abs(sum(charge) - sum(discharge) - onPlate) < 1e-3) return;
      const open = branches.filter((_, i) => !isOut("branch", i));
      hours.push({ inputs: [open, supply, [...load].map((mw) => mw * level), models], shed: total, discharge, charge });
    };
    for (const sample of range(20)) run(sample, record);
    for (const { inputs, ...found } of hours.filter((_, i) => i % Math.ceil(hours.length / 8) === 0)) {
      const { shed, discharge, charge } = await plainDispatch(...(inputs as Parameters<typeof plainDispatch>));
      const near = (megawatts) => expect.closeTo(megawatts, 1.5);
      expect(found).toEqual({ shed: near(shed), discharge: discharge.map(near), charge: charge.map(near) });
      congested++;
    }
  }
  expect(congested).toBeGreaterThan(5 * SEEDS.length);
});

test("the order of the file changes nothing", async () => {
  for (const seed of SEEDS.slice(0, 6)) {
    const { study, files } = storageStudy(seed);
    const reversed = Object.fromEntries(Object.entries(study.case).map(([list, items]) => [list, items.toReversed()]));
    const { hours } = await historyOf({ study, files }, true, true, 5);
    const other = await historyOf({ study: { ...study, case: reversed }, files }, true, true, 5);
    const at = new Map(other.hours.map((one) => [`${one.sample} ${one.hour}`, one]));
    // A store within rounding of full may be recorded in one order only.
    const shared = hours.filter(({ sample, hour }) => at.has(`${sample} ${hour}`));
    expect(shared.length).toBeGreaterThan(0.95 * hours.length);
    for (const one of shared) {
      const near = Object.entries<number>(one).map(([key, value]) => [key, expect.closeTo(value, 2)]);
      expect(at.get(`${one.sample} ${one.hour}`)).toEqual(Object.fromEntries(near));
    }
  }
});
