// The exact indices of generation against load, from the distribution of the capacity out.
import { isCopperPlate } from "../../system/network";
import { forecastsOf } from "../../system/period";
import type { System } from "../../system/system";
import { capacityGridOf, type CapacityGrid, type Unit } from "./capacity-grid";
import { EPNS, FREQUENCY, INDICES, LOLP } from "../figures";
import type { Likelihood } from "../../probability/likelihood";
import { groupingOf, ShortfallTable } from "./shortfall-table";

/** Table entries, and entries times units, beyond which convolution costs more than it saves. */
const MAX_ENTRIES = 2 ** 22;
const MAX_WORK = { network: 2 ** 25, copperPlate: 2 ** 29 };

/** A weight on each of a unit's states: in service, derated, out. */
type Weights = [number, number, number];

function chancesOf({ outage, derating }: Unit, { unavailability }: Likelihood): Weights {
  const [out, derated] = [unavailability[outage], unavailability[derating] ?? 0];
  return [(1 - out) * (1 - derated), (1 - out) * derated, out];
}

/** Each of the unit's outages, with the slopes of the chances in its unavailability. */
function slopesOf({ outage, derating }: Unit, { unavailability }: Likelihood): [number, Weights][] {
  const [out, derated] = [unavailability[outage], unavailability[derating] ?? 0];
  const own: [number, Weights] = [outage, [derated - 1, -derated, 1]];
  return derating < 0 ? [own] : [own, [derating, [out - 1, 1 - out, 0]]];
}

/** Adds to `into` the first `used` cells of `from`, spread over a unit's states. */
function spread(from: Float64Array, used: number, unit: Unit, weights: Weights, into: Float64Array): void {
  [0, unit.deratedCells, unit.outCells].forEach((shift, state) => {
    const weight = weights[state];
    if (weight) for (let cell = 0; cell < used; cell++) into[cell + shift] += weight * from[cell];
  });
}

function dot(chances: Float64Array, values: Float64Array, shift = 0): number {
  let sum = 0;
  for (let cell = 0; cell < chances.length; cell++) sum += chances[cell] * values[cell + shift];
  return sum;
}

function withUnits(start: Float64Array, units: readonly Unit[], likelihood: Likelihood): Float64Array {
  const chances = new Float64Array(units.reduce((cells, { outCells }) => cells + outCells, start.length));
  let used = start.length;
  chances.set(start);
  for (const unit of units) {
    const { deratedCells, outCells } = unit;
    const [up, derated, out] = chancesOf(unit, likelihood);
    // Downwards, so that it can be done in place.
    for (let cell = used - 1; cell >= 0; cell--) {
      const chance = chances[cell];
      chances[cell] = up * chance;
      chances[cell + outCells] += out * chance;
      if (derated) chances[cell + deratedCells] += derated * chance;
    }
    used += outCells;
  }
  return chances;
}

const CERTAIN = Float64Array.of(1);

/** The grid, where convolution is affordable. */
export function affordableGrid(system: System): CapacityGrid | undefined {
  const grid = capacityGridOf(system);
  if (!grid || grid.cells * groupingOf(system).sites.length > MAX_ENTRIES) return undefined;
  return grid.cells * grid.units.length <= MAX_WORK[isCopperPlate(system.network) ? "copperPlate" : "network"]
    ? grid
    : undefined;
}

/** Where no exact grid is affordable: one with every outage rounded down, and one with every outage rounded up. */
export function roundedGrids(system: System): CapacityGrid[] {
  const { generators } = system.network;
  const cells = Math.min(
    MAX_ENTRIES / 4 / groupingOf(system).sites.length,
    MAX_WORK.copperPlate / 1.5 / generators.length,
  );
  return [Math.floor, Math.ceil].flatMap((round) => capacityGridOf(system, { cells, round }) ?? []);
}

export class Copt {
  private readonly table: ShortfallTable;
  /** By site. */
  private readonly places = new Map<number, { values: Float64Array[]; part: number }>();

  constructor(
    private readonly system: System,
    private readonly grid: CapacityGrid,
    peaks: Uint8Array,
  ) {
    this.table = new ShortfallTable(system, grid, peaks);
    for (const { sites, values } of this.table.groups) {
      for (const { site, part } of sites) this.places.set(site, { values, part });
    }
  }

  /** The given index figures. */
  values(figures: readonly number[], likelihood: Likelihood): number[] {
    const chances = withUnits(CERTAIN, this.grid.units, likelihood);
    const drift = figures.some((figure) => figure % INDICES === FREQUENCY) ? this.drift(likelihood) : chances;
    const known = new Map<Float64Array, number>();
    return figures.map((figure) => {
      const { values, lolp, part } = this.columnOf(figure);
      if (!values) return 0;
      const value = known.get(values) ?? dot(chances, values) + (figure % INDICES === FREQUENCY ? dot(drift, lolp) : 0);
      known.set(values, value);
      return part * value;
    });
  }

  /** For each figure, of LOLP or EPNS, its slope in every outage's unavailability. */
  slopes(figures: readonly number[], likelihood: Likelihood): Float64Array[] {
    const slopes = figures.map(() => new Float64Array(this.system.outages.length));
    const columns = figures.map((figure) => this.columnOf(figure));
    // Halving finds the table without each unit in n log n steps, and never divides a unit out, which loses digits.
    const descend = (others: Float64Array, units: Unit[]): void => {
      if (units.length > 1) {
        const [first, second] = [units.slice(0, units.length >> 1), units.slice(units.length >> 1)];
        descend(withUnits(others, second, likelihood), first);
        return descend(withUnits(others, first, likelihood), second);
      }
      const [unit] = units;
      columns.forEach(({ values, part }, i) => {
        if (!values) return;
        const given = [0, unit.deratedCells, unit.outCells].map((shift) => part * dot(others, values, shift));
        for (const [outage, weights] of slopesOf(unit, likelihood)) {
          slopes[i][outage] = weights[0] * given[0] + weights[1] * given[1] + weights[2] * given[2];
        }
      });
    };
    if (this.grid.units.length && figures.length) descend(CERTAIN, this.grid.units);
    return slopes;
  }

  /** The system's LOLP in each hour. */
  hourly(likelihood: Likelihood): number[] {
    const { hours, spread: error } = this.system.period;
    const { width } = this.grid;
    const forecasts = forecastsOf(error);
    const chances = withUnits(CERTAIN, this.grid.units, likelihood);
    const lolp = Array<number>(hours).fill(0);
    this.table.failsFrom.forEach((firstCells, layer) => {
      const atLeast = new Float64Array(width + 1);
      for (let cell = width; cell--;) atLeast[cell] = atLeast[cell + 1] + chances[layer * width + cell];
      firstCells.forEach((first, moment) => {
        lolp[moment % hours] += forecasts[Math.floor(moment / hours)].probability * atLeast[first];
      });
    });
    return lolp;
  }

  private columnOf(figure: number): { values?: Float64Array; lolp: Float64Array; part: number } {
    const { values = [], part = 0 } = this.places.get(Math.floor(figure / INDICES)) ?? {};
    const index = figure % INDICES;
    return { values: values[index], lolp: values[LOLP], part: index === EPNS ? part : 1 };
  }

  /** How fast failures alone change each cell's chance. On a copper plate no repair starts a loss of load. */
  private drift(likelihood: Likelihood): Float64Array {
    const { unavailability, failureRate } = likelihood;
    let [chances, drift]: Float64Array[] = [CERTAIN, Float64Array.of(0)];
    for (const unit of this.grid.units) {
      drift = withUnits(drift, [unit], likelihood);
      for (const [outage, weights] of slopesOf(unit, likelihood)) {
        const rate = failureRate[outage] * (1 - unavailability[outage]);
        spread(chances, chances.length, unit, weights.map((weight) => rate * weight) as Weights, drift);
      }
      chances = withUnits(chances, [unit], likelihood);
    }
    return drift;
  }
}
