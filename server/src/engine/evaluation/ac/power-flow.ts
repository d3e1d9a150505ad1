// A Newton power flow with no slack bus. Each step is the least change that would balance every bus:
//   minimise Σ (dx / room)²  subject to  g + G dx = 0,
// so units, shunts and voltages all help, each as far as it has room. One that nears a limit hardly moves, as a
// PV bus turns PQ, and an overloaded branch is held just within its rating. The factors are kept while they serve.
import { HELD, violationOf, type NonlinearProgram } from "../../numerics/nonlinear-program";

const MAX_STEPS = 20;
const MAX_FACTORISATIONS = 6;
/** Old factors serve while each step leaves less than this share of the violation. */
const CONTRACTION = 0.3;
/** A variable that would pass a limit goes this share of the way to it. */
const TO_LIMIT = 0.9;
/** A branch is brought back to this value of h, and held there with this weight. */
const RELIEVED = -0.002;
const FIRMLY = 1e6;
/** The weight of an angle, which has no limits. */
const FREELY = 1e-3;

export class PowerFlow {
  private readonly onX: Float64Array;
  private readonly onH: Float64Array;
  private readonly pull: Float64Array;
  private readonly dx: Float64Array;
  private readonly mismatch: Float64Array;
  private readonly zeros: Float64Array;

  constructor(private readonly program: NonlinearProgram) {
    const { x, g, h } = program;
    this.onX = new Float64Array(x.length);
    this.dx = new Float64Array(x.length);
    this.onH = new Float64Array(h.length);
    this.pull = new Float64Array(h.length);
    this.mismatch = new Float64Array(g.length);
    this.zeros = new Float64Array(Math.max(g.length, h.length));
  }

  /** Moves x to a point within the tolerance of every equation and limit. False proves nothing. */
  solve(tolerance: number): boolean {
    const { program, onX, onH, zeros } = this;
    onH.fill(0);
    let before = Infinity;
    let isStale = true;
    for (let step = 0, factorisations = 0; step < MAX_STEPS; step++) {
      program.evaluate();
      const violation = violationOf(program);
      if (violation <= tolerance) return true;
      if (this.holdOverloads() || isStale || !(violation < CONTRACTION * before)) {
        this.weigh();
        if (++factorisations > MAX_FACTORISATIONS || !program.factor(zeros, zeros, onX, onH)) return false;
      }
      before = violation;
      isStale = this.step();
    }
    return false;
  }

  /** Whether any overload is new. */
  private holdOverloads(): boolean {
    const { onH, pull } = this;
    const { h } = this.program;
    let isNew = false;
    for (let k = 0; k < h.length; k++) {
      // Of a branch's two ends, only the worse, since they cannot be held apart.
      if (h[k] > 0 && h[k] >= h[k ^ 1] && !onH[k]) {
        onH[k] = FIRMLY;
        onH[k ^ 1] = 0;
        isNew = true;
      }
    }
    for (let k = 0; k < h.length; k++) pull[k] = onH[k] * (RELIEVED - h[k]);
    return isNew;
  }

  private weigh(): void {
    const { onX } = this;
    const { x, lower, upper } = this.program;
    for (let j = 0; j < x.length; j++) {
      const room = (x[j] - lower[j]) * (upper[j] - x[j]);
      onX[j] = room > 0 ? Math.max(1 / room, FREELY) : HELD;
    }
  }

  /** Whether a variable would have passed a limit. */
  private step(): boolean {
    const { program, dx, mismatch, onX } = this;
    const { x, lower, upper, g } = program;
    program.addGradients(this.zeros, this.pull, dx.fill(0));
    for (let i = 0; i < g.length; i++) mismatch[i] = -g[i];
    program.solve(dx, mismatch);
    let hasReached = false;
    for (let j = 0; j < x.length; j++) {
      if (onX[j] === HELD) continue;
      const wanted = x[j] + dx[j];
      const allowed = Math.min(Math.max(wanted, lower[j]), upper[j]);
      x[j] = allowed === wanted ? wanted : x[j] + TO_LIMIT * (allowed - x[j]);
      hasReached ||= allowed !== wanted;
    }
    return hasReached;
  }
}
