// The energy in each store, from hour to hour.
import type { State } from "../system/network";
import type { StoreModel, YearSeries } from "./hourly-system";
import { shareByLevel } from "./levelling";
import { HOURS_PER_DAY } from "./schedule";

/** MWh within which a store counts as empty or full. */
export const ROUNDING = 1e-6;

export class Stores {
  readonly buses: number[];
  /** MWh. */
  readonly energy: Float64Array;
  /** MW in the present hour: the inflow that would spill, the most that each can give and take, and what it does. */
  readonly spill: Float64Array;
  readonly canGive: Float64Array;
  readonly canTake: Float64Array;
  readonly discharge: Float64Array;
  readonly charge: Float64Array;
  /** Their sums. */
  readonly total = { spill: 0, canGive: 0, canTake: 0, mostCharge: 0 };
  /** Whether all are full, and stay so unless they are needed. */
  isAtRest = false;
  private readonly levels: Float64Array;
  private readonly widths: Float64Array;
  private readonly wanted: Float64Array;
  private inflows: YearSeries["inflows"] = [];

  constructor(readonly models: readonly StoreModel[]) {
    this.buses = models.map(({ bus }) => bus);
    const byStore = (): Float64Array => new Float64Array(models.length);
    [this.energy, this.spill, this.canGive, this.canTake] = [byStore(), byStore(), byStore(), byStore()];
    [this.discharge, this.charge, this.levels, this.widths] = [byStore(), byStore(), byStore(), byStore()];
    this.wanted = byStore();
  }

  start({ inflows }: YearSeries): void {
    this.inflows = inflows;
    this.models.forEach(({ energy, initial }, i) => (this.energy[i] = initial * energy));
    this.isAtRest = false;
  }

  /** A store loses its self-discharge and gains its inflow. One that is out keeps both, and moves nothing. */
  beginHour(hour: number, down: State): void {
    const { models, energy, spill, canGive, canTake, total } = this;
    total.spill = total.canGive = total.canTake = 0;
    for (let i = 0; i < models.length; i++) {
      const store = models[i];
      const content = energy[i] * (1 - store.selfDischarge) + (this.inflows[i]?.[hour] ?? store.inflow);
      const capacity = down.includes(store.unit) ? 0 : store.capacity;
      energy[i] = Math.min(content, store.energy);
      total.spill += spill[i] = Math.min(content - energy[i], capacity);
      total.canGive += canGive[i] = Math.min(capacity - spill[i], energy[i]);
      total.canTake += canTake[i] =
        capacity && Math.min(store.chargeCapacity, (store.energy - energy[i]) / store.efficiency);
    }
  }

  /** Covers a deficit, or takes up a surplus, as on a copper plate. */
  balance(surplus: number): void {
    const { models, levels, widths, discharge, charge, total } = this;
    for (let i = 0; i < models.length; i++) {
      discharge[i] = -surplus >= total.canGive ? this.canGive[i] : 0;
      charge[i] = surplus >= total.canTake ? this.canTake[i] : 0;
    }
    if (surplus === 0 || surplus <= -total.canGive || surplus >= total.canTake) return;
    for (let i = 0; i < models.length; i++) {
      const { capacity, efficiency } = models[i];
      // Charging fills the lowest first, which is the same rule upside down.
      levels[i] = (-Math.sign(surplus) * this.energy[i]) / capacity;
      widths[i] = surplus < 0 ? capacity : capacity / efficiency;
    }
    if (surplus < 0) shareByLevel(-surplus, levels, widths, this.canGive, discharge);
    else shareByLevel(surplus, levels, widths, this.canTake, charge);
  }

  endHour(): void {
    const { models, energy } = this;
    this.isAtRest = true;
    for (let i = 0; i < models.length; i++) {
      const store = models[i];
      energy[i] = Math.max(energy[i] + store.efficiency * this.charge[i] - this.discharge[i], 0);
      if (energy[i] > store.energy - ROUNDING) energy[i] = store.energy;
      if (energy[i] < store.energy || store.selfDischarge) this.isAtRest = false;
    }
  }

  /** MW by store: the most that it could take in an hour of the coming day, if none is discharged. */
  mostCharge(): Float64Array {
    const { models, wanted, total } = this;
    if (this.isAtRest && !total.mostCharge) return wanted;
    total.mostCharge = 0;
    for (let i = 0; i < models.length; i++) {
      const { energy, selfDischarge, chargeCapacity, efficiency } = models[i];
      const room = energy - this.energy[i] + HOURS_PER_DAY * selfDischarge * energy;
      total.mostCharge += wanted[i] = Math.min(chargeCapacity, room / efficiency);
    }
    return wanted;
  }
}
