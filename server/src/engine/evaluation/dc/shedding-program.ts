// Load shedding in terms of injections alone. Flow limits join it only once they are violated.
import { Program } from "../../numerics/lp/program";
import type { Network } from "../../system/network";
import { FLOW_TOLERANCE, type OperatingPoint } from "./operating-point";

/** More limits at once mean fewer power flows, but a larger tableau. */
const LIMITS_PER_ROUND = 3;

export function maxColumnsOf({ load, branches }: Network): number {
  return 3 * load.length + branches.length;
}

/** Its columns are the transfers, then each bus's generation, then from `firstShed` on its shedding. */
export class SheddingProgram extends Program {
  /** The bus of each column after the transfers. */
  readonly bus: Int32Array;
  firstShed = 0;
  private readonly limited: number[] = [];
  private readonly overloaded: number[] = [];

  constructor(
    network: Network,
    private readonly point: OperatingPoint,
  ) {
    super(maxColumnsOf(network));
    this.bus = new Int32Array(this.x.length);
  }

  /** Sets up the least total shedding for the point's state, with its dispatch as the guess. */
  build(): void {
    const { transfers, moved, supply, capacity, generation, demand, grid } = this.point;
    this.columns = this.rows.length = this.limited.length = 0;
    for (let k = 0; k < transfers.length; k++) this.addColumn(-1, -transfers[k].limit, transfers[k].limit, moved[k], 0);
    for (let bus = 0; bus < supply.length; bus++)
      // A bus whose units are all out keeps its column, for the sake of its price.
      if (supply[bus] > 0 || capacity[bus] > 0) this.addColumn(bus, 0, supply[bus], generation[bus], 0);
    this.firstShed = this.columns;
    for (let bus = 0; bus < demand.length; bus++) if (demand[bus] > 0) this.addColumn(bus, 0, demand[bus], 0, 1);

    for (let island = 0; island < grid.laplacian.islands; island++) this.addBalance(island);
    for (const { branch, onFlow, onTransfer } of transfers) if (onFlow) this.addFlowRow(branch, onFlow, onTransfer, 0);
  }

  /** Adds a second column for the same shedding as `column`, and returns its number. */
  duplicate(column: number): number {
    for (const { coefficients } of this.rows) coefficients[this.columns] = coefficients[column];
    this.addColumn(this.bus[column], 0, this.upper[column], 0, 0);
    return this.columns - 1;
  }

  /** Also writes the solution to the point. */
  tighten(): boolean {
    const { overloaded, limited } = this;
    const { flows, grid } = this.point;
    const { rating } = grid;
    this.writeDispatch();
    overloaded.length = 0;
    for (let i = 0; i < flows.length; i++) {
      if (Math.abs(flows[i]) > rating[i] + FLOW_TOLERANCE && !limited.includes(i)) overloaded.push(i);
    }
    if (overloaded.length > LIMITS_PER_ROUND) {
      overloaded.sort((a, b) => Math.abs(flows[b]) * rating[a] - Math.abs(flows[a]) * rating[b]);
      overloaded.length = LIMITS_PER_ROUND;
    }
    for (const branch of overloaded) {
      limited.push(branch);
      this.addFlowRow(branch, 1, 1, rating[branch]);
    }
    return overloaded.length > 0;
  }

  /** The MW saved by one more MW at each bus, and of each rating, at a proven least total. */
  duals(): [byBus: Float64Array, byBranch: Map<number, number>] {
    const { transfers, grid } = this.point;
    const { island, islands } = grid.laplacian;
    const weights = new Float64Array(grid.rating.length);
    const byBranch = new Map<number, number>();
    let row = islands;
    transfers.forEach(({ branch, onFlow, limit }, k) => {
      if (onFlow) weights[branch] += onFlow * this.rows[row++].dual;
      if (limit < Infinity) byBranch.set(branch, Math.abs(this.reducedCost[k]));
    });
    for (const branch of this.limited) {
      const { dual } = this.rows[row++];
      weights[branch] += dual;
      byBranch.set(branch, (byBranch.get(branch) ?? 0) + Math.abs(dual));
    }
    return [grid.weightedFactors(weights).map((price, bus) => price + this.rows[island[bus]].dual), byBranch];
  }

  private writeDispatch(): void {
    const { x, bus, firstShed, columns } = this;
    const { transfers, moved, generation, shed } = this.point;
    for (let j = 0; j < transfers.length; j++) moved[j] = x[j];
    for (let j = transfers.length; j < firstShed; j++) generation[bus[j]] = x[j];
    for (let j = firstShed; j < columns; j++) shed[bus[j]] = 0;
    for (let j = firstShed; j < columns; j++) shed[bus[j]] += x[j];
    this.point.updateFlows();
  }

  private addColumn(bus: number, lower: number, upper: number, guess: number, cost: number): void {
    const j = this.columns++;
    this.bus[j] = bus;
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.x[j] = guess;
    this.cost[j] = cost;
  }

  private addBalance(which: number): void {
    const { transfers, demand, grid } = this.point;
    const { island } = grid.laplacian;
    const row = this.addRow();
    const { coefficients } = row;
    for (let j = 0; j < transfers.length; j++) {
      const { branch } = transfers[j];
      coefficients[j] = (island[grid.to[branch]] === which ? 1 : 0) - (island[grid.from[branch]] === which ? 1 : 0);
    }
    for (let j = transfers.length; j < this.columns; j++) coefficients[j] = island[this.bus[j]] === which ? 1 : 0;
    let load = 0;
    for (let bus = 0; bus < demand.length; bus++) if (island[bus] === which) load += demand[bus];
    row.lower = row.upper = load;
  }

  /** Keeps `onFlow * natural flow + onTransfer * transfer` within the limit, either way. */
  private addFlowRow(branch: number, onFlow: number, onTransfer: number, limit: number): void {
    const { transfers, demand, grid } = this.point;
    const factors = grid.factors(branch);
    const row = this.addRow();
    const { coefficients } = row;
    for (let j = 0; j < transfers.length; j++) {
      const other = transfers[j].branch;
      coefficients[j] =
        onFlow * (factors[grid.to[other]] - factors[grid.from[other]]) + (other === branch ? onTransfer : 0);
    }
    for (let j = transfers.length; j < this.columns; j++) coefficients[j] = onFlow * factors[this.bus[j]];
    let fixed = grid.loopFlow[branch];
    for (let bus = 0; bus < demand.length; bus++) fixed -= factors[bus] * demand[bus];
    row.lower = -limit - onFlow * fixed;
    row.upper = limit - onFlow * fixed;
  }
}
