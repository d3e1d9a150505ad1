// Short-term risk from one set of solved states, weighed again with the transient probabilities of each moment.
import { greatest, max, range, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { exact, halfWidth, scaled, type Estimate } from "../../model/result";
import type { Risk, ShortTermIndices, TimelinePoint } from "../../model/results/short-term";
import type { OutagePosteriors } from "../../model/results/simulation";
import { assessUntil, type Review } from "../estimation/assess";
import { EPNS, FREQUENCY, LOLP, SYSTEM } from "../estimation/figures";
import { likelihoodOf, type Likelihood } from "../probability/likelihood";
import { mapInSteps, toEnd, unlessStopped } from "../parallel/steps";
import type { SolvedStates } from "../estimation/solved-states";
import type { Rates } from "../probability/outage";
import { isAc } from "../system/network";
import { isHourly } from "../system/period";
import type { Accuracy, RunContext } from "../chronology/effort";
import { relativeError, stoppedShort } from "../estimation/tolerance";
import { figuresForPosteriors, posteriorsOf } from "./posteriors";
import { FREQUENCY_ROOM, transientOver, type LeadTime } from "../chronology/lead-time";
import { integrate, totalOf, type Integrals } from "./quadrature";

/** Each site has these figures, in this order. After the last site's comes the probability of an unsolved state. */
const INDICES = [LOLP, EPNS, FREQUENCY] as const;
const columnOf = (site: number, index: (typeof INDICES)[number]): number =>
  site * INDICES.length + INDICES.indexOf(index);

/** Solved states favour few outages, so they suit a start with no more than this many. */
const MOST_DOWN_AT_START = 6;
/** Every mark costs a few passes over the states. With more than this many, simulation is quicker. */
const MOST_MARKS = 2000;
/** The tolerance also holds at each whole hour whose LOLP is at least this share of the highest. */
const NOTABLE = 0.01;
/** What rounding leaves of a probability that is 0 or 1. */
const ROUNDING = 1e-12;

/** Whether outages are Markov processes, loads are constant, and the solved states are the quicker way. */
export function isAnalytic({ system: { outages, period }, downFor, marks }: LeadTime): boolean {
  return (
    outages.every(({ data }) => !data.repairLaw) &&
    !isHourly(period) &&
    !period.spread &&
    marks.length <= MOST_MARKS &&
    downFor.filter((age) => age !== null).length <= MOST_DOWN_AT_START
  );
}

function integralsOf(
  lead: LeadTime,
  states: SolvedStates,
  tolerance: number,
  buses: number,
): Generator<void, Integrals> {
  const sites = range(buses + 1);
  const at = (outages: Rates[]): Estimate[] => {
    const estimates = states.weigh(likelihoodOf(outages));
    const indices = sites.flatMap((site) => INDICES.map((index) => estimates.estimate(site, index)));
    return [...indices, estimates.unsolved() ?? exact(0)];
  };
  return integrate(lead, { at, watched: INDICES.length }, tolerance);
}

function indicesAt(site: number, integrals: Integrals): ShortTermIndices {
  return {
    lole: totalOf(integrals, columnOf(site, LOLP)),
    eens: totalOf(integrals, columnOf(site, EPNS)),
    interruptions: scaled(totalOf(integrals, columnOf(site, FREQUENCY)), 1 / HOURS_PER_YEAR),
  };
}

function timelineAt(site: number, { atMarks, sinceLast }: Integrals, marks: number[]): TimelinePoint[] {
  return marks.map((hour, mark) => {
    const lolp = atMarks[mark][columnOf(site, LOLP)];
    const isKnown = hour === 0 && halfWidth(lolp) < ROUNDING;
    return {
      hour,
      lolp: isKnown ? exact(Number(lolp.value.toFixed(9))) : lolp,
      eens: sinceLast[mark][columnOf(site, EPNS)],
    };
  });
}

/** The widest relative error on the system, with the room that interruptions get taken off. */
function errorOf({ lole, eens, interruptions }: ShortTermIndices, hours: number): number {
  // A system that fails throughout has no interruptions, which no range can show to within a share of zero.
  const isMoot = lole.upper >= hours * (1 - ROUNDING);
  return Math.max(relativeError(lole), relativeError(eens), isMoot ? 0 : relativeError(interruptions) / FREQUENCY_ROOM);
}

function leastSure(timeline: TimelinePoint[]): TimelinePoint | undefined {
  const least = NOTABLE * (max(timeline, ({ lolp }) => lolp.value) as number);
  const notable = timeline.filter(({ hour, lolp }) => hour > 0 && Number.isInteger(hour) && lolp.value >= least);
  return greatest(notable, ({ lolp }) => relativeError(lolp));
}

function* detailsOf(
  lead: LeadTime,
  states: SolvedStates,
  tolerance: number,
): Generator<void, Pick<Risk, "buses"> & OutagePosteriors> {
  const { busIds } = lead.system;
  const integrals = yield* integralsOf(lead, states, tolerance, busIds.length);
  const buses = yield* mapInSteps(busIds, (id, bus) => {
    const own = indicesAt(bus + 1, integrals);
    return [id, { ...own, timeline: own.lole.value ? timelineAt(bus + 1, integrals, lead.marks) : undefined }] as const;
  });
  const hasLoss = indicesAt(SYSTEM, integrals).lole.value > 0;
  return { buses: Object.fromEntries(buses), ...(hasLoss && (yield* posteriorsOf(lead, states, integrals))) };
}

/** The lead time must be `isAnalytic`. With `isSystemOnly`, there are no buses or posteriors, and only totals are sure. */
export async function analyticRisk(
  lead: LeadTime,
  { tolerance, seed, isSystemOnly }: Accuracy & { isSystemOnly?: boolean },
  host: RunContext<Risk>,
): Promise<Risk> {
  const { system, hours, marks } = lead;
  const outagesAt = transientOver(lead);
  const mostOut = greatest(marks.slice(1), (time) => sum(outagesAt(time), (rates) => rates.unavailability)) as number;
  const likelihoodAt = (time: number): Likelihood => likelihoodOf(outagesAt(time));
  const likelihoods = [...new Set([hours / 2, hours, mostOut])].map(likelihoodAt);

  const review = (states: SolvedStates): Review & { integrals: Integrals } => {
    const integrals = toEnd(integralsOf(lead, states, host.runner.isStopped ? Infinity : tolerance, 0));
    const weakest = isSystemOnly ? undefined : leastSure(timelineAt(SYSTEM, integrals, marks));
    const ofHour = weakest ? relativeError(weakest.lolp) : 0;
    const indices = indicesAt(SYSTEM, integrals);
    const error = Math.max(errorOf(indices, hours), ofHour);
    const likelihoods = weakest && ofHour > tolerance ? [likelihoodAt(weakest.hour)] : [];
    // The first states give frequencies more room, which mostly does. To narrow every index for their sake is dear.
    const isFrequencyWide = relativeError(indices.interruptions) > FREQUENCY_ROOM * tolerance;
    return { integrals, error, likelihoods, frequencyRoom: isFrequencyWide ? FREQUENCY_ROOM : undefined };
  };
  const ofSystem = (integrals: Integrals): Risk => ({
    method: "analytic",
    system: indicesAt(SYSTEM, integrals),
    unsolved: isAc(system.network) ? scaled(totalOf(integrals, columnOf(1, LOLP)), 1 / hours) : undefined,
    timeline: timelineAt(SYSTEM, integrals, marks),
    buses: {},
  });
  // A later round starts from no states, so the last one's stay on show until it has more.
  let shown: SolvedStates | undefined;
  const onStart = (best: () => SolvedStates): void =>
    host.preview(() => {
      shown = greatest([best(), shown ?? best()], ({ count }) => count) ?? best();
      return ofSystem(toEnd(integralsOf(lead, shown, Infinity, 0)));
    });
  const sloped = isSystemOnly ? [] : figuresForPosteriors(system);
  const request = { tolerance, seed, likelihoods, sloped, onStart };
  const { states, integrals } = await assessUntil(system, request, host.runner, review);

  const indices = indicesAt(SYSTEM, integrals);
  const error = errorOf(indices, hours);
  if (!indices.lole.value && indices.lole.upper > ROUNDING * hours) {
    host.warn("No state that sheds load was found, so only the upper limits mean anything.");
  } else if (error > tolerance) {
    host.warn(stoppedShort(`${states.count.toLocaleString("en")} states`, "an index", error, tolerance));
  }
  const details = isSystemOnly ? {} : await unlessStopped(detailsOf(lead, states, tolerance), host.runner);
  if (!details)
    host.warn("The run was stopped before it had the figures of the buses and components. Allow more time.");
  return { ...ofSystem(integrals), ...details };
}
