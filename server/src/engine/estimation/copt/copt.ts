// The capacity outage probability table (COPT), which gives the exact indices of generation against load.
import { groups, sum } from "d3-array";
import type { Likelihood } from "../../probability/likelihood";
import { isCopperPlate } from "../../system/network";
import { forecastsOf } from "../../system/period";
import type { System } from "../../system/system";
import { EPNS, FREQUENCY, INDICES, LOLP } from "../figures";
import { capacityGridOf, type CapacityGrid, type Unit } from "./capacity-grid";
import { certainty, convolve, dot, factorOf, leavingEachOut, type Factor, type Table } from "./convolution";
import { groupingOf, ShortfallTable } from "./shortfall-table";

/** Table entries, and steps of convolution, beyond which it costs more than it saves. */
const MAX_ENTRIES = 2 ** 22;
const MAX_STEPS = { network: 2 ** 25, copperPlate: 2 ** 30 };
/** A table is about this many standard deviations long, once its negligible ends are dropped. */
const DEVIATIONS = 21;

/** Units of one size, which are summed by their count first. A unit that can be derated is alone. */
interface Size {
  units: Unit[];
  /** The cells in one step of its count. */
  step: number;
}

function sizesOf({ units }: CapacityGrid): Size[] {
  return groups(units, ({ derating, outCells }) => (derating < 0 ? outCells : -1 - derating)).map(([key, alike]) => ({
    units: alike,
    step: Math.max(key, 1),
  }));
}

function stepsOf(grid: CapacityGrid, { outages }: System): number {
  const varianceOf = (units: Unit[], power: number): number =>
    sum(units, ({ outage, outCells }) => outages[outage].unavailability * outCells ** power);
  const length = Math.min(
    grid.cells,
    DEVIATIONS * (Math.sqrt(varianceOf(grid.units, 2)) + (grid.units.at(-1)?.outCells ?? 0)),
  );
  return (
    length *
    sum(sizesOf(grid), ({ units }) => Math.min(units.length, DEVIATIONS * (1 + Math.sqrt(varianceOf(units, 0)))))
  );
}

/** The grid, where convolution is affordable. */
export function affordableGrid(system: System): CapacityGrid | undefined {
  const grid = capacityGridOf(system);
  if (!grid || grid.cells * groupingOf(system).sites.length > MAX_ENTRIES) return undefined;
  return stepsOf(grid, system) <= MAX_STEPS[isCopperPlate(system.network) ? "copperPlate" : "network"]
    ? grid
    : undefined;
}

/** Where no exact grid is affordable: one with every outage rounded down, and one with every outage rounded up. */
export function roundedGrids(system: System): CapacityGrid[] {
  const { generators } = system.network;
  const cells = Math.min(
    MAX_ENTRIES / 4 / groupingOf(system).sites.length,
    MAX_STEPS.copperPlate / Math.sqrt(generators.length) / DEVIATIONS,
  );
  return [Math.floor, Math.ceil].flatMap((round) => capacityGridOf(system, { cells, round }) ?? []);
}

/** Each of a unit's outages, with the slopes in its unavailability of the chances of being up, derated and out. */
function slopesOf({ outage, derating }: Unit, { unavailability }: Likelihood): [number, number[]][] {
  const [out, derated] = [unavailability[outage], unavailability[derating] ?? 0];
  const own: [number, number[]] = [outage, [derated - 1, -derated, 1]];
  return derating < 0 ? [own] : [own, [derating, [out - 1, 1 - out, 0]]];
}

const cellsOf = ({ deratedCells, outCells }: Unit, step: number): number[] => [0, deratedCells / step, outCells / step];

function unitFactor(unit: Unit, step: number, likelihood: Likelihood): Factor {
  const { unavailability, failureRate } = likelihood;
  const [out, derated] = [unavailability[unit.outage], unavailability[unit.derating] ?? 0];
  const chances = [(1 - out) * (1 - derated), (1 - out) * derated, out];
  const slopes = slopesOf(unit, likelihood);
  return cellsOf(unit, step).map((cell, state) => ({
    cell,
    chance: chances[state],
    drift: slopes.reduce(
      (total, [outage, of]) => total + failureRate[outage] * (1 - unavailability[outage]) * of[state],
      0,
    ),
  }));
}

export class Copt {
  private readonly shortfalls: ShortfallTable;
  private readonly sizes: Size[];
  /** By site. */
  private readonly places = new Map<number, { values: Float64Array[]; part: number }>();

  /** `peaks` has a 1 on the hour that stands for each day. */
  constructor(
    private readonly system: System,
    private readonly grid: CapacityGrid,
    peaks: Uint8Array,
  ) {
    this.shortfalls = new ShortfallTable(system, grid, peaks);
    this.sizes = sizesOf(grid);
    for (const { sites, values } of this.shortfalls.groups) {
      for (const { site, part } of sites) this.places.set(site, { values, part });
    }
  }

  /**
   * The given index figures. With p(X) the chance of X MW out, each is Σ_X p(X) × what the period loses at X. On a
   * copper plate no repair starts a loss, so the frequency adds only the drift by failures, Σ_X d(X) × LOLP(X).
   */
  values(figures: readonly number[], likelihood: Likelihood): number[] {
    const { first, chances, drifts } = this.table(
      likelihood,
      figures.some((figure) => figure % INDICES === FREQUENCY),
    );
    const known = new Map<Float64Array, number>();
    return figures.map((figure) => {
      const { values, lolp, part } = this.columnOf(figure);
      if (!values) return 0;
      const value =
        known.get(values) ??
        dot(chances, first, values) + (drifts && figure % INDICES === FREQUENCY ? dot(drifts, first, lolp) : 0);
      known.set(values, value);
      return part * value;
    });
  }

  /** For each figure, of LOLP or EPNS, its slope in every outage's unavailability. */
  slopes(figures: readonly number[], likelihood: Likelihood): Float64Array[] {
    const slopes = figures.map(() => new Float64Array(this.system.outages.length));
    const columns = figures.map((figure) => this.columnOf(figure));
    leavingEachOut(figures.length ? this.factors(likelihood, false) : [], (size, otherSizes) => {
      const { units, step } = this.sizes[size];
      // Each figure with so many steps of this size out, worked out when it is first needed.
      const known = columns.map((): number[] => []);
      const given = (i: number, values: Float64Array, steps: number): number =>
        (known[i][steps] ??= dot(otherSizes.chances, otherSizes.first + step * steps, values));
      const alike = units.map((unit) => unitFactor(unit, step, likelihood));
      leavingEachOut(alike, (place, { first, chances }) =>
        columns.forEach(({ values, part }, i) => {
          if (!values) return;
          const byState = cellsOf(units[place], step).map((cell) =>
            chances.reduce(
              (total, chance, count) => total + (chance && chance * given(i, values, first + count + cell)),
              0,
            ),
          );
          for (const [outage, of] of slopesOf(units[place], likelihood)) {
            slopes[i][outage] = part * (of[0] * byState[0] + of[1] * byState[1] + of[2] * byState[2]);
          }
        }),
      );
    });
    return slopes;
  }

  /** The system's LOLP in each hour. */
  hourly(likelihood: Likelihood): number[] {
    const { hours, spread } = this.system.period;
    const { width } = this.grid;
    const forecasts = forecastsOf(spread);
    const { first, chances } = this.table(likelihood, false);
    const lolp = Array<number>(hours).fill(0);
    this.shortfalls.failsFrom.forEach((firstCells, layer) => {
      const atLeast = new Float64Array(width + 1);
      for (let cell = width; cell--;) atLeast[cell] = atLeast[cell + 1] + (chances[layer * width + cell - first] ?? 0);
      firstCells.forEach((cell, moment) => {
        lolp[moment % hours] += forecasts[Math.floor(moment / hours)].probability * atLeast[cell];
      });
    });
    return lolp;
  }

  private factors(likelihood: Likelihood, withDrifts: boolean): Factor[] {
    return this.sizes.map(({ units, step }) =>
      factorOf(
        units.reduce((table, unit) => convolve(table, unitFactor(unit, step, likelihood)), certainty(withDrifts)),
        step,
      ),
    );
  }

  private table(likelihood: Likelihood, withDrifts: boolean): Table {
    return this.factors(likelihood, withDrifts).reduce(convolve, certainty(withDrifts));
  }

  private columnOf(figure: number): { values?: Float64Array; lolp: Float64Array; part: number } {
    const { values = [], part = 0 } = this.places.get(Math.floor(figure / INDICES)) ?? {};
    const index = figure % INDICES;
    return { values: values[index], lolp: values[LOLP], part: index === EPNS ? part : 1 };
  }
}
