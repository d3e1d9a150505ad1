// The capacity outage probability table (COPT), which gives the exact indices of generation against load.
import { cross, range, sum } from "d3-array";
import { SHED_THRESHOLD } from "../../evaluation/curtailment";
import type { Likelihood } from "../../probability/likelihood";
import { isCopperPlate } from "../../system/network";
import { forecastsOf, totalLoadsOf } from "../../system/period";
import { areaSiteOf, countSites, siteOf } from "../../system/sites";
import type { System } from "../../system/system";
import { EPNS, figureOf, FREQUENCY, INDICES, LOLP } from "../figures";
import { capacityGridOf, type CapacityGrid, type Unit } from "./capacity-grid";
import { cellAbove, tailOf } from "./column";
import { sizesOf, tableOf } from "./factors";
import { capacitiesOf, fleetsOf } from "./fleets";
import { countGroups } from "./groups";
import { ShortfallTable, type Turn } from "./shortfall-table";
import { addSlopes } from "./slopes";

/** Table entries, and steps of convolution, beyond which it costs more than it saves. */
const MAX_ENTRIES = 2 ** 22;
const MAX_STEPS = { network: 2 ** 25, copperPlate: 2 ** 30 };
/** A table is about this many standard deviations long, once its negligible ends are dropped. */
const DEVIATIONS = 21;

/** About how many multiplications one table takes. */
export function stepsOf(grid: CapacityGrid, { outages }: System): number {
  const varianceOf = (units: Unit[], power: number): number =>
    sum(units, ({ outage, outCells }) => outages[outage].unavailability * outCells ** power);
  const length = Math.min(
    grid.cells,
    DEVIATIONS * (Math.sqrt(varianceOf(grid.units, 2)) + (grid.units.at(-1)?.outCells ?? 0)),
  );
  return (
    length *
    sum(sizesOf(grid.units), ({ units }) => Math.min(units.length, DEVIATIONS * (1 + Math.sqrt(varianceOf(units, 0)))))
  );
}

/** The grid, where convolution is affordable. */
export function affordableGrid(system: System): CapacityGrid | undefined {
  const grid = capacityGridOf(system);
  if (!grid || grid.cells * countGroups(system) > MAX_ENTRIES) return undefined;
  return stepsOf(grid, system) <= MAX_STEPS[isCopperPlate(system.network) ? "copperPlate" : "network"]
    ? grid
    : undefined;
}

/** Where no exact grid is affordable: one with every outage rounded down, and one with every outage rounded up. */
export function roundedGrids(system: System): CapacityGrid[] {
  const { generators } = system.network;
  const cells = Math.min(
    MAX_ENTRIES / 4 / countGroups(system),
    MAX_STEPS.copperPlate / Math.sqrt(generators.length) / DEVIATIONS,
  );
  return [Math.floor, Math.ceil].flatMap((round) => capacityGridOf(system, { cells, round }) ?? []);
}

/**
 * Adds each group's events that start as the fleet changes. With X out among the units of both fleets, L among those
 * that leave and R among those that return, and a and b the first cells that fail before and after:
 *
 *   P(a loss starts) = Σ_x p(x) P(L < a − x) P(R ≥ b − x)
 */
function addCrossings(frequencies: number[], turn: Turn, grid: CapacityGrid, likelihood: Likelihood): void {
  const [earlier, later] = [turn.before.units, turn.after.units].map((units) => new Set(units));
  const [staying, leaving, returning] = [
    turn.before.units.filter((unit) => later.has(unit)),
    turn.before.units.filter((unit) => !later.has(unit)),
    turn.after.units.filter((unit) => !earlier.has(unit)),
  ].map((units) => tableOf(units, likelihood));
  const [leavingTail, returningTail] = [leaving, returning].map(({ first, chances }) => tailOf(grid, first, chances));
  for (const { group, perYear, layer, before, after } of turn.crossings) {
    for (let x = Math.max(after - returning.first - returning.chances.length, 0); x < before; x++) {
      const chance = staying.chances[layer * grid.width + x - staying.first] ?? 0;
      frequencies[group] += perYear * chance * (1 - leavingTail(before - x)) * returningTail(Math.max(after - x, 0));
    }
  }
}

/** The system's LOLP in each hour. */
export function hourlyLolp(system: System, grid: CapacityGrid, likelihood: Likelihood): number[] {
  const { hours, spread } = system.period;
  const loads = totalLoadsOf(system);
  const fleets = fleetsOf(system, grid);
  const lolp = Array<number>(hours).fill(0);
  const capacities = range(grid.cells / grid.width).map((layer) => capacitiesOf(system, grid, layer));
  for (const { units, stretches } of fleets) {
    const { first, chances } = tableOf(units, likelihood);
    const tail = tailOf(grid, first, chances);
    for (const [{ start, end }, { factor, probability }] of cross(stretches, forecastsOf(spread))) {
      capacities.forEach((capacity, layer) => {
        for (let hour = start; hour < end; hour++) {
          const cell = cellAbove(grid, capacity[hour] - factor * loads[hour] + SHED_THRESHOLD);
          if (cell < grid.width) lolp[hour] += probability * tail(layer * grid.width + cell);
        }
      });
    }
  }
  return lolp;
}

/** `slopes` are those that the assessment wants, where they were worked out ahead. */
interface Known {
  indices?: number[];
  slopes?: Float64Array[];
}

export class Copt {
  private readonly shortfalls: ShortfallTable;
  /** By site. */
  private readonly places = new Map<number, { group: number; part: number }>();
  private readonly known = new WeakMap<Likelihood, Known>();

  /** `peaks` has a 1 on the hour that stands for each day. */
  constructor(
    readonly system: System,
    readonly grid: CapacityGrid,
    peaks: Uint8Array,
  ) {
    this.shortfalls = new ShortfallTable(system, grid, peaks);
    this.shortfalls.groups.forEach((sites, group) => {
      for (const { site, part } of sites) this.places.set(site, { group, part });
    });
  }

  /** What has been worked out so far. Every stage of a run asks for the same. */
  knownFor(likelihood: Likelihood): Known {
    const known = this.known.get(likelihood) ?? {};
    this.known.set(likelihood, known);
    return known;
  }

  /** Every index of every site, by figure. */
  indices(likelihood: Likelihood): number[] {
    const { system } = this;
    const known = this.known.get(likelihood)?.indices;
    if (known) return known;
    const values = this.values(range(INDICES * countSites(system)), likelihood);
    for (const bus of system.busIds.keys()) {
      const area = areaSiteOf(system, bus);
      if (area) values[figureOf(area, EPNS)] += values[figureOf(siteOf(bus), EPNS)];
    }
    this.knownFor(likelihood).indices = values;
    return values;
  }

  /**
   * The given index figures, but for an area's EPNS. With p(X) the chance of X MW out, each is Σ_X p(X) × what the
   * period loses at X. On a copper plate no repair starts a loss, so the frequency adds only the drift by failures,
   * Σ_X d(X) × LOLP(X).
   */
  values(figures: readonly number[], likelihood: Likelihood): number[] {
    const { grid } = this;
    const { fleets, columns, turns } = this.shortfalls;
    const wanted = range(INDICES).map(() => new Set<number>());
    const places = figures.map((figure) => this.places.get(Math.floor(figure / INDICES)));
    places.forEach((place, i) => place && wanted[figures[i] % INDICES].add(place.group));
    const sums = wanted.map(() => columns[0].map(() => 0));
    fleets.forEach(({ units }, fleet) => {
      const { first, chances, drifts } = tableOf(units, likelihood, wanted[FREQUENCY].size > 0);
      const [tail, moments] = [false, true].map((isMoment) => tailOf(grid, first, chances, isMoment));
      const drift = drifts && tailOf(grid, first, drifts);
      wanted.forEach((some, index) => {
        for (const group of some) {
          const column = columns[fleet][group];
          sums[index][group] += column.dot(index, tail, moments);
          if (drift && index === FREQUENCY) sums[index][group] += column.dot(LOLP, drift, moments);
        }
      });
    });
    if (wanted[FREQUENCY].size)
      for (const turn of turns.values()) addCrossings(sums[FREQUENCY], turn, grid, likelihood);
    return places.map((place, i) => {
      const index = figures[i] % INDICES;
      return place ? (index === EPNS ? place.part : 1) * sums[index][place.group] : 0;
    });
  }

  /** For each figure, of the LOLP or EPNS of the system or a bus, its slope in every outage's unavailability. */
  slopes(figures: readonly number[], likelihood: Likelihood): Float64Array[] {
    const { fleets, columns } = this.shortfalls;
    const { length } = this.system.outages;
    // Buses that fail together share a column, and so its slopes.
    const shared = new Map<number, { group: number; index: number; slopes: Float64Array }>();
    const sources = figures.map((figure) => {
      const [place, index] = [this.places.get(Math.floor(figure / INDICES)), figure % INDICES];
      if (!place) return undefined;
      const key = INDICES * place.group + index;
      const source = shared.get(key) ?? { group: place.group, index, slopes: new Float64Array(length) };
      shared.set(key, source);
      return { slopes: source.slopes, part: index === EPNS ? place.part : 1 };
    });
    const wanted = [...shared.values()];
    if (!wanted.length) return figures.map(() => new Float64Array(length));
    for (const [fleet, { units }] of fleets.entries()) {
      addSlopes(
        wanted.map(({ slopes }) => slopes),
        wanted.map(({ group, index }) => columns[fleet][group].values(index)),
        sizesOf(units),
        likelihood,
      );
    }
    return sources.map((source) => source?.slopes.map((slope) => source.part * slope) ?? new Float64Array(length));
  }

  hourly(likelihood: Likelihood): number[] {
    return hourlyLolp(this.system, this.grid, likelihood);
  }
}
