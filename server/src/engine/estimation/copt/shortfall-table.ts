// What the period loses on a copper plate, for each amount of capacity out.
import { sort } from "d3-array";
import { HOURS_PER_YEAR } from "../../../model/quantity";
import { SHED_THRESHOLD } from "../../evaluation/curtailment";
import { stretchesOf } from "../../system/load-levels";
import { forecastsOf, isHourly } from "../../system/period";
import type { System } from "../../system/system";
import { hourBefore, lengthOf, placeAt, yearsIn } from "../../system/years";
import { DAILY, FREQUENCY, LOLP } from "../figures";
import type { CapacityGrid } from "./capacity-grid";
import { cellAbove, Column } from "./column";
import { capacitiesOf, fleetsOf, type Fleet } from "./fleets";
import { bandsOf, type Band, type Group } from "./groups";

/** The hours at which one fleet follows another. */
export interface Turn {
  before: Fleet;
  after: Fleet;
  /** How often a year it comes, and the first cell of a layer in which a group fails on either side of it. */
  crossings: { group: number; perYear: number; layer: number; before: number; after: number }[];
}

export class ShortfallTable {
  readonly groups: Group[] = [];
  readonly fleets: Fleet[];
  /** By fleet, and then by group. The frequency is of the events that a change of load starts within a fleet. */
  readonly columns: Column[][];
  readonly turns = new Map<string, Turn>();
  private readonly timeline: { start: number; fleet: number }[];

  constructor(
    private readonly system: System,
    private readonly grid: CapacityGrid,
    /** A 1 on the hour that stands for each day. */
    private readonly peaks: Uint8Array,
  ) {
    const { duration } = system.period;
    this.fleets = fleetsOf(system, grid);
    this.columns = this.fleets.map(() => []);
    this.timeline = sort(
      this.fleets.flatMap(({ stretches }, fleet) => stretches.map(({ start }) => ({ start, fleet }))),
      ({ start }) => start,
    );
    const places = new Int32Array(grid.width);
    for (let layer = 0; layer * grid.width < grid.cells; layer++) {
      const capacities = capacitiesOf(system, grid, layer);
      let group = 0;
      for (const band of bandsOf(system)) {
        this.groups[group] = band.group;
        this.columns.forEach((columns, fleet) => {
          const column = (columns[group] ??= new Column(grid, places)).open(layer);
          if (duration) this.addDuration(column, band, capacities[0], duration);
          else this.addHours({ fleet, group, layer }, band, capacities);
        });
        group++;
      }
    }
  }

  private addHours(
    { fleet, group, layer }: Record<"fleet" | "group" | "layer", number>,
    { from, to, part, year: only }: Band,
    capacities: Float64Array,
  ): void {
    const { grid, peaks, timeline } = this;
    const { period } = this.system;
    const column = this.columns[fleet][group];
    const years = yearsIn(period);
    const length = isHourly(period) ? lengthOf(period) : 1;
    for (const { factor, probability } of forecastsOf(period.spread)) {
      const firstCell = (hour: number): number =>
        part?.[hour] === 0 ? grid.width : cellAbove(grid, capacities[hour] - factor * from[hour] + SHED_THRESHOLD);
      for (const { start, end, year } of this.fleets[fleet].stretches) {
        if ((only ?? year) !== year) continue;
        const chance = probability * years[year].weight;
        const [share, perYear] = [chance / length, (HOURS_PER_YEAR * chance) / length];
        const earlier = isHourly(period) ? hourBefore(years, start) : start;
        const earlierFleet = timeline[placeAt(timeline, earlier)].fleet;
        let before = firstCell(earlier);
        if (earlierFleet !== fleet) {
          this.turnOf(earlierFleet, fleet).crossings.push({ group, perYear, layer, before, after: firstCell(start) });
          before = 0;
        }
        for (let hour = start; hour < end; hour++) {
          const first = firstCell(hour);
          const weight = share * (part?.[hour] ?? 1);
          column.add(LOLP, first, share);
          column.add(DAILY, first, chance * peaks[hour]);
          column.addShortfall(capacities[hour] - factor * from[hour], weight);
          if (to) column.addShortfall(capacities[hour] - factor * to[hour], -weight);
          if (first < before) {
            column.add(FREQUENCY, first, perYear);
            column.add(FREQUENCY, before, -perYear);
          }
          before = first;
        }
      }
    }
  }

  private addDuration(column: Column, { from, to }: Band, capacity: number, duration: [number, number][]): void {
    for (const { factor, probability } of forecastsOf(this.system.period.spread)) {
      for (const { share, low, high } of stretchesOf(duration, factor)) {
        const reserves = (load: number): number[] => [capacity - low * load, capacity - high * load];
        column.addSpread(reserves(from[0]), probability * share, 1);
        if (to) column.addSpread(reserves(to[0]), probability * share, -1);
      }
    }
  }

  private turnOf(before: number, after: number): Turn {
    const key = `${before} ${after}`;
    const turn = this.turns.get(key) ?? { before: this.fleets[before], after: this.fleets[after], crossings: [] };
    this.turns.set(key, turn);
    return turn;
  }
}
