// DC flows on the intact network, which is factored once and serves every outage.
//
// A branch that departs from that network gets a transfer: power moved straight from one of its ends to
// the other. It really carries its natural flow plus that transfer. An outage makes the sum zero, a tie
// without reactance makes the natural flow zero, and a DC link has only the transfer.
import { BoundedCache } from "../../numerics/bounded-cache";
import { Laplacian } from "../../numerics/laplacian";
import type { Network, NetworkBranch } from "../../system/network";

const BASE_MVA = 100;
const LEAST_RELIEF = 0.4;
const MOST_RELIEVERS = 8;
/** Any value would do, since its effect is cancelled. */
const STAND_IN_REACTANCE = 0.05;

/** A branch with a transfer, which keeps `onFlow * natural flow + onTransfer * transfer` at zero. */
export interface Transfer {
  branch: number;
  onFlow: number;
  onTransfer: number;
  /** The most MW that it may be, either way. */
  limit: number;
}

export class PowerFlow {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly rating: Float64Array;
  readonly laplacian: Laplacian;
  /** The transfers of the intact network. */
  readonly transfers: Transfer[];
  /** What phase shifters drive round the loops when nothing is injected. */
  readonly loopFlow: Float64Array;
  private readonly susceptance: Float64Array;
  private readonly angles: Float64Array;
  private readonly factorCache = new BoundedCache<number, Float64Array>(128, (row) => row.byteLength + 200);

  constructor({ load, branches }: Network) {
    this.from = Int32Array.from(branches, ({ from }) => from);
    this.to = Int32Array.from(branches, ({ to }) => to);
    this.rating = Float64Array.from(branches, ({ rating }) => rating);
    this.angles = new Float64Array(load.length);

    const factor = (weights: Float64Array): Laplacian =>
      new Laplacian(
        load.length,
        branches.flatMap(({ from, to }, i) => (weights[i] ? [{ from, to, weight: weights[i] }] : [])),
      );
    this.susceptance = Float64Array.from(branches, ({ reactance, controllable }) =>
      controllable ? 0 : 1 / (reactance || STAND_IN_REACTANCE),
    );
    this.laplacian = factor(this.susceptance);
    if (!this.laplacian.stable) {
      this.susceptance = this.susceptance.map(Math.abs);
      this.laplacian = factor(this.susceptance);
    }
    this.transfers = branches.flatMap((branch, i) => transferOf(branch, i, this.susceptance[i]) ?? []);

    const pushed = branches.map(({ shift }, i) => BASE_MVA * shift * this.susceptance[i]);
    const injection = new Float64Array(load.length);
    branches.forEach(({ from, to }, i) => {
      injection[from] += pushed[i];
      injection[to] -= pushed[i];
    });
    this.loopFlow = Float64Array.from(pushed, (megawatts) => -megawatts);
    this.naturalFlows(injection, this.loopFlow);
  }

  naturalFlows(injection: Float64Array, flows: Float64Array): void {
    const { angles, from, to, susceptance, loopFlow } = this;
    for (let bus = 0; bus < angles.length; bus++) angles[bus] = injection[bus];
    this.laplacian.solve(angles);
    for (let i = 0; i < flows.length; i++) flows[i] = loopFlow[i] + susceptance[i] * (angles[from[i]] - angles[to[i]]);
  }

  /** The MW of a branch's natural flow for each MW injected at each bus. */
  factors(branch: number): Float64Array {
    const known = this.factorCache.get(branch);
    if (known) return known;
    const row = new Float64Array(this.angles.length);
    row[this.from[branch]] = this.susceptance[branch];
    row[this.to[branch]] = -this.susceptance[branch];
    this.laplacian.solve(row);
    return this.factorCache.set(branch, row);
  }

  /** The branches that take over most of a branch's flow when it opens. None when it is a bridge. */
  parallelPaths(branch: number): number[] {
    const { from, to, susceptance } = this;
    const angles = this.factors(branch);
    const diverted = 1 - (angles[from[branch]] - angles[to[branch]]);
    if (!susceptance[branch] || Math.abs(diverted) < 1e-8) return [];
    const found: { other: number; share: number }[] = [];
    for (let other = 0; other < from.length; other++) {
      const share = Math.abs(
        (susceptance[other] * (angles[from[other]] - angles[to[other]])) / (susceptance[branch] * diverted),
      );
      if (share >= LEAST_RELIEF && other !== branch) found.push({ other, share });
    }
    return found
      .sort((a, b) => b.share - a.share)
      .slice(0, MOST_RELIEVERS)
      .map(({ other }) => other);
  }

  /** The sum of every branch's factors, each times its weight. */
  weightedFactors(weights: Float64Array): Float64Array {
    const row = new Float64Array(this.angles.length);
    for (let i = 0; i < weights.length; i++) {
      row[this.from[i]] += weights[i] * this.susceptance[i];
      row[this.to[i]] -= weights[i] * this.susceptance[i];
    }
    this.laplacian.solve(row);
    return row;
  }
}

function transferOf(
  { controllable, reactance, rating }: NetworkBranch,
  branch: number,
  susceptance: number,
): Transfer | undefined {
  if (controllable) return { branch, onFlow: 0, onTransfer: 0, limit: rating };
  if (reactance === 0) return { branch, onFlow: 1, onTransfer: 0, limit: rating };
  // Factored with its sign turned, it must carry the opposite of its natural flow.
  return reactance * susceptance < 0 ? { branch, onFlow: 2, onTransfer: 1, limit: Infinity } : undefined;
}
