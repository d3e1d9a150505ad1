// Small systems with stores, and the textbook dispatch of one hour, which shares nothing with the engine.
import { range } from "d3-array";
import loadHighs from "highs";
import { stream } from "../../server/src/engine/numerics/statistics/random";

export const csv = (columns: Record<string, number[]>) =>
  [Object.keys(columns), ...Object.values(columns)[0].map((_, i) => Object.values(columns).map((one) => one[i]))].join(
    "\n",
  );

/** A meshed network whose ratings bind, with sun, loads that differ by bus, and stores of every kind. */
export function storageStudy(seed: number, hours = 72) {
  const random = stream(seed, 18);
  const between = (low, high) => Number((low + (high - low) * random()).toFixed(2));
  const count = 3 + Math.floor(4 * random());
  const anyBus = () => `B${Math.floor(count * random())}`;
  const buses = range(count).map((i) => ({ id: `B${i}`, load: between(20, 60) }));
  const ends = [...range(count).map((i) => [i, (i + 1) % count]), [0, 2]];
  const branches = ends.map(([from, to], i) => ({
    id: `L${i}`,
    from: `B${from}`,
    to: `B${to}`,
    rating: between(20, 90),
    ...(i === count && seed % 3 === 0
      ? { controllable: true, reverseRating: between(5, 40) }
      : { reactance: between(0.05, 0.3), shift: i === 1 && seed % 4 === 0 ? 1 : 0 }),
    mttf: 300,
    repairTime: 10,
    maintenance: i === 2 ? [{ start: 30, duration: 5 }] : [],
  }));
  const generators = [
    ...range(count + 1).map((i) => ({
      id: `G${i}`,
      bus: anyBus(),
      capacity: between(30, 70),
      mttf: 150,
      repairTime: 12,
      ...(i === 0 && { derated: { capacity: 15, mttf: 100, repairTime: 10 } }),
    })),
    { id: "PV", bus: anyBus(), capacity: 60, mttf: 200, repairTime: 10 },
  ];
  const storage = range(2 + (seed % 3)).map((i) => ({
    id: `S${i}`,
    bus: anyBus(),
    capacity: between(8, 25),
    energy: between(20, 90),
    efficiency: between(0.7, 1),
    initial: between(0, 1),
    mttf: 200,
    repairTime: 6,
    ...(i === 1 && seed % 2 && { selfDischarge: 0.01 }),
    ...(i === 2 && { chargeCapacity: 0, inflow: 4 }),
  }));
  // The first day is light, so that there is a whole day to skip.
  const level = (hour) => (hour < 24 ? 0.3 : 1) + 0.25 * Math.sin((2 * Math.PI * (hour - 12)) / 24) + between(0, 0.05);
  const files = {
    "load.csv": csv(Object.fromEntries(buses.map(({ id }) => [id, range(hours).map(level)]))),
    "sun.csv": csv({ PV: range(hours).map((hour) => Math.max(Math.sin((Math.PI * ((hour % 24) - 6)) / 12), 0)) }),
  };
  const study = { case: { buses, generators, branches, storage }, load: { profile: "load.csv" }, outputs: "sun.csv" };
  return { study, files };
}

let loading;

/**
 * One LP in bus angles for each aim in turn: shedding, discharge, charge, and then each level of hours left. `supply`
 * and `demand` are MW by bus, and `stores` have a bus, `canGive`, `canTake`, `content`, `capacity` and `efficiency`.
 */
export async function plainDispatch(branches, supply: number[], demand: number[], stores) {
  const highs = await (loading ??= loadHighs());
  const rows = demand.map((megawatts, bus) => {
    const flows = branches.map(({ from, to }, k) => (from === bus ? `- f${k}` : to === bus ? `+ f${k}` : ""));
    const moved = stores.map((store, i) => (store.bus === bus ? `+ d${i} - c${i}` : ""));
    return `g${bus} + s${bus} ${flows.join(" ")} ${moved.join(" ")} = ${megawatts}`;
  });
  const bounds = demand.flatMap((megawatts, bus) => [
    `g${bus} <= ${supply[bus]}`,
    `s${bus} <= ${megawatts}`,
    `a${bus} free`,
  ]);
  branches.forEach(({ from, to, reactance, shift, rating, reverseRating = rating, controllable }, k) => {
    if (!controllable) rows.push(`a${from} - a${to} - ${reactance} f${k} = ${100 * shift}`);
    bounds.push(`${-reverseRating} <= f${k} <= ${rating}`);
  });
  stores.forEach(({ canGive, canTake }, i) => bounds.push(`d${i} <= ${canGive}`, `c${i} <= ${canTake}`));
  const least = (aim: string, more: string[] = []) => {
    const text = `Minimize\n${aim}\nSubject To\n${[...rows, ...more].join("\n")}\nBounds\n${bounds.join("\n")}\nz free\nEnd`;
    const { Status, ObjectiveValue } = highs.solve(text, { output_flag: false, presolve: "off" });
    if (Status !== "Optimal") throw new Error(`The plain LP is ${Status}.`);
    return ObjectiveValue;
  };
  const hold = (aim: string, more?: string[]) => {
    const value = least(aim, more);
    rows.push(`${aim} <= ${value + 1e-6}`);
    return value;
  };
  const sumOf = (prefix: string, list: unknown[]) => list.map((_, i) => `${prefix}${i}`).join(" ");
  const idle = [`${sumOf("+ c", stores)} <= 0`];
  const shed = hold(sumOf("+ s", demand), idle);
  const given = hold(sumOf("+ d", stores), idle);
  rows.push(`${sumOf("+ d", stores)} >= ${given - 1e-6}`);
  hold(sumOf("- c", stores));

  /** Fixes, from the top, each store that cannot do better than the worst level. */
  const level = (name: string, sign: number, slopeOf) => {
    const found = stores.map(() => 0);
    for (let open = range(stores.length); open.length;) {
      const rowOf = (i, top) => `- ${slopeOf(stores[i])} ${name}${i} ${top ?? `- ${stores[i].capacity} z`}`;
      const worst = least(
        "z",
        open.map((i) => `${rowOf(i, undefined)} <= ${-sign * stores[i].content}`),
      );
      const within = open.map(
        (i) => `${rowOf(i, "")} <= ${(worst + 1e-6) * stores[i].capacity - sign * stores[i].content}`,
      );
      open = open.filter((i) => {
        found[i] = -least(`- ${name}${i}`, within);
        const reached = (sign * stores[i].content - slopeOf(stores[i]) * found[i]) / stores[i].capacity;
        if (reached < worst - 1e-4) return true;
        rows.push(`${name}${i} >= ${found[i] - 1e-4}`);
        return false;
      });
    }
    return found;
  };
  return { shed, discharge: level("d", 1, () => 1), charge: level("c", -1, ({ efficiency }) => efficiency) };
}
