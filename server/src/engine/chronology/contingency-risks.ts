// What each critical contingency is expected to add to a simulation's figures. Only intervals and the share of paths
// that seek each one depend on this, so it may be rough: no value does.
import { cross, mean, range, sort, sum } from "d3-array";
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { Weather } from "../../model/weather";
import { criticalContingencies, type Contingency } from "../contingencies/critical-contingencies";
import { SYSTEM } from "../estimation/figures";
import type { Curtailment } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import { statesPerChunk } from "../evaluation/models";
import { defineSolvingJob } from "../evaluation/solving-job";
import type { Runner } from "../parallel/job";
import { allStrikes, elementsOf } from "../probability/strikes";
import { allDownAmong, feelsWeather, weatherRatesOf } from "../probability/weather";
import type { Conditions, State } from "../system/network";
import { conditionsAt, forecastsOf, highestLoads, reservesOf } from "../system/period";
import { areaSiteOf, shedByArea, siteOf, siteOfArea } from "../system/sites";
import type { System } from "../system/system";
import { lengthOf } from "../system/years";
import { familiesOf, type Family } from "./families";
import { transientOver, type LeadTime } from "./lead-time";

/** By site: the LOLP and the EPNS while a contingency is under way. */
type Severity = Map<number, { lolp: number; epns: number }>;

export interface ContingencyRisk {
  /** The outages that must occur, and those that must last from the start. */
  failing: number[];
  lasting: number[];
  /** For a family: by outage, the chance that it is among its ways to lose load. */
  chances?: Map<number, number>;
  /** In a sample: the hours for which it is expected to be under way, and how many times. */
  hours: number;
  occurrences: number;
  severity: Severity;
}

/** Hours and forecasts are ranked by reserve, and cut into bands that each hold a quarter as much as the next. */
const BANDS = 6;
/** Causes that may strike more members than this count as striking them all. */
const MOST_STRUCK = 6;
/** The chain of weather and branches doubles with each branch, so those beyond this many count as independent. */
const MOST_IN_WEATHER = 6;
/** The times at which a lead time's probabilities are taken. */
const NODES = 32;

/** The conditions in the geometric middle of each band, with its probability. */
function bandsOf(system: System): { conditions?: Conditions; chance: number }[] {
  const [reserves, peak] = [reservesOf(system), sum(highestLoads(system))];
  const all = cross(range(reserves.length), forecastsOf(system.period.spread));
  const ranked = sort(all, ([hour, { factor }]) => reserves[hour] - factor * peak);
  const chances = new Map<number, number>();
  for (let band = 0, rank = 0, reached = 0, below = 0; band < BANDS; band++) {
    const top = 4 ** (band + 1 - BANDS);
    while (reached < top / 2) reached += ranked[rank++][1].probability / reserves.length;
    chances.set(rank - 1, (chances.get(rank - 1) ?? 0) + top - below);
    below = top;
  }
  return [...chances].map(([rank, chance]) => {
    const [hour, { factor }] = ranked[rank];
    const conditions = conditionsAt(system, hour);
    return { conditions: { ...conditions, level: factor * (conditions.level ?? 1) }, chance };
  });
}

function addTo(severity: Severity, system: System, lost: Curtailment, chance: number): Severity {
  const { total, buses, amounts } = lost;
  const add = (site: number, megawatts: number): void => {
    const { lolp, epns } = severity.get(site) ?? { lolp: 0, epns: 0 };
    if (megawatts) severity.set(site, { lolp: lolp + chance, epns: epns + chance * megawatts });
  };
  add(SYSTEM, total);
  buses.forEach((bus, i) => add(siteOf(bus), amounts[i]));
  if (system.areas) shedByArea(system.areas, lost).forEach((shed, area) => add(siteOfArea(system, area), shed));
  return severity;
}

const severityJob = defineSolvingJob<{ system: System; found: Contingency[]; size: number }, Severity[]>(
  "weigh contingencies",
  async ({ system, found, size }) => {
    const evaluator = await evaluatorOf(system);
    const bands = bandsOf(system);
    const strikesIn = (set: State): { down: State; chance: number }[] =>
      sum(set, (outage) => system.outages[outage].cause?.members.length) > MOST_STRUCK
        ? [{ down: elementsOf(set, system.outages), chance: 1 }]
        : allStrikes(set, system.outages).map(({ struck, chance }) => ({ down: [...new Set(struck.flat())], chance }));
    return function* (chunk) {
      const part: Severity[] = [];
      for (const { outages, curtailment } of found.slice(chunk * size, (chunk + 1) * size)) {
        const cases = cross(strikesIn(outages), bands);
        const severity: Severity = new Map();
        for (const [{ down, chance }, band] of cases) {
          addTo(
            severity,
            system,
            cases.length > 1 ? evaluator.curtailment(down, band.conditions) : curtailment,
            chance * band.chance,
          );
        }
        part.push(severity);
        if (cases.length > BANDS) yield;
      }
      return part;
    };
  },
);

/** A contingency, or a family that is `likelier` than the one which stands for it. */
type Weighed = Pick<Family, "outages" | "likelier"> & Pick<ContingencyRisk, "severity" | "chances">;

/** A stopped search gives those found so far, at their worst. */
async function search(system: System, unavailability: number[], runner: Runner): Promise<Weighed[]> {
  const listed = await criticalContingencies(system, unavailability, runner);
  const found: (Contingency | Family)[] = [...listed, ...(await familiesOf(system, unavailability, listed, runner))];
  const size = Math.ceil(statesPerChunk(system.network) / BANDS);
  const weighed: Severity[] = [];
  await runner.eachUntilStopped(severityJob, { system, found, size }, Math.ceil(found.length / size), (part) =>
    weighed.push(...part),
  );
  return found.flatMap((one, i): Weighed[] => {
    const severity = weighed.at(i) ?? addTo(new Map(), system, one.curtailment, 1);
    if (!("bus" in one)) return severity.size ? [{ outages: one.outages, likelier: 1, severity }] : [];
    const own = severity.get(siteOf(one.bus));
    const atBus = own && { lolp: own.lolp, epns: own.epns * one.larger };
    const sites = [SYSTEM, siteOf(one.bus), areaSiteOf(system, one.bus) ?? SYSTEM];
    return atBus ? [{ ...one, severity: new Map(sites.map((site) => [site, atBus])) }] : [];
  });
}

/** Each time that a set is all down ends with a repair, or with the sample: occurrences = hours × Σμ + P(at the end). */
function occurrencesOf({ outages }: System, set: State, hours: number, atEnd: number): number {
  return (hours * sum(set, (outage) => outages[outage].repairRate)) / HOURS_PER_YEAR + atEnd;
}

/** Regions count as sharing one weather, which overstates the risk if anything. */
export async function risksInYears(
  system: System,
  weather: Weather | undefined,
  runner: Runner,
): Promise<ContingencyRisk[]> {
  const { outages, period } = system;
  const unavailability = outages.map((outage) => outage.unavailability);
  const together =
    weather &&
    allDownAmong(
      outages.map((outage) => weatherRatesOf(outage, weather)),
      weather,
    );
  return (await search(system, unavailability, runner)).map(({ outages: failing, likelier, severity }) => {
    const exposed = together ? failing.filter((outage) => feelsWeather(outages[outage])).slice(0, MOST_IN_WEATHER) : [];
    const apart = failing.filter((outage) => !exposed.includes(outage));
    const chance = apart.reduce(
      (product, outage) => product * unavailability[outage],
      likelier * sum(together?.(exposed) ?? [1]),
    );
    const hours = chance * lengthOf(period);
    return { failing, lasting: [], hours, occurrences: occurrencesOf(system, failing, hours, chance), severity };
  });
}

/** Repairs count as exponential. A contingency that is under way at the start is rare only in coming back. */
export async function risksInLeadTime(lead: LeadTime, runner: Runner): Promise<ContingencyRisk[]> {
  const { system, downFor } = lead;
  // Closer together near the start, where a repair under way may soon end.
  const timeAt = (node: number): number => lead.hours * (node / NODES) ** 2;
  const times = [...range(NODES).map((node) => timeAt(node + 0.5)), lead.hours];
  const fromUp = transientOver({ ...lead, downFor: downFor.map(() => null) });
  const failed = times.map((time) => fromUp(time).map(({ unavailability }) => unavailability));
  const lasts = (outage: number, node: number): number =>
    Math.exp((-times[node] * system.outages[outage].repairRate) / HOURS_PER_YEAR);
  const isDown = (outage: number): boolean => downFor[outage] !== null;
  // What starts down is likely, but may be repaired.
  const unavailability = downFor.map((_, outage) => (isDown(outage) ? 0.5 : (mean(failed, (at) => at[outage]) ?? 0)));

  return (await search(system, unavailability, runner)).flatMap(({ outages, likelier, severity, chances: all }) => {
    const chances = all && new Map([...all].filter(([outage]) => !isDown(outage)));
    const ways = outages.every(isDown)
      ? outages.map((outage) => [outage])
      : [outages.filter((outage) => !isDown(outage))];
    return ways.flatMap((failing) => {
      const lasting = outages.filter((outage) => !failing.includes(outage));
      const chanceAt = (node: number): number =>
        outages.reduce(
          (product, outage) => product * (lasting.includes(outage) ? lasts(outage, node) : failed[node][outage]),
          likelier,
        );
      const hours = sum(range(NODES), (node) => (timeAt(node + 1) - timeAt(node)) * chanceAt(node));
      const occurrences = occurrencesOf(system, outages, hours, chanceAt(NODES));
      return hours > 0 ? [{ failing, lasting, chances, hours, occurrences, severity }] : [];
    });
  });
}
