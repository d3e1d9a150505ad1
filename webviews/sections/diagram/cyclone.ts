// A cyclone on the map: its track, and the bands within which its winds blow at one instant.
import { greatest, line, range } from "d3";
import { geoAzimuthalEquidistant, geoPath } from "d3-geo";
import { KNOT } from "../../../server/src/model/cyclone";
import { EARTH_RADIUS, RADIANS, type Place } from "../../../server/src/model/geography";
import type { Diagram } from "../../../server/src/model/view";
import { windFieldOf, type WindField } from "../../../server/src/model/wind-field";
import type { Group } from "../../shared/frame";
import { addOutline, pointOf, type Ground } from "./map";

/** The forecasters' three strengths, and that of a major hurricane. */
export const BAND_KNOTS = [34, 50, 64, 96];
/** Of one band. They lie on top of each other, so stronger winds are deeper. */
export const BAND_OPACITY = 0.13;
const BEARINGS = range(0, 360, 5);
/** km. */
const FARTHEST = 3000;
const HALVINGS = 14;

/** How near to the centre, and how far from it, a wind of some strength blows along a bearing. */
function reachOf(field: WindField, strength: number, bearing: number): [inner: number, outer: number] {
  const eyewall = greatest(field.eyewalls, (distance) => field.windAt(distance, bearing)) as number;
  const edge = (calm: number): number => {
    let windy = eyewall;
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (calm + windy) / 2;
      if (field.windAt(middle, bearing) >= strength) windy = middle;
      else calm = middle;
    }
    return windy;
  };
  return [edge(0), edge(FARTHEST)];
}

export class CyclonePainter {
  readonly fieldAt: (time: number) => WindField;
  private readonly bands: Group;
  private readonly centre: Group;

  constructor(
    private readonly ground: Ground,
    { fixes, windFactor }: NonNullable<Diagram["cyclone"]>,
  ) {
    const { layer, projection } = ground;
    this.fieldAt = windFieldOf(fixes, windFactor);
    this.bands = layer.append("g").attr("fill-opacity", BAND_OPACITY).attr("fill-rule", "evenodd");
    const coordinates = fixes.map(({ centre: [latitude, longitude] }) => [longitude, latitude]);
    addOutline(layer, "track", geoPath(projection)({ type: "LineString", coordinates }));
    this.centre = layer.append("g").attr("stroke-linecap", "round");
  }

  /** Without a field, only the track is left. */
  paint(field?: WindField): void {
    for (const layer of [this.bands, this.centre]) layer.selectChildren().remove();
    if (!field) return;
    const { projection } = this.ground;
    const [latitude, longitude] = field.centre;
    const aroundStorm = geoAzimuthalEquidistant().rotate([-longitude, -latitude]).scale(EARTH_RADIUS).translate([0, 0]);
    const placeAt = (distance: number, bearing: number): Place => {
      const angle = bearing * RADIANS;
      const [east, north] = aroundStorm.invert?.([distance * Math.sin(angle), -distance * Math.cos(angle)]) ?? [0, 0];
      return [north, east];
    };
    const ring = (distances: number[]): string => {
      const points = distances.map((distance, i) => pointOf(projection, placeAt(distance, BEARINGS[i])));
      return `${line()(points.map(({ x, y }) => [x, y]))}Z`;
    };
    for (const knots of BAND_KNOTS) {
      const reaches = BEARINGS.map((bearing) => reachOf(field, knots * KNOT, bearing));
      if (reaches.every(([inner, outer]) => inner === outer)) break;
      addOutline(this.bands, "wind", ring(reaches.map(([inner]) => inner)) + ring(reaches.map(([, outer]) => outer)));
    }
    const { x, y } = pointOf(projection, field.centre);
    addOutline(this.centre, "eye", `M${x},${y}h0.001`);
  }
}
