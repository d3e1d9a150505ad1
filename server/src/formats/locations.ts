// Where buses lie, as CSV: a row for each, with its id, latitude and longitude.
import type { Location, Parsed } from "../model/diagnostic";
import type { Place } from "../model/geography";
import { readTable, type Column, type Row, type Table } from "./csv";
import { quoted, reporting } from "./places";

const ID = [
  "busid",
  "busnumber",
  "busnum",
  "busno",
  "busi",
  "bus",
  "nodeid",
  "node",
  "id",
  "number",
  "busname",
  "name",
];
const LATITUDE = ["latitude", "lat", "latitudedeg", "latdeg", "substationlatitude"];
const LONGITUDE = ["longitude", "lon", "lng", "long", "longitudedeg", "londeg", "substationlongitude"];
const DEGREES = /^([-+−]?\d+(?:[.,]\d+)?) ?°? ?([NSEW])?$/i;

export interface LocationRow {
  id: string;
  location: Place;
  /** Where its id is written. */
  place: () => Location;
}

/** No angle has thousands, so a comma is a decimal mark. `letters` are those of the two hemispheres, plus first. */
function degreesOf(table: Table, row: Row, column: Column, letters: string): number {
  const cell = table.text(row, column);
  const [, digits, letter] = DEGREES.exec(cell.normalize("NFKC")) ?? [];
  const value = Number(digits?.replace(",", ".").replace("−", "-") ?? (cell || NaN));
  const hemisphere = letter ?? /^(?:°|deg\w*)? ?([NSEW])$/i.exec(column.unit ?? "")?.[1];
  const side = hemisphere ? letters.indexOf(hemisphere.toUpperCase()) : 0;
  if (Math.abs(value) <= 360 && side >= 0 && !(value < 0 && (letter || side))) return side ? -value : value;
  const found = cell ? `not ${quoted(cell)}` : "but the cell is empty";
  const examples = `such as 29.76, -29.76 or 29.76 ${letters[1]}`;
  throw table.fault(row, column, `Expected decimal degrees under ${quoted(column.title)}, ${examples}, ${found}.`);
}

function rowsOf(table: Table, idColumn?: string): LocationRow[] {
  const [id, north, east] = [idColumn ? [idColumn] : ID, LATITUDE, LONGITUDE].map((names) => table.column(...names));
  if (!id || !north || !east) {
    const missing = !id ? (idColumn ?? "bus") : !north ? "latitude" : "longitude";
    const message = `This table has no column "${missing}". Head its columns bus, latitude and longitude.`;
    throw table.fault(table.header, undefined, message);
  }
  const seen = new Map<string, Place>();
  const located = table.rows.filter((row) => table.text(row, north) || table.text(row, east));
  return located.map((row) => {
    const bus = table.text(row, id);
    if (!bus) throw table.fault(row, id, "This row names no bus. Add its id, or remove the row.");
    const location: Place = [degreesOf(table, row, north, "NS"), degreesOf(table, row, east, "EW")];
    if (Math.abs(location[0]) > 90) {
      const remedy =
        Math.abs(location[1]) <= 90 ? "Latitude and longitude seem to be swapped: exchange them." : "Correct it.";
      throw table.fault(row, north, `A latitude lies between -90 and 90, and this is ${location[0]}. ${remedy}`);
    }
    if ((seen.get(bus) ?? location).join() !== location.join()) {
      throw table.fault(row, id, `Bus ${quoted(bus)} has another location in an earlier row. Keep one.`);
    }
    seen.set(bus, location);
    return { id: bus, location, place: () => table.place(row, id) };
  });
}

/** A row with neither latitude nor longitude is passed over, as are all other columns. */
export function readLocations(file: string, text: string, idColumn?: string): Parsed<LocationRow[]> {
  const { value: table, diagnostics } = readTable(file, text, ({ key }) => [...LATITUDE, ...LONGITUDE].includes(key));
  return table ? reporting(() => ({ value: rowsOf(table, idColumn), diagnostics })) : { diagnostics };
}
