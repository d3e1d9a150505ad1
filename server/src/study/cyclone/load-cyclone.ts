// A cyclone's track, as failure-rate multipliers by hour and branch.
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import { range } from "d3-array";
import { readCyclones } from "../../formats/cyclone/read";
import { listed } from "../../formats/places";
import type { CycloneSettings } from "../../formats/schema/storm";
import { GALE, type Cyclone, type CycloneTrack } from "../../model/cyclone";
import { diagnose, isError, under, type Parsed, type Problem } from "../../model/diagnostic";
import { distanceBetween } from "../../model/geography";
import type { RuleBase } from "../../model/rules";
import type { Storm, StormStep } from "../../model/storm";
import { galeReachOf, windAtPlace, windFieldOf } from "../../model/wind-field";
import type { Loading } from "../loading";
import { MAX_BYTES, Unreadable, type Sources } from "../sources";
import { chooseTrack } from "./choose-track";
import { checkInputs, Fragility } from "./fragility";
import { sitesOf, type Sites } from "./sites";
import { windowOf } from "./window";

/** The National Hurricane Center serves its decks compressed. */
function unzipped(file: string, sources: Sources): string {
  const content = sources.content(file);
  try {
    return gunzipSync(content, { maxOutputLength: MAX_BYTES }).toString("latin1");
  } catch {
    throw new Unreadable(`"${basename(file)}" is not a whole gzip file of at most 50 MB of text. Download it again.`);
  }
}

function loadTracks(file: string, sources: Sources): Parsed<CycloneTrack[]> {
  return readCyclones(file, /\.gz$/i.test(file) ? unzipped(file, sources) : sources.text(file));
}

/**
 * Each hour takes the weather at its middle. A branch's multiplier is the mean over its pieces, which is equation 8
 * of Liu and Singh (2009).
 */
function follow(cyclone: Omit<Cyclone, "buses">, hours: number, sites: Sites, fragility: Fragility): Storm {
  const { places } = sites;
  const fieldAt = windFieldOf(cyclone.fixes, cyclone.windFactor);
  const [atBus, onBranch] = [new Set(sites.buses.values()), new Set(sites.branches.flat())];
  const peakWind = new Float64Array(places.length);
  const rain = new Float64Array(places.length);
  const steps = range(hours).map((hour): StormStep => {
    const field = fieldAt(cyclone.from + hour + 0.5);
    const reach = galeReachOf(field);
    const multipliers = places.map((place, site) => {
      const distance = distanceBetween(field.centre, place);
      rain[site] += field.rainAt(distance);
      if (distance > reach && !atBus.has(site)) return 1;
      const wind = windAtPlace(field, place, distance);
      peakWind[site] = Math.max(peakWind[site], wind);
      return wind >= GALE && onBranch.has(site) ? fragility.multiplierAt(wind, rain[site]) : 1;
    });
    const meanOver = (pieces: number[]): number =>
      pieces.length ? pieces.reduce((total, site) => total + multipliers[site], 0) / pieces.length : 1;
    return { hours: 1, regions: {}, branches: sites.branches.map(meanOver) };
  });
  const buses = [...sites.buses].map(([id, site]) => [id, { peakWind: peakWind[site], rain: rain[site] }] as const);
  return { regions: {}, steps, cyclone: { ...cyclone, buses: Object.fromEntries(buses) } };
}

function checkLocations({ settings, grid }: Loading): Problem[] {
  const { buses } = grid.case;
  const lacking = buses.filter(({ location }) => !location).map(({ id }) => id);
  if (buses.length && !lacking.length) return [];
  const message = buses.length
    ? `A cyclone needs to know where every bus lies, and there is no location for bus ${listed(lacking)}. Give each a row in a "locations" table, or a "location" in the case.`
    : 'A cyclone needs a network. Add "case" to the study.';
  return [settings.locations ? { path: ["locations"], message } : { path: ["storm", "cyclone"], onKey: true, message }];
}

/** The paths of its problems start at the study. */
function stormOf(
  settings: CycloneSettings,
  tracks: CycloneTrack[],
  base: RuleBase,
  loading: Loading,
): { storm?: Storm; problems: Problem[] } {
  const track = chooseTrack(tracks, settings);
  const problems = [
    ...("message" in track ? under(["storm", "cyclone"], [track]) : []),
    ...checkInputs(base).map((message) => ({ path: ["storm", "rules"], message })),
    ...checkLocations(loading),
  ];
  if ("message" in track || problems.length) return { problems };

  const { buses, branches } = loading.grid.case;
  const sites = sitesOf(new Map(buses.flatMap(({ id, location }) => (location ? [[id, location]] : []))), branches);
  const { window, problems: untimely } = windowOf(settings, track, sites.places);
  problems.push(...under(["storm", "cyclone"], untimely));
  if (!window) return { problems };
  const fragility = new Fragility(base);
  const storm = follow(
    { ...track, from: window.from, windFactor: settings.windFactor },
    window.hours,
    sites,
    fragility,
  );
  return { storm, problems: [...problems, ...under(["storm", "rules"], fragility.problems())] };
}

export function loadCyclone(settings: CycloneSettings, base: RuleBase, loading: Loading): Parsed<Storm> {
  const { locate, sources } = loading;
  const { value: tracks, diagnostics } = sources.follow(
    settings.file,
    locate(["storm", "cyclone", "file"]),
    loadTracks,
  );
  if (!tracks) return { diagnostics };
  const { storm, problems } = stormOf(settings, tracks, base, loading);
  return {
    value: problems.some(isError) ? undefined : storm,
    diagnostics: [...diagnostics, ...problems.map((problem) => diagnose(problem, locate))],
  };
}
