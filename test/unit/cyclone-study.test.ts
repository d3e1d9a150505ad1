import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { fingerprintOf } from "../../server/src/editor/fingerprint";
import { formatInstant, KNOT } from "../../server/src/model/cyclone";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { ARCHIVE, atcfLines, NORTHBOUND } from "../support/cyclone";
import { example, reportOf } from "../support/study";

/** The multiplier is the input itself. */
const rulesOf = (input = "wind 0..200 kt") => `inference sugeno
input ${input}
  Any trapezoid 0 0 1000 1000
output multiplier 0..1000
  Same linear 1 0
if ${input.split(" ")[0]} is Any then multiplier is Same`;

const KM_PER_DEGREE = (6371 * Math.PI) / 180;
/** The storm's knots at some degrees from its centre, between its 20 and 90 nautical miles. */
const knotsAt = (degrees) => 100 * ((degrees * KM_PER_DEGREE) / (20 * 1.852)) ** (Math.log(0.34) / Math.log(4.5));

const outage = { reactance: 1, failureRate: 10, repairTime: 100 };
const CASE = {
  buses: [{ id: "A" }, { id: "B", load: 10 }],
  generators: [{ id: "G", bus: "A", capacity: 20 }],
  branches: [
    { id: "line", from: "A", to: "B", ...outage },
    { id: "cable", from: "A", to: "B", ...outage, exposed: false },
  ],
};
const FILES = { "a.fuzzy": rulesOf(), "a.dat": NORTHBOUND, "a.csv": "bus,lat,lon\nA,30,-80\nB,30.2,-80" };
const FORECASTS = ["2030090100", "2030090106", "2030090112", "2030090118"]
  .flatMap((stamp) => [0, 12].map((tau) => ({ stamp, tau, north: 240 + 10 * tau })))
  .map((fix) => atcfLines({ ...fix, tech: "OFCL", west: 800, knots: 100 }))
  .join("");

const studyWith = (cyclone = {}, rest = {}) => ({
  gridrel: 1,
  case: CASE,
  locations: "a.csv",
  storm: { rules: "a.fuzzy", cyclone: { file: "a.dat", ...cyclone } },
  analyses: { passage: { type: "short-term", hours: 4 } },
  ...rest,
});

function load(cyclone = {}, files = {}, rest = {}) {
  const texts = { "a.study.yaml": JSON.stringify(studyWith(cyclone, rest)), ...FILES, ...files };
  const overlays = new Map(Object.entries(texts).map(([name, text]) => [example(name), text]));
  const { value, diagnostics } = new Sources(overlays).open(example("a.study.yaml"), loadStudy);
  return {
    value,
    storm: value?.study.storm,
    said: diagnostics.map(({ severity, message }) => `${severity}: ${message}`),
  };
}

describe("a cyclone's multipliers", () => {
  test("are the mean over a branch's pieces, at the middle of each hour, and 1 outside the gales", () => {
    const { steps, cyclone } = load({ from: "2030-09-01T07:00Z", hours: 3 }).storm;
    // The line is 22 km long, so it has three pieces. The centre is at 27.5, 28.5 and 29.5°N.
    const middles = [1, 3, 5].map((sixths) => 30 + (0.2 * sixths) / 6);
    const expected = middles.reduce((total, latitude) => total + knotsAt(latitude - 29.5) / 3, 0);
    expect(steps.map(({ branches }) => branches[1])).toEqual([1, 1, 1]);
    expect(steps.map(({ branches }) => branches[0])).toEqual([1, 1, expect.closeTo(expected, 9)]);
    expect(cyclone.buses.A.peakWind).toBeCloseTo(knotsAt(0.5) * KNOT, 9);
  });

  test.each([
    ["wind 0..900 m/s", 0.514444],
    ["wind 0..900 km/h", 1.852],
    ["wind 0..900 mph", 1.150779],
  ])("take %s", (input, perKnot) => {
    const [inKnots, inOther] = [{}, { "a.fuzzy": rulesOf(input) }].map((files) => load({}, files).storm.steps[1]);
    expect(inOther.branches[0] / inKnots.branches[0]).toBeCloseTo(perKnot, 5);
  });

  test("take the rain since the start, this hour included", () => {
    const files = { "a.fuzzy": rulesOf("rain 0..30 in"), "a.csv": "bus,lat,lon\nA,30,-80\nB,30,-80" };
    const { steps, cyclone } = load({ from: "2030-09-01T05:00Z", hours: 6 }, files).storm;
    expect(steps[5].branches[0] * 25.4).toBeCloseTo(cyclone.buses.A.rain, 9);
  });

  test("follow an edit to the rules, which the editor takes for a change in likelihoods alone", () => {
    const [before, after] = [rulesOf(), rulesOf().replace("linear 1", "linear 2")].map((text) =>
      load({}, { "a.fuzzy": text }),
    );
    expect(after.storm.steps[1].branches[0]).toBeCloseTo(2 * before.storm.steps[1].branches[0], 9);
    expect(fingerprintOf(after.value).consequences).toBe(fingerprintOf(before.value).consequences);
    expect(fingerprintOf(after.value).whole).not.toBe(fingerprintOf(before.value).whole);
  });
});

test.each([
  [{}, "2030-09-01T08:00Z", 4],
  [{ windFactor: 0.6 }, "2030-09-01T09:00Z", 2],
  [{ hours: 2 }, "2030-09-01T08:00Z", 2],
  [{ from: "2030-09-01 01:00-05:00" }, "2030-09-01T06:00Z", 6],
  [{ from: 2030090107 }, "2030-09-01T07:00Z", 5],
])("with %j, the storm is followed from %s for %i hours", (cyclone, from, hours) => {
  const { storm } = load(cyclone, { "a.csv": "bus,lat,lon\nA,29.9,-80\nB,30.1,-80" });
  expect([formatInstant(storm.cyclone.from), storm.steps.length]).toEqual([from, hours]);
});

test("a storm is chosen by name or id, and a forecast by its time or as the latest", () => {
  const chosen = (cyclone, text) => load(cyclone, { "a.dat": text }).storm.cyclone;
  expect(chosen({ storm: "anna" }, ARCHIVE).id).toBe("AL012030");
  expect(chosen({ storm: "al012030" }, ARCHIVE).name).toBe("ANNA");
  expect(formatInstant(chosen({}, FORECASTS).issued)).toBe("2030-09-01T18:00Z");
  expect(formatInstant(chosen({ issued: "2030-09-01T06:00Z" }, FORECASTS).issued)).toBe("2030-09-01T06:00Z");
});

test("a deck is read as it is served, compressed", () => {
  const folder = mkdtempSync(path.join(tmpdir(), "gridrel-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = path.join(folder, "bal852030.dat.gz");
  writeFileSync(file, gzipSync(NORTHBOUND));
  expect(load({ file }).storm).toEqual(load().storm);
  writeFileSync(file, gzipSync(NORTHBOUND).subarray(0, 40));
  expect(load({ file }).said).toEqual([expect.stringContaining("is not a whole gzip file")]);
});

test("the table's locations win over the case's, and may have ids such as 1.0", () => {
  const buses = [
    { id: 1, location: [0, 0] },
    { id: 2, location: [30.2, -80] },
  ];
  const { value } = load(
    {},
    { "a.csv": "bus,lat,lon\n1.0,30,-80" },
    {
      case: {
        buses,
        generators: [{ id: "G", bus: 1, capacity: 1 }],
        branches: [{ id: "L", from: 1, to: 2, ...outage }],
      },
    },
  );
  expect(value.study.case.buses.map(({ location }) => String(location))).toEqual(["30,-80", "30.2,-80"]);
});

const table = (rows) => ({ "a.csv": `bus,lat,lon\n${rows}` });

test.each([
  [/^error: This file has 2 storms\. Choose .*: Anna \(AL012030\), AL022030\.$/, {}, { "a.dat": ARCHIVE }],
  [/^error: This file has no storm "Ana"\..* Anna \(AL012030\)/, { storm: "Ana" }, { "a.dat": ARCHIVE }],
  [/^error: Several storms have this name/, { storm: "Anna" }, { "a.dat": ARCHIVE.replace("UNNAMED", "ANNA") }],
  [
    /^error: No official .*: 2030-09-01T06:00Z, .*T12:00Z, .*T18:00Z\.$/,
    { issued: 2030090115 },
    { "a.dat": FORECASTS },
  ],
  [/^error: This file has a best track, and no forecast/, { issued: 2030090100 }, {}],
  [/^error: .* has fewer than two fixes/, {}, { "a.dat": NORTHBOUND.split("\n")[0] }],
  [/^error: This time has no zone\. Write 2030-09-01T06:00Z/, { from: "2030-09-01 06:00" }, {}],
  [/^error: Expected a date and a time/, { from: "2030-09-31T06:00Z" }, {}],
  [/^error: Expected a date and a time/, { from: "2030-09-01T06:00-50:00" }, {}],
  [/^error: Expected a date and a time/, { from: "2030-09-01T06:00-05:60" }, {}],
  [/^error: .* outside the track, which runs from 2030-09-01T00:00Z to 2030-09-01T20:00Z/, { from: 2030083123 }, {}],
  [/^error: 16 hours from .* Give at most 15\./, { from: 2030090105, hours: 16 }, {}],
  [/^error: Gales touch the network from .*, which is before this/, { from: 2030090115 }, {}],
  [/^warning: Gales touch .* so the storm changes nothing/, { from: 2030090100, hours: 3 }, {}],
  [/^error: .* no location for bus B\./, {}, table("A,30,-80")],
  [/^warning: The case has no bus C\./, {}, table("A,30,-80\nB,30,-80\nC,30,-80")],
  [/^error: This table locates none of the case's buses/, {}, table("1,30,-80")],
  [
    /^error: .* never touch .* 30\.0°N 90\.0°W\. Its centre comes within 963 km .* Check the storm/,
    {},
    table("A,30,-90\nB,30,-90"),
  ],
  [/^error: .* never touch .* seem to be swapped/, {}, table("A,-80,30\nB,-80,30.2")],
  [/^error: .* never touch .* west is negative/, {}, table("A,30,80\nB,30.2,80")],
  [/^error: line would be [\d,]+ km long.* seem to be swapped/, {}, table("A,30,-80\nB,-80,30.2")],
  [
    /^error: The rules' input "wind" has no unit\. Write one of m\/s, km\/h, mph, kt/,
    {},
    { "a.fuzzy": rulesOf("wind 0..200") },
  ],
  [/^error: The rules' input "rain" is in "mm\/h"/, {}, { "a.fuzzy": rulesOf("rain 0..200 mm/h") }],
  [/^error: .* the rules ask for "ice"/, {}, { "a.fuzzy": rulesOf("ice 0..9 mm") }],
  [
    /^warning: The storm brings wind = [\d.]+ kt, which is outside the rules' 0\.\.50/,
    {},
    { "a.fuzzy": rulesOf("wind 0..50 kt") },
  ],
  [/^error: A multiplier cannot be negative/, {}, { "a.fuzzy": rulesOf().replace("linear 1 0", "linear 1 -90") }],
])("says %s", (message, cyclone, files) => {
  expect(load(cyclone, files).said[0]).toMatch(message);
});

test("a storm has a cyclone or regions, and not both", () => {
  const said = (storm) => load({}, {}, { storm: { rules: "a.fuzzy", ...storm } }).said;
  expect(said({})).toEqual([expect.stringContaining('Add "cyclone", or "regions" and "track"')]);
  expect(said({ regions: {} })).toEqual(['error: "track" is missing. Add it.']);
  expect(said({ cyclone: { file: "a.dat" }, track: "a.csv" })).toEqual([expect.stringContaining('"track" has no use')]);
});

describe("a result", () => {
  const [failure, repair] = [10 / 8760, 1 / 100];
  const after = (hours, start, multiplier) => {
    const total = multiplier * failure + repair;
    return start + ((multiplier * failure) / total - start) * (1 - Math.exp(-total * hours));
  };

  test("has each exposed branch's chance of being out, which shades the map", async () => {
    const commonCauses = [{ id: "towers", members: ["line"], probability: 0.5, failureRate: 10, repairTime: 100 }];
    const { analyses, network } = await reportOf(
      studyWith(
        { from: 2030090109, hours: 1 },
        { commonCauses, analyses: { passage: { type: "short-term", hours: 1 } } },
      ),
      FILES,
    );
    const [{ result, view }] = analyses;
    const chanceAt = (hours) =>
      1 - (1 - after(hours, 0, result.storm[0].branches.line)) * (1 - 0.5 * after(hours, 0, 1));
    expect(Object.keys(result.branches)).toEqual(["line"]);
    expect(result.branches.line.unavailability).toEqual([expect.closeTo(chanceAt(0.5), 12)]);
    expect(result.branches.line.peak).toEqual({ hour: 1, unavailability: expect.closeTo(chanceAt(1), 12) });
    const { frames, cyclone } = view.sections.find(({ kind }) => kind === "diagram");
    expect([formatInstant(frames[0].time), cyclone.fixes.length]).toEqual(["2030-09-01T09:30Z", 3]);
    expect(frames[0].branches.values.line).toBeCloseTo(chanceAt(0.5), 4);
    expect(network.buses[1].location).toEqual([30.2, -80]);
  });

  test.each(["auto", "cut-sets", "sampling", "sequential", "importance"])(
    "by %s has the risk with and without",
    async (method) => {
      const passage = { type: "short-term", hours: 4, method, tolerance: 0.1, initial: { cable: {} } };
      const study = studyWith({ from: 2030090108, hours: 4 }, { analyses: { passage } });
      const [{ result }] = (await reportOf(study, FILES)).analyses;
      // Load is lost while both circuits are out.
      const loleWith = (multiplierIn) => {
        let [line, cable, lole] = [0, 1, 0];
        for (let step = 0; step < 4000; step++) {
          const multiplier = multiplierIn(Math.floor(step / 1000));
          lole += (after(0.0005, line, multiplier) * after(0.0005, cable, 1)) / 1000;
          [line, cable] = [after(0.001, line, multiplier), after(0.001, cable, 1)];
        }
        return lole;
      };
      const pairs = [
        [result.system.lole, loleWith((hour) => result.storm[hour].branches.line)],
        [result.withoutStorm.system.lole, loleWith(() => 1)],
      ];
      for (const [{ value, lower, upper }, lole] of pairs) {
        expect(Math.abs(value - lole)).toBeLessThan(upper - lower + 1e-6 * lole);
        expect(upper - lower).toBeLessThan(0.21 * value);
      }
    },
  );
});
