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

/** A DC link is weak beside the lines, and in step with its rating, so that the first flows seldom overload it. */
const linkSusceptance = (rating: number): number => Math.min(Math.max(rating / 1000, 0.01), 1 / STAND_IN_REACTANCE);

/** A branch whose transfer is a variable: a DC link, or one that is not factored with its own reactance. */
export interface Link {
  branch: number;
  /** Its reactance holds it to `onFlow · flow - transfer = constant`. Nothing holds a DC link. */
  law?: { onFlow: number; constant: number };
}

/** From angles to flows and overloads. */
function flowFinder({
  byBus: angles,
  from,
  to,
  susceptance,
  transfer,
  rating,
  reverseRating,
  flows,
  overloaded,
}: PowerFlow): () => void {
  return () => {
    overloaded.length = 0;
    for (let i = 0; i < flows.length; i++) {
      const flow = susceptance[i] * (angles[from[i]] - angles[to[i]]) + transfer[i];
      flows[i] = flow;
      if (!(flow <= rating[i] + FLOW_TOLERANCE && -flow <= reverseRating[i] + FLOW_TOLERANCE)) overloaded.push(i);
    }
  };
}

/** The intact network is factored once, and each outage updates the factors. */
export class PowerFlow {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly islands: Islands;
  /** By branch, as the outages leave them. An open branch has no susceptance. */
  readonly susceptance: Float64Array;
  readonly rating: Float64Array;
  /** The limit on a negative flow. */
  readonly reverseRating: Float64Array;
  readonly transfer: Float64Array;
  readonly links: Link[] = [];
  /** As the last solve left them. */
  readonly flows: Float64Array;
  readonly overloaded: number[] = [];
  /** Where each solve works: it holds the last one's angles or PTDFs. */
  readonly byBus: Float64Array;
  private readonly findFlows: () => void;
  private readonly laplacian: Laplacian;
  private readonly shifters: number[];
  private readonly intact: Pick<PowerFlow, "susceptance" | "rating" | "reverseRating" | "transfer" | "links">;
  private readonly opened: number[] = [];

  constructor(network: Network) {
    const { load, branches } = network;
    this.from = new Int32Array(branches.map(({ from }) => from));
    this.to = new Int32Array(branches.map(({ to }) => to));
    this.rating = new Float64Array(branches.map(({ rating }) => rating));
    this.reverseRating = new Float64Array(branches.map(({ rating, reverseRating = rating }) => reverseRating));
    this.flows = new Float64Array(branches.length);
    this.islands = new Islands(network, this.from, this.to);

    const factor = (weights: number[]): Laplacian =>
      new Laplacian(
        load.length,
        branches.map(({ from, to }, i) => ({ from, to, weight: weights[i] })),
      );
    let weights = branches.map(({ reactance, controllable, rating }) =>
      controllable ? linkSusceptance(rating) : 1 / (reactance || STAND_IN_REACTANCE),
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
    this.byBus = this.laplacian.values;
    this.findFlows = flowFinder(this);
    this.shifters = [...branches.keys()].filter((branch) => this.transfer[branch] !== 0);
    const { susceptance, rating, transfer, links } = this;
    this.intact = {
      susceptance: susceptance.slice(),
      rating: rating.slice(),
      reverseRating: this.reverseRating.slice(),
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
      this.reverseRating[branch] = intact.reverseRating[branch];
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
      this.rating[branch] = this.reverseRating[branch] = 0;
    }
  }

  /** The MW by which a flow lies within a branch's ratings. Below 0 it is an overload. */
  room(branch: number, flow: number): number {
    return Math.min(this.rating[branch] - flow, this.reverseRating[branch] + flow);
  }

  /** Finds the flows and overloads of the injections in `byBus`, which must balance in each island. */
  solve(): void {
    for (const branch of this.shifters) this.inject(branch, -this.transfer[branch]);
    for (const { branch } of this.links) if (!this.intact.transfer[branch]) this.inject(branch, -this.transfer[branch]);
    this.laplacian.solve();
    this.findFlows();
  }

  /** The MW on a branch for each MW injected at each bus: PTDF = susceptance · (e(from) - e(to))ᵀ B⁻¹. */
  ptdf(branch: number): Float64Array {
    this.laplacian.solveAcross(this.from[branch], this.to[branch], this.susceptance[branch]);
    return this.byBus;
  }

  /** The sum of these branches' PTDFs, each times its weight, in one solve. */
  weightedPtdf(branches: readonly number[], weights: ArrayLike<number>): Float64Array {
    this.byBus.fill(0);
    for (let k = 0; k < branches.length; k++) this.inject(branches[k], weights[k] * this.susceptance[branches[k]]);
    this.laplacian.solve();
    return this.byBus;
  }

  /** Puts power in at a branch's `from` end, and takes it out at the other. */
  private inject(branch: number, megawatts: number): void {
    this.byBus[this.from[branch]] += megawatts;
    this.byBus[this.to[branch]] -= megawatts;
  }
}
