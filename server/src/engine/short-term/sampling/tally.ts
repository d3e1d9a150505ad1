// Sums blocks of draws into the indices of the system and of each bus.
import { range, sum } from "d3-array";
import { exact, scaled, type Estimate } from "../../../model/result";
import type { Risk, ShortTermIndices, TimelinePoint } from "../../../model/results/short-term";
import type { OutagePosteriors } from "../../../model/results/simulation";
import type { LeadTime } from "../../chronology/lead-time";
import { byOutage } from "../../chronology/recorders";
import { siteOf } from "../../system/sites";
import { patienceOf } from "../../estimation/effort";
import {
  afterSearch,
  BATCHES,
  estimateFrom,
  OVERSHOOT,
  type Assumption,
  type Evidence,
  type Unseen,
} from "../../estimation/estimator";
import { SYSTEM } from "../../estimation/figures";
import { MomentTable, shareOf } from "../../numerics/statistics/moments";
import type { StormControl } from "./control";
import { ControlledSums } from "./controlled-sums";
import type { Block, Draw, Loss } from "./draws";
import { isAc } from "../../system/network";
import { highestLoads } from "../../system/period";
import { STRATA } from "./transient-states";

/** The columns of a site's row. Then come its energy up to each mark, and its hours of loss with each outage. */
const [HOURS, ENERGY, UNSOLVED, RECOVERIES] = [0, 1, 2, 3];
const energyColumn = (mark: number): number => RECOVERIES + mark;

/** Fewer blocks say too little of their own variance. Taking the draws as independent errs on the wide side. */
const LEAST_BLOCKS = 8;
/** With more pairs of a bus and an outage than this, only common causes get their posteriors bus by bus. */
const MOST_POSTERIORS = 50_000;
/** Standard deviations of the forecast error, for the most that a bus could shed. */
const HIGHEST_ERROR = 4;

const ENERGY_ASSUMPTION = "No state that was not drawn sheds more than the worst that was.";
const RECOVERY_ASSUMPTION = "Losses of load end by repairs, or in ways that were drawn.";

/** The system and each bus that sheds, with the MW. */
function sitesOf({ total, buses, amounts }: Loss): [site: number, mw: number][] {
  return total ? [[SYSTEM, total], ...buses.map((bus, i): [number, number] => [siteOf(bus), amounts[i]])] : [];
}

export class RiskTally {
  draws = 0;
  /** Blocks are independent, and the draws within one are not. Those tell how large one draw can be. */
  private readonly byBlock = new MomentTable();
  private readonly byDraw = new MomentTable();
  /** By site and mark, the weights of the draws that shed. The row after the sites has those of all draws. */
  private readonly atMarks = new MomentTable();
  private readonly totals: { hours: number; energy: number }[] = [];
  /** MW by site: the most that it can shed. */
  private readonly peaks: number[];
  private readonly heaviest = { hours: 0, change: 0, repair: 0 };
  private readonly controlled?: ControlledSums;

  constructor(
    private readonly lead: LeadTime,
    private readonly tolerance: number,
    control?: StormControl,
  ) {
    this.controlled = control && new ControlledSums(control);
    const buses = highestLoads(lead.system).map((mw) => mw * (1 + HIGHEST_ERROR * lead.system.period.spread));
    this.peaks = [sum(buses), ...buses];
  }

  get blocks(): number {
    return this.totals.length;
  }

  add({ draws, atStart }: Block): void {
    const { byBlock, atMarks, controlled } = this;
    draws.forEach((draw) => this.addDraw(draw));
    const residuals = controlled && draws.map((draw) => controlled.add(this.blocks, draw));
    this.totals.push({
      hours: residuals ? sum(residuals, ({ hours }) => hours) : byBlock.present(SYSTEM, HOURS),
      energy: residuals ? sum(residuals, ({ energy }) => energy) : byBlock.present(SYSTEM, ENERGY),
    });
    byBlock.endSample();
    this.addAtMark(atStart, 0, 1);
    atMarks.endSample();
  }

  lole(site: number): Estimate {
    const { hours } = this.lead;
    if (this.controlled) return this.beyondControl(this.controlled, site, "hours", hours);
    const evidence = this.evidence(site, HOURS);
    const size = this.scale * this.heaviest.hours;
    // Where loss is the rule, what a sample can miss is the time without it.
    const below = evidence.sum > (evidence.samples * hours) / 2 ? size : 0;
    return estimateFrom({ ...evidence, batches: this.batches(site, "hours") }, { above: size, below }, hours);
  }

  /** With `mark`, only since the mark before it. */
  eens(site: number, mark?: number): Estimate {
    const { marks } = this.lead;
    const [column, hours] = mark ? [energyColumn(mark), marks[mark] - marks[mark - 1]] : [ENERGY, this.lead.hours];
    if (this.controlled) return this.beyondControl(this.controlled, site, "energy", hours, mark);
    const batches = column === ENERGY ? this.batches(site, "energy") : undefined;
    const proven = { above: this.scale * this.heaviest.hours * this.peaks[site] };
    const { largest } = this.evidence(SYSTEM, ENERGY);
    const assumption = largest ? { above: largest, tolerance: this.tolerance, text: ENERGY_ASSUMPTION } : undefined;
    return estimateFrom({ ...this.evidence(site, column), batches }, proven, hours * this.peaks[site], assumption);
  }

  ofSystem(): Pick<Risk, "system" | "timeline" | "unsolved"> {
    const { system, hours } = this.lead;
    const unsolved = estimateFrom(this.evidence(SYSTEM, UNSOLVED), { above: this.scale * this.heaviest.hours }, hours);
    return {
      system: this.indices(SYSTEM),
      unsolved: isAc(system.network) ? scaled(unsolved, 1 / hours) : undefined,
      timeline: this.timeline(SYSTEM),
    };
  }

  /** Every block must have been split among the buses. */
  inDetail(): Pick<Risk, "buses"> & OutagePosteriors {
    const hasShed = (site: number): boolean => this.byDraw.at(site, HOURS).hits > 0 || this.lole(site).value > 0;
    const buses = this.lead.system.busIds.map((id, bus) => {
      const site = siteOf(bus);
      return [id, { ...this.indices(site), timeline: hasShed(site) ? this.timeline(site) : undefined }] as const;
    });
    return { buses: Object.fromEntries(buses), ...(this.byDraw.at(SYSTEM, HOURS).hits > 0 && this.posteriors()) };
  }

  private beyondControl(
    controlled: ControlledSums,
    site: number,
    figure: "hours" | "energy",
    hours: number,
    mark?: number,
  ): Estimate {
    const { blocks, heaviest, tolerance } = this;
    const wholeOf = ({ analytic = 0, sum }: Evidence): number => Math.max(blocks * analytic + sum, 0);
    const evidence = controlled.evidence(site, figure, blocks, mark);
    const most = figure === "hours" ? 1 : this.peaks[site];
    const [lost, ofSystem] = (["hours", figure] as const).map((of) => wholeOf(controlled.evidence(SYSTEM, of, blocks)));
    const usual = heaviest.hours * Math.min(ofSystem / lost || most, most);
    const assumed = afterSearch(usual, ofSystem, tolerance, patienceOf(this.lead.system) / this.draws);
    const allowing = (above: number): Unseen => ({ above, below: evidence.analytic ? OVERSHOOT * above : 0 });
    return estimateFrom(
      { ...evidence, batches: mark ? undefined : this.batches(site, figure) },
      allowing(heaviest.hours * most),
      hours * most,
      ofSystem ? { ...assumed, ...allowing(assumed.above) } : undefined,
    );
  }

  private indices(site: number): ShortTermIndices {
    if (!this.peaks[site]) return { lole: exact(0), eens: exact(0), interruptions: exact(0) };
    return { lole: this.lole(site), eens: this.eens(site), interruptions: this.interruptions(site) };
  }

  private timeline(site: number): TimelinePoint[] {
    const { marks } = this.lead;
    return marks.map((hour, mark) => ({
      hour,
      lolp: this.lolp(site, mark),
      eens: mark ? this.eens(site, mark) : exact(0),
    }));
  }

  private addDraw({ mark, hours, present, loss, atMarks, change, counts }: Draw): void {
    const { byBlock, byDraw, heaviest } = this;
    const stillShed = new Map(change && sitesOf(change.loss));
    const traced = present.filter((outage) => this.isTracedToBuses(outage));
    for (const [site, mw] of sitesOf(loss)) {
      for (const table of [byBlock, byDraw]) {
        table.add(site, HOURS, hours);
        if (loss.unsolved) table.add(site, UNSOLVED, hours);
        table.add(site, ENERGY, hours * mw);
        table.add(site, energyColumn(mark), hours * mw);
        if (change && !stillShed.has(site)) table.add(site, RECOVERIES, change.count);
      }
      for (const outage of site === SYSTEM ? present : traced) byDraw.add(site, this.outageColumn(outage), hours);
    }
    byDraw.endSample();
    this.draws++;
    for (const near of atMarks) this.addAtMark(loss, near.mark, near.weight);
    this.atMarks.endSample();
    heaviest.hours = Math.max(heaviest.hours, hours);
    heaviest.change = Math.max(heaviest.change, counts.most);
    heaviest.repair = Math.max(heaviest.repair, counts.ofRepair);
  }

  private addAtMark(loss: Loss, mark: number, weight: number): void {
    this.atMarks.add(this.peaks.length, mark, weight);
    for (const [site] of sitesOf(loss)) this.atMarks.add(site, mark, weight);
  }

  private outageColumn(outage: number): number {
    return energyColumn(this.lead.marks.length) + outage;
  }

  private isTracedToBuses(outage: number): boolean {
    const { outages, busIds } = this.lead.system;
    return outages.length * busIds.length <= MOST_POSTERIORS || outages[outage].kind === "cause";
  }

  /** How many samples of the evidence a block makes. */
  private get scale(): number {
    return this.blocks < LEAST_BLOCKS ? STRATA : 1;
  }

  private evidence(site: number, column: number): Evidence {
    const { scale } = this;
    const draws = this.byDraw.at(site, column);
    const { sum, squares } = scale === 1 ? this.byBlock.at(site, column) : draws;
    return {
      samples: scale * this.blocks,
      sum: scale * sum,
      squares: scale ** 2 * squares,
      largest: scale * draws.largest,
    };
  }

  /** For the system only. Each is scaled to the same number of blocks. */
  private batches(site: number, figure: "hours" | "energy"): number[] | undefined {
    if (site !== SYSTEM || this.blocks < BATCHES) return undefined;
    return range(BATCHES).map((batch) => {
      const own = range(batch, this.blocks, BATCHES);
      return (sum(own, (block) => this.totals[block][figure]) * this.blocks) / (BATCHES * own.length);
    });
  }

  /**
   * By self-normalised importance sampling over the draws near a mark, with y = 1 for one that sheds:
   *
   *   LOLP = Σ w y / Σ w, with variance Σ w² (y − LOLP)² / (Σ w)² (Owen, 2013, section 9.2).
   */
  private lolp(site: number, mark: number): Estimate {
    const all = this.atMarks.at(this.peaks.length, mark);
    const shed = this.atMarks.at(site, mark);
    if (!all.sum) return { value: 0, lower: 0, upper: 1, basis: "confidence" };
    const lolp = Math.min(shed.sum / all.sum, 1);
    if (!mark && this.isStartKnown()) return exact(lolp);
    const scale = all.hits / all.sum;
    const squares = scale ** 2 * (shed.squares * (1 - 2 * lolp) + lolp ** 2 * all.squares);
    const unseen = { above: scale * all.largest * (1 - lolp), below: scale * all.largest * lolp };
    return estimateFrom({ analytic: lolp, samples: all.hits, sum: 0, squares, largest: 0 }, unseen, 1);
  }

  private isStartKnown(): boolean {
    const { system, downFor } = this.lead;
    const isChance = system.outages.some(({ cause }, i) => downFor[i] !== null && cause && cause.probability < 1);
    return !isChance && !system.period.spread;
  }

  /**
   * In a storm, few of the many failures start a loss of load, so those that do cannot be counted. But crossings into
   * loss and out of it alternate: interruptions = LOLP(end) − LOLP(0) + recoveries.
   */
  private interruptions(site: number): Estimate {
    const [start, end] = [0, this.lead.marks.length - 1].map((mark) => this.lolp(site, mark));
    const { scale, heaviest, tolerance } = this;
    const assumption: Assumption = { above: scale * heaviest.repair, tolerance, text: RECOVERY_ASSUMPTION };
    const recoveries = estimateFrom(
      this.evidence(site, RECOVERIES),
      { above: scale * heaviest.change },
      Infinity,
      assumption,
    );
    const upperWith = (most: number): number => Math.max(end.upper - start.lower + most, 0);
    return {
      ...recoveries,
      value: Math.max(end.value - start.value + recoveries.value, 0),
      lower: Math.max(end.lower - start.upper + recoveries.lower, 0),
      upper: upperWith(recoveries.upper),
      ceiling: recoveries.ceiling && upperWith(recoveries.ceiling),
    };
  }

  private posteriors(): OutagePosteriors {
    const table = this.byDraw;
    const { outages, busIds } = this.lead.system;
    return byOutage(outages, (outage) => {
      const column = this.outageColumn(outage);
      const at = (site: number): { posterior: number; error: number } => {
        const { share, error } = shareOf(table.at(site, column), table.at(site, HOURS));
        return { posterior: share, error };
      };
      const buses = (this.isTracedToBuses(outage) ? busIds : []).flatMap((id, bus) =>
        table.at(siteOf(bus), column).hits ? [[id, at(siteOf(bus))] as const] : [],
      );
      return { ...at(SYSTEM), buses: Object.fromEntries(buses) };
    });
  }
}
