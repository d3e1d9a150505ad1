// The words that planners and other tools use for Gridrel's keys.
import { bare, spellingsOf, unknown } from "../nearest";

/** Each of these means just what its key does, in the same unit. */
const SYNONYMS: Record<string, string[]> = {
  failureRate: ["lambda", "λ", "failuresPerYear"],
  mttf: ["meanTimeToFailure", "timeToFailure"],
  repairTime: ["mttr", "meanTimeToRepair", "timeToRepair", "repairHours", "outageDuration"],
  repairRate: ["mu", "μ"],
  forcedOutageRate: ["for", "efor", "eford", "unavailability"],
  capacity: ["pmax", "pgmax", "maxPMw", "capacityMw", "mw", "size", "rating", "power", "dischargeCapacity"],
  rating: ["rateA", "ratingMw", "limit", "thermalLimit", "capacity"],
  load: ["pd", "pload", "loadMw", "demand", "peak", "peakLoad"],
  energy: ["mwh", "energyMwh", "energyCapacity", "storageCapacity", "maxEMwh"],
  chargeCapacity: ["chargePower", "chargeRate", "maxCharge", "pumpLoad"],
  efficiency: ["roundTripEfficiency", "roundTrip", "rte"],
  initial: ["initialSoc", "soc"],
  selfDischarge: ["standingLoss"],
  inflow: ["naturalInflow"],
  reverseRating: ["backwardCapacity", "backwardRating", "reverseCapacity", "reverseLimit"],
  maintenance: ["plannedOutages", "scheduledOutages"],
  start: ["from", "begin"],
  duration: ["length"],
  area: ["zone", "region"],
  storage: ["stores", "storages", "storageUnits", "batteries", "battery"],
  outputs: ["profiles", "outputProfiles", "capacityFactors"],
  failureFactors: ["failureMultipliers", "outageFactors"],
  weatherYears: ["years", "climateYears"],
  reactiveLoad: ["qd", "qload"],
  reactance: ["x", "brX", "xPu"],
  resistance: ["brR", "rPu"],
  charging: ["b", "brB"],
  tap: ["ratio"],
  shift: ["angle", "phaseShift"],
  shunt: ["bs"],
  shuntLoad: ["gs"],
  from: ["fromBus", "fbus"],
  to: ["toBus", "tbus"],
  bus: ["genBus", "node"],
  id: ["busI", "uid"],
  buses: ["bus", "nodes"],
  generators: ["gen", "gens", "units"],
  branches: ["branch", "lines"],
  analyses: ["analysis"],
  case: ["network", "grid"],
  remove: ["delete", "retire"],
  lole: ["lolh"],
  eens: ["eue", "loee"],
  epns: ["edns"],
};

/** Words whose value cannot simply move to a key. The advice applies where that key is allowed. */
const ADVICE: [words: string[], key: string, advice: string][] = [
  [["mtbf"], "mttf", 'The mean time between failures includes the repair. Subtract that, and give "mttf".'],
  [["availability"], "forcedOutageRate", 'Subtract it from 1, and give "forcedOutageRate".'],
  [
    ["outageRate"],
    "forcedOutageRate",
    'Give "failureRate" for outages a year, or "forcedOutageRate" for a share of time.',
  ],
  [["r"], "resistance", 'Give "resistance", or "repairTime" for the time to repair.'],
  [["r"], "repairTime", 'For the time to repair, give "repairTime".'],
  [["rateB", "rateC"], "rating", 'A branch has one "rating". Give it the limit that should hold after an outage.'],
  [["pmin", "pgmin"], "capacity", "A unit may run at any output up to its capacity, so a least output is not used."],
  [["qmin", "qmax"], "reactive", 'Give both limits as "reactive: [least, greatest]".'],
  [["vmin", "vmax"], "voltage", 'Give both limits as "voltage: [least, greatest]".'],
  [["duration", "hours", "maxHours"], "energy", 'Multiply the hours by the capacity, and give "energy".'],
  [
    ["chargeEfficiency", "dischargeEfficiency", "efficiencyStore", "efficiencyDispatch"],
    "energy",
    'Give the product of the two efficiencies as "efficiency", and as "energy" what the store can deliver.',
  ],
  [["minSoc", "socMin", "minEnergy", "depthOfDischarge"], "energy", 'Give as "energy" only what can be used.'],
  [["carryoverEfficiency"], "selfDischarge", 'Subtract it from 1, and give "selfDischarge".'],
  [["end", "to", "until"], "duration", 'Subtract the start from it, and give "duration".'],
  [
    ["energy", "efficiency", "chargeCapacity", "inflow"],
    "derated",
    'Only a store has it. List a store under "storage".',
  ],
  [
    ["storage", "generators", "branches", "buses"],
    "changes",
    'Write it in the case, or under "changes: { add: ... }".',
  ],
  [["maintenance"], "changes", 'Give it to a component: in the case, or under "changes: { set: ... }".'],
  [["voll"], "cost", 'Give it as "cost", with its unit: a bare number is in $/kWh.'],
  [["status", "inService"], "id", "All that a case lists is in service."],
];

/** In MATPOWER and PSS/E, a 0 under these words means that there is none. Here it would be taken as written. */
const ZERO_MEANS_NONE = ["rating", "tap"];

/** The message for a key that a mapping does not allow, and a replacement where that keeps the value's meaning. */
export function unknownKey(
  word: string,
  keys: string[],
  written: Record<string, unknown>,
): { message: string; replacement?: string } {
  const fault = `Unknown key "${word}".`;
  const [, , advice] = ADVICE.find(([words, key]) => keys.includes(key) && words.map(bare).includes(bare(word))) ?? [];
  if (advice && !keys.map(bare).includes(bare(word))) return { message: `${fault} ${advice}` };

  const synonymsOf = (key: string): string[] => (Object.hasOwn(SYNONYMS, key) ? SYNONYMS[key] : []);
  const meanings = new Map([
    ...keys.flatMap((key) => synonymsOf(key).map((synonym) => [synonym, key] as const)),
    ...keys.map((key) => [key, key] as const),
  ]);
  const meant = [...new Set(spellingsOf(word, [...meanings.keys()]).map((spelling) => meanings.get(spelling)))];
  const [key] = meant;
  if (key === undefined) return { message: unknown("key", word, keys).message };
  if (meant.length > 1) return { message: `${fault} Did you mean ${meant.map((one) => `"${one}"`).join(" or ")}?` };
  if (Object.hasOwn(written, key)) return { message: `${fault} It stands for "${key}", which is given too. Keep one.` };
  if (ZERO_MEANS_NONE.includes(key) && parseFloat(String(written[word])) === 0) {
    return { message: `${fault} It stands for "${key}". If 0 means that there is none, leave it out.` };
  }
  return { message: `${fault} Did you mean "${key}"?`, replacement: key };
}
