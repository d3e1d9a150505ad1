// Gives buses their locations from the study's table, and checks that they make a network.
import { readLocations, type LocationRow } from "../formats/locations";
import { errorAt, listed, warningAt } from "../formats/places";
import type { Bus, Case } from "../model/case";
import { isError, type Diagnostic, type Location, type Parsed } from "../model/diagnostic";
import { distanceBetween, formatPlace, type Place } from "../model/geography";
import { choiceOf } from "../model/table";
import type { LocatedCase } from "./load-case";
import type { Loading } from "./loading";
import { tableText } from "./table-text";

/** km. The longest line in the world is a little shorter. */
const LONGEST_BRANCH = 3500;

/** The usual slips in writing a location, and what undoes each. */
export const SLIPS: { undo: (place: Place) => Place; remedy: string }[] = [
  {
    undo: ([latitude, longitude]) => [longitude, latitude],
    remedy: "Latitude and longitude seem to be swapped: exchange them.",
  },
  {
    undo: ([latitude, longitude]) => [latitude, -longitude],
    remedy: "The longitude seems to have the wrong sign: west is negative.",
  },
];

/** A bus that is out of place shows in the length of its branches. */
function checkLengths({ buses, branches }: Case, placeOf: (bus: Bus) => Location): Diagnostic[] {
  const byId = new Map(buses.map((bus) => [bus.id, bus]));
  for (const { id, from, to } of branches) {
    const ends = [from, to].flatMap((end) => byId.get(end) ?? []);
    const [first, second] = ends.map(({ location }) => location);
    if (!first || !second || distanceBetween(first, second) <= LONGEST_BRANCH) continue;
    const km = Math.round(distanceBetween(first, second)).toLocaleString("en");
    const fault = `${id} would be ${km} km long, from bus ${from} at ${formatPlace(first)} to bus ${to} at ${formatPlace(second)}.`;
    const slip = SLIPS.find(({ undo }) => distanceBetween(undo(first), second) <= LONGEST_BRANCH);
    // Either end could be the wrong one. It is the one with fewer buses near it.
    const [nearFirst, nearSecond] = [first, second].map(
      (end) => buses.filter(({ location }) => location && distanceBetween(end, location) <= LONGEST_BRANCH).length,
    );
    const stray = ends[nearFirst < nearSecond ? 0 : 1];
    return [errorAt(placeOf(stray), `${fault} ${slip?.remedy ?? `Correct the location of bus ${stray.id}.`}`)];
  }
  return [];
}

/** A table may cover a larger network than the case, but one that fits no bus is the wrong table. */
function checkIds(rows: LocationRow[], { case: { buses }, dropped }: LocatedCase, reference: Location): Diagnostic[] {
  const ids = new Set(buses.map(({ id }) => id));
  const strangers = rows.filter(({ id }) => !ids.has(id) && !dropped?.has(id));
  if (strangers.length === rows.length) {
    const message = `This table locates none of the case's buses, whose ids are ${listed([...ids])}. Give a row for each.`;
    return [errorAt(reference, message)];
  }
  if (!strangers.length) return [];
  const message = `The case has no bus ${listed(strangers.map(({ id }) => id))}. Such rows are passed over: check their ids.`;
  return [warningAt(strangers[0].place(), message)];
}

/** The case, with the table's locations in place of any of its own. */
export function loadLocations({ settings, locate, grid, sources }: Loading): Parsed<Case> {
  const place = (rows: LocationRow[], diagnostics: Diagnostic[]): Parsed<Case> => {
    const byId = new Map(rows.map((row) => [row.id, row]));
    const buses = grid.case.buses.map((bus) =>
      byId.has(bus.id) ? { ...bus, location: byId.get(bus.id)?.location } : bus,
    );
    const located = { ...grid.case, buses };
    const placeOf = (bus: Bus): Location =>
      byId.get(bus.id)?.place() ?? grid.locate(["buses", buses.indexOf(bus), "location"]);
    // Without a cyclone, locations only draw the map.
    const severity = settings.storm && "cyclone" in settings.storm ? "error" : "warning";
    diagnostics.push(...checkLengths(located, placeOf).map((fault): Diagnostic => ({ ...fault, severity })));
    return { value: diagnostics.some(isError) ? undefined : located, diagnostics };
  };
  if (!settings.locations) return place([], []);
  const reference = locate(["locations"]);
  const { file: name, column, sheet } = choiceOf(settings.locations);
  return sources.follow(name, reference, (file) => {
    const { value: rows, diagnostics } = readLocations(file, tableText(file, sources, sheet).text, column);
    if (!rows) return { diagnostics };
    // A data frame writes the id 12 as 12.0.
    const ids = new Set(grid.case.buses.map(({ id }) => id));
    for (const row of rows) if (!ids.has(row.id)) row.id = row.id.replace(/^(\d+)\.0+$/, "$1");
    return place(rows, [...diagnostics, ...checkIds(rows, grid, reference)]);
  });
}
