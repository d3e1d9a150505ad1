// Work in the main thread that yields now and then, so that a stop is heard.
import { setImmediate } from "node:timers/promises";
import type { Runner } from "./job";

const YIELD_MS = 20;
/** How long such work may go on in a stopped run, since on a small system it is then soon done. */
const GRACE_MS = 400;

export function toEnd<Value>(steps: Generator<void, Value>): Value {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Undefined when the run was stopped too long before the end. */
export async function unlessStopped<Value>(steps: Generator<void, Value>, runner: Runner): Promise<Value | undefined> {
  let [paused, stopped] = [performance.now(), Infinity];
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - paused < YIELD_MS) continue;
    await setImmediate();
    paused = performance.now();
    if (runner.isStopped) stopped = Math.min(stopped, paused);
    if (paused > stopped + GRACE_MS) return undefined;
  }
}

/** `map`, with a yield after each item. */
export function* mapInSteps<Item, Value>(
  items: readonly Item[],
  map: (item: Item, place: number) => Value,
): Generator<void, Value[]> {
  const values: Value[] = [];
  for (const item of items) {
    values.push(map(item, values.length));
    yield;
  }
  return values;
}
