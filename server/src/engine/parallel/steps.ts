// Work that yields now and then, so that a stop is heard.
import { setImmediate } from "node:timers/promises";
import type { Runner } from "./job";

const YIELD_MS = 20;
/** How long such work may go on in a stopped run, since on a small system it is then soon done. */
const GRACE_MS = 400;

/** Returns a function that is true once in every few milliseconds, which is when long work should yield. */
export function yieldTimer(): () => boolean {
  let last = performance.now();
  return () => {
    if (performance.now() - last < YIELD_MS) return false;
    last = performance.now();
    return true;
  };
}

export function toEnd<Value>(steps: Generator<void, Value>): Value {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Undefined when the run was stopped too long before the end. */
export async function unlessStopped<Value>(steps: Generator<void, Value>, runner: Runner): Promise<Value | undefined> {
  const isDue = yieldTimer();
  let stopped = Infinity;
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (!isDue()) continue;
    await setImmediate();
    if (runner.isStopped) stopped = Math.min(stopped, performance.now());
    if (performance.now() > stopped + GRACE_MS) return undefined;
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
