// The power that enters each end of each branch, in the pi model, with its derivatives. All is per unit.
//
// With y = 1 / (r + jx), charging b and ratio t = tap ∠shift, as in MATPOWER's manual (section 3.2):
//   Y_ff = (y + jb/2) / |t|²,   Y_ft = -y / t*,   Y_tf = -y / t,   Y_tt = y + jb/2.
// At an end whose bus is i, with j at the other, δ = θi - θj and Y = G + jB:
//   P =  G_ii Vi² + u,   u = Vi Vj (G_ij cos δ + B_ij sin δ),   ∂u/∂δ = -v,
//   Q = -B_ii Vi² + v,   v = Vi Vj (G_ij sin δ - B_ij cos δ),   ∂v/∂δ =  u.
import type { PiModel } from "../../system/network";

export class BranchEnd {
  p = 0;
  q = 0;
  /** The derivatives of P and Q by δ, by Vi and by Vj. */
  pAngle = 0;
  pNear = 0;
  pFar = 0;
  qAngle = 0;
  qNear = 0;
  qFar = 0;

  constructor(
    readonly near: number,
    readonly far: number,
    readonly ownG: number,
    readonly ownB: number,
    private readonly mutualG: number,
    private readonly mutualB: number,
  ) {}

  update(vNear: number, vFar: number, cos: number, sin: number): void {
    const inPhase = this.mutualG * cos + this.mutualB * sin;
    const across = this.mutualG * sin - this.mutualB * cos;
    this.pFar = vNear * inPhase;
    this.qFar = vNear * across;
    this.qAngle = vFar * this.pFar;
    this.pAngle = -vFar * this.qFar;
    this.p = this.ownG * vNear * vNear + this.qAngle;
    this.q = -this.ownB * vNear * vNear - this.pAngle;
    this.pNear = 2 * this.ownG * vNear + vFar * inPhase;
    this.qNear = -2 * this.ownB * vNear + vFar * across;
  }
}

/** The `from` end, and the `to` end. */
export function endsOf(from: number, to: number, shift: number, pi: PiModel): [BranchEnd, BranchEnd] {
  const { resistance, reactance, charging, tap } = pi;
  const squared = resistance ** 2 + reactance ** 2;
  const [g, b] = [resistance / squared, -reactance / squared];
  const [cos, sin] = [Math.cos(shift) / tap, Math.sin(shift) / tap];
  return [
    new BranchEnd(from, to, g / tap ** 2, (b + charging / 2) / tap ** 2, b * sin - g * cos, -b * cos - g * sin),
    new BranchEnd(to, from, g, b + charging / 2, -b * sin - g * cos, g * sin - b * cos),
  ];
}
