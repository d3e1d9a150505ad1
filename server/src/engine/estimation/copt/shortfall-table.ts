// What the period loses on a copper plate, for each amount of capacity out.
import { sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../../model/quantity";
import { tiersOf } from "../../evaluation/copper-plate/merit-order";
import { SHED_THRESHOLD } from "../../evaluation/curtailment";
import { conditionsAt, isHourly, forecastsOf } from "../../system/period";
import type { System } from "../../system/system";
import type { CapacityGrid } from "./capacity-grid";
import { DAILY, EPNS, FREQUENCY, INDICES, LOLP, SYSTEM } from "../figures";
import { stretchesOf } from "../../system/load-levels";

/** Sites that fail together, and share what is shed in fixed parts. */
export interface Group {
  sites: { site: number; part: number }[];
  /** By index, and then by cell. The frequency is of the events that a change of load starts. */
  values: Float64Array[];
}

/**
 * At one moment, with every load at `level` times these MW: a group starts to shed once `from` is not met,
 * and takes `part` of each further MW lost until `to` is not met either.
 */
interface Band {
  from: number;
  to: number;
  part: number;
}

/** The groups, and their bands for a set of loads. Buses of one cost make one group, unless their loads part ways. */
export function groupingOf({ network, period }: System): {
  sites: Group["sites"][];
  bands(load: ArrayLike<number>): Band[];
} {
  const tiers = tiersOf(network.cost);
  const demandOf = (buses: number[], load: ArrayLike<number>): number => sum(buses, (bus) => Math.max(load[bus], 0));
  const members = tiers.map((tier) => tier.filter((bus) => network.load[bus] > 0)).filter((tier) => tier.length);
  const groups = members.map((tier) => (period.busLevels ? tier.map((bus) => [bus]) : [tier]));
  const sitesOf = (buses: number[]): Group["sites"] => {
    const demand = demandOf(buses, network.load);
    return buses.map((bus) => ({ site: bus + 1, part: network.load[bus] / demand }));
  };
  return {
    sites: [[{ site: SYSTEM, part: 1 }], ...groups.flat().map(sitesOf)],
    bands(load) {
      let from = sum(network.load.keys(), (bus) => load[bus]);
      const bands = [{ from, to: -Infinity, part: 1 }];
      members.forEach((tier, i) => {
        const demand = demandOf(tier, load);
        for (const buses of groups[i])
          bands.push({ from, to: from - demand, part: demandOf(buses, load) / demand || 0 });
        from -= demand;
      });
      return bands;
    },
  };
}

export class ShortfallTable {
  readonly groups: Group[];
  /** For each layer, forecast and hour, the first cell in which the system fails. */
  readonly failsFrom: number[][] = [];

  constructor(
    private readonly system: System,
    private readonly grid: CapacityGrid,
    /** A 1 on the hour that stands for each day. */
    private readonly peaks: Uint8Array,
  ) {
    const grouping = groupingOf(system);
    const blank = (): Float64Array[] => Array.from({ length: INDICES }, () => new Float64Array(grid.cells));
    this.groups = grouping.sites.map((sites) => ({ sites, values: blank() }));
    for (let layer = 0; layer * grid.width < grid.cells; layer++) {
      const columns = this.groups.map(() => new Column(grid));
      this.failsFrom.push([]);
      if (system.period.duration)
        this.addDuration(columns, grouping.bands(system.network.load), system.period.duration);
      else this.addHours(columns, layer, (load) => grouping.bands(load));
      columns.forEach((column, i) => column.writeTo(this.groups[i].values, layer * grid.width));
    }
  }

  /** MW, with every unit that the cells cover in service. */
  private capacity(layer: number, output?: ArrayLike<number>): number {
    const { generators, elements } = this.system.network;
    const available = generators.map(({ capacity }, i) => capacity * (output?.[i] ?? 1));
    this.grid.profiled.forEach((outage, bit) => {
      const { kind, index } = elements[outage];
      if (!((layer >> bit) & 1)) return;
      available[index] = kind === "generator" ? 0 : Math.min(available[index], generators[index].deratedCapacity);
    });
    return sum(available);
  }

  private addHours(columns: Column[], layer: number, bandsOf: (load: ArrayLike<number>) => Band[]): void {
    const { network, period } = this.system;
    const hours = isHourly(period) ? period.hours : 1;
    const { peaks } = this;
    const usual = { bands: bandsOf(network.load), capacity: this.capacity(layer) };
    const moments = Array.from({ length: hours }, (_, hour) => {
      const { load, level = 1, output } = conditionsAt(this.system, hour);
      return {
        level,
        bands: load ? bandsOf(load) : usual.bands,
        capacity: output ? this.capacity(layer, output) : usual.capacity,
      };
    });
    for (const { factor, probability } of forecastsOf(period.spread)) {
      columns.forEach((column, group) => {
        const firstCells = moments.map(({ level, bands, capacity }, hour) => {
          const { from, to, part } = bands[group];
          const share = probability / hours;
          const first =
            part && level ? column.addShortfall(capacity - factor * level * from, share, part) : this.grid.width;
          if (group && part) column.addShortfall(capacity - factor * level * to, 0, -part, share);
          column.add(DAILY, first, probability * peaks[hour]);
          return first;
        });
        firstCells.forEach((first, hour) => {
          const before = firstCells[(hour || hours) - 1];
          if (first >= before) return;
          column.add(FREQUENCY, first, (HOURS_PER_YEAR * probability) / hours);
          column.add(FREQUENCY, before, (-HOURS_PER_YEAR * probability) / hours);
        });
        if (group === 0) this.failsFrom[layer] = this.failsFrom[layer].concat(firstCells);
      });
    }
  }

  private addDuration(columns: Column[], bands: Band[], duration: [number, number][]): void {
    const capacity = this.capacity(0);
    for (const { factor, probability } of forecastsOf(this.system.period.spread)) {
      for (const { share, low, high } of stretchesOf(duration, factor)) {
        bands.forEach(({ from, to }, group) => {
          const reserves = (load: number): number[] => [capacity - low * load, capacity - high * load];
          columns[group].addSpread(reserves(from), probability * share, 1);
          if (group) columns[group].addSpread(reserves(to), probability * share, -1);
        });
      }
    }
  }
}

/** One layer of one group, held as differences from cell to cell, so that a moment adds to it in constant time. */
class Column {
  /** EPNS holds the constant term here, and `slope` its growth with each MW out. */
  private readonly differences: Float64Array[];
  private readonly slope: Float64Array;

  constructor(private readonly grid: CapacityGrid) {
    this.differences = Array.from({ length: INDICES }, () => new Float64Array(grid.width + 1));
    this.slope = new Float64Array(grid.width + 1);
  }

  /** Adds a value to this cell and all above it. */
  add(index: number, cell: number, value: number): void {
    this.differences[index][cell] += value;
  }

  /** Counts `failing` of the time as lost, and `part` of the MW out beyond the reserve for `share` of it. Returns the first cell. */
  addShortfall(reserve: number, failing: number, part: number, share = failing): number {
    const first = this.cellAbove(reserve + SHED_THRESHOLD);
    this.differences[LOLP][first] += failing;
    this.differences[EPNS][first] -= share * part * reserve;
    this.slope[first] += share * part;
    return first;
  }

  /** The same for a reserve spread evenly between two values. A sign of -1 takes away MW and no failures. */
  addSpread(reserves: number[], share: number, sign: number): void {
    const [least, most] = [Math.min(...reserves), Math.max(...reserves)];
    const failing = sign > 0 ? share : 0;
    const end = this.cellAbove(most + SHED_THRESHOLD);
    this.differences[LOLP][end] += failing;
    this.differences[EPNS][end] -= (sign * share * (least + most)) / 2;
    this.slope[end] += sign * share;
    for (let cell = this.cellAbove(least + SHED_THRESHOLD); cell < end; cell++) {
      const excess = cell * this.grid.step - least;
      const lolp = (failing * (excess - SHED_THRESHOLD)) / (most - least);
      const epns = (sign * share * excess ** 2) / (2 * (most - least));
      this.add(LOLP, cell, lolp);
      this.add(LOLP, cell + 1, -lolp);
      this.add(EPNS, cell, epns);
      this.add(EPNS, cell + 1, -epns);
    }
  }

  writeTo(values: Float64Array[], start: number): void {
    const { width, step } = this.grid;
    this.differences.forEach((differences, index) => {
      for (let cell = 0, value = 0; cell < width; cell++) values[index][start + cell] = value += differences[cell];
    });
    for (let cell = 0, slope = 0; cell < width; cell++)
      values[EPNS][start + cell] += (slope += this.slope[cell]) * cell * step;
  }

  private cellAbove(megawatts: number): number {
    return Math.min(Math.max(Math.floor(megawatts / this.grid.step) + 1, 0), this.grid.width);
  }
}
