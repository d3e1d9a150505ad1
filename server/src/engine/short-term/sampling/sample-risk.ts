// Short-term risk by state sampling, stratified by time. A heavy storm has too many outages at once for one set of
// states to serve every hour, and too many changes for each to be solved along a path.
import type { Estimate } from "../../../model/result";
import type { Risk } from "../../../model/results/short-term";
import type { Accuracy, RunContext } from "../../chronology/effort";
import type { LeadTime } from "../../chronology/lead-time";
import { workRatioOf } from "../../estimation/estimator";
import { SYSTEM } from "../../estimation/figures";
import { relativeError, stoppedShort } from "../../estimation/tolerance";
import { drawsJob, isLarge, type Block } from "./draws";
import { evenBounds, neymanBounds } from "./strata";
import { RiskTally } from "./tally";

/** These are drawn in even strata, to choose better ones. They give the result until there are as many others. */
const PILOT_BLOCKS = 6;
const MOST_BLOCKS = 20_000;
/** A run that has seen no loss of load by then gives up. */
const FRUITLESS_BLOCKS = 300;

/** Repairs must be exponential. `mostBlocks` come after the pilot. */
export async function sampleRisk(
  lead: LeadTime,
  { tolerance, seed }: Accuracy,
  host: RunContext<Risk>,
  mostBlocks = MOST_BLOCKS,
): Promise<Risk> {
  const { runner } = host;
  const [early, main, detailed] = [0, 1, 2].map(() => new RiskTally(lead, tolerance));
  const best = (): RiskTally => (main.blocks < early.blocks ? early : main);
  const indices = (tally: RiskTally): Estimate[] => [tally.lole(SYSTEM), tally.eens(SYSTEM)];
  // Where every block is split, the buses rest on the system's own draws, and so add up to it.
  const details = (): RiskTally => (isLarge(lead.system) ? detailed : best());
  const result = (): Risk => ({
    method: "sampling",
    ...best().ofSystem(),
    ...details().inDetail(),
    states: early.draws + main.draws,
  });
  const addTo = (tally: RiskTally, block: Block): void => {
    tally.add(block);
    if (block.isSplit && details() === detailed) detailed.add(block);
    host.preview(result);
  };
  const workRatio = (): number => {
    if (!main.lole(SYSTEM).value) return main.blocks < FRUITLESS_BLOCKS ? Infinity : 0;
    return Math.max(...indices(main).map((index) => workRatioOf(index, tolerance)), early.blocks / main.blocks);
  };

  const pilot: Block[] = [];
  const keep = (block: Block): void => {
    pilot.push(block);
    addTo(early, block);
  };
  const even = { lead, seed, bounds: evenBounds(lead.hours) };
  await runner.each(drawsJob, { ...even, first: 0 }, 1, keep);
  if (await runner.eachUntilStopped(drawsJob, { ...even, first: 1 }, PILOT_BLOCKS - 1, keep)) {
    const input = { lead, seed, bounds: neymanBounds(lead.hours, pilot), first: PILOT_BLOCKS };
    await runner.converge(drawsJob, input, { add: (block) => addTo(main, block), workRatio }, mostBlocks);
  }

  const work = `${(early.draws + main.draws).toLocaleString("en")} states`;
  const error = Math.max(...indices(best()).map(relativeError));
  if (!best().lole(SYSTEM).value) {
    host.warn(
      `No load was lost in ${work}, so only the upper limits mean anything. The method "importance" is made for rare losses.`,
    );
  } else if (error > tolerance) host.warn(stoppedShort(work, "LOLE or EENS", error, tolerance));
  return result();
}
