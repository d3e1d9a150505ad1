// Integrates figures over the lead time by Simpson's rule, from mark to mark, halving a piece while its error shows.
import { mean, range } from "d3-array";
import { exact, type Estimate } from "../../model/result";
import { mapInSteps } from "../parallel/steps";
import type { Rates } from "../probability/outage";
import { transientOver, type LeadTime } from "../chronology/lead-time";

export interface Integrand {
  /** Every figure at one moment. */
  at(outages: Rates[]): Estimate[];
  /** The first figures, this many, decide how finely to cut. */
  watched: number;
}

export interface Integrals {
  /** Every figure at each mark. */
  atMarks: Estimate[][];
  /** Every figure's integral over the hours since the mark before. The ranges include the rule's own error. */
  sinceLast: Estimate[][];
  /** The rule that was used, in order of time, with the first figure at each of its times. */
  nodes: { time: number; hours: number; value: number }[];
}

/** The rule's error may take this share of the tolerance. */
const ERROR_SHARE = 0.05;
/** An error below this share of the first figure is rounding, which no halving removes. */
const NOISE = 1e-9;
/** The most times that the piece between two marks is cut. What error is left goes into the ranges. */
const MAX_CUTS = 100;

const BASES: Estimate["basis"][] = ["exact", "bounds", "confidence"];

/** A weighted sum. The ranges add up in full, as the errors of one set of states at nearby times go together. */
export function combined(terms: readonly Estimate[], weights?: readonly number[], error = 0): Estimate {
  const total: Estimate = { value: 0, lower: -error, upper: error, basis: BASES[error ? 1 : 0] };
  let ceiling = error;
  terms.forEach(({ value, lower, upper, basis, assumes, ceiling: own = upper }, i) => {
    const weight = weights?.[i] ?? 1;
    total.value += weight * value;
    total.lower += weight * lower;
    total.upper += weight * upper;
    ceiling += weight * own;
    if (assumes) total.assumes = assumes;
    if (BASES.indexOf(basis) > BASES.indexOf(total.basis)) total.basis = basis;
  });
  return { ...total, lower: Math.max(total.lower, 0), ...(total.assumes && { ceiling }) };
}

/** Points at equal distances over a piece, with their weights in Simpson's rule and in a cruder one. */
const THREE_POINTS = { fine: [1 / 6, 4 / 6, 1 / 6], crude: [1 / 2, 0, 1 / 2] };
const FIVE_POINTS = { fine: [1 / 12, 4 / 12, 2 / 12, 4 / 12, 1 / 12], crude: [1 / 6, 0, 4 / 6, 0, 1 / 6] };

export function* integrate(lead: LeadTime, integrand: Integrand, tolerance: number): Generator<void, Integrals> {
  const { marks, steps } = lead;
  const outagesAt = transientOver(lead);
  const atMarks = yield* mapInSteps(marks, (time, mark) => integrand.at(outagesAt(time, marks[Math.max(mark - 1, 0)])));
  const figures = range(atMarks[0].length);
  const typical = range(integrand.watched).map((figure) => mean(atMarks, (all) => all[figure].value) as number);
  const nodes: Integrals["nodes"] = [];
  let cuts = 0;

  const piece = (from: number, to: number, points: Estimate[][]): Estimate[] => {
    const width = to - from;
    const { fine, crude } = points.length === 3 ? THREE_POINTS : FIVE_POINTS;
    const errorOf = (figure: number): number =>
      Math.abs(points.reduce((total, all, i) => total + (fine[i] - crude[i]) * all[figure].value, 0));
    const isFine = typical.every((size, figure) => {
      const allowed = ERROR_SHARE * tolerance * Math.max(size, points[1][figure].value);
      return errorOf(figure) <= allowed + NOISE * typical[0];
    });
    if (isFine || cuts++ >= MAX_CUTS) {
      const weights = fine.map((weight) => width * weight);
      points.forEach(([{ value }], i) => {
        nodes.push({ time: from + (i * width) / (points.length - 1), hours: weights[i], value });
      });
      const column = (figure: number): Estimate[] => points.map((all) => all[figure]);
      return figures.map((figure) => combined(column(figure), weights, width * errorOf(figure)));
    }
    const refined = (start: number, end: number, [first, middle, last]: Estimate[][]): Estimate[] => {
      const at = (share: number): Estimate[] => integrand.at(outagesAt(start + share * (end - start)));
      return piece(start, end, [first, at(0.25), middle, at(0.75), last]);
    };
    if (points.length === 3) return refined(from, to, points);
    const halves = [refined(from, from + width / 2, points), refined(from + width / 2, to, points.slice(2))];
    return figures.map((figure) => combined(halves.map((half) => half[figure])));
  };

  const stepStarts = new Set(steps.slice(1).map(({ from }) => from));
  const sinceLast = yield* mapInSteps(marks, (to, mark) => {
    if (!mark) return figures.map(() => exact(0));
    const from = marks[mark - 1];
    cuts = 0;
    // Frequencies jump with the failure rates.
    const first = stepStarts.has(from) ? integrand.at(outagesAt(from)) : atMarks[mark - 1];
    return piece(from, to, [first, integrand.at(outagesAt((from + to) / 2)), atMarks[mark]]);
  });
  return { atMarks, sinceLast, nodes };
}

/** A figure's integral over the whole lead time. */
export function totalOf({ sinceLast }: Integrals, figure: number): Estimate {
  return combined(sinceLast.map((all) => all[figure]));
}
