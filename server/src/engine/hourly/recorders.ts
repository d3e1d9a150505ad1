// What the hourly method records beside the indices.
import { NO_CURTAILMENT, type Curtailment } from "../evaluation/curtailment";
import { MomentTable } from "../numerics/statistics/moments";
import { addValue } from "../numerics/statistics/sketch";
import type { ShortOf } from "./dispatcher";
import { ROUNDING, type Stores } from "./stores";

/** The distribution over the system's events of a figure, which `grow` builds up hour by hour. */
export class EventSizes {
  readonly table = new MomentTable();
  private size = 0;

  constructor(private readonly grow: (size: number, megawatts: number) => number) {}

  record(_from: number, _to: number, { total }: Curtailment, before: Curtailment): void {
    if (before === NO_CURTAILMENT) this.endSample();
    this.size = this.grow(this.size, total);
  }

  endSample(): void {
    if (this.size) addValue(this.table, this.size);
    this.size = 0;
  }
}

/** The rows of `Shortages`. The first column of each is the whole, of which the others are shares. */
export const [WHY, EMPTY] = [0, 1];
export const REASONS = ["power", "energy", "network"] as const;

/** The MWh lost for each reason, and the hours of loss in which each store ran empty. */
export class Shortages {
  readonly table = new MomentTable();

  add({ total }: Curtailment, shortOf: ShortOf, { energy }: Stores): void {
    const { table } = this;
    table.add(WHY, 0, total);
    REASONS.forEach((reason, i) => table.add(WHY, 1 + i, shortOf[reason]));
    table.add(EMPTY, 0, 1);
    for (let i = 0; i < energy.length; i++) if (energy[i] <= ROUNDING) table.add(EMPTY, 1 + i, 1);
  }

  endSample(): void {
    this.table.endSample();
  }
}

/** The MWh that each store lacks of being full: a row for each store, and a column for each hour. */
export class StoredEnergy {
  readonly table = new MomentTable();

  add(hour: number, { models, energy }: Stores): void {
    for (let i = 0; i < energy.length; i++) this.table.add(i, hour, models[i].energy - energy[i]);
  }

  endSample(): void {
    this.table.endSample();
  }
}
