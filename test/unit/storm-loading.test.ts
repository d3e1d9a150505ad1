import { expect, test } from "vitest";
import { checkFile } from "../../server/src/study/check-file";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { example, expectDiagnostics } from "../support/study";

/** The multiplier is the wind, less 2. */
const RULES = `inference sugeno
input wind 0..50 m/s
  Some trapezoid -1 0 30 40
input rain 0..10
  Any trapezoid 0 0 10 10
output multiplier 0..50
  Rise linear 1 0 -2
if wind is Some and rain is Any then multiplier is Rise`;

const HEAD = `gridrel: 1
analyses: { intact: { type: state } }
case:
  buses: [{ id: 1 }, { id: 2 }, { id: 3 }]
  generators: [{ id: G, bus: 1, capacity: 1 }]
  branches:
    - { id: across, from: 1, to: 2, reactance: 1 }
    - { id: leaving, from: 2, to: 3, reactance: 1 }
    - { id: cable, from: 1, to: 2, reactance: 1, exposed: false }
    - { id: long, from: 1, to: 2, reactance: 1 }
storm:
  rules: a.fuzzy`;
const REGIONS = `${HEAD}
  regions: { north: [1], south: [2] }
  shares: { long: { north: 30, south: 10 } }`;

function sourcesOf(files: Record<string, string>) {
  return new Sources(
    new Map(Object.entries({ "a.fuzzy": RULES, ...files }).map(([name, text]) => [example(name), text])),
  );
}

function stepsOf(track: string, files = {}) {
  const sources = sourcesOf({ "a.study.yaml": `${REGIONS}\n  track: ${track}`, ...files });
  return sources.open(example("a.study.yaml"), loadStudy).value.study.storm.steps;
}

const STEPS = [
  { hours: 6, regions: { north: 5, south: 13 }, branches: [9, 7, 1, 7] },
  { hours: 0.5, regions: { north: 1, south: 3 }, branches: [2, 2, 1, 1.5] },
];

test("a branch takes the mean over its length, and what lies outside the storm counts as 1", () => {
  const first = "{ hours: 6, north: { wind: 7, rain: 0 }, south: { wind: 15 m/s, rain: 1.50 } }";
  expect(stepsOf(`[${first}, { hours: 30 min, south: { wind: 5, rain: 0 } }]`)).toEqual(STEPS);
});

test.each([
  "Valid,north.wind,north.rain\n2024-09-01 06:00,7,0\n2024-09-01 09:00,5,0\n2024-09-01 12:00,3,0",
  "Date,Hour,north.wind,north.rain\n1/9/24,12,3,0\n1/9/24,9,5,0\n1/9/24,6,7,0",
  "time,hours,north.wind,north.rain\n2024-09-01T12Z,3,3,0\n2024-09-01T09Z,3,5,0\n2024-09-01T06Z,3,7,0",
  "hour,region,wind,rain\n0,north,7,0\n0,south,3,0\n3,north,5,0\n3,south,3,0\n6,north,3,0\n6,south,3,0",
  "hour,region,wind,rain\n0,NORTH,7,0\n0,south,3,0\n3,north,5,0\n3,south,3,0\n6,north,3,0\n6,South,3,0",
  "```csv\nhours,north.wind,north.rain\n3,7,0\n3,5,0\n3,3,0\n```",
])("a track's times put its steps in order, and tell how long they last %#", (csv) => {
  const steps = stepsOf("track.csv", { "track.csv": csv });
  expect(steps.map(({ hours, regions }) => [hours, regions])).toEqual(
    [5, 3, 1].map((north) => [3, { north, south: 1 }]),
  );
});

test.each([
  ["hour,north.wind,north.rain\n0,7,0\n1,7,0\n2,7,0\n4,7,0", /gap/],
  ["step,north.wind,north.rain\n1,7,0\n2,7,0", /needs a column "hours"/],
  ["hours,north.wind,north.rain\n1,7,0\n2,7,0\n3,7,0\n4,7,0", /read as how long each step lasts/],
  ["hour,region,wind\n0,north,7\n0,sooth,7\n1,north,7\n1,sooth,7", /Did you mean "south"/],
])("a doubtful track is remarked on %#", (csv, message) => {
  const sources = sourcesOf({ "a.study.yaml": `${REGIONS}\n  track: track.csv`, "track.csv": csv });
  expect(
    checkFile(example("a.study.yaml"), sources)
      .map((fault) => fault.message)
      .join(),
  ).toMatch(message);
});

test.each([
  "hours,north.wind,north.rain,south.wind,south.rain\n6,7,0,15,1.5\n0.5,,,5,0",
  "Forecast\n\nStep;Duration (min);North Wind (m/s);Rain north;south_wind;SOUTH RAIN;Note\n1;360;7;0;15 m/s;1,5;landfall\n2;30;;;5;0;",
])("a CSV track gives the same steps %#", (csv) => {
  expect(stepsOf("track.csv", { "track.csv": csv })).toEqual(STEPS);
});

test.each([
  ["hours,north.wind,north.rain\n1,60,0", "2:3", "wind = 60 m/s is outside 0..50"],
  ["hours,north.wind,north.rain\n1,7,", "2:3", "No value is given for rain"],
  ["hours,north.wind,nort.rain\n1,7,0", "1:18", 'Did you mean "north.rain"?'],
  ["hours,north.wind (mph),north.rain\n1,7,0", "1:7", "This column is in mph, but the rules take wind in m/s"],
  ["hour,north.wind,north.rain\n1,7,0", "1:1", 'needs a column "hours"'],
  ["hours,north.wind,north.rain\n0,7,0", "2:1", "must be above 0"],
])("a fault in a CSV track shows on its cell %#", (csv, place, message) => {
  const sources = sourcesOf({ "a.study.yaml": `${REGIONS}\n  track: track.csv`, "track.csv": csv });
  const fault = checkFile(example("a.study.yaml"), sources).find(({ file }) => file === example("track.csv"));
  expect(`${fault.start.line}:${fault.start.column}`).toBe(place);
  expect(fault.message).toContain(message);
});

const check = (marked: string, rules = RULES) => expectDiagnostics("a.study.yaml", marked, { "a.fuzzy": rules });

test("faults in a track", () =>
  check(`${REGIONS}
  track:
    - { hours: 1, nort: { wind: 5, rain: 0 } }
#                 ^^^^ error: Unknown region "nort". Did you mean "north"?
    - { hours: 1, north: { wnd: 5, rain: 0 } }
#                          ^^^ error: Unknown input "wnd". Did you mean "wind"?
    - { hours: 1, north: { wind: 5 } }
#                 ^^^^^ error: No value is given for rain
    - { hours: 1, north: { wind: 5 mph, rain: 12 } }
#                                ^^^^^ error: Expected a number in m/s for wind
#                                             ^^ warning: rain = 12 is outside 0..10, so 10 is used
    - { hours: 1, north: { wind: 45, rain: 1 } }
#                 ^^^^^ error: No rule fires for multiplier at wind = 45 m/s, rain = 1
    - { hours: 1, north: { wind: 1, rain: 1 } }
#                 ^^^^^ error: cannot be negative, but the rules give -1`));

test("faults in regions and shares", () =>
  check(`${HEAD}
  track: [{ hours: 1 }]
  regions: { north: [1, 2], south: [3, 2] }
#                                      ^ error: Bus 2 is already in "north"
  shares:
    G: { north: 1 }
#   ^ error: "G" is not a branch
    long: { north: 1, suoth: 2 }
#                     ^^^^^ error: Unknown region "suoth"
    across: { north: 0 }
#   ^^^^^^ error: Give a length above 0
    cable: { north: 1 }
#   ^^^^^ warning: "cable" is not exposed`));

test("of several outputs, the storm takes the one named multiplier", () => {
  const rules = RULES.replace("output", "output cost 0..1\n  Flat constant 1\noutput");
  const track = "[{ hours: 1, north: { wind: 7, rain: 0 } }]";
  expect(stepsOf(track, { "a.fuzzy": rules })[0].regions.north).toBe(5);
  check(
    `${HEAD}
#        ^^^^^^^ error: several outputs
  regions: {}
  track: [{ hours: 1 }]`,
    rules.replaceAll("multiplier", "factor"),
  );
});
