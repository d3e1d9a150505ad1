// DC power flow (Wood, Wollenberg and Sheblé, Power Generation, Operation, and Control, chapters 6 and 7):
//
//   B θ = injections,   flow = susceptance · (θ(from) - θ(to)) + transfer.
//
// A transfer is power moved straight from one end of a branch to the other. A phase shift is a fixed one.
import { Laplacian } from "../../numerics/laplacian";
import type { Network } from "../../system/network";
import { Islands } from "./islands";

/** MW over a rating that count as rounding. */
export const FLOW_TOLERANCE = 1e-7;
const BASE_MVA = 100;
/** For a branch without a reactance. Any value would do, since its transfer makes up the difference. */
const STAND_IN_REACTANCE = 0.05;

/** A branch whose transfer is a variable: a DC link, or one that is not factored with its own reactance. */
export interface Link {
  branch: number;
  /** Its reactance holds it to `onFlow · flow - transfer = constant`. Nothing holds a DC link. */
  law?: { onFlow: number; constant: number };
}

/** The intact network is factored once, and each outage updates the factors. */
export class PowerFlow {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly islands: Islands;
  /** By branch, as the outages leave them. An open branch has no susceptance. */
  readonly susceptance: Float64Array;
  readonly rating: Float64Array;
  readonly transfer: Float64Array;
  readonly links: Link[] = [];
  /** As the last solve left them. */
  readonly flows: Float64Array;
  readonly overloaded: number[] = [];
  private readonly laplacian: Laplacian;
  private readonly shifters: number[];
  private readonly intact: Pick<PowerFlow, "susceptance" | "rating" | "transfer" | "links">;
  private readonly opened: number[] = [];

  constructor(network: Network) {
    const { load, branches } = network;
    this.from = new Int32Array(branches.map(({ from }) => from));
    this.to = new Int32Array(branches.map(({ to }) => to));
    this.rating = new Float64Array(branches.map(({ rating }) => rating));
    this.flows = new Float64Array(branches.length);
    this.islands = new Islands(network, this.from, this.to);

    const factor = (weights: number[]): Laplacian =>
      new Laplacian(
        load.length,
        branches.map(({ from, to }, i) => ({ from, to, weight: weights[i] })),
      );
    let weights = branches.map(
      ({ reactance, controllable }) => 1 / ((!controllable && reactance) || STAND_IN_REACTANCE),
    );
    this.laplacian = factor(weights);
    if (!this.laplacian.stable) {
      weights = weights.map(Math.abs);
      this.laplacian = factor(weights);
    }
    this.susceptance = new Float64Array(weights);
    this.transfer = new Float64Array(branches.length);
    branches.forEach(({ reactance, controllable, shift }, branch) => {
      const constant = BASE_MVA * shift * weights[branch];
      if (controllable) this.links.push({ branch });
      else if (reactance * weights[branch] > 0) this.transfer[branch] = -constant;
      else this.links.push({ branch, law: { onFlow: 1 - reactance * weights[branch], constant } });
    });
    this.shifters = [...branches.keys()].filter((branch) => this.transfer[branch] !== 0);
    const { susceptance, rating, transfer, links } = this;
    this.intact = {
      susceptance: susceptance.slice(),
      rating: rating.slice(),
      transfer: transfer.slice(),
      links: [...links],
    };
  }

  /** Back to the intact network. */
  restore(): void {
    const { intact, opened, links } = this;
    for (const { branch } of links) this.transfer[branch] = 0;
    if (!opened.length) return;
    for (const branch of opened) {
      this.susceptance[branch] = intact.susceptance[branch];
      this.rating[branch] = intact.rating[branch];
      this.transfer[branch] = intact.transfer[branch];
    }
    opened.length = links.length = 0;
    for (const link of intact.links) links.push(link);
    this.laplacian.restore();
    this.islands.restore();
  }

  open(branch: number): void {
    const { links, islands } = this;
    this.opened.push(branch);
    this.transfer[branch] = 0;
    const at = links.findIndex((link) => link.branch === branch);
    if (at >= 0) links.splice(at, 1);
    // A bridge stays in the factors. It carries nothing, since each island balances alone.
    if (islands.open(branch) || this.laplacian.remove(this.from[branch], this.to[branch], this.susceptance[branch])) {
      this.susceptance[branch] = 0;
    } else {
      // The factors cannot lose it, so it becomes a DC link that may carry nothing.
      islands.close(branch);
      links.push({ branch });
      this.rating[branch] = 0;
    }
  }

  /** Finds the flows and overloads. The injections, which must balance in each island, become the angles. */
  solve(values: Float64Array): void {
    const { from, to, susceptance, transfer, rating, flows, overloaded } = this;
    for (const branch of this.shifters) this.inject(branch, values);
    for (const { branch } of this.links) if (!this.intact.transfer[branch]) this.inject(branch, values);
    this.laplacian.solve(values);
    overloaded.length = 0;
    for (let i = 0; i < flows.length; i++) {
      const flow = susceptance[i] * (values[from[i]] - values[to[i]]) + transfer[i];
      flows[i] = flow;
      if (!(Math.abs(flow) <= rating[i] + FLOW_TOLERANCE)) overloaded.push(i);
    }
  }

  /** The MW on a branch for each MW injected at each bus: PTDF = susceptance · (e(from) - e(to))ᵀ B⁻¹. */
  ptdf(branch: number, byBus: Float64Array): void {
    this.laplacian.solveAcross(this.from[branch], this.to[branch], this.susceptance[branch], byBus);
  }

  /** The sum of these branches' PTDFs, each times its weight, in one solve. */
  weightedPtdf(branches: readonly number[], weights: ArrayLike<number>, byBus: Float64Array): void {
    const { from, to, susceptance } = this;
    byBus.fill(0);
    for (let k = 0; k < branches.length; k++) {
      const branch = branches[k];
      byBus[from[branch]] += weights[k] * susceptance[branch];
      byBus[to[branch]] -= weights[k] * susceptance[branch];
    }
    this.laplacian.solve(byBus);
  }

  private inject(branch: number, injections: Float64Array): void {
    injections[this.from[branch]] -= this.transfer[branch];
    injections[this.to[branch]] += this.transfer[branch];
  }
}
