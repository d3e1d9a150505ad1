// Settles most states without a solver. No dispatch sheds less than the shortfall in generation, so
// one that sheds just that, by merit, and overloads nothing is the best there is.
import { shedByMerit, tiersOf } from "../copper-plate/merit-order";
import type { Network } from "../../system/network";
import { FLOW_TOLERANCE, type OperatingPoint } from "./operating-point";

const LEAST_PIVOT = 1e-8;
const SPREADING_STEPS = 200;

export class FirstGuess {
  private readonly tiers: number[][];
  /** The share of its supply that each bus generates in a dispatch that leaves the branches room. */
  private readonly usage: Float64Array;
  private readonly imbalance: Float64Array;
  private equations = new Float64Array(0);

  constructor(
    network: Network,
    private readonly point: OperatingPoint,
  ) {
    this.tiers = tiersOf(network.cost);
    this.usage = new Float64Array(network.load.length).fill(1);
    this.imbalance = new Float64Array(point.grid.laplacian.islands);
    this.spreadFlows();
  }

  /** Dispatches the state that the point has entered, and says whether that dispatch is feasible. */
  settles(): boolean {
    const { point } = this;
    shedByMerit(this.tiers, point.demand, point.totalDemand - point.totalSupply, point.shed);
    this.generate();
    if (point.transfers.length) this.solveTransfers();
    point.updateFlows();
    return this.isFeasible();
  }

  /** Scales the usual dispatch down to the load, or raises it in proportion to each bus's room. */
  private generate(): void {
    const { supply, generation, totalSupply, totalDemand } = this.point;
    const { usage } = this;
    let usual = 0;
    for (let bus = 0; bus < supply.length; bus++) usual += usage[bus] * supply[bus];
    const wanted = Math.min(totalDemand, totalSupply);
    const raise = wanted > usual ? (wanted - usual) / (totalSupply - usual) : 0;
    const keep = usual > wanted ? wanted / usual : 1 - raise;
    for (let bus = 0; bus < supply.length; bus++) generation[bus] = supply[bus] * (keep * usage[bus] + raise);
  }

  /** Gauss-Jordan elimination. An outage that splits the network leaves a row without a pivot. */
  private solveTransfers(): void {
    const { transfers, moved } = this.point;
    const size = transfers.length;
    const width = size + 1;
    const matrix = this.transferEquations();
    for (let k = 0; k < size; k++) {
      const pivot = matrix[k * width + k];
      if (Math.abs(pivot) < LEAST_PIVOT) continue;
      for (let row = 0; row < size; row++) {
        const factor = row === k ? 0 : matrix[row * width + k] / pivot;
        if (factor) for (let j = k; j < width; j++) matrix[row * width + j] -= factor * matrix[k * width + j];
      }
    }
    for (let k = 0; k < size; k++) {
      const pivot = matrix[k * width + k];
      moved[k] = Math.abs(pivot) < LEAST_PIVOT ? 0 : matrix[k * width + size] / pivot;
    }
  }

  private transferEquations(): Float64Array {
    const { transfers, grid, injection } = this.point;
    const size = transfers.length;
    if (this.equations.length < size * (size + 1)) this.equations = new Float64Array(size * (size + 1));
    this.point.updateInjection();
    for (let k = 0, at = 0; k < size; k++) {
      const { branch, onFlow, onTransfer } = transfers[k];
      const factors = grid.factors(branch);
      let flow = grid.loopFlow[branch];
      for (let bus = 0; bus < injection.length; bus++) flow += factors[bus] * injection[bus];
      for (let j = 0; j < size; j++) {
        const other = transfers[j].branch;
        this.equations[at++] =
          onFlow * (factors[grid.to[other]] - factors[grid.from[other]]) + (j === k ? onTransfer : 0);
      }
      this.equations[at++] = -onFlow * flow;
    }
    return this.equations;
  }

  private isFeasible(): boolean {
    const { transfers, moved, flows, injection, grid } = this.point;
    for (let k = 0; k < transfers.length; k++) {
      const { branch, onFlow, onTransfer } = transfers[k];
      if (!(Math.abs(onFlow * (flows[branch] - moved[k]) + onTransfer * moved[k]) <= FLOW_TOLERANCE)) return false;
    }
    const { rating } = grid;
    for (let i = 0; i < flows.length; i++) if (!(Math.abs(flows[i]) <= rating[i] + FLOW_TOLERANCE)) return false;
    if (this.imbalance.length === 1) return true;
    this.imbalance.fill(0);
    injection.forEach((megawatts, bus) => (this.imbalance[grid.laplacian.island[bus]] += megawatts));
    return this.imbalance.every((megawatts) => Math.abs(megawatts) <= FLOW_TOLERANCE);
  }

  /** Moves generation away from where it loads the fullest branches, by mirror descent. Only speed depends on it. */
  private spreadFlows(): void {
    const { point, usage } = this;
    const { supply, flows, generation, grid } = point;
    const strain = new Float64Array(flows.length);
    point.enter([], {});
    if (point.totalDemand >= point.totalSupply) return;
    usage.fill(0.5);
    for (let step = 1; step <= SPREADING_STEPS; step++) {
      this.generate();
      point.updateFlows();
      for (let i = 0; i < flows.length; i++) {
        const loading = flows[i] / (grid.rating[i] || 1);
        const square = loading * loading;
        strain[i] = (square * square * square * loading) / (grid.rating[i] || 1);
      }
      const slopes = grid.weightedFactors(strain);
      let [sum, squares] = [0, 0];
      for (let bus = 0; bus < supply.length; bus++) {
        sum += (supply[bus] * slopes[bus]) / point.totalSupply;
        squares += (supply[bus] * slopes[bus] * slopes[bus]) / point.totalSupply;
      }
      const scale = Math.sqrt((squares - sum * sum) * step);
      if (!(scale > 0)) return;
      for (let bus = 0; bus < supply.length; bus++) {
        if (!supply[bus]) continue;
        const share = Math.min(Math.max(generation[bus] / supply[bus], 0.01), 0.99);
        const move = Math.min(Math.max((slopes[bus] - sum) / scale, -1), 1);
        usage[bus] = share / (share + (1 - share) * Math.exp(move));
      }
    }
  }
}
