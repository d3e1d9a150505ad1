// A study as the hourly method takes it. Plain data, so that it can be sent to a worker.
import type { Store } from "../../model/case";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Series, Study } from "../../model/study";
import { hoursIn, overYears, plannedOutagesOf, seriesOf, type PlannedOutage } from "../system/period-of";
import type { System } from "../system/system";

/** A store with its defaults filled in. To the network it is the generator `unit`, whose output the dispatch sets. */
export interface StoreModel extends Required<Pick<Store, "id" | "capacity" | "energy" | Defaulted>> {
  unit: number;
  bus: number;
}
type Defaulted = "chargeCapacity" | "efficiency" | "initial" | "selfDischarge" | "inflow";

/** What a weather year has beside the period's series. */
export interface YearSeries {
  /** MW by store. */
  inflows: (Float64Array | undefined)[];
  /** By outage. */
  failureFactors: (Float64Array | undefined)[];
}

export interface HourlySystem {
  /** In its period, the stores give nothing. */
  system: System;
  stores: StoreModel[];
  years: YearSeries[];
  maintenance: PlannedOutage[];
  /** MW by bus in every hour, whatever the forecast error. */
  addedLoad?: number[];
}

/** Whether an hour depends on those before it, so that only a simulation will do. */
export function needsHours(study: Study): boolean {
  return Boolean(study.case.storage?.length) || Boolean(study.failureFactors?.size);
}

/** Every series that the period needs, with none for the stores' output. */
function filled<Own extends Series>(series: Own, storage: Store[]): Own {
  const { load, outputs, inflows, failureFactors } = series;
  const others = [inflows, failureFactors].flatMap((byId) => [...(byId?.values() ?? [])]);
  const hours = hoursIn(series) ?? others.at(0)?.length ?? HOURS_PER_YEAR;
  const none = new Float64Array(hours);
  const { profile = { common: new Float64Array(hours).fill(1) } } = load;
  return {
    ...series,
    load: { ...load, profile },
    outputs: new Map([...outputs, ...storage.map(({ id }) => [id, none] as const)]),
  };
}

/** The stores become the last generators. Maintenance is left to the schedule of outages. */
function withStoresAsUnits(study: Study): Study {
  const { storage = [], generators, branches, ...rest } = study.case;
  const unplanned = <Component extends object>(own: Component): Component => ({ ...own, maintenance: undefined });
  return {
    ...filled(study, storage),
    case: { ...rest, generators: [...generators, ...storage].map(unplanned), branches: branches.map(unplanned) },
    weatherYears: study.weatherYears?.map((year) => filled(year, storage)),
  };
}

/** `systemFor` applies the network model. */
export function hourlySystemOf(study: Study, systemFor: (study: Study) => System): HourlySystem {
  const { generators, branches, storage = [] } = study.case;
  const asUnits = withStoresAsUnits(study);
  const system = overYears(systemFor(asUnits), asUnits);
  const { network, outages } = system;
  const stores = storage.map((store, i): StoreModel => {
    const { id, capacity, energy, chargeCapacity = capacity, efficiency = 1 } = store;
    const { initial = 1, selfDischarge = 0, inflow = 0 } = store;
    const unit = generators.length + i;
    const { bus } = network.generators[unit];
    return { id, unit, bus, capacity, energy, chargeCapacity, efficiency, initial, selfDischarge, inflow };
  });
  // `scale.generation` leaves the stores alone.
  const units = network.generators.map((unit, i) => {
    const { capacity } = storage[i - generators.length] ?? unit;
    return { ...unit, capacity };
  });
  return {
    system: { ...system, network: { ...network, generators: units } },
    stores,
    years: (study.weatherYears ?? [study]).map(({ inflows, failureFactors }) => ({
      inflows: stores.map(({ id }) => seriesOf(inflows, id)),
      failureFactors: outages.map(({ id }) => seriesOf(failureFactors, id)),
    })),
    maintenance: plannedOutagesOf([...generators, ...storage, ...branches]),
  };
}
