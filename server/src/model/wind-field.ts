// A cyclone's wind and rain at any place and instant. A study's multipliers and the map both come from here.
import { bisector } from "d3-array";
import { GALE, KNOT, RADII_KNOTS, type Fix } from "./cyclone";
import { bearingBetween, distanceBetween, placeBetween, type Place } from "./geography";

export const MM_PER_INCH = 25.4;

const QUADRANT_MIDDLES = [45, 135, 225, 315];
/** Beyond the last known radius, wind falls as this power of the distance. */
const OUTER_EXPONENT = -0.5;

/** From each point outwards, V(r) = wind · (r / radius) ^ exponent. The first is the greatest wind. */
type Profile = { radius: number; wind: number; exponent: number }[];

/** The storm at one instant. */
export interface WindField {
  centre: Place;
  /** The radii of greatest wind at the fixes before and after. Beyond both, wind only falls with distance. */
  eyewalls: number[];
  /** m/s, at a distance in km and a bearing in degrees from the centre. */
  windAt(distance: number, bearing: number): number;
  /** mm an hour, at a distance in km. */
  rainAt(distance: number): number;
}

/** Rm = 46.4 exp(−0.0155 Vm + 0.0169 |latitude|) km, with Vm in m/s (Willoughby, Darling and Rahn, 2006). */
function typicalMaxWindRadius({ maxWind, centre: [latitude] }: Fix): number {
  return 46.4 * Math.exp(-0.0155 * maxWind + 0.0169 * Math.abs(latitude));
}

/** It passes through each known radius that is further out and weaker than the last point kept. */
function profileOf({ maxWind, radii }: Fix, maxWindRadius: number, quadrant: number): Profile {
  const profile = [{ radius: maxWindRadius, wind: maxWind, exponent: OUTER_EXPONENT }];
  RADII_KNOTS.forEach((knots, i) => {
    const [last, radius, wind] = [profile[profile.length - 1], radii[i][quadrant], knots * KNOT];
    if (radius <= last.radius || wind >= last.wind) return;
    last.exponent = Math.log(wind / last.wind) / Math.log(radius / last.radius);
    profile.push({ radius, wind, exponent: OUTER_EXPONENT });
  });
  return profile;
}

/** Within the first radius, wind rises in a straight line from 0 at the centre. */
function windAlong(profile: Profile, distance: number): number {
  let point = profile.length - 1;
  while (point > 0 && profile[point].radius > distance) point--;
  const { radius, wind, exponent } = profile[point];
  return distance < radius ? (wind * distance) / radius : wind * Math.exp(exponent * Math.log(distance / radius));
}

/** Linear in bearing, between the quadrants' middles at 45°, 135°, 225° and 315°. */
function windAround(profiles: Profile[], distance: number, bearing: number): number {
  const turns = (bearing - 45) / 90;
  const before = Math.floor(turns);
  const first = windAlong(profiles[before & 3], distance);
  return first + (turns - before) * (windAlong(profiles[(before + 1) & 3], distance) - first);
}

/**
 * R-CLIPER (Tuleya, DeMaria and Kuligowski, 2007), in mm an hour. With U = 1 + (Vm − 35 kt) / 33 kt, the rate in
 * inches a day runs straight from −1.10 + 3.96 U at the centre to −1.60 + 4.80 U at rm = max(64.5 − 13 U, 1) km,
 * and then decays as exp(−(r − rm) / (150 − 16 U)).
 */
function rainRate(maxWind: number, distance: number): number {
  const u = 1 + (maxWind / KNOT - 35) / 33;
  const central = -1.1 + 3.96 * u;
  const peak = -1.6 + 4.8 * u;
  const radius = Math.max(64.5 - 13 * u, 1);
  const inchesADay =
    distance < radius
      ? central + ((peak - central) * distance) / radius
      : peak * Math.exp((radius - distance) / (150 - 16 * u));
  return (Math.max(inchesADay, 0) * MM_PER_INCH) / 24;
}

/** Gives the field at any instant of a track of two fixes or more. All is linear in time between two fixes. */
export function windFieldOf(fixes: readonly Fix[], windFactor: number): (time: number) => WindField {
  let known: number | undefined;
  const profiles = fixes.map((fix) => {
    known = fix.maxWindRadius ?? known;
    return QUADRANT_MIDDLES.map((_, quadrant) => profileOf(fix, known ?? typicalMaxWindRadius(fix), quadrant));
  });
  const byTime = bisector((fix: Fix) => fix.time);
  return (time) => {
    const next = byTime.right(fixes, time, 1, fixes.length - 1);
    const [before, after] = [fixes[next - 1], fixes[next]];
    const share = (time - before.time) / (after.time - before.time);
    const blend = (early: number, late: number): number => early + share * (late - early);
    const [early, late] = [profiles[next - 1], profiles[next]];
    return {
      centre: placeBetween(before.centre, after.centre, share),
      eyewalls: [early[0][0].radius, late[0][0].radius],
      windAt: (distance, bearing) =>
        windFactor * blend(windAround(early, distance, bearing), windAround(late, distance, bearing)),
      rainAt: (distance) => rainRate(blend(before.maxWind, after.maxWind), distance),
    };
  };
}

/** A distance in km beyond which there are no gales. At any distance, wind is greatest at a quadrant's middle. */
export function galeReachOf(field: WindField): number {
  let reach = Math.max(...field.eyewalls);
  while (QUADRANT_MIDDLES.some((bearing) => field.windAt(reach, bearing) >= GALE)) reach *= 1.05;
  return reach;
}

/** m/s. A caller that has the place's distance from the centre may pass it on. */
export function windAtPlace(field: WindField, place: Place, distance = distanceBetween(field.centre, place)): number {
  return field.windAt(distance, bearingBetween(field.centre, place));
}
