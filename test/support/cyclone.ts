// Made-up storms, written as the National Hurricane Center writes real ones.

/** Latitude and longitude are in tenths of a degree, north and west. Radii are by knots, in nautical miles. */
export function atcfLines({ stamp = "2030090100", tech = "BEST", tau = 0, minutes = "", storm = "AL, 85", ...fix }) {
  const { north, west, knots, eye = 0, radii = { 34: [0, 0, 0, 0] }, name = "" } = fix;
  return Object.entries(radii as Record<string, number[]>)
    .map(
      ([strength, reach]) =>
        `${storm}, ${stamp}, ${minutes}, ${tech}, ${tau}, ${north}N, ${west}W, ${knots}, 950, HU, ${strength}, NEQ, ` +
        `${reach.join(", ")}, 1010, 200, ${eye}, 0, 0, L, 0, , 0, 0, ${name},\n`,
    )
    .join("");
}

/** It runs north along 80°W from 20°N, at a degree an hour. */
export const NORTHBOUND = [
  { stamp: "2030090100", north: 200 },
  { stamp: "2030090110", north: 300 },
  { stamp: "2030090120", north: 400 },
]
  .map((fix) => atcfLines({ ...fix, west: 800, knots: 100, eye: 20, radii: { 34: [90, 90, 90, 90] }, name: "NORA" }))
  .join("");

export const ARCHIVE = `AL012030,             ANNA,      2,
20300601, 0000,  , TS, 29.0N,  80.0W,  60, 1000,  100,   90,   80,   70,   40,   30,    0,    0,    0,    0,    0,    0,   25
20300601, 0630, L, HU, 31.0N,  80.0W,  70,  990, -999, -999, -999, -999, -999, -999, -999, -999,   20,   10,    0,    0, -999
AL022030,          UNNAMED,      3,
20300701, 0000,  , TD, 10.0S, 179.5E, -99, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999,
20300701, 0600,  , TS, 11.0S, 179.5E,  40, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999,
20300701, 1200,  , TS, 12.0S, 179.5W,  40, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999, -999,
`;
