// Sheds the least; among equal totals, the cheapest; among equal costs, as evenly as the network allows.
import { DUAL_TOLERANCE, type Solver } from "../../numerics/lp/program";
import { evenOut } from "./even-out";
import { FirstGuess } from "./first-guess";
import {
  NO_CURTAILMENT,
  SHED_THRESHOLD,
  SHORTFALL_PRICES,
  curtailmentOf,
  type Curtailment,
  type Prices,
} from "../curtailment";
import type { Conditions, Network, State } from "../../system/network";
import { OperatingPoint } from "./operating-point";
import { circuitsOf, pricesOf } from "./prices";
import { SheddingProgram } from "./shedding-program";

/** A state's answer depends on nothing solved before it, so every thread gets the same digits. */
export class LeastShedding {
  /** Holds the dispatch of the last state. */
  readonly point: OperatingPoint;
  /** How many states were settled, how many of them needed a solver, and how many a second one. */
  readonly counts = { states: 0, solved: 0, retried: 0 };
  private readonly guess: FirstGuess;
  private readonly program: SheddingProgram;
  private evenSoFar?: { shed: Float64Array; flows: Float64Array };
  private scarce: number[] = [];
  private prices?: Prices;
  private readonly circuits: number[][];

  constructor(
    private readonly network: Network,
    private readonly solvers: Solver[],
  ) {
    this.point = new OperatingPoint(network);
    this.circuits = circuitsOf(network);
    this.guess = new FirstGuess(network, this.point);
    this.program = new SheddingProgram(network, this.point);
  }

  /** Undefined when no solver can prove an answer. */
  solve(down: State, conditions: Conditions): Curtailment | undefined {
    const { point, counts } = this;
    counts.states++;
    this.evenSoFar = undefined;
    for (let attempt = 0; attempt < this.solvers.length; attempt++) {
      point.enter(down, conditions);
      if (this.guess.settles())
        return point.totalDemand > point.totalSupply ? curtailmentOf(point.shed, SHORTFALL_PRICES) : NO_CURTAILMENT;
      counts[attempt ? "retried" : "solved"]++;
      if (this.optimise(this.solvers[attempt])) return curtailmentOf(point.shed, this.prices, this.scarce);
    }
    return this.fallBack();
  }

  /** Evening out can hinge on a flow factor near zero, and fail. The total and the cost are proven all the same. */
  private fallBack(): Curtailment | undefined {
    if (!this.evenSoFar) return undefined;
    this.point.flows.set(this.evenSoFar.flows);
    return curtailmentOf(this.evenSoFar.shed, this.prices);
  }

  private optimise(solver: Solver): boolean {
    const { program } = this;
    const { cost } = this.network;
    program.build();
    this.scarce = [];
    if (!this.proves(solver)) return false;
    if (program.objective() <= SHED_THRESHOLD) return true;
    this.prices = pricesOf(...program.duals(), this.circuits);

    let open = this.undecided();
    if (open.some((j) => cost[program.bus[j]] !== cost[program.bus[open[0]]])) {
      for (let j = program.firstShed; j < program.columns; j++) program.cost[j] = cost[program.bus[j]];
      if (!this.proves(solver)) return false;
      open = this.undecided();
    }
    const hasTies = open.length > 1 && new Set(open.map((j) => cost[program.bus[j]])).size < open.length;
    const keep = (): void => {
      this.evenSoFar = { shed: this.point.shed.slice(), flows: this.point.flows.slice() };
    };
    return !hasTies || evenOut(program, open, () => this.proves(solver), keep);
  }

  private proves(solver: Solver): boolean {
    const { program, scarce } = this;
    if (!solver(program) || !program.isProven()) return false;
    for (let j = this.point.transfers.length; j < program.firstShed; j++) {
      if (program.reducedCost[j] < -DUAL_TOLERANCE && !scarce.includes(program.bus[j])) scarce.push(program.bus[j]);
    }
    return true;
  }

  /** Holds on to the last optimum, and lists the shedding that is still free to move. */
  private undecided(): number[] {
    const { program } = this;
    const open: number[] = [];
    program.keepOptimal();
    for (let j = program.firstShed; j < program.columns; j++) if (program.lower[j] < program.upper[j]) open.push(j);
    return open;
  }
}
