// The units that convolution covers, with their outages measured in cells of a common step.
import { sum } from "d3-array";
import type { System } from "../../system/system";

/** Watts, which is finer than any capacity is given. */
const RESOLUTION = 1e6;
const MAX_CELLS = 2 ** 21;
/** Each outage of a unit with an output profile doubles the cells. */
const MAX_PROFILED_OUTAGES = 6;

/** A unit that is in service, derated or out. */
export interface Unit {
  outage: number;
  /** -1 when it has no derated state. */
  derating: number;
  /** The cells that it is moved by when derated, and when out. */
  deratedCells: number;
  outCells: number;
}

/**
 * A cell stands for the MW out. What a unit with an output profile takes away changes by the hour, so each
 * of its outages selects a further layer of cells instead.
 */
export interface CapacityGrid {
  /** MW. */
  step: number;
  /** Cells in one layer. */
  width: number;
  cells: number;
  units: Unit[];
  /** The outages that select layers, lowest bit first. */
  profiled: number[];
}

function greatestCommonDivisor(a: number, b: number): number {
  return b ? greatestCommonDivisor(b, a % b) : a;
}

/** Fits the outages into about this many cells, by rounding each one's size. */
export interface Rounding {
  cells: number;
  round: (cells: number) => number;
}

/** Undefined when the capacities share no step that is coarse enough, and may not be rounded. */
export function capacityGridOf({ network, outages, period }: System, rounding?: Rounding): CapacityGrid | undefined {
  const failing = outages.flatMap(({ kind, index, unavailability }, outage) =>
    (kind === "generator" || kind === "derating") && unavailability > 0 && network.generators[index].capacity > 0
      ? [{ outage, kind, index, hasProfile: period.outputs?.[index] !== undefined }]
      : [],
  );
  const firm = failing.filter(({ hasProfile }) => !hasProfile);
  const deratings = new Map(firm.filter(({ kind }) => kind === "derating").map(({ index, outage }) => [index, outage]));
  const sizes = [...new Set(firm.map(({ index }) => index))].map((index) => {
    const { capacity, deratedCapacity } = network.generators[index];
    const [derated, out] = [capacity - deratedCapacity, capacity].map((megawatts) =>
      Math.round(megawatts * RESOLUTION),
    );
    return { index, derated, out };
  });
  const step = rounding
    ? Math.ceil(sum(sizes, ({ out }) => out) / rounding.cells)
    : sizes.flatMap(({ derated, out }) => [derated, out]).reduce(greatestCommonDivisor, 0) || RESOLUTION;
  const cellsIn = (watts: number): number => (rounding?.round ?? Math.round)(watts / step);
  const width = 1 + sum(sizes, ({ out }) => cellsIn(out));
  if (width > MAX_CELLS) return undefined;

  const varying = failing.filter(({ hasProfile }) => hasProfile).map(({ outage }) => outage);
  const profiled = varying.length <= MAX_PROFILED_OUTAGES && width * 2 ** varying.length <= MAX_CELLS ? varying : [];
  const units: Unit[] = [
    ...sizes
      .sort((a, b) => a.out - b.out)
      .map(({ index, derated, out }) => ({
        outage: index,
        derating: deratings.get(index) ?? -1,
        deratedCells: cellsIn(derated),
        outCells: cellsIn(out),
      })),
    ...profiled.map((outage, bit) => ({ outage, derating: -1, deratedCells: 0, outCells: width * 2 ** bit })),
  ];
  return { step: step / RESOLUTION, width, cells: width * 2 ** profiled.length, units, profiled };
}

/** The outages that convolution on this grid accounts for. */
export function coveredBy({ units }: CapacityGrid): number[] {
  return units.flatMap(({ outage, derating }) => (derating < 0 ? [outage] : [outage, derating]));
}
