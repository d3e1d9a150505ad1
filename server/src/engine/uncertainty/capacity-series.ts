// The part of the indices that convolution gives, in all four lanes.
//
// A cell holds its chance in four lanes, and then its drift in four: how fast failures alone change that chance.
// Drift follows the product rule, so one kind of multiplication builds the whole table.
import { range, sum } from "d3-array";
import type { CapacityGrid, Unit } from "../estimation/copt/capacity-grid";
import { riskiestHours } from "../estimation/copt/riskiest-hours";
import { DAILY, EPNS, figureOf, FREQUENCY, INDICES, LOLP, SYSTEM, type Index } from "../estimation/figures";
import type { Group } from "../estimation/copt/groups";
import { ShortfallTable } from "../estimation/copt/shortfall-table";
import type { System } from "../system/system";
import { CENTRE, EXACT, LANES, paceOf, type Point } from "./point";

const CELL = 2 * LANES;
const DRIFT = LANES;
const CERTAIN = [1, 1, 0, 0, 0, 0, 0, 0];
/** The last cells are dropped while they are less likely than this. */
const NEGLIGIBLE = 1e-20;

type Cell = readonly number[];

/** Adds the first `used` cells of `from`, each times `weight`, to the cells of `into` that lie `shift` further on. */
function addProduct(into: Float64Array, shift: number, weight: Cell, from: Float64Array, used: number): void {
  const [w, w0, w1, w2, v, v0, v1, v2] = weight;
  for (let at = 0, to = CELL * shift; at < CELL * used; at += CELL, to += CELL) {
    const p = from[at];
    const p0 = from[at + 1];
    const p1 = from[at + 2];
    const p2 = from[at + 3];
    const q0 = from[at + 5];
    const q1 = from[at + 6];
    into[to] += w * p;
    into[to + 1] += w0 * p0;
    into[to + 2] += w0 * p1 + w1 * p0;
    into[to + 3] += w0 * p2 + w1 * p1 + w2 * p0;
    into[to + 4] += w * from[at + 4] + v * p;
    into[to + 5] += w0 * q0 + v0 * p0;
    into[to + 6] += w0 * q1 + w1 * q0 + v0 * p1 + v1 * p0;
    into[to + 7] += w0 * from[at + 7] + w1 * q1 + w2 * q0 + v0 * p2 + v1 * p1 + v2 * p0;
  }
}

function product(a: Cell, b: Cell): Cell {
  const result = new Float64Array(CELL);
  addProduct(result, 0, a, Float64Array.from(b), 1);
  return [...result];
}

const complement = (cell: Cell): Cell => cell.map((value, lane) => CERTAIN[lane] - value);

export class CapacitySeries {
  /** With the first cell in which each column is not zero, by index. */
  private readonly groups: { sites: Group; values: Float64Array[]; starts: number[] }[];
  private table: Float64Array;
  private spare: Float64Array;
  private used = 1;

  constructor(
    private readonly system: System,
    private readonly grid: CapacityGrid,
    withBuses: boolean,
  ) {
    const startOf = (column: Float64Array): number => {
      const start = column.findIndex(Boolean);
      return start < 0 ? column.length : start;
    };
    const { groups, columns } = new ShortfallTable(system, grid, riskiestHours(system));
    this.groups = groups.flatMap((sites, group) => {
      if (sites[0].site > (withBuses ? system.busIds.length : SYSTEM)) return [];
      const values = range(INDICES).map((index) => columns[0][group].values(index));
      return { sites, values, starts: values.map(startOf) };
    });
    const cells = 1 + sum(grid.units, ({ outCells }) => outCells);
    this.table = new Float64Array(CELL * cells);
    this.spare = new Float64Array(CELL * cells);
  }

  /** Adds to the lanes of every figure. */
  addTo(lanes: Float64Array, point: Point): void {
    this.table.set(CERTAIN);
    this.used = 1;
    for (const unit of this.grid.units) this.convolve(unit, point);
    for (const { sites, values, starts } of this.groups) {
      const add = (index: Index, column: Index, offset: number): void => {
        const sums = this.dot(values[column], starts[column], offset);
        for (const { site, part } of sites) {
          const at = LANES * figureOf(site, index);
          for (let lane = 0; lane < LANES; lane++) lanes[at + lane] += (index === EPNS ? part : 1) * sums[lane];
        }
      };
      add(LOLP, LOLP, 0);
      add(EPNS, EPNS, 0);
      add(FREQUENCY, FREQUENCY, 0);
      add(FREQUENCY, LOLP, DRIFT);
      if (sites[0].site === SYSTEM) add(DAILY, DAILY, 0);
    }
  }

  /** An outage's unavailability, and the frequency of its failures. */
  private down(outage: number, point: Point): Cell {
    const { unavailability: u0, repairRate } = this.system.outages[outage];
    const [failure, repair] = [point.failure[outage], point.repair[outage]];
    const pace = paceOf(u0, failure, repair);
    const u = (u0 * failure) / pace;
    const u1 = u0 * (failure - pace);
    const u2 = u1 * (1 - pace);
    const [rate, step] = [repairRate * repair, repairRate * (repair - 1)];
    return [u, u0, u1, u2, rate * u, repairRate * u0, repairRate * u1 + step * u0, repairRate * u2 + step * u1];
  }

  private convolve({ outage, derating, deratedCells, outCells }: Unit, point: Point): void {
    const { table: from, spare: into, used } = this;
    const out = this.down(outage, point);
    const up = complement(out);
    into.fill(0, 0, CELL * (used + outCells));
    addProduct(into, outCells, out, from, used);
    if (derating < 0) addProduct(into, 0, up, from, used);
    else {
      const derated = this.down(derating, point);
      addProduct(into, 0, product(up, complement(derated)), from, used);
      addProduct(into, deratedCells, product(up, derated), from, used);
    }
    let last = used + outCells - 1;
    while (last && into[CELL * last + EXACT] + into[CELL * last + CENTRE] < NEGLIGIBLE) last--;
    [this.table, this.spare, this.used] = [into, from, last + 1];
  }

  private dot(column: Float64Array, start: number, offset: number): number[] {
    const { table, used } = this;
    let [exact, centre, first, second] = [0, 0, 0, 0];
    for (let cell = start, at = CELL * start + offset; cell < used; cell++, at += CELL) {
      const value = column[cell];
      exact += value * table[at];
      centre += value * table[at + 1];
      first += value * table[at + 2];
      second += value * table[at + 3];
    }
    return [exact, centre, first, second];
  }
}
