// HURDAT2 archives: for each storm a header, and then a line for each fix of its best track.
import { formatInstant, type CycloneTrack, type Fix } from "../../model/cyclone";
import { Fault } from "../places";
import type { Fields } from "./fields";

/** Where each field stands in a line. Archives from before 2022 end without the radius of the greatest wind. */
const HEADER = { id: 0, name: 1, count: 2 };
const FIELD = { date: 0, time: 1, place: 4, maxWind: 6, radii34: 8, radii50: 12, radii64: 16, maxWindRadius: 20 };
const MOST_FIXES = 9999;

export function isHurdatHeader(line: Fields): boolean {
  return /^[A-Z]{2}\d{6}$/.test(line.text(HEADER.id));
}

/** Undefined for a fix whose wind is not known, as some old depressions' are. */
function fixOf(line: Fields): Fix | undefined {
  const digits = line.text(FIELD.date) + line.text(FIELD.time).padStart(4, "0");
  const time = line.instant(FIELD.date, digits, "YYYYMMDD, HHMM");
  const centre = line.place(FIELD.place, "degrees");
  if (line.count < FIELD.maxWindRadius) throw line.fault(line.count, "twelve wind radii after the pressure");
  const maxWind = line.wind(FIELD.maxWind);
  const radii = [FIELD.radii64, FIELD.radii50, FIELD.radii34].map((field) => line.quadrants(field));
  const maxWindRadius = line.radius(FIELD.maxWindRadius) || undefined;
  return maxWind === undefined ? undefined : { time, centre, maxWind, maxWindRadius, radii };
}

function trackOf([header, ...lines]: Fields[]): CycloneTrack {
  const id = header.text(HEADER.id);
  const fixes: Fix[] = [];
  for (const line of lines) {
    const [fix, last] = [fixOf(line), fixes.at(-1)];
    if (fix && last && fix.time <= last.time) {
      const message = `This fix does not come after the one at ${formatInstant(last.time)}. Correct its time, or remove it.`;
      throw new Fault(line.location(FIELD.date), message);
    }
    if (fix) fixes.push(fix);
  }
  const count = header.whole(HEADER.count, "the number of fixes", 0, MOST_FIXES);
  if (count !== lines.length) {
    const message = `${id} should have ${count} fixes, but ${lines.length} follow. Correct the number, or download the file again.`;
    throw new Fault(header.location(HEADER.count), message);
  }
  const name = header.text(HEADER.name);
  return { id, name: name && name !== "UNNAMED" ? name : undefined, fixes };
}

/** The first line must be a header. Throws a `Fault`. */
export function readHurdat(lines: Iterable<Fields>): CycloneTrack[] {
  const storms: Fields[][] = [];
  for (const line of lines) {
    if (isHurdatHeader(line)) storms.push([]);
    storms[storms.length - 1].push(line);
  }
  return storms.map(trackOf);
}
