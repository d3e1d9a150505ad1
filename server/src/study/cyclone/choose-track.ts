// Picks one storm of a file, and one of its forecasts.
import { greatest, groups, sort } from "d3-array";
import { nearest } from "../../formats/nearest";
import { quoted } from "../../formats/places";
import type { CycloneSettings } from "../../formats/schema/storm";
import { cycloneTitle, formatInstant, type CycloneTrack } from "../../model/cyclone";
import type { Problem } from "../../model/diagnostic";

/** Two busy seasons. The whole archive has two thousand storms. */
const MOST_LISTED = 60;
const NEAREST_FORECASTS = 3;

/** The latest ones, if there are too many. */
function titlesOf(storms: CycloneTrack[][]): string {
  const titles = storms.slice(-MOST_LISTED).map(([track]) => cycloneTitle(track));
  return titles.join(", ") + (storms.length > MOST_LISTED ? `, and ${storms.length - MOST_LISTED} before those` : "");
}

function chooseStorm(tracks: CycloneTrack[], wanted: string | undefined): CycloneTrack[] | Problem {
  const storms = groups(tracks, ({ id }) => id).map(([, own]) => own);
  if (wanted === undefined) {
    if (storms.length === 1) return storms[0];
    const message = `This file has ${storms.length} storms. Choose one with "storm", by name or id: ${titlesOf(storms)}.`;
    return { path: ["file"], message };
  }
  const named = (word?: string): CycloneTrack[][] =>
    storms.filter(([{ id, name }]) => word !== undefined && [id, name].includes(word.trim().toUpperCase()));
  const found = named(wanted);
  if (found.length === 1) return found[0];
  const path = ["storm"];
  if (found.length) return { path, message: `Several storms have this name. Give an id: ${titlesOf(found)}.` };
  const words = storms.flatMap(([{ id, name }]) => (name ? [name, id] : [id]));
  const offered = storms.length > MOST_LISTED ? named(nearest(wanted, words)) : storms;
  return { path, message: `This file has no storm ${quoted(wanted)}. Choose by name or id from ${titlesOf(offered)}.` };
}

function chooseForecast(tracks: CycloneTrack[], wanted: number | undefined): CycloneTrack | Problem {
  if (wanted === undefined) return greatest(tracks, ({ issued }) => issued ?? -Infinity) ?? tracks[0];
  const found = tracks.find(({ issued }) => issued === wanted);
  if (found) return found;
  const times = tracks.flatMap(({ issued }) => issued ?? []);
  const closest = sort(sort(times, (time) => Math.abs(time - wanted)).slice(0, NEAREST_FORECASTS));
  const message = times.length
    ? `No official forecast was issued at ${formatInstant(wanted)}. Choose one of the nearest: ${closest.map(formatInstant).join(", ")}.`
    : 'This file has a best track, and no forecast. Remove "issued", or use a deck of forecasts.';
  return { path: ["issued"], message };
}

/** A problem's path starts at `cyclone`. */
export function chooseTrack(tracks: CycloneTrack[], { storm, issued }: CycloneSettings): CycloneTrack | Problem {
  const own = chooseStorm(tracks, storm);
  const track = "message" in own ? own : chooseForecast(own, issued);
  if ("message" in track || track.fixes.length > 1) return track;
  const which = track.issued === undefined ? "best track" : `forecast of ${formatInstant(track.issued)}`;
  const message = `The ${which} of ${cycloneTitle(track)} has fewer than two fixes with a known wind, so it cannot be followed. Choose another.`;
  return { path: [issued === undefined ? "file" : "issued"], message };
}
