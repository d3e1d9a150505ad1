// The ground under a network whose buses have locations: coastline, meridians and parallels, and a scale.
import { max, tickStep } from "d3";
import { geoAzimuthalEquidistant, geoCentroid, geoGraticule, geoPath, type GeoProjection } from "d3-geo";
import { feature } from "topojson-client";
// Natural Earth at 1:50 million, in the public domain. As text, it costs nothing until a map is drawn.
import atlas from "world-atlas/land-50m.json" with { type: "text" };
import { EARTH_RADIUS, RADIANS, type Place } from "../../../server/src/model/geography";
import type { NetworkOutline } from "../../../server/src/model/report";
import type { Frame, Group } from "../../shared/frame";
import { fit, type Viewport } from "./graph";
import type { Point } from "./layout";

/** How far a map zooms out from the view of its whole network, to show where a storm comes from. */
export const LEAST_MAP_ZOOM = 1 / 8;
/** km across, at the least: enough to place a small network, or to show a storm around it. */
const LEAST_SPAN = { calm: 2, storm: 280 };
/** Degrees from the centre. Further out, the projection distorts too much. */
const HORIZON = 80;
const LONGEST_SCALE_BAR = 140;

let land: ReturnType<typeof feature> | undefined;

function coastline(): ReturnType<typeof feature> {
  if (land) return land;
  const topology = JSON.parse(atlas as unknown as string) as Parameters<typeof feature>[0];
  return (land = feature(topology, topology.objects.land));
}

export function pointOf(projection: GeoProjection, [latitude, longitude]: Place): Point {
  const [x, y] = projection([longitude, latitude]) ?? [0, 0];
  return { x, y };
}

/**
 * Fits the network to a box, with distances true from its middle and north up there, on any side of the date line.
 * Undefined unless at least half of the buses have a location.
 */
export function projectionOf(
  { buses }: NetworkOutline,
  { width, height }: Pick<Frame, "width" | "height">,
  hasStorm: boolean,
): GeoProjection | undefined {
  const places = buses.flatMap(({ location }) => (location ? [location] : []));
  if (2 * places.length < buses.length) return undefined;
  const coordinates = places.map(([latitude, longitude]) => [longitude, latitude]);
  const [longitude, latitude] = geoCentroid({ type: "MultiPoint", coordinates });
  const projection = geoAzimuthalEquidistant()
    .rotate([-longitude || 0, -latitude || 0])
    .scale(EARTH_RADIUS)
    .translate([0, 0]);
  const inKm = places.map((place) => pointOf(projection, place));
  const { x, y, scale } = fit(inKm, width, height);
  const pixelsPerKm = Math.min(scale, height / LEAST_SPAN[hasStorm ? "storm" : "calm"]);
  const reach = 1 / LEAST_MAP_ZOOM;
  return projection
    .scale(EARTH_RADIUS * pixelsPerKm)
    .translate([width / 2 - pixelsPerKm * x, height / 2 - pixelsPerKm * y])
    .clipAngle(HORIZON)
    .clipExtent([
      [-reach * width, -reach * height],
      [reach * width, reach * height],
    ]);
}

/** The roundest number that is no greater than `most`. */
function roundBelow(most: number): number {
  const decade = 10 ** Math.floor(Math.log10(most));
  return Number((decade * (max([1, 2, 5].filter((step) => step * decade <= most)) ?? 1)).toPrecision(1));
}

/** Its stroke keeps its width as the map zooms. */
export function addOutline(layer: Group, className: string, outline: string | null): void {
  layer.append("path").attr("class", className).attr("d", outline).attr("vector-effect", "non-scaling-stroke");
}

export class Ground {
  /** What is drawn in it, at the projection's own points, follows the camera. */
  readonly layer: Group;
  private readonly scaleBar: Group;

  /** The scale goes `above` the network, and all else `below` it. */
  constructor(
    { below, above }: Record<"below" | "above", Group>,
    { width, height }: Frame,
    readonly projection: GeoProjection,
  ) {
    const path = geoPath(projection).digits(2);
    const degreesAcross = width / projection.scale() / RADIANS;
    const step = Math.max(tickStep(0, degreesAcross, 4), 1);
    below.append("rect").attr("class", "sea").attr("width", width).attr("height", height);
    this.layer = below.append("g").attr("fill", "none");
    addOutline(this.layer, "land", path(coastline()));
    addOutline(this.layer, "grid", path(geoGraticule().stepMinor([step, step])()));
    this.scaleBar = above.attr("transform", `translate(14,${height - 12})`);
    this.scaleBar.append("path").attr("class", "scale-bar");
    this.scaleBar.append("text").attr("class", "halo").attr("x", 4).attr("y", -6);
  }

  follow({ project, zoom }: Viewport): void {
    const { x, y } = project({ x: 0, y: 0 });
    this.layer.attr("transform", `translate(${x},${y}) scale(${zoom()})`);
    const pixelsPerKm = (zoom() * this.projection.scale()) / EARTH_RADIUS;
    const km = roundBelow(LONGEST_SCALE_BAR / pixelsPerKm);
    this.scaleBar.select("path").attr("d", `M0,-5V0H${km * pixelsPerKm}V-5`);
    this.scaleBar.select("text").text(`${km.toLocaleString("en")} km`);
  }
}
