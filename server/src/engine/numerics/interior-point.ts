// A primal-dual interior-point method with Mehrotra's corrector (Nocedal and Wright, Numerical Optimization, 14.2, 19.3).
//
// Every bound and every row of h is a limit c(x) + s = 0, with a slack s > 0 and a multiplier z > 0.
// Newton's step towards s z = t, with C the Jacobian of the limits, is
//   [W + Cᵀ w C  Gᵀ] [dx]     [∇f + Gᵀλ + Cᵀy]     w = z / (s + δ z),
//   [G           0 ] [dλ] = - [g             ],    y = z + w (t / z + c),
//   dz = y - z + w C dx,   ds = δ dz - (c + s) - C dx.
// The small δ caps w, which would otherwise magnify rounding as s goes to 0.
import { HELD, violationOf, type NonlinearProgram } from "./nonlinear-program";

export interface Settings {
  /** The mean of s z at the start, and at the end. */
  firstGap: number;
  lastGap: number;
  /** No slack starts below this share of its variable's range, or for a row of h, below this. */
  leastSlack: number;
  /** The most that `violationOf` may be at the end. */
  tolerance: number;
  /** Lowers the gap by a fixed factor at each step, in place of Mehrotra's rule: slower, and steadier. */
  reduction?: number;
  /** Ends the search early when it is true. It is asked after each evaluation. */
  isDone?: () => boolean;
}

const MAX_ITERATIONS = 80;
/** After this many steps, a search whose gap is within this factor of its last settles for a point that is feasible. */
const PATIENCE = 45;
const NEARLY = 1e5;
/** A step covers at most this share of the way to a limit. */
const TO_BOUNDARY = 0.9995;
/** Keeps the step finite along directions that cost nothing. */
const DAMPING = 1e-7;
/** δ, above. */
const DELTA = 1e-7;
/** The greatest entry that the Lagrangian's gradient may have at the end. */
const STATIONARY = 1e-5;
/** Multipliers run away when there is no solution nearby. */
const RUNAWAY = 1e6;
/** A search has stalled after more steps in a row than this, each below this share of Newton's. */
const MOST_SHORT_STEPS = 6;
const SHORT_STEP = 0.01;

export class InteriorPoint {
  /** The multipliers of g. */
  readonly lambda: Float64Array;
  /** The multipliers of the limits. The rows of h come first, so this serves as μ. */
  readonly z: Float64Array;
  private limits = 0;
  /** A bound is c = sign (x[variable] - bound). */
  private readonly variable: Int32Array;
  private readonly sign: Float64Array;
  private readonly s: Float64Array;
  private readonly c: Float64Array;
  private readonly w: Float64Array;
  private readonly target: Float64Array;
  private readonly y: Float64Array;
  private readonly ds: Float64Array;
  private readonly dz: Float64Array;
  private readonly dx: Float64Array;
  private readonly dLambda: Float64Array;
  private primalStep = 0;
  private dualStep = 0;

  constructor(private readonly program: NonlinearProgram) {
    const { x, g, h } = program;
    const byLimit = (): Float64Array => new Float64Array(h.length + 2 * x.length);
    this.z = byLimit();
    this.variable = new Int32Array(this.z.length);
    this.sign = byLimit();
    this.s = byLimit();
    this.c = byLimit();
    this.w = byLimit();
    this.target = byLimit();
    this.y = byLimit();
    this.ds = byLimit();
    this.dz = byLimit();
    this.dx = new Float64Array(x.length);
    this.lambda = new Float64Array(g.length);
    this.dLambda = new Float64Array(g.length);
  }

  /** Moves the program's x to a local optimum, and leaves it evaluated there. False when it finds none. */
  minimise({ firstGap, lastGap, leastSlack, tolerance, reduction, isDone }: Settings): boolean {
    const { program, target, ds, dz } = this;
    program.evaluate();
    this.begin(firstGap, leastSlack);
    let damping = DAMPING;
    let convexity = 0;
    let shortSteps = 0;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const gap = this.gapAfter(0, 0);
      if (!this.lambda.every((multiplier) => Math.abs(multiplier) < RUNAWAY)) return false;
      if (isDone?.()) return true;
      const isCrawling = iteration >= PATIENCE && gap < NEARLY * lastGap;
      if (isCrawling || (gap < 2 * lastGap && this.isStationary())) {
        if (violationOf(program) <= tolerance) return true;
        // Only drift among equally good points is left, and that upsets the equations.
        damping *= 30;
      }
      // Where the problem curves the wrong way, more damping makes the step lead downhill (Wächter and Biegler, 2006).
      for (let extra = 0; !this.factor(damping + extra); convexity = extra) {
        extra = extra ? 10 * extra : Math.max(convexity / 4, gap);
        if (extra > RUNAWAY) return false;
      }
      if (reduction) target.fill(Math.max(reduction * gap, lastGap));
      else {
        target.fill(0);
        this.findStep();
        const centre = Math.max(gap * Math.min(this.gapAfter(this.primalStep, this.dualStep) / gap, 1) ** 3, lastGap);
        // The second-order term is trusted only as far as the predictor could go.
        const trust = Math.min(this.primalStep, this.dualStep);
        for (let k = 0; k < this.limits; k++) target[k] = centre - trust * ds[k] * dz[k];
      }
      this.findStep();
      shortSteps = this.primalStep < SHORT_STEP ? shortSteps + 1 : 0;
      if (shortSteps > MOST_SHORT_STEPS) return false;
      this.takeStep();
      program.evaluate();
    }
    return false;
  }

  /** By variable, what the objective would gain for each unit by which its binding bound gave way. Negative at a lower bound. */
  boundPrices(): Float64Array {
    const prices = new Float64Array(this.dx.length);
    for (let k = this.program.h.length; k < this.limits; k++) prices[this.variable[k]] += this.sign[k] * this.z[k];
    return prices;
  }

  private begin(gap: number, leastSlack: number): void {
    const { s, z, variable, sign } = this;
    const { x, lower, upper, h } = this.program;
    let k = 0;
    for (; k < h.length; k++) s[k] = Math.max(Math.abs(h[k]), leastSlack);
    for (let j = 0; j < x.length; j++) {
      const range = upper[j] - lower[j];
      if (range === 0 || range === Infinity) continue;
      for (let side = -1; side <= 1; side += 2, k++) {
        variable[k] = j;
        sign[k] = side;
        s[k] = Math.max(Math.abs(side < 0 ? x[j] - lower[j] : upper[j] - x[j]), leastSlack * range);
      }
    }
    this.limits = k;
    for (k = 0; k < this.limits; k++) z[k] = gap / s[k];
    this.ds.fill(0);
    this.dz.fill(0);
    this.lambda.fill(0);
  }

  /** The mean of s z, after these shares of the step. */
  private gapAfter(primal: number, dual: number): number {
    const { s, z, ds, dz, limits } = this;
    let sum = 0;
    for (let k = 0; k < limits; k++) sum += (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
    return sum / (limits || 1);
  }

  /** Sets dx to ∇f + Gᵀλ + Cᵀ multipliers. */
  private gradient(multipliers: Float64Array): void {
    const { program, dx, variable, sign } = this;
    const { x, cost, curvature, h } = program;
    for (let j = 0; j < x.length; j++) dx[j] = cost[j] + curvature[j] * x[j];
    for (let k = h.length; k < this.limits; k++) dx[variable[k]] += sign[k] * multipliers[k];
    program.addGradients(this.lambda, multipliers, dx);
  }

  private isStationary(): boolean {
    const { lower, upper } = this.program;
    this.gradient(this.z);
    return this.dx.every((slope, j) => lower[j] === upper[j] || Math.abs(slope) <= STATIONARY);
  }

  private factor(damping: number): boolean {
    const { program, s, z, c, w, variable, sign, dx: onX } = this;
    const { x, lower, upper, curvature, h } = program;
    for (let j = 0; j < x.length; j++) onX[j] = lower[j] === upper[j] ? HELD : curvature[j] + damping;
    for (let k = 0; k < this.limits; k++) w[k] = z[k] / (s[k] + DELTA * z[k]);
    c.set(h);
    for (let k = h.length; k < this.limits; k++) {
      const j = variable[k];
      onX[j] += w[k];
      c[k] = sign[k] < 0 ? lower[j] - x[j] : x[j] - upper[j];
    }
    return program.factor(this.lambda, z, onX, w);
  }

  private findStep(): void {
    const { program, s, z, c, w, target, y, ds, dz, dx, dLambda, variable, sign, limits } = this;
    for (let k = 0; k < limits; k++) y[k] = z[k] + w[k] * (target[k] / z[k] + c[k]);
    this.gradient(y);
    for (let j = 0; j < dx.length; j++) dx[j] = -dx[j];
    for (let i = 0; i < dLambda.length; i++) dLambda[i] = -program.g[i];
    program.solve(dx, dLambda);
    program.slopes(dx, ds);
    for (let k = program.h.length; k < limits; k++) ds[k] = sign[k] * dx[variable[k]];
    let primal = 1 / TO_BOUNDARY;
    let dual = primal;
    for (let k = 0; k < limits; k++) {
      dz[k] = y[k] - z[k] + w[k] * ds[k];
      ds[k] = DELTA * dz[k] - c[k] - s[k] - ds[k];
      if (s[k] + primal * ds[k] < 0) primal = -s[k] / ds[k];
      if (z[k] + dual * dz[k] < 0) dual = -z[k] / dz[k];
    }
    this.primalStep = TO_BOUNDARY * primal;
    this.dualStep = TO_BOUNDARY * dual;
  }

  private takeStep(): void {
    const { s, z, lambda, ds, dz, dx, dLambda, primalStep, dualStep } = this;
    const { x } = this.program;
    for (let j = 0; j < x.length; j++) x[j] += primalStep * dx[j];
    for (let i = 0; i < lambda.length; i++) lambda[i] += dualStep * dLambda[i];
    for (let k = 0; k < this.limits; k++) {
      s[k] += primalStep * ds[k];
      z[k] += dualStep * dz[k];
    }
  }
}
