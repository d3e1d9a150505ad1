// Orders in which a decision diagram may take the events. Any gives the same union; its size depends on it greatly.
import { greatestIndex, sort } from "d3-array";
import { probabilityOf, type EventSet } from "./events";

/** Events that complete likely sets come first, so that what a diagram leaves undecided matters least. */
export function byImportance(sets: readonly EventSet[], chances: ArrayLike<number>): number[] {
  const importance = new Map<number, number>();
  for (const set of sets) {
    const probability = probabilityOf(set, chances);
    for (const event of set.events) {
      importance.set(event, (importance.get(event) ?? 0) + (probability && probability / chances[event]));
    }
  }
  return sort(importance, ([, weight]) => -weight).map(([event]) => event);
}

/**
 * Next comes the event with the greatest share of its partners already placed. That finishes one part of a network
 * before it starts on another, which keeps a diagram narrow. Ties follow the order given.
 */
export function byLocality(sets: readonly EventSet[], events: readonly number[]): number[] {
  const records = new Map(events.map((event) => [event, { event, partners: [] as number[], placed: 0 }]));
  for (const set of sets) {
    for (const event of set.events) records.get(event)?.partners.push(...set.events.filter((other) => other !== event));
  }
  const waiting = [...records.values()].filter(({ partners }) => partners.length);
  const order = events.filter((event) => !records.get(event)?.partners.length);
  while (waiting.length) {
    const best = greatestIndex(waiting, ({ placed, partners }) => placed / partners.length) as number;
    const [{ event, partners }] = waiting.splice(best, 1);
    order.push(event);
    for (const partner of partners) {
      const record = records.get(partner);
      if (record) record.placed++;
    }
  }
  return order;
}
