// The places at which a network meets the weather: its buses, and points along its branches.
import { max, range } from "d3-array";
import type { Branch } from "../../model/case";
import { distanceBetween, placeBetween, type Place } from "../../model/geography";

/** km. A branch is cut into the fewest equal pieces that are no longer than this. */
const LONGEST_PIECE = 10;

export interface Sites {
  /** Each only once, though parallel circuits and a substation's buses share theirs. */
  places: Place[];
  /** The position in `places` of each bus, by id. */
  buses: Map<string, number>;
  /** By branch, the positions of its pieces' middles. One that is not exposed has none. */
  branches: number[][];
}

export function sitesOf(locations: ReadonlyMap<string, Place>, branches: readonly Branch[]): Sites {
  const places: Place[] = [];
  const positions = new Map<string, number>();
  const positionOf = (place: Place): number => {
    const key = place.join();
    if (!positions.has(key)) positions.set(key, places.push(place) - 1);
    return positions.get(key) as number;
  };
  const piecesOf = ({ from, to, exposed }: Branch): number[] => {
    if (exposed === false) return [];
    const [start, end] = [locations.get(from), locations.get(to)] as [Place, Place];
    const count = Math.max(Math.ceil(distanceBetween(start, end) / LONGEST_PIECE), 1);
    return range(count).map((piece) => positionOf(placeBetween(start, end, (piece + 0.5) / count)));
  };
  const buses = new Map([...locations].map(([id, place]) => [id, positionOf(place)]));
  return { places, buses, branches: branches.map(piecesOf) };
}

/** A circle that holds all the places, with its radius in km. */
export function circleAround(places: readonly Place[]): { centre: Place; radius: number } {
  const centre = places.reduce((mean, place, i) => placeBetween(mean, place, 1 / (i + 1)));
  return { centre, radius: max(places, (place) => distanceBetween(centre, place)) ?? 0 };
}
