// Finds a dispatch for a state: by a power flow where one serves every load, and otherwise by optimisation.
import { InteriorPoint, type Settings } from "../../numerics/interior-point";
import { violationOf } from "../../numerics/nonlinear-program";
import type { Conditions, Network, State } from "../../system/network";
import { noLoadVoltages } from "./no-load";
import { PowerFlow } from "./power-flow";
import { SheddingProgram } from "./shedding-program";

/** In AC, a state fails when it sheds more than this many MW. */
export const AC_THRESHOLD = 1e-3;
/** Per unit: all the mismatches and breaches of an accepted dispatch, added up. It is a tenth of the threshold. */
const TOLERANCE = 1e-6;
/** A search can stop at a poor point, so less than this many MW is believed only after a second start. */
const SMALL_SHED = 1;
/** The gap at an optimum, and that at which the barrier still holds a dispatch away from every limit. */
const LAST_GAP = 1e-11;
const ROOMY_GAP = 1e-4;

/** Hears of each accepted dispatch while the program holds it. A power flow has no multipliers. */
export type Reader = (optimum?: InteriorPoint) => void;

type Start = Pick<Settings, "firstGap" | "leastSlack" | "reduction"> & { point: Float64Array };

export class LeastShedding {
  readonly program: SheddingProgram;
  /** How many states were settled, how many searches they took from the first start, and how many from others. */
  readonly counts = { states: 0, optimised: 0, retried: 0 };
  private readonly optimiser: InteriorPoint;
  private readonly powerFlow: PowerFlow;
  /** Fixed once, so that a state's answer depends on nothing solved before it. */
  private starts: Start[] = [];

  constructor(private readonly network: Network) {
    this.program = new SheddingProgram(network);
    this.optimiser = new InteriorPoint(this.program.opf);
    this.powerFlow = new PowerFlow(this.program.opf);
  }

  /** Settles every group that can be. It returns those with no solution. */
  solve(down: State, conditions: Conditions, read: Reader): number[] {
    // Not before, since a thread that only plans the work must not spend seconds on it.
    if (!this.starts.length) this.starts = this.findStarts();
    this.counts.states++;
    this.program.enter(down, conditions);
    const { program } = this;
    program.energise();
    if (this.servesAll()) {
      read();
      return [];
    }
    const groups = [...new Set(program.group)].filter((group) => group >= 0);
    return groups.filter((group) => {
      program.energise(group);
      if (groups.length > 1 && this.servesAll()) read();
      else if (this.optimises()) read(program.shed() > AC_THRESHOLD ? this.optimiser : undefined);
      else return true;
      return false;
    });
  }

  /** A power flow within every limit proves that nothing need be shed. */
  private servesAll(): boolean {
    const { program } = this;
    program.startFrom(this.starts[0].point);
    program.allowShedding(false);
    const isServed = program.hasCapacity() && this.powerFlow.solve(TOLERANCE);
    program.allowShedding(true);
    return isServed;
  }

  private optimises(): boolean {
    const { program, starts } = this;
    const found: { start: number; shed: number }[] = [];
    let held = -1;
    for (let start = 0; start < starts.length && found.length < 2; start++) {
      held = this.searches(start) ? start : -1;
      if (held < 0) continue;
      const shed = program.shed();
      found.push({ start, shed });
      if (shed <= AC_THRESHOLD || shed > SMALL_SHED) break;
    }
    const best = found.sort((a, b) => a.shed - b.shed).at(0);
    return best !== undefined && (best.start === held || this.searches(best.start));
  }

  private searches(start: number): boolean {
    const { program } = this;
    const { point, ...settings } = this.starts[start];
    this.counts[start ? "retried" : "optimised"]++;
    program.startFrom(point);
    const isDone = (): boolean => program.shed() <= AC_THRESHOLD / 2 && violationOf(program.opf) <= TOLERANCE;
    return this.optimiser.minimise({ ...settings, lastGap: LAST_GAP, tolerance: TOLERANCE, isDone });
  }

  private findStarts(): Start[] {
    const voltages = noLoadVoltages(this.network);
    const flat = { point: this.flatStart(voltages, 0.5), firstGap: 0.1, leastSlack: 0.3, reduction: 0.2 };
    const light = { point: this.flatStart(voltages, 0.9), firstGap: 1, leastSlack: 3, reduction: 0.3 };
    return [{ point: this.roomyDispatch([flat, light]), firstGap: 0.1, leastSlack: 0.2 }, flat, light];
  }

  /** Each control in the middle of its range, and this share of every load shed. */
  private flatStart(voltages: number[], shed: number): Float64Array {
    const { program } = this;
    const point = program.opf.x.map((_, j) => voltages[j] ?? 0.5);
    for (const { at } of program.loads) point[at] = shed;
    for (const { active } of program.plants.values()) point[active.at] = 1 - shed;
    return point;
  }

  /** The intact system's dispatch, with room to spare. */
  private roomyDispatch(starts: Start[]): Float64Array {
    const { program, optimiser } = this;
    program.enter([], {});
    program.energise();
    for (const { point, ...settings } of starts) {
      program.startFrom(point);
      if (optimiser.minimise({ ...settings, lastGap: ROOMY_GAP, tolerance: TOLERANCE })) return program.opf.x.slice();
    }
    return starts[0].point;
  }
}
