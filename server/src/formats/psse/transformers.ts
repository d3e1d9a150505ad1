// PSS/E puts a transformer's impedance Z between ideal ratios t1 and t2, one at each winding. That equals a tap of
// t1 / t2 before an impedance of Z × t2². The ratios also carry any difference between a winding's voltage and its bus's.
import { ratingOf, STAR_VOLTAGE, starLeg, type Impedance, type Place } from "../case-builder";
import { busRecord, claim, idOf, type Reading } from "./reading";
import type { RawRecord } from "./records";

const HEAD = { third: 2, circuit: 3, CW: 4, CZ: 5, CM: 6, magnetising: 7, name: 10, status: 11 };
const WINDING = { voltage: 0, nominal: 1, shift: 2, rating: 3 };
const BASE_KV = 2;
const DEFAULT_CODE = 1;
/** The winding, from 0, that a three-winding transformer's status takes out by itself. */
const WINDING_OUT: Record<number, number | undefined> = { 2: 1, 3: 2, 4: 0 };

interface Transformer {
  id: string;
  head: RawRecord;
  impedances: RawRecord;
  windings: RawRecord[];
  buses: string[];
}

export function readTransformers(reading: Reading): void {
  const { reader } = reading;
  for (const head of reader.section("transformer")) {
    const buses = (head.number(HEAD.third, 0) ? [0, 1, 2] : [0, 1]).map((field) => head.bus(field));
    const impedances = reader.next("transformer");
    const windings = buses.map(() => reader.next("transformer"));
    const transformer = { id: idOf("T", buses, head, HEAD.circuit), head, impedances, windings, buses };
    if (buses.length === 2) addTwoWindings(reading, transformer);
    else addThreeWindings(reading, transformer);
  }
}

function addTwoWindings(reading: Reading, transformer: Transformer): void {
  const { head, buses, windings } = transformer;
  if (head.code(HEAD.status, "STAT", 1, [0, 1]) === 0) return reading.builder.drop(transformer.id);
  const id = claim(reading, transformer.id, head);
  const [first, second] = [0, 1].map((i) => ratioOf(reading, transformer, i));
  const { reactance, resistance } = impedanceOf(reading, transformer, 0);
  reading.builder.kinds.set(id, "transformer");
  const series = { reactance: reactance * second ** 2, resistance: resistance * second ** 2, tap: first / second };
  reading.builder.addBranch(
    { id, from: buses[0], to: buses[1], ...series, ...limitsOf(windings[0]) },
    placeOf(transformer, 0),
  );
  if (!reading.builder.isIsolated(buses[1])) addMagnetising(reading, transformer, buses[0]);
}

/** A star: one branch from each winding's bus to a new bus in the middle. */
function addThreeWindings(reading: Reading, transformer: Transformer): void {
  const { builder } = reading;
  const { head, buses, windings } = transformer;
  const status = head.code(HEAD.status, "STAT", 1, [0, 4]);
  const legs = [0, 1, 2].filter((i) => status !== 0 && i !== WINDING_OUT[status] && !builder.isIsolated(buses[i]));
  const id = legs.length ? claim(reading, transformer.id, head) : transformer.id;
  const legId = (i: number): string => `${id}-W${i + 1}`;
  for (const i of [0, 1, 2]) if (!legs.includes(i)) builder.drop(legId(i));
  if (!legs.length) return;

  builder.addBus({ id, name: head.text(HEAD.name) || undefined, voltage: STAR_VOLTAGE }, head.place());
  if (legs.includes(0)) addMagnetising(reading, transformer, buses[0]);
  const between = [0, 1, 2].map((pair) => impedanceOf(reading, transformer, pair));
  for (const i of legs) {
    const series = { ...starLeg(between, i), tap: ratioOf(reading, transformer, i) };
    builder.kinds.set(legId(i), "transformer");
    builder.addBranch(
      { id: legId(i), from: buses[i], to: id, ...series, ...limitsOf(windings[i]) },
      placeOf(transformer, i),
    );
  }
}

/** Some writers give 0 for a code that they do not use. */
function codeOf({ builder }: Reading, { id, head }: Transformer, name: "CW" | "CZ"): number {
  if (head.number(HEAD[name], DEFAULT_CODE) !== 0) return head.code(HEAD[name], name, DEFAULT_CODE, [1, 3]);
  builder.note(`A ${name} of 0 is read as ${DEFAULT_CODE}, its default`, id, () => head.location(HEAD[name]));
  return DEFAULT_CODE;
}

/** CM says whether it is an admittance on the system's base (1), or a loss in W and a current on its own base (2). */
function addMagnetising({ builder, base }: Reading, { head, impedances }: Transformer, bus: string): void {
  const [first, second] = [head.extra(HEAD.magnetising), head.extra(HEAD.magnetising + 1)];
  if (head.extra(HEAD.CM) !== 2) return builder.addShunt(bus, first * base, second * base, head.place());
  const [mw, mva] = [first / 1e6, second * impedances.extra(2, base)];
  builder.addShunt(bus, mw, -Math.sqrt(Math.max(mva ** 2 - mw ** 2, 0)), head.place());
}

function limitsOf(winding: RawRecord): { rating?: number; shift: number } {
  return { rating: ratingOf(winding.number(WINDING.rating, 0)), shift: winding.number(WINDING.shift, 0) };
}

/** Per unit of its bus's voltage. CW says whether it is written so (1), in kV (2), or per unit of NOMV (3). */
function ratioOf(reading: Reading, transformer: Transformer, i: number): number {
  const { head, windings } = transformer;
  const code = codeOf(reading, transformer, "CW");
  const bus = busRecord(reading, head, i);
  const busKv = bus.number(BASE_KV, 0);
  const written = windings[i].number(WINDING.voltage, 0);
  if (written < 0) throw windings[i].fault(WINDING.voltage, "A winding's voltage cannot be negative. Mend it.");
  const kv = code === 2 ? written : (written || 1) * windings[i].number(WINDING.nominal, 0);
  if (code === 1 || kv === 0) return written || 1;
  if (busKv > 0) return kv / busKv;
  throw bus.fault(
    BASE_KV,
    "A transformer at this bus gives its winding in kV, so the bus needs a base voltage. Add it.",
  );
}

/** CZ says whether it is on the system's base (1), on its own (2), or a loss in W and a magnitude (3). */
function impedanceOf(reading: Reading, transformer: Transformer, pair: number): Impedance {
  const [{ base }, { impedances }] = [reading, transformer];
  const code = codeOf(reading, transformer, "CZ");
  const [resistanceField, reactanceField, baseField] = [3 * pair, 3 * pair + 1, 3 * pair + 2];
  const written = impedances.number(reactanceField);
  const mva = code === 1 ? base : impedances.number(baseField, base);
  if (mva <= 0) throw impedances.fault(baseField, "This base must be above 0 MVA. Mend it.");
  const rebased = (x: number, r: number): Impedance => ({ reactance: (x * 100) / mva, resistance: (r * 100) / mva });
  if (code !== 3) return rebased(written, impedances.extra(resistanceField));
  const resistance = impedances.number(resistanceField, 0) / 1e6 / mva;
  if (resistance > Math.abs(written)) {
    throw impedances.fault(
      resistanceField,
      "This load loss makes the resistance exceed the impedance. Check CZ, and give it in W.",
    );
  }
  return rebased(Math.sign(written) * Math.sqrt(written ** 2 - resistance ** 2), resistance);
}

function placeOf({ head, impedances, windings }: Transformer, i: number): Place {
  return (key) => {
    if (key === "reactance") return impedances.location(3 * i + 1);
    if (key === "tap") return windings[i].location(WINDING.voltage);
    if (key === "rating" || key === "shift") return windings[i].location(WINDING[key]);
    return head.location(key === "to" && windings.length === 2 ? 1 : i);
  };
}
