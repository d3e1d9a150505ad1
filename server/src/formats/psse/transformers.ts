// PSS/E puts a transformer's impedance between ideal ratios, one at each winding. In a DC flow, that is its
// reactance times those ratios. The ratios also carry any difference between a winding's voltage and its bus's.
import { ratingOf, type Place } from "../case-builder";
import { busRecord, idOf, type Reading } from "./reading";
import type { RawRecord } from "./records";

const HEAD = { third: 2, circuit: 3, windingCode: 4, impedanceCode: 5, name: 10, status: 11 };
const WINDING = { voltage: 0, nominal: 1, shift: 2, rating: 3 };
const BASE_KV = 2;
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
  const { id, head, buses } = transformer;
  if (head.code(HEAD.status, "STAT", 1, [0, 1]) === 0) return reading.builder.drop(id);
  const ratios = ratioOf(reading, transformer, 0) * ratioOf(reading, transformer, 1);
  const reactance = reactanceOf(reading, transformer, 0) * ratios;
  const branch = { id, from: buses[0], to: buses[1], reactance, ...limitsOf(transformer.windings[0]) };
  reading.builder.addBranch(branch, placeOf(transformer, 0));
}

/** A star: one branch from each winding's bus to a new bus in the middle. */
function addThreeWindings(reading: Reading, transformer: Transformer): void {
  const { builder } = reading;
  const { id, head, buses, windings } = transformer;
  const status = head.code(HEAD.status, "STAT", 1, [0, 4]);
  const legs = [0, 1, 2].filter((i) => status !== 0 && i !== WINDING_OUT[status] && !builder.isIsolated(buses[i]));
  const legId = (i: number): string => `${id}-W${i + 1}`;
  for (const i of [0, 1, 2]) if (!legs.includes(i)) builder.drop(legId(i));
  if (!legs.length) return;

  builder.addBus({ id, name: head.text(HEAD.name) || undefined }, head.place());
  // From each winding to the next: 1-2, 2-3 and 3-1.
  const between = [0, 1, 2].map((pair) => reactanceOf(reading, transformer, pair));
  for (const i of legs) {
    const own = (between[i] + between[(i + 2) % 3] - between[(i + 1) % 3]) / 2;
    // Rounding may leave a trace where the three cancel.
    const reactance = Math.abs(own) < 1e-14 ? 0 : own * ratioOf(reading, transformer, i);
    builder.addBranch(
      { id: legId(i), from: buses[i], to: id, reactance, ...limitsOf(windings[i]) },
      placeOf(transformer, i),
    );
  }
}

function limitsOf(winding: RawRecord): { rating?: number; shift: number } {
  return { rating: ratingOf(winding.number(WINDING.rating, 0)), shift: winding.number(WINDING.shift, 0) };
}

/** Per unit of its bus's voltage. CW says whether it is written so (1), in kV (2), or per unit of NOMV (3). */
function ratioOf(reading: Reading, { head, windings }: Transformer, i: number): number {
  const code = head.code(HEAD.windingCode, "CW", 1, [1, 3]);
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

/** On 100 MVA. CZ says whether it is on the system's base (1), on its own (2), or a loss in W and a magnitude (3). */
function reactanceOf({ base }: Reading, { head, impedances }: Transformer, pair: number): number {
  const code = head.code(HEAD.impedanceCode, "CZ", 1, [1, 3]);
  const [resistanceField, reactanceField, baseField] = [3 * pair, 3 * pair + 1, 3 * pair + 2];
  const written = impedances.number(reactanceField);
  const mva = code === 1 ? base : impedances.number(baseField, base);
  if (mva <= 0) throw impedances.fault(baseField, "This base must be above 0 MVA. Mend it.");
  if (code !== 3) return (written * 100) / mva;
  const resistance = impedances.number(resistanceField, 0) / 1e6 / mva;
  if (resistance > Math.abs(written)) {
    throw impedances.fault(
      resistanceField,
      "This load loss makes the resistance exceed the impedance. Check CZ, and give it in W.",
    );
  }
  return (Math.sign(written) * Math.sqrt(written ** 2 - resistance ** 2) * 100) / mva;
}

function placeOf({ head, impedances, windings }: Transformer, i: number): Place {
  return (key) => {
    if (key === "reactance") return impedances.location(3 * i + 1);
    if (key === "rating" || key === "shift") return windings[i].location(WINDING[key]);
    return head.location(key === "to" && windings.length === 2 ? 1 : i);
  };
}
