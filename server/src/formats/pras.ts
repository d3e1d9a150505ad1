// A system of NREL's PRAS, as its SystemModel HDF5 specification describes it. Regions are buses, and lines are links.
import { mean, range, sum } from "d3-array";
import type { Maintenance, OutageData, Store } from "../model/case";
import { startOf, type Parsed } from "../model/diagnostic";
import { CaseBuilder, tidy, type ImportedCase, type Place } from "./case-builder";
import { reporting, warningAt } from "./places";
import { PrasFault, type Contents, type Property } from "./pras/contents";
import { PrasFile, UNLIMITED, type PrasRecord } from "./pras/records";
import type { CaseSeries } from "./profile";
import { addScaled, factorsOn, greatestOf, sharingEqual } from "./series";

export interface PrasCase extends ImportedCase {
  series: CaseSeries[];
}

const GROUPS = ["regions", "generators", "storages", "generatorstorages", "lines", "interfaces"];
/** How much of a step's state is left in the next, at least. Less would take infinite rates. */
const LEAST_MEMORY = 1e-9;

const at = (property: Property, hour: number): number => (typeof property === "number" ? property : property[hour]);
const topOf = (property: Property): number => (typeof property === "number" ? property : greatestOf(property));
const meanOf = (property: Property): number => (typeof property === "number" ? property : (mean(property) ?? 0));
const limitOf = (megawatts: number): number | undefined => (megawatts === Infinity ? undefined : megawatts);

class PrasReader {
  private readonly builder: CaseBuilder;
  private readonly place: Place;
  private readonly ids = new Set<string>();
  private readonly shared = sharingEqual();
  private readonly loads = new Map<string, Float64Array>();
  private readonly outputs = new Map<string, Float64Array>();
  private readonly inflows = new Map<string, Float64Array>();
  private readonly failureFactors = new Map<string, Float64Array>();

  constructor(
    file: string,
    private readonly source: PrasFile,
  ) {
    this.builder = new CaseBuilder(file);
    this.place = () => startOf(file);
  }

  read(): Parsed<PrasCase> {
    const { source, builder, place } = this;
    if (!source.records("regions").length) throw new PrasFault("has no regions.");
    for (const region of source.records("regions")) this.addRegion(region);
    for (const unit of source.records("generators")) this.addUnit(unit, unit.power("capacity"));
    for (const hybrid of source.records("generatorstorages")) this.addHybrid(hybrid);
    for (const store of source.records("storages")) {
      this.addStore(store, this.idOf(store, "store"), store.power("dischargecapacity"), store.power("chargecapacity"));
    }
    this.addLines();
    for (const group of source.groups.filter((name) => !GROUPS.includes(name))) {
      const remark = `The group "${group}" has no counterpart, and is left out`;
      for (const { text } of source.records(group)) builder.leaveOut(remark, text("name"), place);
    }

    const { value, diagnostics } = builder.finish();
    if (source.stepsPerHour > 1) {
      const message = `The steps are ${source.period.steps[0]} minutes long. They are averaged into hours, so shorter peaks are not seen.`;
      diagnostics.push(warningAt(place(), message));
    }
    return { value: value && { ...value, series: this.seriesOf(value) }, diagnostics };
  }

  private seriesOf({ case: { buses, generators } }: ImportedCase): CaseSeries[] {
    const { loads, outputs, inflows, failureFactors } = this;
    const { period } = this.source;
    const sizes = [
      buses.map(({ id, load = 0 }) => [id, load as number] as const),
      generators.map(({ id, capacity }) => [id, capacity] as const),
    ];
    const [peaks, capacities] = sizes.map((list) => new Map(list));
    const table = (
      series: Map<string, Float64Array>,
      unit: string,
      size: (id: string) => number | undefined,
    ): CaseSeries => {
      const totals = new Float64Array(period.hours);
      for (const [id, values] of series) addScaled(totals, values, size(id) ?? 0);
      return { ...period, columns: [...series.keys()], units: [unit], peak: greatestOf(totals) };
    };
    return [
      { ...table(loads, "MW", (id) => peaks.get(id)), loads },
      { ...table(outputs, "MW", (id) => capacities.get(id)), outputs },
      { ...table(inflows, "MW", () => 1), inflows },
      { ...table(failureFactors, "factors", () => 0), peak: undefined, failureFactors },
    ].filter(({ columns }) => columns.length);
  }

  private addRegion({ text, power }: PrasRecord): void {
    const [id, load] = [text("name"), power("load")];
    const peak = this.finite(topOf(load), id);
    this.builder.addBus({ id, load: peak }, this.place);
    // Even a steady load has a series, which gives the period its length.
    this.loads.set(id, this.shared(factorsOn(this.everyHour(load), peak)));
  }

  private addUnit(record: PrasRecord, output: Property): void {
    const id = this.idOf(record, "unit");
    const capacity = topOf(output);
    if (typeof output !== "number") this.outputs.set(id, this.shared(factorsOn(output, this.finite(capacity, id))));
    this.builder.addGenerator({ id, bus: record.text("region"), capacity, ...this.outages(record, id) }, this.place);
  }

  /** A generator-storage has one limit at its store, and another at the grid. */
  private addHybrid(record: PrasRecord): void {
    const { power, share } = record;
    const [inflow, injection, charge] = [power("inflow"), power("gridinjectioncapacity"), power("chargecapacity")];
    if (!topOf(charge)) return this.addUnit(record, this.least(inflow, injection));
    const id = this.idOf(record, "store");
    const discharge = power("dischargecapacity");
    if (topOf(inflow)) {
      this.finite(topOf(inflow), id);
      this.inflows.set(id, this.shared(this.everyHour(inflow)));
      const isLossless = ["chargeefficiency", "dischargeefficiency"].every((name) => meanOf(share(name)) === 1);
      if (!isLossless || topOf(inflow) > topOf(charge))
        this.note("A store takes in all its inflow, without loss or limit", id);
      if (topOf(injection) > topOf(discharge))
        this.note("Inflow that passes a store by counts against its discharge capacity", id);
    }
    this.addStore(record, id, this.least(discharge, injection), this.least(charge, power("gridwithdrawalcapacity")));
  }

  /** PRAS counts the energy in the store, and we count what it can deliver. */
  private addStore(record: PrasRecord, id: string, discharge: Property, charge: Property): void {
    const { text, energy, share } = record;
    const { maintenance, steady } = this.whileWorking(id, [discharge, charge]);
    const [onCharge, onDischarge, carried] = ["charge", "discharge", "carryover"].map((name) =>
      steady(share(`${name}efficiency`)),
    );
    const efficiency = tidy(onCharge * onDischarge);
    const store: Store = {
      id,
      bus: text("region"),
      capacity: this.finite(steady(discharge), id),
      energy: tidy(this.finite(steady(energy("energycapacity")), id) * onDischarge),
      chargeCapacity: efficiency && this.finite(steady(charge), id),
      efficiency: efficiency || undefined,
      initial: 0,
      selfDischarge: tidy(1 - carried ** this.source.stepsPerHour) || undefined,
    };
    this.builder.addStore({ ...store, ...this.outages(record, id), maintenance }, this.place);
  }

  /** An interface that can limit its lines becomes a link in series with them, through a bus of its own. */
  private addLines(): void {
    const endsOf = ({ text }: PrasRecord): string[] => [text("region_from"), text("region_to")];
    const limitsOf = ({ power }: PrasRecord): Property[] => [power("forwardcapacity"), power("backwardcapacity")];
    const lines = this.source.records("lines").map((record) => {
      return { record, id: this.idOf(record, "line"), ends: endsOf(record), limits: limitsOf(record) };
    });
    for (const record of this.source.records("interfaces")) {
      const [[from, to], limits] = [endsOf(record), limitsOf(record)];
      const own = lines.filter(({ ends }) => ends.includes(from) && ends.includes(to));
      const binds = [from, to].some((source, way) =>
        range(this.source.period.hours).some(
          (hour) => at(limits[way], hour) < sum(own, (line) => at(line.limits[line.ends.indexOf(source)], hour)),
        ),
      );
      if (!binds) continue;
      const id = this.idOf({ text: () => `${from} to ${to}` }, "interface");
      this.note("An interface that limits its lines is a link in series with them, through a bus of the same name", id);
      this.builder.addBus({ id }, this.place);
      this.addLink(id, [from, id], limits, {});
      for (const line of own) line.ends = line.ends.map((end) => (end === from ? id : end));
    }
    for (const { record, id, ends, limits } of lines) this.addLink(id, ends, limits, this.outages(record, id));
  }

  private addLink(id: string, [from, to]: string[], limits: Property[], outages: OutageData): void {
    if (!limits.some(topOf)) return this.builder.drop(id);
    const { maintenance, steady } = this.whileWorking(id, limits);
    const [forward, backward] = limits.map(steady);
    // A link without a limit one way keeps PRAS's own figure for none.
    const reverseRating = backward === forward ? undefined : (limitOf(backward) ?? UNLIMITED);
    const link = { id, from, to, controllable: true, rating: limitOf(forward), reverseRating };
    this.builder.addBranch({ ...link, ...outages, maintenance }, this.place);
  }

  /** Hours in which all the limits are 0 are maintenance. `steady` gives one value for the other hours. */
  private whileWorking(
    id: string,
    limits: Property[],
  ): { maintenance?: Maintenance[]; steady: (property: Property) => number } {
    const varies = limits.some((limit) => typeof limit !== "number");
    const maintenance: Maintenance[] = [];
    const isOut = (hour: number): boolean => varies && limits.every((limit) => at(limit, hour) === 0);
    for (const hour of varies ? range(this.source.period.hours).filter(isOut) : []) {
      const last = maintenance.at(-1);
      if (last && last.start + last.duration === hour) last.duration++;
      else maintenance.push({ start: hour, duration: 1 });
    }
    const steady = (property: Property): number => {
      if (typeof property === "number") return property;
      const values = property.filter((_, hour) => !isOut(hour));
      if (values.every((value) => value === values[0])) return values[0];
      this.note("Limits and efficiencies of stores and lines cannot vary by the hour, so their means are used", id);
      return tidy(meanOf(values));
    };
    return { maintenance: maintenance.length ? maintenance : undefined, steady };
  }

  /**
   * The rates whose two-state process has the probabilities p of failure and r of repair over a step of length t:
   * λ + μ = −ln(1 − p − r) / t, and λ / μ = p / r.
   */
  private outages({ share }: PrasRecord, id: string): OutageData {
    const [failure, repair] = [share("failureprobability"), share("repairprobability")];
    const [p, r] = [meanOf(failure), meanOf(repair)];
    if (!p) return { forcedOutageRate: 0 };
    if (!r) return { forcedOutageRate: 1 };
    if (typeof repair !== "number")
      this.note("The probability of repair cannot vary by the hour, so its mean is used", id);
    if (typeof failure !== "number") this.failureFactors.set(id, this.shared(factorsOn(failure, p)));
    const total = -Math.log(Math.max(1 - p - r, LEAST_MEMORY)) * this.source.stepsPerHour;
    return { mttf: tidy((p + r) / (p * total)), repairTime: tidy((p + r) / (r * total)) };
  }

  /** PRAS keeps names apart only within a group. */
  private idOf({ text }: Pick<PrasRecord, "text">, kind: string): string {
    const id = this.ids.has(text("name")) ? `${text("name")} (${kind})` : text("name");
    if (id !== text("name")) this.note("Names that were taken have their kind added", id);
    this.ids.add(id);
    return id;
  }

  private least(one: Property, other: Property): Property {
    if (typeof one === "number" && typeof other === "number") return Math.min(one, other);
    return this.everyHour(one).map((value, hour) => Math.min(value, at(other, hour)));
  }

  private everyHour(property: Property): Float64Array {
    return typeof property === "number" ? new Float64Array(this.source.period.hours).fill(property) : property;
  }

  private finite(value: number, id: string): number {
    if (value === Infinity) throw new PrasFault(`gives "${id}" a size without limit.`, "Give it a real one.");
    return value;
  }

  private note(remark: string, id: string): void {
    this.builder.note(remark, id, this.place);
  }
}

/** Throws a `PrasFault`. */
export function readPras(file: string, contents: Contents): Parsed<PrasCase> {
  return reporting(() => new PrasReader(file, new PrasFile(contents)).read());
}
