import { pairs, range, sum } from "d3-array";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { boundsOf } from "../../server/src/engine/cut-sets/bounds";
import { unionOf } from "../../server/src/engine/cut-sets/union";
import { subsets } from "../support/networks";

const EVENTS = range(9);
const contains = (large, small) => small.every((event) => large.includes(event));

const minimalSets = fc
  .uniqueArray(fc.subarray(EVENTS, { minLength: 1, maxLength: 5 }), { selector: String, maxLength: 30, size: "max" })
  .map((sets) => sets.filter((set) => !sets.some((other) => other !== set && contains(set, other))))
  .map((sets) => sets.map((events) => ({ events })));
const eachEvent = (value) => fc.array(value, { minLength: EVENTS.length, maxLength: EVENTS.length });
const anyChances = eachEvent(fc.constantFrom(0, 1e-4, 0.02, 0.3, 0.9, 1));

function unionOverAllStates(sets, chances) {
  const failing = subsets(EVENTS).filter((down) => sets.some(({ events }) => contains(down, events)));
  return sum(failing, (down) => chances.reduce((all, chance, i) => all * (down.includes(i) ? chance : 1 - chance), 1));
}

describe("the first bounds", () => {
  it("equal the sums over sets and over pairs of sets", () => {
    const property = fc.property(minimalSets, anyChances, eachEvent(fc.nat(900)), (sets, chances, rates) => {
      const singles = sets.map(({ events }) => events);
      const doubles = singles.flatMap((a, i) => singles.slice(0, i).map((b) => [...new Set([...a, ...b])]));
      const probability = (events) => events.reduce((all, event) => all * chances[event], 1);
      const frequency = (events) => probability(events) * sum(events, (event: number) => rates[event]);
      const bounds = (figure) => ({
        upper: expect.closeTo(sum(singles, figure), 8),
        lower: expect.closeTo(sum(singles, figure) - sum(doubles, figure), 8),
      });
      expect(boundsOf(sets)(chances, rates)).toEqual({
        probability: bounds(probability),
        frequency: bounds(frequency),
      });
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("the union", () => {
  it("equals the sum over all states, whatever chances it was built for", () => {
    const property = fc.property(minimalSets, anyChances, anyChances, (sets, typical, chances) => {
      const wanted = expect.closeTo(unionOverAllStates(sets, chances), 12);
      expect(unionOf(sets, typical).probability(chances)).toEqual({ lower: wanted, upper: wanted });
    });
    fc.assert(property, { seed: 2 });
  });

  it("is bracketed by a diagram that is cut short", () => {
    let cutShort = 0;
    const property = fc.property(minimalSets, anyChances, fc.nat(20), (sets, chances, budget) => {
      const { lower, upper } = unionOf(sets, chances, budget).probability(chances);
      const wanted = unionOverAllStates(sets, chances);
      expect(lower).toBeLessThanOrEqual(wanted + 1e-12);
      expect(upper).toBeGreaterThanOrEqual(wanted - 1e-12);
      if (upper > lower) cutShort++;
    });
    fc.assert(property, { seed: 3 });
    expect(cutShort).toBeGreaterThan(5);
  });

  it("is exact for the 27,405 sets of 4 out of 30", () => {
    const grow = (sets) => sets.flatMap((set) => range((set.at(-1) ?? -1) + 1, 30).map((next) => [...set, next]));
    const sets = grow(grow(grow(grow([[]])))).map((events) => ({ events }));
    const chances = range(30).map(() => 0.05);
    const fewer = sum([1, 30, 435, 4060], (ways, down) => ways * 0.05 ** down * 0.95 ** (30 - down));
    const wanted = expect.closeTo(1 - fewer, 12);
    expect(unionOf(sets, chances).probability(chances)).toEqual({ lower: wanted, upper: wanted });
  });

  it("is exact for a chain of 5,000 sets that each share a member with the next", () => {
    const chances = range(5001).map(() => 0.01);
    const sets = pairs(range(5001)).map((events) => ({ events }));
    let [lastUp, lastDown] = [1, 0];
    for (const chance of chances) [lastUp, lastDown] = [(lastUp + lastDown) * (1 - chance), lastUp * chance];
    const wanted = expect.closeTo(1 - lastUp - lastDown, 10);
    expect(unionOf(sets, chances).probability(chances)).toEqual({ lower: wanted, upper: wanted });
  });
});
