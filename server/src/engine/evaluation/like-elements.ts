import { isCopperPlate, type Network, type State } from "../system/network";
import { propertiesOf } from "./models";

/** Names states so that those which differ only in which of several like elements are out get one name. */
export class LikeElements {
  /** The first element like each one; -1 for an element whose outage changes nothing. */
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly sorted: number[] = [];

  constructor(network: Network) {
    const { elements, generators, branches } = network;
    const copperPlate = isCopperPlate(network);
    const { activePowerOnly } = propertiesOf(network);
    const last = new Map<string, number>();
    this.first = new Int32Array(elements.length).fill(-1);
    this.next = new Int32Array(elements.length);
    const derated = new Set(elements.filter(({ kind }) => kind === "derating").map(({ index }) => index));
    elements.forEach(({ kind, index }, element) => {
      if (kind === "branch" ? copperPlate : activePowerOnly && generators[index].capacity === 0) return;
      let likeness = `${element}`;
      if (kind === "branch") likeness = JSON.stringify(branches[index]);
      else if (!derated.has(index)) {
        const { bus, capacity } = generators[index];
        likeness = activePowerOnly ? `${copperPlate || bus} ${capacity}` : JSON.stringify(generators[index]);
      }
      const previous = last.get(likeness);
      this.first[element] = previous === undefined ? element : this.first[previous];
      if (previous !== undefined) this.next[previous] = element;
      last.set(likeness, element);
    });
  }

  key(down: State): string {
    const { first, sorted } = this;
    let size = 0;
    for (const element of down) {
      const like = first[element];
      if (like < 0) continue;
      let at = size++;
      for (; at > 0 && sorted[at - 1] > like; at--) sorted[at] = sorted[at - 1];
      sorted[at] = like;
    }
    sorted.length = size;
    return first.length < 2 ** 16 ? String.fromCharCode(...sorted) : sorted.join();
  }

  /** The state that stands for all those with the last key made. */
  representative(): State {
    const { sorted, next } = this;
    const down = sorted.slice();
    for (let i = 1; i < down.length; i++) if (sorted[i] === sorted[i - 1]) down[i] = next[down[i - 1]];
    return down;
  }
}
