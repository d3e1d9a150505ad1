// The indices of the system and its buses, for each draw of the parameters.
import { range, sort, sum } from "d3-array";
import type { Method } from "../../model/results/uncertainty";
import { EPNS, figureOf, INDICES, LOLP, SYSTEM, type Index } from "../estimation/figures";
import type { Likelihood } from "../probability/likelihood";
import type { SolvedStates } from "../estimation/solved-states";
import type { Runner } from "../parallel/job";
import { drawerOf, type Hypercube } from "./hypercube";
import type { Measure } from "./indices";
import { CENTRE, EXACT, FIRST, LANES, likelihoodAt, SECOND } from "./point";
import { drawJob, POINTS_IN_CHUNK } from "./surface";
import type { Terms } from "./terms";

/** The buses get only as many draws as fit in this many numbers. */
const MOST_NUMBERS = 2 ** 24;
/** Beyond their first draws, they get only as many as weigh this many terms in all. It takes a few seconds. */
const MOST_WORK = 2 ** 30;
const FIRST_BUS_DRAWS = 1000;
/** The draws at which the error of the solved states is tried. */
const PROBED_QUANTILES = [0.05, 0.95];

/** The figure whose lanes start at `at`. */
export function valueBy(method: Method, lanes: Float64Array, at: number): number {
  if (method === "exact") return Math.max(lanes[at + EXACT], 0);
  return lanes[at + CENTRE] + lanes[at + FIRST] + (method === "quadratic" ? lanes[at + SECOND] : 0);
}

export class Draws {
  /** The lanes of each draw: of every site for the first ones, and then of the system alone. */
  private readonly lanes: Float64Array[] = [];

  constructor(
    private readonly states: SolvedStates,
    private readonly hypercube: Hypercube,
  ) {}

  get count(): number {
    return this.lanes.length;
  }

  get countForBuses(): number {
    return this.lanes.findLastIndex(({ length }) => length > LANES * INDICES) + 1;
  }

  /** A time limit or a cancel ends it early. The draws so far are still a fair sample. */
  async make(terms: Terms, runner: Runner): Promise<void> {
    const { states, hypercube, lanes } = this;
    const { system, figures } = states.analytic;
    const inMemory = MOST_NUMBERS / (LANES * figures.firstSlope);
    const inTime = Math.max(MOST_WORK / sum(terms, ({ value }) => value.length), FIRST_BUS_DRAWS);
    const busChunks = Math.ceil(Math.min(inMemory, inTime) / POINTS_IN_CHUNK);
    const input = { ...hypercube, system, terms, busChunks };
    const tally = {
      add: (part: Float64Array[]) => lanes.push(...part),
      workRatio: () => hypercube.samples / lanes.length,
    };
    await runner.converge(drawJob, input, tally, Math.ceil(hypercube.samples / POINTS_IN_CHUNK));
  }

  /** In the order of the draws. */
  values(method: Method, site: number, { index, scale }: Measure): Float64Array {
    const at = LANES * figureOf(site, index);
    // Thinning is put right at the centre, where all the states have been weighed.
    const correction = this.states.estimates[0].value(site, index) / this.lanes[0][at + CENTRE];
    const factor = correction > 0 && correction < Infinity ? correction : 1;
    const most = method === "exact" && index === LOLP ? 1 : Infinity;
    const values = new Float64Array(site === SYSTEM ? this.count : this.countForBuses);
    return values.map((_, draw) => scale * Math.min(factor * valueBy(method, this.lanes[draw], at), most));
  }

  /** The draws in both tails of the system's LOLP and EENS, where the weights are most uneven. */
  probes(): { draw: number; likelihood: Likelihood }[] {
    const { outages } = this.states.analytic.system;
    const inTails = (index: Index): number[] => {
      const values = this.values("exact", SYSTEM, { index, scale: 1 });
      const order = sort(range(this.countForBuses), (draw) => values[draw]);
      return PROBED_QUANTILES.map((quantile) => order[Math.floor(quantile * order.length)]);
    };
    const pointOf = drawerOf(this.hypercube, outages.length);
    const draws = new Set([...inTails(LOLP), ...inTails(EPNS)]);
    return [...draws].map((draw) => ({ draw, likelihood: likelihoodAt(outages, pointOf(draw)) }));
  }
}
