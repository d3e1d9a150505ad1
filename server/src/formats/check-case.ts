// What a schema cannot see in a case: how its parts fit together.
import { maxIndex, sum } from "d3-array";
import { canFail, type Branch, type Case, type Generator, type Store } from "../model/case";
import { under, type Problem } from "../model/diagnostic";
import { percent } from "../model/percent";
import { central } from "../model/quantity";
import { unknown } from "./nearest";
import { checkOutageData } from "./schema/outage";

const MAX_BUSES = 20_000;
/** Each suggestion searches every id, so only the first faults get one. */
const MAX_UNKNOWN_BUSES = 100;
/** In MW. Far above any real load, and far below what would overflow a flow. */
const MAX_LOAD = 1e12;
/** A share of the load that is too small to warn of. */
const TRACE = 0.001;
/** Beyond these, a store's data are more likely in the wrong unit. */
const LEAST_HOURS = 0.25;
const MOST_SELF_DISCHARGE = 0.1;

export function checkCase(grid: Case): Problem[] {
  const { buses, generators, storage = [], branches } = grid;
  if (buses.length > MAX_BUSES) {
    const message = `This case has ${buses.length} buses, and the limit is ${MAX_BUSES}. Reduce the network first.`;
    return [{ path: ["buses"], message }];
  }
  const components = new Set<string>();
  const ids = [
    ...duplicateIds("buses", buses, new Set()),
    ...duplicateIds("generators", generators, components),
    ...duplicateIds("storage", storage, components),
    ...duplicateIds("branches", branches, components),
    ...unknownBuses(grid),
  ];
  return [
    ...ids,
    ...generators.flatMap((generator, i) => under(["generators", i], checkGenerator(generator))),
    ...storage.flatMap((store, i) => under(["storage", i], checkStore(store))),
    ...branches.flatMap((branch, i) => under(["branches", i], checkBranch(branch))),
    ...(ids.length ? [] : unsuppliedBuses(grid)),
    ...missingCosts(grid),
    ...hugeLoads(grid),
  ];
}

/** Adds the items' ids to `taken`, and reports those that were there already. */
export function duplicateIds(list: string, items: readonly { id: string }[], taken: Set<string>): Problem[] {
  return items.flatMap(({ id }, i): Problem[] => {
    const message = `The id "${id}" is already in use. Choose another.`;
    if (taken.has(id)) return [{ path: [list, i, "id"], code: "duplicate-id", message }];
    taken.add(id);
    return [];
  });
}

function unknownBuses({ buses, generators, storage = [], branches }: Case): Problem[] {
  const known = new Set(buses.map(({ id }) => id));
  return [
    ...generators.map(({ bus }, i) => ({ bus, path: ["generators", i, "bus"] })),
    ...storage.map(({ bus }, i) => ({ bus, path: ["storage", i, "bus"] })),
    ...branches.flatMap((branch, i) =>
      (["from", "to"] as const).map((end) => ({ bus: branch[end], path: ["branches", i, end] })),
    ),
  ]
    .filter(({ bus }) => !known.has(bus))
    .slice(0, MAX_UNKNOWN_BUSES)
    .map(({ bus, path }) => ({ path, ...unknown("bus", bus, known) }));
}

function checkGenerator(generator: Generator): Problem[] {
  const { derated, capacity } = generator;
  const problems = checkOutageData(generator, "generators");
  if (!derated) return problems;
  if (derated.capacity > capacity) {
    problems.push({
      path: ["derated", "capacity"],
      message: `This is above the unit's ${capacity} MW. Give what is left when it is derated.`,
    });
  }
  if (!canFail(derated)) {
    problems.push({ path: ["derated"], message: "A derated state needs its own outage data. Add it." });
  }
  return [...problems, ...under(["derated"], checkOutageData(derated))];
}

function checkStore(store: Store): Problem[] {
  const { capacity, energy, selfDischarge = 0 } = store;
  const problems = checkOutageData(store, "generators");
  const warn = (key: string, message: string): number => problems.push({ path: [key], severity: "warning", message });
  if (!capacity) warn("capacity", "A store of 0 MW gives nothing. Give its power, or remove it.");
  else if (energy < LEAST_HOURS * capacity) {
    const minutes = Number(((60 * energy) / capacity).toPrecision(2));
    warn("energy", `This lasts ${minutes} minutes at ${capacity} MW. If it is in hours, multiply it by the capacity.`);
  }
  if (selfDischarge > MOST_SELF_DISCHARGE) {
    warn(
      "selfDischarge",
      `This store loses ${percent(selfDischarge, 3)} of its content in every hour. Check the unit.`,
    );
  }
  return problems;
}

function checkBranch(branch: Branch): Problem[] {
  const problems = checkOutageData(branch);
  if (branch.from === branch.to) {
    problems.push({ path: ["to"], message: `Both ends are at bus "${branch.to}". Change one of them.` });
  }
  if (branch.reactance === undefined && !branch.controllable) {
    problems.push({ path: [], message: '"reactance" is missing. Add it, or mark a DC link as controllable.' });
  }
  if (branch.reverseRating !== undefined && !branch.controllable) {
    const message = 'An AC branch has one rating for both directions. Remove this, or add "controllable: true".';
    problems.push({ path: ["reverseRating"], onKey: true, message });
  }
  if (branch.rating === 0 && !branch.reverseRating) {
    const message = "A rating of 0 lets nothing through. For no limit, leave the rating out.";
    problems.push({ path: ["rating"], severity: "warning", message });
  }
  return problems;
}

function unsuppliedBuses({ buses, generators, storage = [], branches }: Case): Problem[] {
  const neighbours = new Map(buses.map(({ id }) => [id, [] as string[]]));
  for (const { from, to } of branches) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  const supplied = new Set([
    ...[...generators, ...storage].filter(({ capacity }) => capacity > 0).map(({ bus }) => bus),
    ...buses.filter(({ load = 0 }) => central(load) < 0).map(({ id }) => id),
  ]);
  // A set's iterator also visits what is added on the way.
  for (const bus of supplied) neighbours.get(bus)?.forEach((neighbour) => supplied.add(neighbour));
  return buses.flatMap(({ id }, i): Problem[] => {
    if (supplied.has(id)) return [];
    const message = `Bus "${id}" is cut off from all generation, so any load there is always lost. Add a branch or a generator.`;
    return [{ path: ["buses", i, "id"], severity: "warning", message }];
  });
}

function hugeLoads({ buses }: Case): Problem[] {
  const at = buses.findIndex(({ load = 0 }) => Math.abs(central(load)) > MAX_LOAD);
  return at < 0 ? [] : [{ path: ["buses", at, "load"], message: "This load is too large. Check its unit." }];
}

function missingCosts({ buses }: Case): Problem[] {
  const at = buses.findIndex(({ load = 0, cost }) => central(load) > 0 && cost === undefined);
  if (at < 0 || !buses.some(({ cost }) => cost)) return [];
  const message = "Other buses have a cost and this one has none, so its load is shed first. Add a cost to every load.";
  return [{ path: ["buses", at, "id"], severity: "warning", message }];
}

/** For a case that a DC flow will judge. */
export function shuntsLeftOut({ buses }: Case): Problem[] {
  const drawn = sum(buses, ({ shuntLoad }) => shuntLoad);
  if (Math.abs(drawn) <= TRACE * sum(buses, ({ load = 0 }) => Math.max(central(load), 0))) return [];
  const message = `Shunts draw ${Number(drawn.toPrecision(3))} MW, which DC leaves out. Use "network: ac", or add it to the loads.`;
  const largest = maxIndex(buses, ({ shuntLoad = 0 }) => Math.abs(shuntLoad));
  return [{ path: ["buses", largest, "shuntLoad"], severity: "warning", message }];
}
