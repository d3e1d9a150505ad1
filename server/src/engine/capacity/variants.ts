// The systems that a search for a capacity compares. All have the same components, so they can share their draws.
import { sum } from "d3-array";
import { StudyError } from "../../model/diagnostic";
import type { HourlySystem } from "../hourly/hourly-system";
import { isCopperPlate } from "../system/network";
import { isHourly } from "../system/period";
import { shared } from "../system/series";
import type { System } from "../system/system";

export interface Variant {
  /** A factor on the resources whose credit is wanted. */
  size: number;
  /** MW that never fail, and MW of constant load. */
  firm: number;
  load: number;
}

/** Where a variant's changes fall. Each list of shares adds up to 1. */
export interface Sites {
  /** Places among the generators. */
  resources: number[];
  /** Generators of no capacity, which stand ready for the firm MW. */
  firm: { unit: number; share: number }[];
  /** By bus. */
  load: number[];
}

function resized(system: System, sites: Sites, { size, firm }: Variant): System {
  const generators = [...system.network.generators];
  for (const unit of sites.resources) {
    const { capacity, deratedCapacity, reactive, ...rest } = generators[unit];
    generators[unit] = { ...rest, capacity: size * capacity, deratedCapacity: size * deratedCapacity };
    if (reactive) generators[unit].reactive = [size * reactive[0], size * reactive[1]];
  }
  for (const { unit, share } of sites.firm)
    generators[unit] = { ...generators[unit], capacity: share * firm, deratedCapacity: share * firm };
  return { ...system, network: { ...system.network, generators } };
}

export function hourlyVariant(hourly: HourlySystem, sites: Sites, variant: Variant): HourlySystem {
  const sizes = hourly.stores.map(({ unit }) => (sites.resources.includes(unit) ? variant.size : 1));
  return {
    ...hourly,
    system: resized(hourly.system, sites, variant),
    stores: hourly.stores.map(({ capacity, chargeCapacity, energy, inflow, ...rest }, i) => ({
      ...rest,
      capacity: sizes[i] * capacity,
      chargeCapacity: sizes[i] * chargeCapacity,
      energy: sizes[i] * energy,
      inflow: sizes[i] * inflow,
    })),
    years: hourly.years.map((year) => ({
      ...year,
      inflows: year.inflows.map((series, i) => (sizes[i] === 1 ? series : series?.map((mw) => sizes[i] * mw))),
    })),
    addedLoad: sites.load.map((share) => share * variant.load),
  };
}

/** Adds MW to each bus's load throughout. The period must have no forecast error, which would scale them too. */
function withLoad(system: System, added: number[]): System {
  const { network, period } = system;
  const { levels, busLevels, duration } = period;
  if (!isHourly(period) && !duration) {
    return { ...system, network: { ...network, load: network.load.map((peak, bus) => peak + added[bus]) } };
  }
  const rise = sum(added) / sum(network.load);
  const isEven = network.load.every((peak, bus) => Math.abs(added[bus] - rise * peak) <= 1e-9 * added[bus]);
  const raised = (series: Float64Array | undefined, times: number, plus: number): Float64Array =>
    shared((series ?? new Float64Array(period.hours).fill(1)).map((level) => times * level + plus));
  if (!busLevels && rise > 0 && (isEven || isCopperPlate(network))) {
    if (!duration) return { ...system, period: { ...period, levels: raised(levels, 1, rise) } };
    return { ...system, period: { ...period, duration: duration.map(([share, level]) => [share, level + rise]) } };
  }
  if (duration) {
    throw new StudyError(
      'A duration curve scales every load alike, so it cannot take this added load. Use a "profile".',
    );
  }
  // Buses that shared a series mostly share the new one.
  const known = new Map<Float64Array | undefined, Map<string, Float64Array>>();
  const load = network.load.map((peak, bus) => (peak > 0 || !added[bus] ? peak : added[bus]));
  const byBus = network.load.map((peak, bus) => {
    const series = busLevels ? busLevels[bus] : levels;
    if (!added[bus]) return series;
    const [times, plus] = [peak / load[bus], added[bus] / load[bus]];
    const key = `${times} ${plus.toPrecision(12)}`;
    const ofSeries = known.get(series) ?? new Map<string, Float64Array>();
    known.set(series, ofSeries.set(key, ofSeries.get(key) ?? raised(series, times, plus)));
    return ofSeries.get(key);
  });
  return { ...system, network: { ...network, load }, period: { ...period, levels: undefined, busLevels: byBus } };
}

/** Under one forecast error, which is a factor on the case's own loads. */
export function stateVariant(system: System, sites: Sites, variant: Variant, forecast: number): System {
  const { network, period, ...rest } = resized(system, sites, variant);
  const certain = {
    ...rest,
    network: { ...network, load: network.load.map((peak) => forecast * peak) },
    period: period.spread ? { ...period, spread: 0 } : period,
  };
  const added = sites.load.map((share) => share * variant.load);
  return variant.load ? withLoad(certain, added) : certain;
}
