// Seeded random systems with far too many states to list, whose exact indices are known all the same.
//
// A system is some parts that meet only at a source of unlimited supply, so they fail apart. Within a part, like
// elements form a class, and one plain LP is solved for each count of outages in each class.
import path from "node:path";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { systemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { plainLp } from "./plain-lp";

const SOURCE = {
  buses: [{ id: "source" }],
  generators: [{ id: "firm", bus: "source", capacity: 50_000 }],
};

function builder(seed: number) {
  const random = stream(seed, 0xc0ffee);
  const between = (low, high) => low + (high - low) * random();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  const round = (value) => Number(value.toPrecision(3));
  let count = 0;
  /** An unavailability spread evenly over the decades between two values. */
  const outage = (low, high) => {
    const [chance, repairTime] = [low * (high / low) ** random(), round(between(8, 40))];
    return { mttf: round((repairTime * (1 - chance)) / chance), repairTime };
  };
  const many = (length, make) => Array.from({ length }, make);
  return {
    between,
    whole,
    bus: (id, load) => ({ id, load: round(load), cost: round(between(1, 9)) + ++count / 1000 }),
    units: (length, bus, capacity, low, high) =>
      many(length, () => ({ id: `G${++count}`, bus, capacity: round(capacity), ...outage(low, high) })),
    lines: (length, from, to, rating, low?, high?, reactance = round(between(0.05, 0.3))) =>
      many(length, () => ({
        id: `L${++count}`,
        from,
        to,
        reactance,
        rating: round(rating),
        ...(low && outage(low, high)),
      })),
  };
}

/** Four buses in a ring with a chord, fed by their own units, and by the source if there is one. */
function mesh({ between, whole, bus, units, lines }, hasSource: boolean) {
  const buses = ["a", "b", "c", "d"].map((id) => bus(id, between(20, 100)));
  const load = buses.reduce((sum, one) => sum + one.load, 0);
  const sizes = hasSource ? [whole(4, 6), whole(3, 5)] : [whole(7, 9), whole(5, 7), whole(3, 4)];
  const capacity = (load * (hasSource ? between(0.7, 1) : between(1.2, 1.5))) / sizes.length;
  const ends = ["ab", "bc", "cd", "da", "ac"];
  const failing = hasSource ? 5 : 4;
  return {
    buses,
    classes: [
      ...sizes.map((size, i) => units(size, "abc"[i], capacity / size, 0.01, 0.08)),
      ...ends.map(([from, to], i) => lines(1, from, to, load * between(0.3, 0.6), i < failing && 3e-4, 1e-2)),
      ...(hasSource ? [lines(2, "source", "abcd"[whole(0, 3)], load * between(0.25, 0.45), 1e-3, 2e-2)] : []),
    ],
  };
}

/** A common, small loss. */
const village = ({ between, bus, lines }) => ({
  buses: [bus("village", between(0.5, 3))],
  classes: [lines(1, "source", "village", 10, 3e-3, 2e-2)],
});

/** Rare, large losses, each hidden in another way. */
const TRAPS = {
  "cut off": ({ bus, lines, whole }, load) => ({
    buses: [bus("city", load)],
    classes: [lines(whole(3, 4), "source", "city", 2 * load, 6e-3, 3e-2)],
  }),
  pocket: ({ bus, lines, units }, load) => ({
    buses: [bus("city", load)],
    classes: [lines(2, "source", "city", load, 6e-3, 2e-2), units(2, "city", load, 0.02, 0.06)],
  }),
  "many small units": ({ bus, lines, units }, load) => ({
    buses: [bus("city", load)],
    classes: [lines(2, "source", "city", 0.7 * load, 6e-3, 2e-2), units(12, "city", load / 11.5, 0.005, 0.02)],
  }),
  "some of many ties": ({ bus, lines, whole }, load) => {
    const ties = whole(6, 14);
    return { buses: [bus("city", load)], classes: [lines(ties, "source", "city", load / (ties - 3.1), 5e-3, 1.5e-2)] };
  },
  "weak parallel line": ({ bus, lines }, load) => ({
    buses: [bus("city", load)],
    classes: [
      lines(4, "source", "city", 2 * load, 4e-3, 1e-2, 0.1),
      lines(1, "source", "city", 0.36 * load, undefined, undefined, 0.1),
    ],
  }),
  area: ({ bus, lines }, load) => {
    const ids = ["city", "north", "east", "south", "west"];
    return {
      buses: ids.map((id) => bus(id, load / 5)),
      classes: [
        ...ids.slice(0, 3).map((id) => lines(1, "source", id, 2 * load, 6e-3, 2e-2)),
        ...ids.map((id, i) => lines(1, id, ids[(i + 1) % 5], 2 * load, 1e-4, 1e-3)),
      ],
    };
  },
  "small loss at the same bus": ({ bus, lines, units }, load) => ({
    buses: [bus("city", load), { id: "hub" }],
    classes: [
      lines(3, "source", "hub", 2 * load, 6e-3, 2e-2),
      [{ ...lines(1, "hub", "city", load)[0], rating: Number(load.toPrecision(3)) - 1 }],
      units(1, "city", 2, 0.005, 0.02),
    ],
  }),
  "remote plant": ({ bus, lines, units }, load) => ({
    buses: [bus("city", load), { id: "hub" }, { id: "plant" }],
    classes: [
      lines(1, "source", "city", 0.3 * load),
      lines(1, "city", "hub", 3 * load),
      lines(3, "hub", "plant", load, 5e-3, 2e-2),
      units(4, "plant", load, 0.01, 0.03),
    ],
  }),
};

function caseOf(parts, hasSource: boolean, padding = []) {
  const elements = parts.flatMap(({ classes }) => classes.flat());
  return {
    buses: [...(hasSource ? SOURCE.buses : []), ...parts.flatMap(({ buses }) => buses)],
    generators: [...(hasSource ? SOURCE.generators : []), ...padding, ...elements.filter((one) => "bus" in one)],
    branches: elements.filter((one) => "from" in one),
  };
}

/** The chance of each count of outages among independent elements. */
const countsOf = (chances: number[]) =>
  chances.reduce(
    (counts, chance) => [...counts, 0].map((same, k) => same * (1 - chance) + (counts[k - 1] ?? 0) * chance),
    [1],
  );

/** A study that is held in memory. */
export function studyOf(grid: object, analyses: object) {
  const file = path.resolve("known.study.json");
  return { file, overlays: new Map([[file, JSON.stringify({ gridrel: 1, case: grid, analyses })]]) };
}

async function solvePart(part, hasSource: boolean) {
  const { file, overlays } = studyOf(caseOf([part], hasSource), { intact: { type: "state" } });
  const { network, outages, busIds } = systemOf(new Sources(overlays).open(file, loadStudy).value.study);
  const lp = await plainLp(network);
  const classes = part.classes.filter(([first]) => first.mttf);
  const numbers = classes.map((members) => members.map(({ id }) => outages.findIndex((outage) => outage.id === id)));
  const states = numbers
    .reduce((all, members) => all.flatMap((counts) => [...members, 0].map((_, k) => [...counts, k])), [[]])
    .map((counts) => ({ counts, shed: lp.byBus(counts.flatMap((k, i) => numbers[i].slice(0, k))) }))
    .filter(({ shed }) => shed.some((megawatts) => megawatts > 1e-6));
  lp.dispose();
  return (unavailabilityOf) => {
    const chances = classes.map((members) => countsOf(members.map(unavailabilityOf)));
    const buses = Object.fromEntries(busIds.map((id) => [id, { lolp: 0, epns: 0 }]));
    let lolp = 0;
    for (const { counts, shed } of states) {
      const chance = counts.reduce((product, k, i) => product * chances[i][k], 1);
      lolp += chance;
      shed.forEach((megawatts, bus) => {
        if (megawatts <= 1e-6) return;
        buses[busIds[bus]].lolp += chance;
        buses[busIds[bus]].epns += chance * megawatts;
      });
    }
    return { lolp, buses };
  };
}

/** Every third hides a large loss behind a small one and some dozens of units that do not matter. */
export async function knownSystem(seed: number) {
  const build = builder(seed);
  const kind = seed % 3 === 2 ? Object.keys(TRAPS)[Math.floor(seed / 3) % 8] : ["island", "fed"][seed % 3];
  const hasSource = kind !== "island";
  const parts = TRAPS[kind] ? [village(build), TRAPS[kind](build, build.between(500, 3000))] : [mesh(build, hasSource)];
  const padding = Array.from(
    { length: hasSource ? build.whole(25, 45) : 0 },
    (_, i) => build.units(1, "source", 41 + i, 0.04, 0.1)[0],
  );
  const solved = await Promise.all(parts.map((part) => solvePart(part, hasSource)));

  /** LOLP and EPNS at so many hours from a start with everything up: by default, in the long run. */
  const at = (hours = Infinity) => {
    const chanceOf = ({ mttf, repairTime }) =>
      (repairTime / (mttf + repairTime)) * -Math.expm1(-hours / mttf - hours / repairTime);
    const each = solved.map((indicesOf) => indicesOf(chanceOf));
    const buses: Record<string, { lolp: number; epns: number }> = Object.assign({}, ...each.map((part) => part.buses));
    const lolp = each.reduce((either, part) => either + part.lolp - either * part.lolp, 0);
    return { system: { lolp, epns: Object.values(buses).reduce((sum, { epns }) => sum + epns, 0) }, buses };
  };

  /** LOLE and EENS over a year in the long run, or over a lead time by Simpson's rule. */
  const exact = (leadTime?: number) => {
    const STEPS = 200;
    const simpson = (i) => (leadTime / STEPS / 3) * (i % STEPS ? 2 + 2 * (i % 2) : 1);
    const nodes = leadTime
      ? Array.from({ length: STEPS + 1 }, (_, i) => ({ hours: simpson(i), ...at((leadTime * i) / STEPS) }))
      : [{ hours: 8760, ...at() }];
    const total = (pick) => ({
      lole: nodes.reduce((sum, node) => sum + node.hours * pick(node).lolp, 0),
      eens: nodes.reduce((sum, node) => sum + node.hours * pick(node).epns, 0),
    });
    const loaded = parts.flatMap(({ buses }) => buses).filter(({ load }) => load);
    return {
      system: total((node) => node.system),
      buses: Object.fromEntries(loaded.map(({ id }) => [id, total((node) => node.buses[id])])),
    };
  };
  return { kind, isTrap: kind in TRAPS, grid: caseOf(parts, hasSource, padding), exact };
}
