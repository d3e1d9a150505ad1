// A folder of RTS-GMLC tables, and the series that it points to.
import path from "node:path";
import { group, sum } from "d3-array";
import { foreignByName } from "../formats/foreign";
import { GMLC_TABLES, readGmlc, type GmlcCase, type TableSource } from "../formats/gmlc";
import type { Pointer } from "../formats/gmlc/pointers";
import { readGmlcSeries, type Wanted } from "../formats/gmlc/series";
import { unknown } from "../formats/nearest";
import { Fault, reporting } from "../formats/places";
import type { CaseSeries } from "../formats/profile";
import { isError, type Parsed } from "../model/diagnostic";
import { central } from "../model/quantity";
import { checkAlignment, type NamedProfile } from "./align-profiles";
import { followProfile } from "./follow-profile";
import { Unreadable, type Sources } from "./sources";

/** The folder of RTS-GMLC tables that a path names, by itself or by one of its tables. */
export function gmlcFolder(file: string, sources: Sources): string | undefined {
  if (isGmlcTable(path.basename(file))) return path.dirname(file);
  return sources.entries(file) && file;
}

function isGmlcTable(name: string): boolean {
  return GMLC_TABLES.some((table) => table === name.toLowerCase());
}

function tablesIn(folder: string, sources: Sources): TableSource {
  const names = sources.entries(folder) ?? [];
  if (names.length && !names.some(isGmlcTable)) {
    throw new Unreadable(
      foreignByName(names) ??
        `"${path.basename(folder)}" is a folder without RTS-GMLC tables. Name the one with bus.csv, or a file.`,
    );
  }
  return (wanted, needed) => {
    const name = names.find((entry) => entry.toLowerCase() === wanted);
    if (!name && !needed) return undefined;
    const file = path.join(folder, name ?? wanted);
    return { file, text: sources.text(file) };
  };
}

/** The published pointers differ from their files in letter case. */
function asOnDisk(folder: string, name: string, sources: Sources): string {
  const steps: string[] = [];
  for (const step of name.split(/[/\\]/)) {
    const entries = sources.entries(path.resolve(folder, steps.join("/"))) ?? [];
    const alike = entries.includes(step) ? step : entries.find((entry) => entry.toLowerCase() === step.toLowerCase());
    steps.push(alike ?? step);
  }
  return steps.join("/");
}

/** Nothing for a unit that is out of service, or for the inflow of one that follows its output. */
function wantedBy({ kind, owner, object, place }: Pointer, { case: grid, dropped }: GmlcCase): Wanted[] {
  if (kind === "load") {
    const buses = grid.buses.filter(({ area }) => area === owner);
    const megawatts = sum(buses, ({ load = 0 }) => Math.max(central(load), 0));
    if (!megawatts)
      throw new Fault(
        place(),
        `No bus of the area "${owner}" has a load to share this among. Check "Area" in bus.csv.`,
      );
    return [{ kind, owner, object, megawatts, ids: buses.map(({ id }) => id) }];
  }
  const { generators, storage = [] } = grid;
  const unit = (kind === "output" ? generators : storage).find(({ id }) => id === owner);
  if (unit) return [{ kind, owner, object, megawatts: unit.capacity, ids: [owner] }];
  const ids = generators.map(({ id }) => id);
  if (dropped.has(owner) || ids.includes(owner)) return [];
  const isStore = storage.some(({ id }) => id === owner);
  const message = isStore
    ? `"${owner}" is a store, whose capacity cannot vary. Remove this row.`
    : unknown("unit", owner, ids).message;
  throw new Fault(place(), message);
}

export function loadGmlc(
  folder: string,
  sources: Sources,
  timeSeries?: string,
): Parsed<GmlcCase & { series: (CaseSeries & NamedProfile)[] }> {
  const { value: grid, diagnostics } = readGmlc(folder, tablesIn(folder, sources), timeSeries);
  if (!grid) return { diagnostics };
  return reporting(() => {
    const read = [...group(grid.pointers, ({ file }) => file)].flatMap(([name, pointers]) => {
      const wanted = pointers.flatMap((pointer) => wantedBy(pointer, grid));
      if (!wanted.length) return [];
      const choice = { file: asOnDisk(folder, name, sources) };
      return followProfile(sources, choice, pointers[0].place("file"), wanted, (file, text) =>
        readGmlcSeries(file, text, wanted),
      );
    });
    const series = read.flatMap(({ value }) => value ?? []);
    const all = [
      ...diagnostics,
      ...read.flatMap((table) => table.diagnostics),
      ...checkAlignment(series).filter(isError),
    ];
    return { value: all.some(isError) ? undefined : { ...grid, series }, diagnostics: all };
  });
}
