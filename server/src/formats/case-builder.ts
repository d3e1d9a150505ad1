// What every reader of a foreign network shares: the rules of import, and the way back to each row.
import { sum } from "d3-array";
import type { Branch, Bus, Case, Generator } from "../model/case";
import { startOf, type Diagnostic, type Locate, type Location, type Parsed } from "../model/diagnostic";
import { Fault, listed, warningAt } from "./places";

export interface ImportedCase {
  case: Case;
  locate: Locate;
  /** The ids of components that are in the file and not in the case, such as those out of service. */
  dropped: ReadonlySet<string>;
}

/** Where a field of one row is written, by its key in the model. For any other key, the row's first cell. */
export type Place = (key?: string) => Location;

/** A unit without a limit gets this many times the system's load. */
const UNLIMITED = 10;

/** Without the last digits of arithmetic, so that 0.1 × 1.1 is written as 0.11. */
function tidy(value: number): number {
  return Number.isInteger(value) ? value + 0 : Number(value.toPrecision(14));
}

/** Foreign formats write "no limit" as 0 or as infinity. */
export function ratingOf(limit: number): number | undefined {
  return limit === 0 || limit === Infinity ? undefined : limit;
}

export class CaseBuilder {
  private readonly grid: Case = { buses: [], generators: [], branches: [] };
  private readonly places = new Map<string, Place[]>(Object.keys(this.grid).map((list) => [list, []]));
  private readonly isolated = new Set<string>();
  private readonly dropped = new Set<string>();
  private readonly notes = new Map<string, { names: string[]; place: Place }>();

  constructor(private readonly file: string) {}

  addBus(bus: Bus, place: Place): void {
    this.grid.buses.push({ ...bus, load: this.finite(bus.load as number | undefined, place, "load") || undefined });
    this.places.get("buses")?.push(place);
  }

  /** Drops a bus, and all that is added on it later. */
  isolate(bus: string): void {
    this.isolated.add(bus);
  }

  isIsolated(bus: string): boolean {
    return this.isolated.has(bus);
  }

  isDropped(id: string): boolean {
    return this.dropped.has(id);
  }

  /** `minimum` is its least output, which only serves to tell a load from a unit. */
  addGenerator(generator: Generator, place: Place, minimum = 0): void {
    const { id, bus, capacity } = generator;
    if (this.isolated.has(bus)) this.drop(id);
    else if (capacity < 0 || (capacity === 0 && minimum < 0))
      this.leaveOut("Dispatchable loads are left out", id, place);
    else {
      if (capacity === Infinity) this.note(`Units without a limit get ${UNLIMITED} times the system's load`, id, place);
      else this.finite(capacity, place, "capacity");
      this.grid.generators.push({ ...generator, capacity: tidy(capacity) });
      this.places.get("generators")?.push(place);
    }
  }

  addBranch(branch: Branch, place: Place): void {
    if (this.isolated.has(branch.from) || this.isolated.has(branch.to)) {
      this.drop(branch.id);
      return;
    }
    const reactance = this.finite(branch.reactance, place, "reactance");
    const rating = this.finite(branch.rating, place, "rating");
    const shift = this.finite(branch.shift, place, "shift") || undefined;
    if (rating && rating < 0) throw new Fault(place("rating"), "A rating cannot be negative. For no limit, write 0.");
    this.grid.branches.push({ ...branch, reactance, rating, shift });
    this.places.get("branches")?.push(place);
  }

  /** For a row that is out of service. */
  drop(id: string): void {
    this.dropped.add(id);
  }

  /** For a row that is in service, and cannot be modelled. */
  leaveOut(reason: string, id: string, place: Place): void {
    this.drop(id);
    this.note(reason, id, place);
  }

  /** All names under one remark make one warning, at the first of them. */
  note(remark: string, name: string, place: Place): void {
    const note = this.notes.get(remark) ?? { names: [], place };
    note.names.push(name);
    this.notes.set(remark, note);
  }

  finish(name?: string): Parsed<ImportedCase> {
    const { grid, places, file, dropped } = this;
    if (!grid.buses.length) throw new Fault(startOf(file), "This network has no bus in service. Check the file.");
    const load = sum(grid.buses, (bus) => Math.max(bus.load as number, 0));
    for (const unit of grid.generators) if (unit.capacity === Infinity) unit.capacity = Math.ceil(UNLIMITED * load);

    const locate: Locate = ([list, index = 0, key]) =>
      places.get(String(list))?.[Number(index)]?.(key as string | undefined) ?? startOf(file);
    const diagnostics = [...this.notes].map(([remark, { names, place }]): Diagnostic =>
      warningAt(place(), `${remark}: ${listed(names)}.`),
    );
    return { value: { case: { name, ...grid }, locate, dropped }, diagnostics };
  }

  private finite(value: number | undefined, place: Place, key: string): number | undefined {
    if (value === undefined) return undefined;
    if (!Number.isFinite(value)) throw new Fault(place(key), `This gives no finite ${key}. Check the row's values.`);
    return tidy(value);
  }
}
