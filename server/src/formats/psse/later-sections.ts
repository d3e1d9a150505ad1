// The sections after the DC lines. Only switched shunts are read, and the rest are named if they bear on the flows.
import { range, sum } from "d3-array";
import { addShunt, type Reading } from "./reading";
import type { RawRecord } from "./records";

const SHUNTS = "switched shunt";
const SUBSTATIONS = "substation";
const LEFT_OUT = ["impedance correction", "multi-terminal DC", "FACTS device", "GNE device", "induction machine"];
const MIDDLE = [
  "impedance correction",
  "multi-terminal DC",
  "multi-section line",
  "zone",
  "inter-area transfer",
  "owner",
  "FACTS device",
];
const ORDER_29 = [SHUNTS, ...MIDDLE];
const ORDER_31 = [...MIDDLE, SHUNTS, "GNE device", "induction machine", SUBSTATIONS];

const MAX_BLOCKS = 8;
const LOCKED = 0;
const NODE = { name: 1, status: 3 };
const SWITCH = { name: 3, status: 5 };

export function readLaterSections(reading: Reading): void {
  const { reader, builder, revision } = reading;
  const order = revision < 31 ? ORDER_29 : ORDER_31;
  for (let i = 0; i < order.length; i++) {
    // Some writers leave sections out. The comments on the lines between sections then tell which is which.
    const named = (words: string): number =>
      order.findIndex((name, k) => k >= i && reader.lastEnd.toLowerCase().includes(`${words} ${name.toLowerCase()}`));
    i = Math.max(i, named("begin"));
    if (order[i] === SUBSTATIONS) return noteOpenings(reading);
    const records = Array.from(reader.optionalSection(order[i]));
    i = Math.max(i, named("end of"));
    if (order[i] === SHUNTS) for (const record of records) readSwitchedShunt(reading, record);
    if (LEFT_OUT.includes(order[i]) && records.length) {
      builder.note("This section is left out", `${order[i]} data`, records[0].place());
    }
  }
}

/** Where MODSW, STAT and BINIT are, and how many fields each block of steps takes. */
function shuntFields(revision: number): { mode: number; status?: number; initial: number; block: number } {
  if (revision >= 35) return { mode: 2, status: 4, initial: 11, block: 3 };
  if (revision >= 32) return { mode: 1, status: 3, initial: 9, block: 2 };
  return { mode: 1, initial: revision === 29 ? 6 : 7, block: 2 };
}

/** The engine switches a shunt from 0 to its size, so one that is not locked gets the size of all its blocks. */
function readSwitchedShunt(reading: Reading, record: RawRecord): void {
  const { mode, status, initial, block } = shuntFields(reading.revision);
  if (status && record.extra(status, 1) === 0) return;
  const present = record.extra(initial);
  const blocks = range(1, MAX_BLOCKS + 1).map((n) => {
    const last = initial + n * block;
    const isOut = block === 3 && record.extra(last - 2, 1) === 0;
    return isOut ? 0 : record.extra(last - 1) * record.extra(last);
  });
  const [reactors, capacitors] = [Math.min, Math.max].map((side) => sum(blocks, (mvar) => side(mvar, 0)));
  if (record.extra(mode, 1) === LOCKED || !(reactors || capacitors)) return addShunt(reading, record, 0, present);
  addShunt(reading, record, 0, (present < 0 && reactors) || capacitors || reactors);
  if (reactors && capacitors) {
    const remark =
      "In AC, a switched shunt with both reactors and capacitors keeps only the kind in use, at these buses";
    reading.builder.note(remark, record.text(0), record.place());
  }
}

/** A substation is three lists: its own record with its nodes, its switching devices, and its terminals. */
function noteOpenings({ reader, builder }: Reading): void {
  const remark =
    "The substation data is left out, so these open switches and nodes count as closed. " +
    "Set what they cut off out of service, or export the case as buses and branches";
  for (let next = reader.peek(); next && !next.endsFile() && !next.endsSection(); next = reader.peek()) {
    const [[station, ...nodes], switches] = range(3).map(() => Array.from(reader.optionalSection(SUBSTATIONS)));
    const note = (records: RawRecord[], { name, status }: typeof NODE): void => {
      for (const record of records.filter((each) => each.extra(status, 1) === 0)) {
        const where = station.text(1) || `substation ${station.text(0)}`;
        builder.note(remark, `${record.text(name) || record.text(0)} in ${where}`, () => record.location(status));
      }
    };
    note(nodes, NODE);
    note(switches, SWITCH);
  }
}
