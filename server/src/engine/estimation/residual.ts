// What the network adds to a state's loss, beyond the shortfall in generation that the COPT has exactly.
import type { Properties } from "../evaluation/evaluator";
import { statesPerChunk } from "../evaluation/models";
import { byFailure, byRepair, givenDown, PLAIN } from "../probability/likelihood";
import type { Span } from "../system/load-levels";
import type { State } from "../system/network";
import { hasFrequencies, type System } from "../system/system";
import { DAILY, EPNS, figureOf, FREQUENCY, LOLP, SYSTEM, type Figures } from "./figures";
import type { RowWriter } from "./rows";
import { NO_LOSS, steadyLoss, type Loss, type SiteLoss, type StateLosses } from "./state-loss";

/** One way in which a state plays out. */
export interface Scenario {
  /** The elements that each outage takes out, in the state's order. Absent when no cause is among them. */
  struck?: readonly State[];
  moment: number;
  weight: number;
  /** A further weight on all but the system's own indices. At 0, only a state's total is solved. */
  split: number;
  /** A further weight on repairs and on the prices of supply, which may be taken only now and then. */
  detail: number;
  /** The same in a state without loss, where repairs seldom matter. */
  quietDetail: number;
  /** An outage that is repaired in any case, or -1. */
  forced: number;
  /** The MW shed in DC, where that is a control variate. `split` is then the weight on what AC adds to it. */
  inDc?: number;
}

function overlap(a: readonly Span[], b: readonly Span[]): number {
  let share = 0;
  for (const [low, high] of a)
    for (const [from, to] of b) share += Math.max(0, Math.min(high, to) - Math.max(low, from));
  return share;
}

export class Residual {
  private readonly needsRepairs: boolean;
  private readonly isSlow: boolean;
  private readonly repaired: number[] = [];
  private readonly covered: number[] = [];

  constructor(
    private readonly system: System,
    private readonly figures: Figures,
    private readonly properties: Properties,
    readonly network: StateLosses,
    /** The copper plate, and a 1 for each outage that the COPT covers. Absent without a COPT. */
    private readonly plate?: { losses: StateLosses; covers: Uint8Array },
  ) {
    this.needsRepairs = figures.wanted.sloped.length > 0 || (hasFrequencies(system) && !figures.wanted.isTotalOnly);
    this.isSlow = statesPerChunk(system.network) === 1;
  }

  /** It returns the repairs that are still to be written, if any. The caller must run them to their end. */
  write(writer: RowWriter, down: State, scenario: Scenario): Generator<void> | undefined {
    const { struck, moment, weight, split, detail, quietDetail, forced, inDc } = scenario;
    const elements = struck ? [...new Set(struck.flat())] : down;
    const control = inDc ? { sites: [steadyLoss(SYSTEM, inDc)] } : undefined;
    const total = split ? undefined : (control ?? this.network.ofSystem?.(elements));
    const loss = total ?? this.network.of(elements, moment, true);
    const onPlate = this.plateLoss(down, -1, loss, moment);
    this.addIndices(writer, loss, weight, split);
    this.addIndices(writer, onPlate, -weight, split);
    if (!split) return undefined;
    if (control) {
      this.addIndices(writer, loss, weight * (split - 1), 0);
      this.addIndices(writer, control, -weight * (split - 1), 0);
    }
    if (this.figures.wanted.prices) {
      this.addPrices(writer, loss, weight * split, detail);
      this.addPrices(writer, onPlate, -weight * split, detail);
    }
    const usual = loss === NO_LOSS ? quietDetail : detail;
    if ((!usual && forced < 0) || !this.needsRepairs) return undefined;
    return this.repairs(writer, down, scenario, { loss, onPlate, usual });
  }

  /** Where solves are slow, it pauses after each, so that a stop need not wait for them all. */
  private *repairs(
    writer: RowWriter,
    down: State,
    { struck, moment, weight, split, forced }: Scenario,
    { loss, onPlate, usual }: { loss: Loss; onPlate: Loss; usual: number },
  ): Generator<void> {
    const { outages, network } = this.system;
    for (let i = 0; i < down.length; i++) {
      const outage = down[i];
      const stepWeight = weight * split * (outage === forced ? 1 : usual);
      if (!stepWeight) continue;
      const { kind, index } = outages[outage];
      const isSupply = kind === "generator" || kind === "derating";
      // A repair needs no solve where more supply cannot matter.
      const isIdle =
        isSupply &&
        (loss === NO_LOSS
          ? this.properties.supplyNeverHarms
          : loss.scarce?.includes(network.generators[index].bus) === false);
      const before = isIdle ? loss : this.network.of(this.without(down, i, struck), moment, false);
      if (this.isSlow && !isIdle) yield;
      if (before !== loss) this.addStep(writer, outage, before, loss, stepWeight);
      if (onPlate !== NO_LOSS && this.plate?.covers[outage]) {
        this.addStep(writer, outage, this.plateLoss(down, i, before, moment), onPlate, -stepWeight);
      }
    }
  }

  private without(down: State, place: number, struck?: readonly State[]): State {
    if (struck) return [...new Set(struck.filter((_, i) => i !== place).flat())];
    const { repaired } = this;
    repaired.length = 0;
    for (let i = 0; i < down.length; i++) if (i !== place) repaired.push(down[i]);
    return repaired;
  }

  /** The copper plate's loss without the outage at `place`. */
  private plateLoss(down: State, place: number, onNetwork: Loss, moment: number): Loss {
    const { plate, covered } = this;
    if (!plate || (onNetwork === NO_LOSS && this.properties.atLeastCopperPlate)) return NO_LOSS;
    covered.length = 0;
    for (let i = 0; i < down.length; i++) if (i !== place && plate.covers[down[i]]) covered.push(down[i]);
    return plate.losses.of(covered, moment, place < 0);
  }

  private addIndices(writer: RowWriter, { sites, unsolved }: Loss, ofSystem: number, split: number): void {
    const { firstHour, firstPrice } = this.figures;
    if (unsolved) writer.add(this.figures.unsolved, PLAIN, ofSystem * split);
    for (const { site, lolp, epns, days, entries, hour } of sites) {
      const weight = site === SYSTEM ? ofSystem : ofSystem * split;
      writer.add(figureOf(site, LOLP), PLAIN, weight * lolp);
      writer.add(figureOf(site, EPNS), PLAIN, weight * epns);
      writer.add(figureOf(site, DAILY), PLAIN, weight * days);
      writer.add(figureOf(site, FREQUENCY), PLAIN, weight * entries);
      if (hour >= 0 && firstHour + hour < firstPrice) writer.add(firstHour + hour, PLAIN, weight);
    }
  }

  private addPrices(writer: RowWriter, { prices: pieces = [] }: Loss, weight: number, detail: number): void {
    const { firstPrice, firstRating } = this.figures;
    for (const { share, prices } of pieces) {
      if (!prices) continue;
      const { elsewhere, buses, ofSupply, branches, ofRating } = prices;
      const factor = weight * share;
      writer.add(firstPrice, PLAIN, detail * factor * elsewhere);
      for (let i = 0; detail && i < buses.length; i++)
        writer.add(firstPrice + 1 + buses[i], PLAIN, detail * factor * (ofSupply[i] - elsewhere));
      for (let i = 0; i < branches.length; i++) writer.add(firstRating + branches[i], PLAIN, factor * ofRating[i]);
    }
  }

  /**
   * Sets a state x against the same with outage i repaired, x − i. With F for "loses load", λ and μ the rates of
   * failure and repair, and u the unavailability (Liu, 2010, chapter III, with crossings by repair added):
   *
   *   LOLF = Σ_x Σ_i∈x [ P(x − i) λ_i × share(F(x), not F(x − i)) + P(x) μ_i × share(F(x − i), not F(x)) ] + entries by load
   *   ∂ index / ∂ u_i = E[ index(x) − index(x − i) | i ∈ x ]
   */
  private addStep(writer: RowWriter, outage: number, before: Loss, after: Loss, weight: number): void {
    for (let b = 0, a = 0; b < before.sites.length || a < after.sites.length;) {
      const site = Math.min(before.sites[b]?.site ?? Infinity, after.sites[a]?.site ?? Infinity);
      const up: SiteLoss | undefined = before.sites[b]?.site === site ? before.sites[b++] : undefined;
      const down: SiteLoss | undefined = after.sites[a]?.site === site ? after.sites[a++] : undefined;
      const [lolpUp, lolpDown] = [up?.lolp ?? 0, down?.lolp ?? 0];
      const both = up && down ? overlap(up.when, down.when) : 0;
      writer.add(figureOf(site, FREQUENCY), byFailure(outage), weight * (lolpDown - both));
      writer.add(figureOf(site, FREQUENCY), byRepair(outage), weight * (lolpUp - both));
      this.addSlope(writer, figureOf(site, LOLP), outage, weight * (lolpDown - lolpUp));
      this.addSlope(writer, figureOf(site, EPNS), outage, weight * ((down?.epns ?? 0) - (up?.epns ?? 0)));
    }
  }

  private addSlope(writer: RowWriter, figure: number, outage: number, change: number): void {
    const first = this.figures.slopes[figure];
    if (first >= 0) writer.add(first + outage, givenDown(outage), change);
  }
}
