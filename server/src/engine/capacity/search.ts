// Finds crossings to a tolerance. A small sample locates them, and its error says how large the next must be.
import { max, range, sort } from "d3-array";
import { exact, halfWidth, type Estimate } from "../../model/result";
import type { Assessor } from "./assessors";
import { SMOOTH, type Crossing } from "./crossing";
import type { Variant } from "./variants";

/** The relative error of the first sample's indices. On shared draws, the MW are about this many times surer. */
const PILOT = { least: 0.1, most: 0.25, tolerances: 2.5 };
/** The most by which one sample improves on the last. */
const MOST_GAIN = 8;
/** The share of the error wanted that a sample aims at. */
const MARGIN = 0.85;
/** The same where the interval's ends must each be shown to lie on their own side. */
const SURE_MARGIN = 0.5;
/** Exact indices are cheap, so their crossings get this share of the tolerance. */
const EXACT_SHARE = 0.1;
const MOST_STEPS = 60;
const CURVE_POINTS = 9;

const nameOf = ({ size, firm, load }: Variant): string => `${size} ${firm} ${load}`;

export class Search {
  /** The narrowest so far, for each crossing. */
  readonly estimates: (Estimate | undefined)[] = [];
  /** The relative error that is now asked of the indices. */
  private accuracy: number;
  private readonly firstAccuracy: number;
  private readonly known = new Map<string, Estimate>();
  /** The latest index of every variant that has been assessed. */
  private readonly latest = new Map<string, Estimate>();

  constructor(
    private readonly assessor: Assessor,
    private readonly crossings: Crossing[],
    private readonly tolerance: number,
    private readonly isContinuous: boolean,
  ) {
    this.accuracy = this.firstAccuracy = Math.min(Math.max(PILOT.tolerances * tolerance, PILOT.least), PILOT.most);
  }

  /** Says whether every crossing is within the tolerance. */
  async run(): Promise<boolean> {
    const { crossings } = this;
    let trials: number[][] = crossings.map(({ problem }) => problem.first);
    for (let step = 0; step < MOST_STEPS; step++) {
      if (!(await this.try(trials))) return false;
      const open = crossings.filter((crossing, i) => this.excessOf(crossing, this.estimates[i]) > 1);
      if (!open.length) return true;

      // A crossing is noisy when more points from these draws could not narrow it enough.
      const gains = open.map((crossing) => (crossing.width < Infinity ? crossing.noise / this.aimOf(crossing) : 0));
      const isNoisy = open.map((crossing, i) => gains[i] > 1 && crossing.width <= SMOOTH * crossing.noise);
      if (isNoisy.some(Boolean) && open.every((_, i) => isNoisy[i] || gains[i] <= 1)) {
        if (this.assessor.isSpent) return false;
        trials = this.refine(open, Math.min((max(gains) as number) / MARGIN, MOST_GAIN));
        continue;
      }
      trials = crossings.map((crossing) =>
        open.includes(crossing) && !isNoisy[open.indexOf(crossing)] ? this.nextFor(crossing) : [],
      );
      if (!trials.flat().length) return false;
    }
    return false;
  }

  /** From the present draws. Undefined when the run has been stopped. */
  async indicesOf(variants: Variant[], accuracy = this.accuracy): Promise<Estimate[] | undefined> {
    const keyOf = (variant: Variant): string => `${accuracy} ${nameOf(variant)}`;
    const wanted = new Map(variants.filter((one) => !this.known.has(keyOf(one))).map((one) => [keyOf(one), one]));
    const found = wanted.size ? await this.assessor.assess([...wanted.values()], accuracy) : [];
    if (!found) return undefined;
    [...wanted].forEach(([key, variant], i) => {
      this.known.set(key, found[i]);
      if (accuracy === this.accuracy || !this.latestOf(variant)) this.latest.set(nameOf(variant), found[i]);
    });
    return variants.map((variant) => this.known.get(keyOf(variant)) as Estimate);
  }

  /** Undefined until it has been assessed. */
  latestOf(variant: Variant): Estimate | undefined {
    return this.latest.get(nameOf(variant));
  }

  /** A crossing's index at evenly spaced MW, from the first sample's draws. */
  async curveOf({ problem }: Crossing, from: number, to: number): Promise<{ megawatts: number; index: Estimate }[]> {
    const places = range(CURVE_POINTS).map((i) => from + ((to - from) * i) / (CURVE_POINTS - 1));
    const variants = places.map((megawatts) => problem.variantAt(megawatts));
    const indices = await this.indicesOf(variants, this.firstAccuracy);
    const points = (indices ?? []).map((index, i) => ({
      megawatts: places[i],
      index: { ...index, batches: undefined },
    }));
    return sort(points, ({ megawatts }) => megawatts);
  }

  private async try(trials: number[][]): Promise<boolean> {
    const { crossings } = this;
    const references = crossings.flatMap(({ problem: { reference } }, i) =>
      typeof reference === "number" || !trials[i].length ? [] : reference,
    );
    const tried = crossings.map(({ problem }, i) => trials[i].map((megawatts) => problem.variantAt(megawatts)));
    if (!(await this.indicesOf([...references, ...tried.flat()]))) return false;
    crossings.forEach((crossing, i) => {
      if (!trials[i].length) return;
      const { reference } = crossing.problem;
      const found = trials[i].map((megawatts, k) => ({ megawatts, index: this.latestOf(tried[i][k]) as Estimate }));
      crossing.add(found, typeof reference === "number" ? exact(reference) : (this.latestOf(reference) as Estimate));
      const { estimate } = crossing;
      const before = this.estimates[i];
      if (estimate && (!before || halfWidth(estimate) <= halfWidth(before))) this.estimates[i] = estimate;
    });
    return true;
  }

  /** Starts a larger sample, with a point on each side of where the last one put each crossing. */
  private refine(open: Crossing[], gain: number): number[][] {
    const lead = open.find((crossing) => crossing.width < Infinity) as Crossing;
    this.accuracy = lead.accuracy / gain;
    return this.crossings.map((crossing) => {
      if (!open.includes(crossing)) return [];
      if (crossing.width === Infinity) return crossing.points.splice(0).map(({ megawatts }) => megawatts);
      const { value, noise } = crossing;
      const [least, most] = crossing.problem.range;
      const reach = Math.max(Math.min(noise, (3 * noise) / gain), this.wantedOf(crossing, value) / 2);
      crossing.points = [];
      return [Math.max(value - reach, least), Math.min(value + reach, most)];
    });
  }

  private nextFor(crossing: Crossing): number[] {
    const isBracketed = crossing.width < Infinity;
    const wanted = isBracketed ? this.wantedOf(crossing, crossing.value) : crossing.problem.floor;
    const trials = crossing.next(isBracketed ? Math.max(0.9 * wanted, 2 * crossing.noise) : wanted);
    if (isBracketed || trials.length) return trials;
    const end = crossing.points[0].isBelow ? crossing.points[crossing.points.length - 1] : crossing.points[0];
    throw crossing.problem.beyond(end.megawatts, end.index);
  }

  /** The half-width wanted, in MW. */
  private wantedOf({ problem, points }: Crossing, value: number): number {
    const isExact = points.every(({ excess }) => excess.basis === "exact");
    return Math.max(this.tolerance * Math.abs(value), problem.floor) * (isExact ? EXACT_SHARE : 1);
  }

  private aimOf(crossing: Crossing): number {
    return this.wantedOf(crossing, crossing.value) * (this.isContinuous ? 1 : SURE_MARGIN);
  }

  private excessOf(crossing: Crossing, estimate?: Estimate): number {
    return estimate ? halfWidth(estimate) / this.wantedOf(crossing, estimate.value) : Infinity;
  }
}
