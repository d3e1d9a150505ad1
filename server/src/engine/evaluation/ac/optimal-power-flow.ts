// The AC optimal power flow as a nonlinear program, in polar form and per unit.
//
//   x = each bus's angle and voltage, and then the controls
//   g = at each bus, P and Q: what enters its branches + its demand - what its controls inject
//   h = at each end of a branch, (P² + Q²) / rating² - 1
//
// A control touches one bus, or two for a DC link, so it is eliminated from Newton's system by hand. That leaves
// a 4 × 4 block for each bus (θ, V, λP, λQ) on the network's own graph, and one symbolic factorisation serves every state.
import { BLOCK, BlockLdl, type Place } from "../../numerics/block-ldl";
import type { NonlinearProgram } from "../../numerics/nonlinear-program";
import type { NetworkBranch } from "../../system/network";
import { endsOf, type BranchEnd } from "./branch-ends";

/** The MVA of one per unit. */
export const BASE = 100;
/** Keeps the pivot of a bus without branches or controls from being zero. */
const DUAL_DAMPING = 1e-12;
/** The greatest weight on a voltage. One held outright would make the pivot of a bus without controls singular. */
const STIFFEST = 1e9;

/** Injects x (p + jq) at a bus. */
export interface Control {
  bus: number;
  p: number;
  q: number;
  /** A shunt's injection is also times V². */
  isShunt: boolean;
  /** The bus from which a DC link takes the same active power, or -1. */
  source: number;
}

export interface Line {
  /** Its place among the network's branches. */
  branch: number;
  ends: BranchEnd[];
  /** 1 / rating². */
  limit: number;
  isClosed: boolean;
  /** For each end, the block in its near bus's rows and its far bus's columns. */
  places: Place[];
}

export class OptimalPowerFlow implements NonlinearProgram {
  readonly x: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cost: Float64Array;
  readonly curvature: Float64Array;
  readonly g: Float64Array;
  readonly h: Float64Array;
  /** P and Q at each bus, as in g. */
  readonly demand: Float64Array;
  /** 1 at one bus of each island. Turning an island changes nothing, so any weight on that angle holds it still. */
  readonly isReference: Uint8Array;
  /** The branches that are not DC links. Line k's ends are rows 2k and 2k + 1 of h. */
  readonly lines: Line[];
  /** The place in x of the first control. */
  readonly first: number;
  private readonly matrix: BlockLdl;
  private readonly side: Float64Array;
  /** For each control: its column of K at its bus's V, λP and λQ, and the inverse of its diagonal entry. */
  private readonly columns: Float64Array;
  private readonly linkPlaces: (Place | undefined)[];

  constructor(
    buses: number,
    branches: readonly NetworkBranch[],
    readonly controls: readonly Control[],
  ) {
    const matrix = (this.matrix = new BlockLdl(buses, branches));
    this.lines = branches.flatMap(({ from, to, shift, rating, pi, controllable }, branch) => {
      if (controllable || !pi) return [];
      const places = [matrix.place(from, to), matrix.place(to, from)];
      return [{ branch, ends: endsOf(from, to, shift, pi), limit: (BASE / rating) ** 2, isClosed: true, places }];
    });
    this.linkPlaces = controls.map(({ bus, source }) => (source < 0 ? undefined : matrix.place(bus, source)));
    this.first = 2 * buses;
    this.isReference = new Uint8Array(buses);
    const byVariable = (): Float64Array => new Float64Array(this.first + controls.length);
    this.x = byVariable();
    this.lower = byVariable();
    this.upper = byVariable();
    this.cost = byVariable();
    this.curvature = byVariable();
    this.g = new Float64Array(2 * buses);
    this.demand = new Float64Array(2 * buses);
    this.h = new Float64Array(2 * this.lines.length);
    this.side = new Float64Array(BLOCK * buses);
    this.columns = new Float64Array(4 * controls.length);
  }

  evaluate(): void {
    const { x, g, h, lines, controls, first } = this;
    g.set(this.demand);
    for (let k = 0; k < lines.length; k++) {
      const { ends, limit, isClosed } = lines[k];
      h[2 * k] = h[2 * k + 1] = -1;
      if (!isClosed) continue;
      const angle = x[2 * ends[0].near] - x[2 * ends[0].far];
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      for (let side = 0; side < 2; side++) {
        const end = ends[side];
        end.update(x[2 * end.near + 1], x[2 * end.far + 1], cos, side ? -sin : sin);
        g[2 * end.near] += end.p;
        g[2 * end.near + 1] += end.q;
        h[2 * k + side] += limit * (end.p * end.p + end.q * end.q);
      }
    }
    for (let c = 0; c < controls.length; c++) {
      const { bus, p, q, isShunt, source } = controls[c];
      const amount = isShunt ? x[first + c] * x[2 * bus + 1] * x[2 * bus + 1] : x[first + c];
      g[2 * bus] -= amount * p;
      g[2 * bus + 1] -= amount * q;
      if (source >= 0) g[2 * source] += amount * p;
    }
  }

  addGradients(lambda: Float64Array, mu: Float64Array, sum: Float64Array): void {
    const { x, lines, controls, first } = this;
    for (let k = 0; k < lines.length; k++) {
      const { ends, limit, isClosed } = lines[k];
      for (let side = 0; side < 2 && isClosed; side++) {
        const end = ends[side];
        const onP = lambda[2 * end.near] + 2 * limit * mu[2 * k + side] * end.p;
        const onQ = lambda[2 * end.near + 1] + 2 * limit * mu[2 * k + side] * end.q;
        const byAngle = onP * end.pAngle + onQ * end.qAngle;
        sum[2 * end.near] += byAngle;
        sum[2 * end.far] -= byAngle;
        sum[2 * end.near + 1] += onP * end.pNear + onQ * end.qNear;
        sum[2 * end.far + 1] += onP * end.pFar + onQ * end.qFar;
      }
    }
    for (let c = 0; c < controls.length; c++) {
      const { bus, p, q, isShunt, source } = controls[c];
      const worth = lambda[2 * bus] * p + lambda[2 * bus + 1] * q;
      const voltage = x[2 * bus + 1];
      sum[first + c] -= isShunt ? worth * voltage * voltage : worth;
      if (isShunt) sum[2 * bus + 1] -= 2 * worth * voltage * x[first + c];
      if (source >= 0) sum[first + c] += lambda[2 * source] * p;
    }
  }

  slopes(dx: Float64Array, dh: Float64Array): void {
    const { lines } = this;
    for (let k = 0; k < lines.length; k++) {
      const { ends, limit, isClosed } = lines[k];
      for (let side = 0; side < 2; side++) {
        const end = ends[side];
        const angle = dx[2 * end.near] - dx[2 * end.far];
        const dp = end.pAngle * angle + end.pNear * dx[2 * end.near + 1] + end.pFar * dx[2 * end.far + 1];
        const dq = end.qAngle * angle + end.qNear * dx[2 * end.near + 1] + end.qFar * dx[2 * end.far + 1];
        dh[2 * k + side] = isClosed ? 2 * limit * (end.p * dp + end.q * dq) : 0;
      }
    }
  }

  factor(lambda: Float64Array, mu: Float64Array, onX: Float64Array, onH: Float64Array): boolean {
    const { lines, first } = this;
    const { values } = this.matrix;
    values.fill(0);
    for (let j = 0, at = 0; j < first; j += 2, at += BLOCK * BLOCK) {
      values[at] = onX[j] + this.isReference[j / 2];
      values[at + 5] = Math.min(onX[j + 1], STIFFEST);
      values[at + 10] = values[at + 15] = -DUAL_DAMPING;
    }
    for (let row = 0; row < 2 * lines.length; row++) {
      if (lines[row >> 1].isClosed) this.addEnd(row, lambda, mu, onH);
    }
    for (let c = 0; c < this.controls.length; c++) this.eliminate(c, lambda, onX);
    return this.matrix.factor() === this.g.length;
  }

  solve(dx: Float64Array, dLambda: Float64Array): void {
    const { side, columns, controls, first } = this;
    for (let j = 0; j < first; j += 2) {
      side[2 * j] = dx[j];
      side[2 * j + 1] = dx[j + 1];
      side[2 * j + 2] = dLambda[j];
      side[2 * j + 3] = dLambda[j + 1];
    }
    for (let c = 0; c < controls.length; c++) {
      const { bus, source } = controls[c];
      const alone = columns[4 * c + 3] * dx[first + c];
      for (let i = 0; i < 3; i++) side[BLOCK * bus + 1 + i] -= columns[4 * c + i] * alone;
      if (source >= 0) side[BLOCK * source + 2] += columns[4 * c + 1] * alone;
    }
    this.matrix.solve(side);
    for (let j = 0; j < first; j += 2) {
      dx[j] = side[2 * j];
      dx[j + 1] = side[2 * j + 1];
      dLambda[j] = side[2 * j + 2];
      dLambda[j + 1] = side[2 * j + 3];
    }
    for (let c = 0; c < controls.length; c++) {
      const { bus, source } = controls[c];
      let left = dx[first + c];
      for (let i = 0; i < 3; i++) left -= columns[4 * c + i] * side[BLOCK * bus + 1 + i];
      if (source >= 0) left += columns[4 * c + 1] * side[BLOCK * source + 2];
      dx[first + c] = columns[4 * c + 3] * left;
    }
  }

  /**
   * Adds one end's terms to K: its rows of G, and in (δ, Vi, Vj), with m = 2 μ / rating²,
   *   (λP + m P) ∇²P + (λQ + m Q) ∇²Q + m (∇P ∇Pᵀ + ∇Q ∇Qᵀ) + onH ∇h ∇hᵀ.
   * Only the upper triangle of a diagonal block is read.
   */
  private addEnd(index: number, lambda: Float64Array, mu: Float64Array, onH: Float64Array): void {
    const { ends, places, limit } = this.lines[index >> 1];
    const { near, far, p, q, pAngle, pNear, pFar, qAngle, qNear, qFar, ownG, ownB } = ends[index & 1];
    const m = 2 * limit * mu[index];
    const onP = lambda[2 * near] + m * p;
    const onQ = lambda[2 * near + 1] + m * q;
    const weight = 4 * limit * limit * onH[index];
    const hAngle = p * pAngle + q * qAngle;
    const hNear = p * pNear + q * qNear;
    const hFar = p * pFar + q * qFar;
    const level = onP * qAngle - onQ * pAngle;
    const slope = onP * pAngle + onQ * qAngle;
    const perNear = 1 / this.x[2 * near + 1];
    const perFar = 1 / this.x[2 * far + 1];
    const angleAngle = -level + m * (pAngle * pAngle + qAngle * qAngle) + weight * hAngle * hAngle;
    const angleNear = slope * perNear + m * (pAngle * pNear + qAngle * qNear) + weight * hAngle * hNear;
    const angleFar = slope * perFar + m * (pAngle * pFar + qAngle * qFar) + weight * hAngle * hFar;
    const nearNear = 2 * (onP * ownG - onQ * ownB) + m * (pNear * pNear + qNear * qNear) + weight * hNear * hNear;
    const nearFar = level * perNear * perFar + m * (pNear * pFar + qNear * qFar) + weight * hNear * hFar;
    const farFar = m * (pFar * pFar + qFar * qFar) + weight * hFar * hFar;

    const { values } = this.matrix;
    const i = BLOCK * BLOCK * near;
    values[i] += angleAngle;
    values[i + 1] += angleNear;
    values[i + 2] += pAngle;
    values[i + 3] += qAngle;
    values[i + 5] += nearNear;
    values[i + 6] += pNear;
    values[i + 7] += qNear;
    const j = BLOCK * BLOCK * far;
    values[j] += angleAngle;
    values[j + 1] -= angleFar;
    values[j + 5] += farFar;
    const { at, row, column } = places[index & 1];
    values[at] -= angleAngle;
    values[at + column] += angleFar;
    values[at + row] -= angleNear;
    values[at + row + column] += nearFar;
    values[at + 2 * row] -= pAngle;
    values[at + 2 * row + column] += pFar;
    values[at + 3 * row] -= qAngle;
    values[at + 3 * row + column] += qFar;
  }

  /** Subtracts e eᵀ / d from K, where e is a control's column and d its diagonal entry. */
  private eliminate(c: number, lambda: Float64Array, onX: Float64Array): void {
    const { x, columns, first } = this;
    const { values } = this.matrix;
    const { bus, p, q, isShunt, source } = this.controls[c];
    const at = BLOCK * BLOCK * bus;
    const voltage = x[2 * bus + 1];
    const worth = isShunt ? lambda[2 * bus] * p + lambda[2 * bus + 1] * q : 0;
    const onV = (columns[4 * c] = -2 * worth * voltage);
    const onP = (columns[4 * c + 1] = isShunt ? -p * voltage * voltage : -p);
    const onQ = (columns[4 * c + 2] = isShunt ? -q * voltage * voltage : -q);
    const inverse = (columns[4 * c + 3] = 1 / onX[first + c]);
    values[at + 10] -= inverse * onP * onP;
    values[at + 11] -= inverse * onP * onQ;
    values[at + 15] -= inverse * onQ * onQ;
    if (isShunt) {
      values[at + 5] -= 2 * worth * x[first + c] + inverse * onV * onV;
      values[at + 6] -= 2 * p * voltage * x[first + c] + inverse * onV * onP;
      values[at + 7] -= 2 * q * voltage * x[first + c] + inverse * onV * onQ;
    }
    const link = this.linkPlaces[c];
    if (!link) return;
    values[BLOCK * BLOCK * source + 10] -= inverse * onP * onP;
    values[link.at + 10] += inverse * onP * onP;
  }
}
