import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { readCyclones } from "../../server/src/formats/cyclone/read";
import { readLocations } from "../../server/src/formats/locations";
import { formatInstant, KNOT } from "../../server/src/model/cyclone";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { ARCHIVE, atcfLines, NORTHBOUND } from "../support/cyclone";
import { example } from "../support/study";

const tracksIn = (text) => readCyclones("a.dat", text).value;
const inMiles = (radii) => radii.map((reach) => reach.map((km) => Math.round(km / 1.852)));
const timesOf = ({ fixes }) => fixes.map(({ time }) => formatInstant(time));
const faultIn = ({ diagnostics: [{ start, message }] }) => `${start.line}:${start.column} ${message}`;
const FIX = { north: 291, west: 946, knots: 95 };

describe("an ATCF deck", () => {
  test("joins a fix's lines, which may be cut short, and adds a best track's minutes", () => {
    const deck = `${atcfLines({ ...FIX, eye: 30, radii: { 34: [225, 200, 125, 0], 64: [110, 90, 55, 45] }, name: "INVEST" })}
${atcfLines({ ...FIX, stamp: "2030090106", name: "IDA" })}AL, 85, 2030090107, 30, BEST, 0, 293S, 947E, 90, 950, HU, 50, AAA, 60\r
AL, 85, 2030090112, , BEST, 0, 300N, 950W, 40`;
    const [track] = tracksIn(deck);
    expect(track).toMatchObject({ id: "AL852030", name: "IDA", issued: undefined });
    expect(timesOf(track).map((time) => time.slice(11))).toEqual(["00:00Z", "06:00Z", "07:30Z", "12:00Z"]);
    const [first, second, third] = track.fixes;
    expect(first).toMatchObject({ centre: [29.1, -94.6], maxWind: 95 * KNOT, maxWindRadius: 30 * 1.852 });
    expect(inMiles(first.radii).map(String)).toEqual(["110,90,55,45", "0,0,0,0", "225,200,125,0"]);
    expect(second.maxWindRadius).toBeUndefined();
    expect([third.centre, inMiles(third.radii)[1]].map(String)).toEqual(["-29.3,94.7", "60,60,60,60"]);
  });

  test("gives each official forecast until it dissipates, with the name from the analyses", () => {
    const lines = [
      { tech: "CARQ", tau: -12, name: "NORA" },
      { tech: "AVNO", tau: 6, knots: "what" },
      { tech: "OFCL", tau: 24, minutes: "03" },
      { tech: "OFCL", tau: 0, minutes: "03" },
      { tech: "OFCL", tau: 48, north: 0, west: 0, knots: 0 },
      { tech: "OFCL", stamp: "2030090106" },
    ];
    const tracks = tracksIn(lines.map((line) => atcfLines({ ...FIX, ...line })).join(""));
    expect(tracks.map((track) => [track.name, formatInstant(track.issued), ...timesOf(track)])).toEqual([
      ["NORA", "2030-09-01T00:00Z", "2030-09-01T00:00Z", "2030-09-02T00:00Z"],
      ["NORA", "2030-09-01T06:00Z", "2030-09-01T06:00Z"],
    ]);
  });

  test("tells a storm that lasts into the new year from next year's of the same number", () => {
    const deck = ["2030123118", "2031010100", "2031123118"].map((stamp) => atcfLines({ ...FIX, stamp })).join("");
    expect(tracksIn(deck).map(({ id, fixes }) => `${id} ${fixes.length}`)).toEqual(["AL852030 2", "AL852031 1"]);
  });
});

test("a HURDAT2 archive gives each storm, with or without the radius of greatest wind", () => {
  const [anna, unnamed] = tracksIn(ARCHIVE);
  expect([anna.id, anna.name, unnamed.id, unnamed.name]).toEqual(["AL012030", "ANNA", "AL022030", undefined]);
  expect(timesOf(anna)).toEqual(["2030-06-01T00:00Z", "2030-06-01T06:30Z"]);
  expect(inMiles(anna.fixes[0].radii).map(String)).toEqual(["0,0,0,0", "40,30,0,0", "100,90,80,70"]);
  expect(anna.fixes.map(({ maxWindRadius }) => maxWindRadius)).toEqual([25 * 1.852, undefined]);
  expect(unnamed.fixes.map(({ centre }) => String(centre))).toEqual(["-11,179.5", "-12,-179.5"]);
});

test.each([
  ["<html>Not found</html>", "1:1 This is neither an ATCF deck"],
  ["", "1:1 This is neither an ATCF deck"],
  [NORTHBOUND.replace("300N", "30.0N"), '2:32 Expected a latitude such as 293N, not "30.0N"'],
  [NORTHBOUND.replace("200N, 800W", "800W, 200N"), "1:32 Expected a latitude"],
  [NORTHBOUND.replace("2030090110", "2030093110"), "2:9 Expected a date and time as YYYYMMDDHH"],
  [NORTHBOUND.replace("2030090110", "2030090100"), "2:32 An earlier line gives another centre or wind"],
  [NORTHBOUND.replace("NEQ", "NNS"), "1:62 Expected NEQ for quadrants"],
  [NORTHBOUND + "AL, 85, 2030090200, , BE", "4:23 Expected a line that goes on to the storm's wind"],
  [
    NORTHBOUND.replaceAll("BEST", "HWRF"),
    "3:23 This deck has no best track (BEST) or official forecast (OFCL), only HWRF",
  ],
  [ARCHIVE.replace("     2,", "     3,"), "1:34 AL012030 should have 3 fixes, but 2 follow"],
  [ARCHIVE.replace("0630", "0000"), "3:1 This fix does not come after"],
  [ARCHIVE.slice(0, -30), "7:92 Expected twelve wind radii"],
])("fault %# in a track is found at its field", (text, fault) => {
  expect(faultIn(readCyclones("a.dat", text))).toContain(fault);
});

describe("a table of locations", () => {
  test.each([
    "bus,substation,lat,lon\n7,ODESSA 2,31.906,-102.262",
    "Longitude (°);Latitude (°);Bus ID\n-102,262;31,906;7\n;;8",
    "Bus Name,Bus Number,LAT,LNG\nOdessa,7,31.906° N,102.262 W",
    "id,lat (deg N),long (deg W)\n7,31.906,102.262",
  ])("is read from %j", (text) => {
    expect(readLocations("a.csv", text).value).toMatchObject([{ id: "7", location: [31.906, -102.262] }]);
  });

  test("takes its ids from the column that the study names", () => {
    expect(readLocations("a.csv", "id,PSSE no,lat,lon\n1,7,30,-95", "PSSE no").value[0].id).toBe("7");
  });

  test.each([
    ["bus,x,y\n1,2,3", '1:1 This table has no column "latitude"'],
    [
      "bus,lat,lon\n1,-95.4,29.8",
      "2:3 A latitude lies between -90 and 90, and this is -95.4. Latitude and longitude seem",
    ],
    ["bus,lat,lon\n1,29.8,", "2:8 Expected decimal degrees"],
    ["bus,lat,lon\n1,29.8,-95.4 W", "2:8 Expected decimal degrees"],
    ["bus,lat,lon\n1,3300000,271000", "2:3 Expected decimal degrees"],
    ["bus,lat,lon\n1,30,-95\n1,31,-95", '3:1 Bus "1" has another location'],
  ])("is refused for %j", (text, fault) => {
    expect(faultIn(readLocations("a.csv", text))).toContain(fault);
  });
});

test("a damaged track is refused with a place, or gives finite weather and multipliers", () => {
  const pieces = ["", ",", "\n", "0", "9", "-", "-999", "99999", " ", "N", "S", "E", ".", "1e9", "OFCL", "BEST"];
  const study = readFileSync(example("gulf-hurricane.study.yaml"), "utf8").replace(/, from: .* }/, " }");
  const archive = ARCHIVE.slice(0, ARCHIVE.indexOf("AL02")).replaceAll("80.0W", "86.5W");
  const random = stream(16);
  const below = (count) => Math.floor(random() * count);
  const outcomes = { refused: 0, loaded: 0 };
  for (let round = 0; round < 200; round++) {
    let text = round % 2 ? archive : readFileSync(example("gulf-hurricane.dat"), "utf8");
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(text.length);
      text = text.slice(0, at) + pieces[below(pieces.length)] + text.slice(at + below(4));
    }
    const overlays = new Map([
      [example("a.study.yaml"), study],
      [example("gulf-hurricane.dat"), text],
    ]);
    const { value, diagnostics } = new Sources(overlays).open(example("a.study.yaml"), loadStudy);
    expect(JSON.stringify([value?.study.storm ?? "", diagnostics]), text).not.toMatch(/NaN|null|undefined|Infinity/);
    expect(diagnostics.some(({ severity }) => severity === "error")).toBe(!value);
    outcomes[value ? "loaded" : "refused"]++;
  }
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(30);
});
