// Jobs that solve states. A solve cannot be interrupted, and the worst takes a hundred times as long as is usual.
import { defineJob, type Job, type Runner } from "../parallel/job";
import type { State } from "../system/network";
import type { System } from "../system/system";
import type { Curtailment } from "./curtailment";
import type { Dispatch } from "./evaluator";
import { evaluatorOf } from "./evaluator-cache";
import { costOf } from "./models";

/** Nominal microseconds for a state. AC reaches it at about 400 buses. */
const SLOW_STATE = 3000;

type OfSystem = { system: Pick<System, "network"> } | { lead: { system: System } };

function isSlow(input: OfSystem): boolean {
  return costOf(("lead" in input ? input.lead : input).system.network) >= SLOW_STATE;
}

/** As `defineJob`. Where states are slow, the main thread is left free to hear a stop. */
export function defineSolvingJob<Input extends OfSystem, Part>(
  name: string,
  prepare: Job<Input, Part>["prepare"],
): Job<Input, Part> {
  return { ...defineJob(name, prepare), isSlow };
}

interface OneState {
  system: System;
  down: State;
  /** Without it, only a state that sheds gives its dispatch. */
  withDispatch?: boolean;
}

interface Solution {
  curtailment: Curtailment;
  dispatch?: Dispatch;
}

const oneStateJob = defineSolvingJob<OneState, Solution>("one state", async ({ system, down, withDispatch }) => {
  const evaluator = await evaluatorOf(system);
  return () => {
    const curtailment = evaluator.curtailment(down);
    return { curtailment, dispatch: withDispatch || curtailment.total ? evaluator.dispatch(down) : undefined };
  };
});

/** The part of a job's first chunk. Undefined only if the job is slow, and the run was stopped first. */
export async function onlyPart<Input, Part>(
  job: Job<Input, Part>,
  input: Input,
  runner: Runner,
): Promise<Part | undefined> {
  let found: Part | undefined;
  await (job.isSlow?.(input) ? runner.eachUntilStopped : runner.each)(job, input, 1, (part) => (found = part));
  return found;
}

export function solveState(state: OneState, runner: Runner): Promise<Solution | undefined> {
  return onlyPart(oneStateJob, state, runner);
}
