// Short-term risk by state sampling, stratified by time. A heavy storm has too many outages at once for one set of
// states to serve every hour, and too many changes for each to be solved along a path.
import { StudyError } from "../../../model/diagnostic";
import type { Estimate } from "../../../model/result";
import type { Risk } from "../../../model/results/short-term";
import { PREPARATION, type Accuracy, type RunContext } from "../../chronology/effort";
import type { LeadTime } from "../../chronology/lead-time";
import { workRatioOf } from "../../estimation/estimator";
import { SYSTEM } from "../../estimation/figures";
import { relativeError, stoppedShort } from "../../estimation/tolerance";
import { onlyPart } from "../../evaluation/solving-job";
import type { Runner } from "../../parallel/job";
import { isConstant } from "../../system/period";
import { findControl, type StormControl } from "./control";
import { drawsJob, isLarge, type Block, type DrawsInput } from "./draws";
import { boundsByControl, evenBounds, neymanBounds } from "./strata";
import { RiskTally } from "./tally";

/** These are drawn in even strata, to choose better ones. They give the result until there are as many others. */
const PILOT_BLOCKS = 6;
const MOST_BLOCKS = 20_000;
/** A run that has seen no loss of load by then gives up. */
const FRUITLESS_BLOCKS = 300;

/** Loss is rare when the pilot meets it for less than this share of the time. Beyond that, losses overlap too much. */
const RARE = 0.15;
/** The search for contingencies takes about as long as this many draws for each outage. */
const SEARCH_DRAWS = 4;

interface Scope {
  /** How many blocks may follow the pilot. */
  mostBlocks?: number;
  /** Whether the control variate may have only single outages, which are quickly found. */
  isSinglesOnly?: boolean;
}

const indices = (tally: RiskTally): Estimate[] => [tally.lole(SYSTEM), tally.eens(SYSTEM)];

/** The blocks so far. */
class Sample {
  readonly early: RiskTally;
  readonly main: RiskTally;
  /** Of the blocks that are split, unless all are. The buses then rest on the system's own draws, and add up to it. */
  private readonly detailed?: RiskTally;

  constructor(lead: LeadTime, tolerance: number, control?: StormControl) {
    [this.early, this.main] = [0, 1].map(() => new RiskTally(lead, tolerance, control));
    if (isLarge(lead.system) && !control) this.detailed = new RiskTally(lead, tolerance);
  }

  get isAllSplit(): boolean {
    return !this.detailed;
  }

  get best(): RiskTally {
    return this.main.blocks < this.early.blocks ? this.early : this.main;
  }

  get draws(): number {
    return this.early.draws + this.main.draws;
  }

  add(block: Block, to: "early" | "main"): void {
    this[to].add(block);
    if (block.isSplit) this.detailed?.add(block);
  }

  risk(): Risk {
    const { best, detailed = best } = this;
    return { method: "sampling", ...best.ofSystem(), ...detailed.inDetail(), states: this.draws };
  }
}

function pilotInputOf(lead: LeadTime, seed: number, first: number): DrawsInput {
  return { lead, seed, bounds: evenBounds(lead.hours), first, isAllSplit: true };
}

/** The block of a first answer is also the first of the pilot. */
const firstBlocks = new WeakMap<LeadTime, { seed: number; block: Block }>();

/** Where states are quick, even a stopped run draws it. */
async function firstBlock(lead: LeadTime, seed: number, runner: Runner): Promise<Block | undefined> {
  const known = firstBlocks.get(lead);
  const block = known?.seed === seed ? known.block : await onlyPart(drawsJob, pilotInputOf(lead, seed, 0), runner);
  if (block) firstBlocks.set(lead, { seed, block });
  return block;
}

/** A rough answer from one block, whatever the method that follows. Repairs must be exponential. */
export async function firstAnswer(
  lead: LeadTime,
  { tolerance, seed }: Accuracy,
  runner: Runner,
): Promise<Risk | undefined> {
  const [sample, block] = [new Sample(lead, tolerance), await firstBlock(lead, seed, runner)];
  if (block) sample.add(block, "early");
  return block && sample.risk();
}

function needsControl(lead: LeadTime, pilot: RiskTally, tolerance: number): boolean {
  const { period, outages } = lead.system;
  const needed = pilot.draws * Math.max(...indices(pilot).map((index) => workRatioOf(index, tolerance)));
  return isConstant(period) && pilot.lole(SYSTEM).value < RARE * lead.hours && needed > SEARCH_DRAWS * outages.length;
}

/** Repairs must be exponential. */
export async function sampleRisk(
  lead: LeadTime,
  { tolerance, seed }: Accuracy,
  host: RunContext<Risk>,
  { mostBlocks = MOST_BLOCKS, isSinglesOnly = false }: Scope = {},
): Promise<Risk> {
  const { runner } = host;
  const first = await firstBlock(lead, seed, runner);
  if (!first) throw new StudyError("The run was stopped before its first states were solved. Allow more time.");
  let sample = new Sample(lead, tolerance);
  const pilot: Block[] = [];
  const keep = (block: Block): void => {
    pilot.push(block);
    sample.add(block, "early");
  };
  keep(first);
  host.preview(() => sample.risk());

  const workRatio = (): number => {
    const { early, main } = sample;
    if (!main.lole(SYSTEM).value) return main.blocks < FRUITLESS_BLOCKS ? Infinity : 0;
    return Math.max(...indices(main).map((index) => workRatioOf(index, tolerance)), early.blocks / main.blocks);
  };
  if (await runner.eachUntilStopped(drawsJob, pilotInputOf(lead, seed, 1), PILOT_BLOCKS - 1, keep)) {
    const control = needsControl(lead, sample.early, tolerance)
      ? await findControl(lead, isSinglesOnly, runner.within(PREPARATION))
      : undefined;
    if (control) {
      sample = new Sample(lead, tolerance, control);
      for (const block of pilot) sample.add(block, "early");
    }
    const bounds = control ? boundsByControl(lead, control) : neymanBounds(lead.hours, pilot);
    const input = { lead, seed, bounds, first: PILOT_BLOCKS, isAllSplit: sample.isAllSplit };
    await runner.converge(drawsJob, input, { add: (block) => sample.add(block, "main"), workRatio }, mostBlocks);
  }

  const work = `${sample.draws.toLocaleString("en")} states`;
  const error = Math.max(...indices(sample.best).map(relativeError));
  if (!sample.best.lole(SYSTEM).value) {
    host.warn(
      `No load was lost in ${work}, so only the upper limits mean anything. The method "importance" is made for rare losses.`,
    );
  } else if (error > tolerance) host.warn(stoppedShort(work, "LOLE or EENS", error, tolerance));
  return sample.risk();
}
