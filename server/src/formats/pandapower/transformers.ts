// Transformers, by the formulas of pandapower's documentation ("Transformer", "Electric Model"), in its pi model.
import { STAR_VOLTAGE, starLeg, type Impedance } from "../case-builder";
import { addCircuits, endOf, terminalOf, usableShare, type Reading } from "./reading";
import type { Row } from "./tables";

const DEGREES = 180 / Math.PI;
/** What pandapower's converter gave, in MVA, to a transformer that had no rating. */
const PLACEHOLDER = 99.999;
const SIDES = ["hv", "mv", "lv"];

/**
 * What the tap changers on one side do to its winding's voltage: a factor, and degrees. With n steps from neutral,
 * it is 1 + n × step × e^(j angle). An ideal phase shifter only turns it.
 */
function tapping({ builder }: Reading, row: Row, side: string): { factor: number; degrees: number } {
  if (row.flag("tap_dependency_table", false) || row.flag("tap_dependent_impedance", false)) {
    builder.note("Tables of values by tap position are left out", row.id, row.place);
  }
  const total = { factor: 1, degrees: 0 };
  for (const tap of ["tap", "tap2"].filter((name) => row.text(`${name}_side`) === side)) {
    const steps = (row.optional(`${tap}_pos`) ?? NaN) - (row.optional(`${tap}_neutral`) ?? NaN) || 0;
    const change = (steps * (row.optional(`${tap}_step_percent`) ?? 0)) / 100;
    const angle = row.optional(`${tap}_step_degree`) ?? 0;
    // Before version 3 there is no type, only a flag.
    const byFlag = row.flag(`${tap}_phase_shifter`, false) ? "Ideal" : "Ratio";
    const type = row.has(`${tap}_changer_type`) ? row.text(`${tap}_changer_type`) : byFlag;
    if (type === "Ideal") total.degrees += angle ? steps * angle : 2 * Math.asin(change / 2) * DEGREES;
    if (type !== "Ratio" && type !== "Symmetrical") continue;
    const [real, imaginary] = [1 + change * Math.cos(angle / DEGREES), change * Math.sin(angle / DEGREES)];
    total.factor *= Math.hypot(real, imaginary);
    total.degrees += Math.atan2(imaginary, real) * DEGREES;
  }
  return total;
}

/** Per unit on 100 MVA at rated voltage: r = vkr / S and x = ±√(vk² − vkr²) / S, with both voltages in per cent. */
function impedanceOf(row: Row, suffix: string, mva: number): Impedance {
  const [total, real] = [row.number(`vk${suffix}`), row.number(`vkr${suffix}`)];
  if (Math.abs(real) > Math.abs(total)) throw row.fault(`has a vkr${suffix} above its vk${suffix}. Mend one of them.`);
  return { resistance: real / mva, reactance: (Math.sign(total) * Math.sqrt(total ** 2 - real ** 2)) / mva };
}

/** What it draws without load, at rated voltage. A negative current is how converted cases hold charging. */
function magnetisingOf(row: Row, mva: number): { mw: number; mvar: number } {
  const [mw, apparent] = [(row.optional("pfe_kw") ?? 0) / 1000, ((row.optional("i0_percent") ?? 0) * mva) / 100];
  return { mw, mvar: Math.sign(apparent) * Math.sqrt(Math.max(apparent ** 2 - mw ** 2, 0)) };
}

export function addTransformer(reading: Reading, row: Row): void {
  addCircuits(reading, row, ["hv_bus", "lv_bus"], (ends) => {
    const [high, low] = ["hv", "lv"].map((side, i) => {
      const { factor, degrees } = tapping(reading, row, side);
      return { ratio: (row.positive(`vn_${side}_kv`) * factor) / ends[i].kv, degrees };
    });
    const mva = row.positive("sn_mva");
    if (mva === PLACEHOLDER) {
      const remark = `A rating of ${PLACEHOLDER} MVA likely stands for no limit, but is kept. Raise it under "changes"`;
      reading.builder.note(remark, row.id, row.place);
    }
    const { resistance, reactance } = impedanceOf(row, "_percent", mva);
    const { mw, mvar } = magnetisingOf(row, mva);
    // Impedances are referred to the low side's bus.
    const referred = low.ratio ** 2;
    return {
      reactance: reactance * referred,
      resistance: resistance * referred,
      charging: -mvar / 100 / referred,
      conductance: mw / 100 / referred,
      tap: high.ratio / low.ratio,
      rating: mva * usableShare(row),
      shift: (row.optional("shift_degree") ?? 0) + high.degrees - low.degrees,
    };
  });
}

/** A star: one branch from each winding's bus to a new bus in the middle. */
export function addThreeWindings(reading: Reading, row: Row): void {
  const { builder, open } = reading;
  const legId = (i: number): string => `${row.id}-W${i + 1}`;
  const ends = row.inService ? SIDES.map((side) => terminalOf(reading, row, `${side}_bus`)) : [];
  const legs = ends.flatMap((end, i) => (open.has(endOf(row.id, end)) || builder.isIsolated(end.id) ? [] : [i]));
  for (const i of SIDES.keys()) if (!legs.includes(i)) builder.drop(legId(i));
  if (!legs.length) return;

  const mva = SIDES.map((side) => row.positive(`sn_${side}_mva`));
  // Each side's columns hold the impedance from it to the next, on the smaller of their ratings.
  const between = SIDES.map((side, i) => impedanceOf(row, `_${side}_percent`, Math.min(mva[i], mva[(i + 1) % 3])));
  builder.addBus({ id: row.id, name: row.text("name"), voltage: STAR_VOLTAGE }, row.place);
  const { mw, mvar } = magnetisingOf(row, mva[0]);
  builder.addShunt(row.id, mw, -mvar, row.place);
  for (const i of legs) {
    const { factor, degrees } = tapping(reading, row, SIDES[i]);
    // A tap changer at the star point has the impedance on its other side.
    const referred = row.flag("tap_at_star_point", false) ? factor ** -2 : 1;
    const { reactance, resistance } = starLeg(between, i);
    const branch = {
      id: legId(i),
      from: ends[i].id,
      to: row.id,
      reactance: reactance * referred,
      resistance: resistance * referred,
      tap: (row.positive(`vn_${SIDES[i]}_kv`) * factor) / ends[i].kv,
      rating: mva[i] * usableShare(row),
      shift: degrees - (row.optional(`shift_${SIDES[i]}_degree`) ?? 0),
    };
    builder.addBranch(branch, row.place);
  }
}
