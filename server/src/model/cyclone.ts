// A tropical cyclone's track. Instants are hours since 1970 in UTC, winds are in m/s, and distances in km.
import type { Place } from "./geography";

/** m/s. */
export const KNOT = 1852 / 3600;
/** Forecasters say how far winds of these strengths reach, in knots. */
export const RADII_KNOTS = [64, 50, 34];
/** A place with less wind than this is outside the storm. */
export const GALE = 34 * KNOT;

const MS_PER_HOUR = 3_600_000;

/** The storm at one instant. */
export interface Fix {
  time: number;
  centre: Place;
  /** The greatest sustained wind. */
  maxWind: number;
  /** How far from the centre that wind blows. Absent where it is not known. */
  maxWindRadius?: number;
  /** For each of `RADII_KNOTS`, its reach to the north-east, south-east, south-west and north-west. 0 is not known. */
  radii: number[][];
}

/** A best track, or one forecast. */
export interface CycloneTrack {
  /** Such as AL092021. */
  id: string;
  name?: string;
  /** Only a forecast has it. */
  issued?: number;
  /** In order of time. */
  fixes: Fix[];
}

/** A track as a study follows it. */
export interface Cyclone extends CycloneTrack {
  /** The start of the lead time. */
  from: number;
  windFactor: number;
  /** By id: the greatest wind in any step, and the rain in mm over all of them. */
  buses: Record<string, { peakWind: number; rain: number }>;
}

/** From the digits of YYYYMMDDHHMM. Undefined if the calendar has no such moment. */
export function instantOf(digits: string): number | undefined {
  const written = digits.replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3T$4:$5Z");
  const time = written === digits ? NaN : Date.parse(written) / MS_PER_HOUR;
  // 31 September would be taken for 1 October.
  return Number.isFinite(time) && formatInstant(time) === written ? time : undefined;
}

/** As a study writes it: 2008-09-13T07:00Z. */
export function formatInstant(time: number): string {
  return new Date(Math.round(time * MS_PER_HOUR)).toISOString().replace(/:[\d.]+Z$/, "Z");
}

/** Such as "Ike (AL092008)". */
export function cycloneTitle({ id, name }: Pick<CycloneTrack, "id" | "name">): string {
  return name ? `${name[0].toUpperCase()}${name.slice(1).toLowerCase()} (${id})` : id;
}
