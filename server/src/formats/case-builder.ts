// What every reader of a foreign network shares: the rules of import, and the way back to each row.
import { sum } from "d3-array";
import {
  DEFAULT_VOLTAGE,
  MAX_VOLTAGE,
  type Branch,
  type Bus,
  type Case,
  type Generator,
  type Range,
  type Store,
} from "../model/case";
import { startOf, type Diagnostic, type Locate, type Location, type Parsed } from "../model/diagnostic";
import { Fault, listed, warningAt } from "./places";

export interface ImportedCase {
  case: Case;
  locate: Locate;
  /** The ids of components that are in the file and not in the case, such as those out of service. */
  dropped: ReadonlySet<string>;
  kinds: ReadonlyMap<string, string>;
}

/** Where a field of one row is written, by its key in the model. For any other key, the row's first cell. */
export type Place = (key?: string) => Location;

/** A unit without a limit gets this many times the system's load. */
const UNLIMITED = 10;
/** A reactive limit of infinity becomes at least this many Mvar, which is how PSS/E writes it. */
export const UNLIMITED_MVAR = 9999;
/** The middle of a three-winding transformer is no real bus, so its limits are too wide to bind. */
export const STAR_VOLTAGE: Range = [0.5, 1.5];

export const UNRATED_DC_LINES = "DC lines without a rating may carry their scheduled power, either way";
export const DC_LOSSES = "The losses of DC lines are left out";

/** Without the last digits of arithmetic, so that 0.1 × 1.1 is written as 0.11. */
export function tidy(value: number): number {
  return Number.isInteger(value) ? value + 0 : Number(value.toPrecision(14));
}

/** Per unit on 100 MVA. */
export interface Impedance {
  reactance: number;
  resistance: number;
}

/**
 * One leg of the star that equals three windings: Z1 = (Z12 + Z31 − Z23) / 2.
 * `between` runs from each winding to the next: 1-2, 2-3 and 3-1.
 */
export function starLeg(between: Impedance[], winding: number): Impedance {
  const [reactance, resistance] = (["reactance", "resistance"] as const).map((part) => {
    const leg = (between[winding][part] + between[(winding + 2) % 3][part] - between[(winding + 1) % 3][part]) / 2;
    // Rounding may leave a trace where the three cancel.
    return Math.abs(leg) < 1e-14 ? 0 : leg;
  });
  return { reactance, resistance };
}

/** Foreign formats write "no limit" as 0 or as infinity. */
export function ratingOf(limit: number): number | undefined {
  return limit === 0 || limit === Infinity ? undefined : limit;
}

/**
 * A fault in AC data is only a warning, since a DC study has no need of it.
 * A reader hands over NaN for such a value where it cannot read one.
 */
export class CaseBuilder {
  /** What the file calls each component, by id, for the choice of typical outage data. */
  readonly kinds = new Map<string, string>();
  private readonly grid: Case = { buses: [], generators: [], branches: [] };
  private readonly places = new Map<string, Place[]>([...Object.keys(this.grid), "storage"].map((list) => [list, []]));
  private readonly shunts = new Map<string, { mw: number; mvar: number }>();
  private readonly isolated = new Set<string>();
  private readonly dropped = new Set<string>();
  private readonly notes = new Map<string, { names: Set<string>; place: Place }>();

  constructor(private readonly file: string) {}

  addBus(bus: Bus, place: Place): void {
    this.grid.buses.push({
      ...bus,
      load: this.finite(bus.load as number | undefined, place, "load") || undefined,
      reactiveLoad: this.acValue(bus.reactiveLoad, `bus ${bus.id}`, place),
      voltage: this.voltageOf(bus, place),
    });
    this.places.get("buses")?.push(place);
  }

  /** Adds to a bus's shunt: the MW drawn and the Mvar supplied, at 1 pu. */
  addShunt(bus: string, mw: number, mvar: number, place: Place): void {
    if (mw === 0 && mvar === 0) return;
    const total = this.shunts.get(bus) ?? { mw: 0, mvar: 0 };
    total.mw += this.acValue(mw, `bus ${bus}`, place) ?? 0;
    total.mvar += this.acValue(mvar, `bus ${bus}`, place) ?? 0;
    this.shunts.set(bus, total);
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
      const reactive = this.acRange(generator.reactive, id, place);
      this.grid.generators.push({ ...generator, capacity: tidy(capacity), reactive });
      this.places.get("generators")?.push(place);
    }
  }

  addStore(store: Store, place: Place): void {
    if (this.isolated.has(store.bus)) return this.drop(store.id);
    (this.grid.storage ??= []).push(store);
    this.places.get("storage")?.push(place);
  }

  addBranch(branch: Branch, place: Place): void {
    if (this.isolated.has(branch.from) || this.isolated.has(branch.to)) {
      this.drop(branch.id);
      return;
    }
    const reactance = this.finite(branch.reactance, place, "reactance");
    const tap = this.finite(branch.tap, place, "tap");
    if (tap !== undefined && tap <= 0) throw new Fault(place("tap"), "A transformer's ratio must be above 0. Mend it.");
    const rating = this.finite(branch.rating, place, "rating");
    const shift = this.finite(branch.shift, place, "shift") || undefined;
    if (rating && rating < 0) throw new Fault(place("rating"), "A rating cannot be negative. For no limit, write 0.");
    const resistance = this.acValue(branch.resistance, branch.id, place);
    const charging = this.acValue(branch.charging, branch.id, place);
    this.grid.branches.push({
      ...branch,
      reactance,
      resistance,
      charging,
      tap: tap === 1 ? undefined : tap,
      rating,
      shift,
    });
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
    const note = this.notes.get(remark) ?? { names: new Set(), place };
    note.names.add(name);
    this.notes.set(remark, note);
  }

  finish(name?: string): Parsed<ImportedCase> {
    const { grid, places, file, dropped } = this;
    if (!grid.buses.length) throw new Fault(startOf(file), "This network has no bus in service. Check the file.");
    const load = sum(grid.buses, (bus) => Math.max(bus.load as number, 0));
    const unlimited = this.finite(Math.ceil(UNLIMITED * load), () => startOf(file), "load") as number;
    const limited = (mvar: number): number =>
      Number.isFinite(mvar) ? mvar : Math.sign(mvar) * Math.max(unlimited, UNLIMITED_MVAR);
    for (const unit of grid.generators) {
      if (unit.capacity === Infinity) unit.capacity = unlimited;
      unit.reactive &&= [limited(unit.reactive[0]), limited(unit.reactive[1])];
    }
    for (const bus of grid.buses) {
      const { mw = 0, mvar = 0 } = this.shunts.get(bus.id) ?? {};
      if (mvar) bus.shunt = tidy(mvar);
      if (mw) bus.shuntLoad = tidy(mw);
    }

    const locate: Locate = ([list, index = 0, key]) =>
      places.get(String(list))?.[Number(index)]?.(key as string | undefined) ?? startOf(file);
    const diagnostics = [...this.notes].map(([remark, { names, place }]): Diagnostic =>
      warningAt(place(), `${remark}: ${listed([...names])}.`),
    );
    return { value: { case: { name, ...grid }, locate, dropped, kinds: this.kinds }, diagnostics };
  }

  private acValue(value: number | undefined, owner: string, place: Place): number | undefined {
    if (value === undefined || Number.isFinite(value)) return tidy(value ?? 0) || undefined;
    this.note("AC data that is not a number is left out", owner, place);
    return undefined;
  }

  /** Two zeros state nothing. An infinite limit is kept. */
  private acRange(range: Range | undefined, owner: string, place: Place): Range | undefined {
    if (!range || range.every((limit) => limit === 0)) return undefined;
    if (range.some(Number.isNaN)) {
      this.acValue(NaN, owner, place);
      return undefined;
    }
    if (range[0] > range[1]) this.note("AC limits in the wrong order are swapped", owner, place);
    return [tidy(Math.min(...range)), tidy(Math.max(...range))];
  }

  private voltageOf({ id, voltage }: Bus, place: Place): Range | undefined {
    const range = this.acRange(voltage, `bus ${id}`, place);
    if (!range || range.every((limit, i) => limit === DEFAULT_VOLTAGE[i])) return undefined;
    if (range[0] <= 2 && range[1] > 0) return [Math.max(range[0], 0), Math.min(range[1], MAX_VOLTAGE)];
    this.note("Voltage limits that are not per unit are left out", `bus ${id}`, place);
    return undefined;
  }

  private finite(value: number | undefined, place: Place, key: string): number | undefined {
    if (value === undefined) return undefined;
    if (!Number.isFinite(value)) throw new Fault(place(key), `This gives no finite ${key}. Check the row's values.`);
    return tidy(value);
  }
}
