// Places on the Earth, taken as a sphere.

/** In degrees, north and east. */
export type Place = [latitude: number, longitude: number];

/** km. */
export const EARTH_RADIUS = 6371;
export const RADIANS = Math.PI / 180;

/** The same meridian, within 180° of another, so that nothing goes the long way round. */
function longitudeNear(longitude: number, other: number): number {
  return longitude - 360 * Math.round((longitude - other) / 360);
}

/** The place at a share of the way from one to another, linearly in latitude and longitude. */
export function placeBetween(from: Place, to: Place, share: number): Place {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (longitudeNear(to[1], from[1]) - from[1])];
}

/** In km, by the haversine formula: sin²(d / 2R) = sin²(Δφ / 2) + cos φ₁ cos φ₂ sin²(Δλ / 2). */
export function distanceBetween(from: Place, to: Place): number {
  const north = Math.sin(((to[0] - from[0]) * RADIANS) / 2);
  const east = Math.sin(((to[1] - from[1]) * RADIANS) / 2);
  const haversine = north * north + Math.cos(from[0] * RADIANS) * Math.cos(to[0] * RADIANS) * east * east;
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(haversine, 1)));
}

/** In degrees clockwise from north: tan θ = sin Δλ cos φ₂ / (cos φ₁ sin φ₂ − sin φ₁ cos φ₂ cos Δλ). */
export function bearingBetween(from: Place, to: Place): number {
  const start = from[0] * RADIANS;
  const end = to[0] * RADIANS;
  const east = (to[1] - from[1]) * RADIANS;
  const north = Math.cos(start) * Math.sin(end) - Math.sin(start) * Math.cos(end) * Math.cos(east);
  return Math.atan2(Math.sin(east) * Math.cos(end), north) / RADIANS;
}

/** Such as 29.3°N 94.7°W. */
export function formatPlace([latitude, longitude]: Place): string {
  const east = longitudeNear(longitude, 0);
  return `${Math.abs(latitude).toFixed(1)}°${latitude < 0 ? "S" : "N"} ${Math.abs(east).toFixed(1)}°${east < 0 ? "W" : "E"}`;
}
