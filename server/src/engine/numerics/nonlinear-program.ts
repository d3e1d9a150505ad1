/** The weight of a variable that may not move. */
export const HELD = 1e30;

/**
 * Minimise Σ (cost x + curvature x² / 2), subject to g(x) = 0, h(x) ≤ 0 and lower ≤ x ≤ upper.
 * G and H are the Jacobians of g and h. The program solves its own linear systems, since it knows their sparsity.
 */
export interface NonlinearProgram {
  readonly x: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cost: Float64Array;
  readonly curvature: Float64Array;
  readonly g: Float64Array;
  readonly h: Float64Array;
  /** Works out g and h at x. The methods below use the derivatives at that point. */
  evaluate(): void;
  /** Adds Gᵀλ + Hᵀμ to `sum`. */
  addGradients(lambda: Float64Array, mu: Float64Array, sum: Float64Array): void;
  /** Sets `dh` to H dx. */
  slopes(dx: Float64Array, dh: Float64Array): void;
  /**
   * Factors K = [W Gᵀ; G 0], with W = ∇²(λᵀg + μᵀh) + diag(onX) + Hᵀ diag(onH) H.
   * False unless K has one negative eigenvalue for each equation, which is when its step leads to a minimum.
   */
  factor(lambda: Float64Array, mu: Float64Array, onX: Float64Array, onH: Float64Array): boolean;
  /** Multiplies [dx; dλ] by K⁻¹, in place. */
  solve(dx: Float64Array, dLambda: Float64Array): void;
}

/** The sum of all that the equations and limits are off by, as last evaluated. */
export function violationOf({ x, lower, upper, g, h }: NonlinearProgram): number {
  let sum = 0;
  for (let i = 0; i < g.length; i++) sum += Math.abs(g[i]);
  for (let i = 0; i < h.length; i++) if (h[i] > 0) sum += h[i];
  for (let j = 0; j < x.length; j++) sum += Math.max(lower[j] - x[j], x[j] - upper[j], 0);
  return sum;
}
