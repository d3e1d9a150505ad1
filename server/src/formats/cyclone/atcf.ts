// ATCF decks: best tracks (b-decks) and forecasts (a-decks). Of the forecasts, only the official ones are read.
import { sort } from "d3-array";
import { formatInstant, RADII_KNOTS, type CycloneTrack, type Fix } from "../../model/cyclone";
import { Fault, listed } from "../places";
import type { Fields } from "./fields";

/** Where each field stands in a line. */
const FIELD = {
  basin: 0,
  number: 1,
  stamp: 2,
  minutes: 3,
  technique: 4,
  tau: 5,
  place: 6,
  maxWind: 8,
  strength: 11,
  radiusCode: 12,
  radii: 13,
  maxWindRadius: 19,
  name: 27,
};
/** Numbers are used again each year, so lines further apart than this are of different storms. */
const SAME_STORM_HOURS = 120 * 24;
const LONGEST_FORECAST_HOURS = 999;

interface DeckStorm {
  id: string;
  name?: string;
  /** The stamp of its first line. */
  since: number;
  /** By the stamp of the forecast, or undefined for the best track; and then by time. */
  tracks: Map<number | undefined, Map<number, Fix>>;
}

export function isAtcf(line: Fields): boolean {
  return /^[A-Z]{2}$/.test(line.text(FIELD.basin)) && /^\d{1,2}$/.test(line.text(FIELD.number));
}

function stormOf(line: Fields, stamp: number, storms: DeckStorm[]): DeckStorm {
  const code = line.text(FIELD.basin) + line.text(FIELD.number).padStart(2, "0");
  const known = storms.findLast(({ id, since }) => id.startsWith(code) && Math.abs(stamp - since) < SAME_STORM_HOURS);
  if (known) return known;
  const storm = { id: code + line.text(FIELD.stamp).slice(0, 4), since: stamp, tracks: new Map() };
  storms.push(storm);
  return storm;
}

/** A line gives the radii of one strength of wind. */
function addRadii(line: Fields, fix: Fix): void {
  const radii = line.quadrants(FIELD.radii);
  if (!radii.some(Boolean)) return;
  // Older decks say 35 and 65 for 34 and 64, and have radii of 100 kt too, which the profile does not use.
  const knots = line.whole(FIELD.strength, "the radii's wind in knots", 34, 100);
  if (knots === 100) return;
  const strength = RADII_KNOTS.findIndex((usual) => knots === usual || knots === usual + 1);
  if (strength < 0) throw line.fault(FIELD.strength, "radii of 34, 50 or 64 kt");
  const code = line.text(FIELD.radiusCode);
  if (code !== "NEQ" && code !== "AAA") throw line.fault(FIELD.radiusCode, "NEQ for quadrants, or AAA for a circle");
  fix.radii[strength] = code === "AAA" ? radii.map(() => radii[0]) : radii;
}

function addLine(line: Fields, time: number, fixes: Map<number, Fix>): void {
  const centre = line.place(FIELD.place, "tenths");
  if (!line.text(FIELD.maxWind)) throw line.fault(FIELD.maxWind, "a wind in knots");
  const maxWind = line.wind(FIELD.maxWind);
  // This is how a forecast says that the storm will have dissipated.
  if (maxWind === undefined) return;
  const fix = fixes.get(time) ?? { time, centre, maxWind, radii: RADII_KNOTS.map(() => [0, 0, 0, 0]) };
  if (fix.maxWind !== maxWind || fix.centre.join() !== centre.join()) {
    const message = `An earlier line gives another centre or wind for ${formatInstant(time)}. Keep one of them.`;
    throw new Fault(line.location(FIELD.place), message);
  }
  fixes.set(time, fix);
  fix.maxWindRadius ??= line.radius(FIELD.maxWindRadius) || undefined;
  addRadii(line, fix);
}

function tracksOf({ id, name, tracks }: DeckStorm): CycloneTrack[] {
  return [...tracks].map(([issued, fixes]) => ({ id, name, issued, fixes: sort(fixes.values(), ({ time }) => time) }));
}

/** There must be a line. Throws a `Fault`. */
export function readAtcf(lines: Iterable<Fields>): CycloneTrack[] {
  const storms: DeckStorm[] = [];
  const others = new Map<string, Fields>();
  for (const line of lines) {
    if (!isAtcf(line)) throw line.fault(FIELD.basin, 'a basin and a storm\'s number, such as "AL, 09"');
    if (line.count <= FIELD.maxWind) throw line.fault(FIELD.maxWind, "a line that goes on to the storm's wind");
    const technique = line.text(FIELD.technique);
    if (!/^\w+$/.test(technique)) throw line.fault(FIELD.technique, "BEST, OFCL or another technique");
    const isUsed = technique === "BEST" || technique === "OFCL";
    if (!isUsed) others.set(technique, line);
    // In a deck of forecasts, the analyses (CARQ) carry the storm's name.
    if (!isUsed && technique !== "CARQ") continue;
    const stamp = line.instant(FIELD.stamp, `${line.text(FIELD.stamp)}00`, "YYYYMMDDHH");
    const storm = stormOf(line, stamp, storms);
    storm.name = line.text(FIELD.name) || storm.name;
    if (!isUsed) continue;

    const issued = technique === "OFCL" ? stamp : undefined;
    const hours =
      issued === undefined
        ? (line.text(FIELD.minutes) ? line.whole(FIELD.minutes, "minutes", 0, 59) : 0) / 60
        : line.whole(FIELD.tau, "the forecast's hours ahead", 0, LONGEST_FORECAST_HOURS);
    const fixes = storm.tracks.get(issued) ?? new Map<number, Fix>();
    storm.tracks.set(issued, fixes);
    addLine(line, stamp + hours, fixes);
  }
  const tracks = storms.flatMap(tracksOf);
  if (tracks.length) return tracks;
  const message = `This deck has no best track (BEST) or official forecast (OFCL), only ${listed([...others.keys()])}. Use one that has.`;
  throw new Fault([...others.values()][0].location(FIELD.technique), message);
}
