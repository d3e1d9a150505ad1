import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { uriOf } from "../../server/src/editor/locations";
import { quickFixes } from "../../server/src/editor/quick-fixes";
import { applyEdits, at, CASE, fixture, STUDY } from "../support/editor";

const WHOLE_FILE = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

/** The file's messages, and its text after each of the fixes on offer. */
function advice(text: string, name = "a.case.yaml") {
  const { workspace } = fixture({ [name]: text });
  const diagnostics = workspace.check(at(name)).diagnostics.filter(({ file }) => file === at(name));
  const fixed = quickFixes(diagnostics, WHOLE_FILE, workspace).map(({ edit }) =>
    applyEdits(text, edit.changes[uriOf(at(name))]),
  );
  return { messages: diagnostics.map(({ message }) => message), fixed };
}

const TIMED = CASE.replace("repairRate: 90", "repairTime: 90");
const SHARE = CASE.replace("failureRate: 10, repairRate: 90", "forcedOutageRate: 4 %");
const BLOCKS = "gridrel: 1\nbuses:\n  - id: 1\n    load: -5\n    name: Town\n";

describe("one fix restores the file", () => {
  test.each([
    ["capacity", "capacty", CASE],
    ["capacity", "Pmax", CASE],
    ["failureRate", "failure_rate", CASE],
    ["failureRate", "lambda", CASE],
    ["failureRate", "lamda", CASE],
    ["repairTime", "mttr", TIMED],
    ["forcedOutageRate", "FOR", SHARE],
    ["reactance", "x", CASE],
    ["rating", "rateA", CASE],
    ["from: north", "from: nort", CASE],
    ["G2", "G1", CASE],
    ["gridrel: 1\n", "", CASE],
    ["4 %", "4", SHARE],
    ["capacity: 60", "capacity:60", CASE],
    ["capacity: 60", "capacity = 60", CASE],
    ["capacity: 60", "capacity 60", CASE],
    ["capacity: 60,", "capacity: 60", CASE],
    ["id: G1,", "id: G1", CASE],
    ["- { id: 2", "-{ id: 2", CASE],
    ["gridrel: 1", "gridrel:1", CASE],
    ["load: -5", "load:-5", BLOCKS],
    ["name: Town", "name:Town", BLOCKS],
    ["[1, 2] },", "[1, 2] }", CASE.replace("failureRate: 10", "failureRate: { uniform: [1, 2] }")],
  ])("%j, written as %j", (right, wrong, text) => {
    expect(advice(text.replace(right, wrong))).toEqual({ messages: [expect.any(String)], fixed: [text] });
  });

  test("in JSON", () => {
    const json = '{ "gridrel": 1, "buses": [{ "id": 1,\n "load": -1 }] }';
    expect(advice(json.replace("load", "Pd"), "a.case.json").fixed).toEqual([json]);
    expect(advice(json.replace(",\n", "\n"), "a.case.json").fixed).toEqual([json]);
  });

  test("in a study", () => {
    const study = `${STUDY}scale:\n  load: 1.1\nchanges: { set: { G1: { repairTime: 5 } } }\n`;
    for (const [right, wrong] of [
      ["load: 1.1", "load:1.1"],
      ["repairTime", "MTTR"],
      ["adequacy", "adequcy"],
      ["peak: {", "peak:{"],
    ]) {
      expect(advice(study.replace(right, wrong), "a.study.yaml").fixed).toEqual([study]);
    }
  });
});

describe("where a fix would be a guess, there is advice alone", () => {
  test.each([
    ["failureRate: 10", "mtbf: 900", "includes the repair"],
    ["failureRate: 10", "mtt: 900", '"repairTime" or "mttf"'],
    ["failureRate: 10", "availability: 0.9", "Subtract it from 1"],
    ["repairRate: 90", "repairTimeDays: 2", 'Did you mean "repairTime"?'],
    ["repairRate: 90", "mttf: 5, repairRate: 90", "conflicts"],
    ["capacity: 60", "capacityKW: 60", "Unknown key"],
    ["capacity: 60", "capacity: 60, pmax: 70", "given too"],
    ["capacity: 60", "capacity: 60, pmin: 20", "least output"],
    ["rating: 100", "rateA: 0", "leave it out"],
    ["rating: 100", "rateB: 100", "one"],
    ["reactance: 0.1", "reactance: 0,1", "decimal point"],
    ["to: 2", "to: 3", 'Unknown bus "3"'],
    ["from: north", "from: south", 'Unknown bus "south"'],
    ["id: north }", "id: north, colour: red }", "Unknown key"],
    ["id: north }", "id: north }\n  - { id: 2 }", "already in use"],
    ["failureRate: 10, repairRate: 90", "forcedOutageRate: 0.9", "per cent"],
    ["failureRate: 10, repairRate: 90", "forcedOutageRate: 400 %", "at most 1"],
    ["failureRate: 10", "failureRate: { uniform: [1 2, 3] }", "put a comma"],
  ])("%j, written as %j", (right, wrong, words) => {
    const { messages, fixed } = advice(CASE.replace(right, wrong));
    expect(messages.join()).toContain(words);
    expect(fixed).toEqual([]);
  });

  test("ids without a comma between them", () => {
    expect(advice(STUDY.replace("G1,", "G1"), "a.study.yaml").messages).toEqual([expect.stringContaining("a comma")]);
  });

  test("text in quotes and comments is no slip", () => {
    const { messages } = advice(CASE.replace("load: 50 }", 'name: "a, b:c", load: x } # see, also:this'));
    expect(messages).toEqual([expect.stringContaining("Expected a number")]);
  });
});

describe("whatever is mistyped", () => {
  // Every number differs, so that one which moves to another key shows.
  const SOUND = `gridrel: 1
buses:
  - { id: north, cost: 3 }
  - id: south
    load: 51
    cost: 4.5
generators:
  - { id: G1, bus: north, capacity: 61, mttf: 950, repairTime: 42 }
  - { id: G2, bus: south, capacity: 62, forcedOutageRate: 0.03 }
branches:
  - { id: L1, from: north, to: south, reactance: 0.13, rating: 104, failureRate: 0.7, repairRate: 880 }
`;
  const numbersIn = (text: string) => (text.match(/(?<![\p{L}\d])\d+/gu) ?? []).sort();
  const place = fc.nat(SOUND.length - 1);
  // A stray letter beside a value would be a part of it, which no fix may change. So letters slip within words.
  const letter = place.filter((i) => /[a-z]/.test(SOUND[i]));
  const typed = fc.record({ i: letter, stray: fc.constantFrom(..."aefrst ,:=_"), over: fc.nat(1) });
  const slip = fc.oneof(
    place.map((i) => (text) => text.slice(0, i) + text.slice(i + 1)),
    letter.map((i) => (text) => text.slice(0, i) + text.charAt(i + 1) + text.charAt(i) + text.slice(i + 2)),
    typed.map((key) => (text) => text.slice(0, key.i) + key.stray + text.slice(key.i + key.over)),
  );

  test("no fix loses a number", () => {
    let fixes = 0;
    const keepsNumbers = (slips) => {
      const text = slips.reduce((typed, mistype) => mistype(typed), SOUND);
      for (const fixed of advice(text).fixed) {
        const left = numbersIn(fixed);
        for (const number of numbersIn(text)) expect(left.splice(left.indexOf(number), 1), fixed).toEqual([number]);
        fixes++;
      }
    };
    fc.assert(fc.property(fc.array(slip, { minLength: 1, maxLength: 3 }), keepsNumbers), { seed: 14, numRuns: 400 });
    expect(fixes).toBeGreaterThan(100);
  });

  test("a fix of one slip that leaves no fault gives back what was meant", () => {
    const meaningOf = (text) => fixture({ "a.case.yaml": text }).workspace.case(at("a.case.yaml")).case;
    let mended = 0;
    const restores = (mistype) => {
      for (const fixed of advice(mistype(SOUND)).fixed.filter((text) => !advice(text).messages.length)) {
        expect(meaningOf(fixed), mistype(SOUND)).toEqual(meaningOf(SOUND));
        mended++;
      }
    };
    fc.assert(fc.property(slip, restores), { seed: 14, numRuns: 400 });
    expect(mended).toBeGreaterThan(50);
  });
});
