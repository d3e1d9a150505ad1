// Sheds the least; among equal totals, the cheapest; among equal costs, as evenly as the network allows.
// With `isCheapest`, the first two change places.
import { max } from "d3-array";
import { DUAL_TOLERANCE, type Solver } from "../../numerics/lp/program";
import type { Conditions, Network, State } from "../../system/network";
import { curtailmentOf, NO_CURTAILMENT, SHORTFALL_PRICES, type Curtailment } from "../curtailment";
import { leaveRoom } from "./base-dispatch";
import { CurtailmentProgram } from "./curtailment-program";
import { evenOut } from "./even-out";
import { OperatingPoint } from "./operating-point";
import { PriceList } from "./prices";

const BASE_STEPS = 200;

export class LeastCurtailment {
  /** Holds the dispatch of the last state. */
  readonly point: OperatingPoint;
  /** How many states were asked for, how many of them needed a solver, and how many a second try. */
  readonly counts = { states: 0, solved: 0, retried: 0 };
  /** Whether a rating may have had a say in what the last state sheds. */
  isLimited = false;
  private readonly program: CurtailmentProgram;
  private readonly prices: PriceList;
  /** By bus, the first price other than zero that any stage gave its supply. */
  private readonly firstPrice: Float64Array;
  private readonly highestCost: number;

  constructor(
    private readonly network: Network,
    private readonly solvers: Solver[],
  ) {
    this.point = new OperatingPoint(network);
    this.program = new CurtailmentProgram(network, this.point);
    this.prices = new PriceList(network);
    this.firstPrice = new Float64Array(network.load.length);
    this.highestCost = max(network.cost) ?? 1;
    this.point.enter([], {});
    leaveRoom(this.point, BASE_STEPS);
  }

  /** Undefined when no solver can prove an answer. */
  solve(down: State, conditions: Conditions): Curtailment | undefined {
    const { point, solvers, counts } = this;
    counts.states++;
    this.isLimited = false;
    // Evening out can hinge on a PTDF near zero, and fail on every solver. A last round does without the rest of it.
    for (let attempt = 0; attempt < 2 * solvers.length; attempt++) {
      point.enter(down, conditions);
      point.dispatch();
      const congested = this.congestedIslands();
      if (congested.length) counts[attempt ? "retried" : "solved"]++;
      const found = this.settle(congested, solvers[attempt % solvers.length], conditions, attempt < solvers.length);
      if (found) return found;
    }
    return undefined;
  }

  /** Elsewhere the point's dispatch is the best there is: it sheds just the shortfall, by merit, within every limit. */
  private congestedIslands(): number[] {
    const { overloaded, links, islands, from } = this.point.grid;
    const congested: number[] = [];
    const add = (branch: number): void => {
      if (!congested.includes(islands.of[from[branch]])) congested.push(islands.of[from[branch]]);
    };
    for (const branch of overloaded) add(branch);
    for (const { branch, law } of links) if (law) add(branch);
    return congested;
  }

  private settle(
    congested: number[],
    solver: Solver,
    { isTotalOnly }: Conditions,
    mustBeEven: boolean,
  ): Curtailment | undefined {
    const { point, program, prices, firstPrice } = this;
    const { islands } = point.grid;
    if (islands.count === 1 && !congested.length)
      return point.shortfall(0) > 0 ? curtailmentOf(point.shed, SHORTFALL_PRICES) : NO_CURTAILMENT;
    let sheds = false;
    let isEven = true;
    for (let island = 0; island < islands.count; island++) {
      const isCongested = congested.includes(island);
      if (isCongested) {
        program.build(island);
        if (!program.solve(solver)) return undefined;
      }
      if (isCongested ? !program.sheds : point.shortfall(island) <= 0) continue;
      if (!sheds) {
        prices.clear();
        firstPrice.fill(0);
      }
      sheds = true;
      if (!isCongested) {
        for (const bus of islands.busesOf(island)) {
          prices.addSupply(bus, 1);
          firstPrice[bus] = 1;
        }
      } else {
        this.isLimited = true;
        const { isCheapest } = this.network;
        if (isTotalOnly && !isCheapest) continue;
        const open = isCheapest ? this.leastAmongCheapest(solver) : this.cheapestAmongLeast(solver);
        if (!open) return undefined;
        if (isTotalOnly) continue;
        if (open.length > 1 && !evenOut(program, open, solver, () => this.notePrices())) isEven = false;
      }
    }
    if (!sheds) return NO_CURTAILMENT;
    if (isTotalOnly) return curtailmentOf(point.shed);
    if (!isEven) return mustBeEven ? undefined : curtailmentOf(point.shed, prices.list());
    const scarce = point.sources.filter((bus) => firstPrice[bus] > 0);
    return curtailmentOf(point.shed, prices.list(), scarce);
  }

  /** Goes from a least total to the cheapest, and lists the shedding that can still move. */
  private cheapestAmongLeast(solver: Solver): number[] | undefined {
    const { program } = this;
    const { site } = program;
    const { cost } = this.network;
    program.writePrices(this.prices);
    const open = this.undecided();
    if (open.every((j) => cost[site[j]] === cost[site[open[0]]])) return open;
    program.aimAt((bus) => cost[bus]);
    return program.solve(solver) ? this.undecided() : undefined;
  }

  /** The same, but for the least cost, and then the least total that it allows. */
  private leastAmongCheapest(solver: Solver): number[] | undefined {
    const { program, highestCost } = this;
    const { cost } = this.network;
    program.aimAt((bus) => cost[bus] / highestCost);
    if (!program.solve(solver)) return undefined;
    const ofCost = program.duals();
    this.undecided();
    program.aimAt(() => 1);
    if (!program.solve(solver)) return undefined;
    program.writePricesAfter(ofCost, this.prices);
    return this.undecided();
  }

  private undecided(): number[] {
    this.notePrices();
    return this.program.undecided();
  }

  /** More supply changes nothing at a bus that no stage prices, or that an earlier stage wants to generate nothing. */
  private notePrices(): void {
    const { site, reducedCost, firstSource, firstShed } = this.program;
    for (let j = firstSource; j < firstShed; j++)
      if (Math.abs(reducedCost[j]) > DUAL_TOLERANCE) this.firstPrice[site[j]] ||= -reducedCost[j];
  }
}
