// Units as the factors of a COPT.
import { groups } from "d3-array";
import type { Likelihood } from "../../probability/likelihood";
import type { Unit } from "./capacity-grid";
import { certainty, convolve, factorOf, type Factor, type Table } from "./convolution";

/** Units of one size, which are summed by their count first. A unit that can be derated is alone. */
export interface Size {
  units: Unit[];
  /** The cells in one step of its count. */
  step: number;
}

export function sizesOf(units: Unit[]): Size[] {
  return groups(units, ({ derating, outCells }) => (derating < 0 ? outCells : -1 - derating)).map(([key, alike]) => ({
    units: alike,
    step: Math.max(key, 1),
  }));
}

/** Each of a unit's outages, with the slopes in its unavailability of the chances of being up, derated and out. */
export function slopesOf({ outage, derating }: Unit, { unavailability }: Likelihood): [number, number[]][] {
  const [out, derated] = [unavailability[outage], unavailability[derating] ?? 0];
  const own: [number, number[]] = [outage, [derated - 1, -derated, 1]];
  return derating < 0 ? [own] : [own, [derating, [out - 1, 1 - out, 0]]];
}

export const cellsOf = ({ deratedCells, outCells }: Unit, step: number): number[] => [
  0,
  deratedCells / step,
  outCells / step,
];

export function unitFactor(unit: Unit, step: number, likelihood: Likelihood): Factor {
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

export function factorsOf(sizes: Size[], likelihood: Likelihood, withDrifts: boolean): Factor[] {
  return sizes.map(({ units, step }) =>
    factorOf(
      units.reduce((table, unit) => convolve(table, unitFactor(unit, step, likelihood)), certainty(withDrifts)),
      step,
    ),
  );
}

export function tableOf(units: Unit[], likelihood: Likelihood, withDrifts = false): Table {
  return factorsOf(sizesOf(units), likelihood, withDrifts).reduce(convolve, certainty(withDrifts));
}
