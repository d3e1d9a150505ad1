// The hours in which a study follows a cyclone.
import { least, range } from "d3-array";
import type { CycloneSettings } from "../../formats/schema/storm";
import { cycloneTitle, formatInstant, GALE, type CycloneTrack } from "../../model/cyclone";
import type { Problem } from "../../model/diagnostic";
import { distanceBetween, formatPlace, type Place } from "../../model/geography";
import { galeReachOf, windAtPlace, windFieldOf, type WindField } from "../../model/wind-field";
import { SLIPS } from "../load-locations";
import { circleAround } from "./sites";

/** km. A storm that stays further off than this is of another part of the world. */
const FAR_OFF = 1000;

type FieldAt = (time: number) => WindField;

/** Tells whether gales touch any of the places in the hour that starts at a time. */
function galesAt(places: readonly Place[], fieldAt: FieldAt): (start: number) => boolean {
  const { centre, radius } = circleAround(places);
  return (start) => {
    const field = fieldAt(start + 0.5);
    const reach = galeReachOf(field);
    const isStormy = (place: Place): boolean =>
      distanceBetween(field.centre, place) < reach && windAtPlace(field, place) >= GALE;
    return distanceBetween(field.centre, centre) < reach + radius && places.some(isStormy);
  };
}

function neverTouches(track: CycloneTrack, places: readonly Place[], fieldAt: FieldAt, starts: number[]): string {
  const { centre } = circleAround(places);
  const time = least(starts, (start) => distanceBetween(fieldAt(start).centre, centre)) ?? track.fixes[0].time;
  const km = Math.round(distanceBetween(fieldAt(time).centre, centre));
  const slip = km > FAR_OFF && SLIPS.find(({ undo }) => starts.some(galesAt(places.map(undo), fieldAt)));
  const check = track.issued === undefined ? "the storm" : 'the storm, "issued"';
  return [
    `The gales of ${cycloneTitle(track)} never touch the network, which lies around ${formatPlace(centre)}.`,
    `Its centre comes within ${km.toLocaleString("en")} km of there, at ${formatInstant(time)}.`,
    slip ? slip.remedy : `Check ${check} and the buses' locations.`,
  ].join(" ");
}

/** Without `from` or `hours`, the window opens or closes with the gales. Paths start at `cyclone`. */
export function windowOf(
  settings: CycloneSettings,
  track: CycloneTrack,
  places: readonly Place[],
): { window?: { from: number; hours: number }; problems: Problem[] } {
  const [first, last] = [track.fixes[0].time, track.fixes[track.fixes.length - 1].time];
  const refuse = (key: string, message: string): { problems: Problem[] } => ({ problems: [{ path: [key], message }] });
  const span = `the track, which runs from ${formatInstant(first)} to ${formatInstant(last)}`;
  const anchor = settings.from ?? Math.ceil(first);
  if (settings.from !== undefined && (anchor < first || anchor + 1 > last)) {
    return refuse("from", `The hour from ${formatInstant(anchor)} is outside ${span}. Choose a time within it.`);
  }

  const fieldAt = windFieldOf(track.fixes, settings.windFactor);
  const starts = range(Math.ceil(first - anchor), Math.floor(last - anchor)).map((hour) => anchor + hour);
  const hasGales = galesAt(places, fieldAt);
  const onset = starts.find(hasGales);
  if (onset === undefined) return refuse("file", neverTouches(track, places, fieldAt, starts));
  const end = (starts.findLast(hasGales) as number) + 1;
  const gales = `Gales touch the network from ${formatInstant(onset)} to ${formatInstant(end)}`;

  const { from = onset, hours = Math.round(end - from) } = settings;
  if (hours < 1) return refuse("from", `${gales}, which is before this. Start earlier, or remove "from".`);
  if (from + hours > last) {
    const most = Math.floor(last - from);
    return refuse("hours", `${hours} hours from ${formatInstant(from)} end outside ${span}. Give at most ${most}.`);
  }
  const isCalm = !range(hours).some((hour) => hasGales(from + hour));
  const message = `${gales}, and not in these hours, so the storm changes nothing. Change "from" or "hours".`;
  return { window: { from, hours }, problems: isCalm ? [{ path: ["from"], severity: "warning", message }] : [] };
}
