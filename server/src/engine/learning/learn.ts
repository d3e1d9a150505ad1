// A rule base from observations, and its error on rows that it never saw.
import { extent, mean, min, shuffler } from "d3-array";
import type { LearningMethod, Observations, RuleBase } from "../../model/rules";
import { infer } from "../inference/infer";
import { DEFAULT_SEED, stream } from "../numerics/statistics/random";
import { anfis } from "./anfis";
import { cMeans, subtractiveCentres, type Point } from "./clusters";
import { mamdaniBase, sugenoBase, type Scale } from "./rule-base";
import { outputOf, sugenoRules } from "./sugeno";

const HELD_OUT_SHARE = 0.2;
/** Of the training rows, this share judges the choices that the rest cannot: the radius, and when to stop tuning. */
const CHECKING_SHARE = 0.25;
/** Clustering takes time in the square of the rows. */
const MAX_ROWS = 2500;
const MAX_RULES = 25;
const ROWS_PER_COEFFICIENT = 3;
/** From the fewest rules to the most. */
const RADII = [1, 0.8, 0.65, 0.5, 0.4, 0.3];
/** Fewer rules read better, so a smaller radius must do better by more than this factor. */
const WORTHWHILE = 1.1;
/** Far finer than any fit, and much quicker than the default. */
const TOLERANCE = 1e-6;

export interface LearningOptions {
  method: LearningMethod;
  /** Of a cluster, as a share of each variable's span. By default, it is chosen from the data. */
  radius?: number;
  seed?: number;
}

export interface Fit {
  rows: number;
  /** The root mean square error, in the output's unit. */
  rms: number;
  /** The same, as a share of the span of the observed outputs. */
  share: number;
}

export interface Learned {
  base: RuleBase;
  radius: number;
  training: Fit;
  heldOut: Fit;
}

function split<T>(items: readonly T[], share: number): [rest: T[], part: T[]] {
  const size = Math.round(share * items.length);
  return [items.slice(size), items.slice(0, size)];
}

class Learner {
  private readonly scales: Scale[];

  constructor({ variables, rows }: Observations) {
    this.scales = variables.map((variable, axis) => {
      const [low = 0, high = 0] = extent(rows, (row) => row[axis]);
      return { ...variable, low, span: high - low };
    });
  }

  train(method: LearningMethod, rows: readonly Point[], radius: number): RuleBase {
    const { scales } = this;
    const points = rows.map((row) => scales.map(({ low, span }, axis) => (row[axis] - low) / span));
    const affordable = Math.floor(points.length / (ROWS_PER_COEFFICIENT * scales.length));
    const centres = subtractiveCentres(points, radius, Math.max(Math.min(affordable, MAX_RULES), 1));
    if (method === "c-means") return mamdaniBase(cMeans(points, centres), scales);
    if (method === "subtractive") return sugenoBase(sugenoRules(points, centres, radius), scales);
    const [fitting, checking] = split(points, CHECKING_SHARE);
    return sugenoBase(anfis(fitting, checking, sugenoRules(fitting, centres, radius)), scales);
  }

  /** Judges the rules as they will be written, rounded. Where none fires, the error counts as the whole span. */
  fit(base: RuleBase, rows: readonly Point[]): Fit {
    const { span } = this.scales[base.inputs.length];
    const squares = rows.map((row) => {
      const [{ value }] = infer(base, row, TOLERANCE).outcomes;
      return (value === undefined ? span : value - outputOf(row)) ** 2;
    });
    const rms = Math.sqrt(mean(squares) ?? 0);
    return { rows: rows.length, rms, share: rms / span };
  }

  chooseRadius(method: LearningMethod, rows: readonly Point[]): number {
    const [fitting, checking] = split(rows, CHECKING_SHARE);
    // ANFIS starts from the best subtractive rules.
    const start = method === "anfis" ? "subtractive" : method;
    const errors = RADII.map((radius) => this.fit(this.train(start, fitting, radius), checking).rms);
    const least = min(errors) ?? 0;
    return RADII[errors.findIndex((error) => error <= WORTHWHILE * least)];
  }
}

/** Every variable must take more than one value. */
export function learn(observations: Observations, options: LearningOptions): Learned {
  const { method, seed = DEFAULT_SEED } = options;
  const learner = new Learner(observations);
  const sample = shuffler(stream(seed))([...observations.rows]).slice(0, MAX_ROWS);
  const [training, heldOut] = split(sample, HELD_OUT_SHARE);
  const radius = options.radius ?? learner.chooseRadius(method, training);
  const base = learner.train(method, training, radius);
  return { base, radius, training: learner.fit(base, training), heldOut: learner.fit(base, heldOut) };
}
