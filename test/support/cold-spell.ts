// Two days of a small system with a battery, whose exact indices are known: 60 MW that fail, beside 50 MW that do not.
import { range } from "d3-array";
import { csv } from "./storage";

const loads = range(48).map((hour) => (hour % 24 >= 16 && hour % 24 < 22 ? 80 : 45));
const store = { id: "B", bus: "T", capacity: 20, energy: 50, efficiency: 0.5, initial: 0.2 };

/** `factors` are on the unit's failure rate. Without any, it is steady. */
export function batteryStudy(factors?: number[]) {
  const generators = [
    { id: "G", bus: "T", capacity: 60, mttf: 40, repairTime: 6 },
    { id: "F", bus: "T", capacity: 50 },
  ];
  return {
    loads,
    store,
    factors: factors ?? loads.map(() => 1),
    study: {
      case: { buses: [{ id: "T", load: 100 }], generators, storage: [store] },
      load: { profile: "load.csv", unit: "MW" },
      failureFactors: factors && "cold.csv",
    },
    files: { "load.csv": csv({ load: loads }), ...(factors && { "cold.csv": csv({ G: factors }) }) },
  };
}

export const COLD_SPELL = batteryStudy(loads.map((_, hour) => (hour < 3 || hour > 35 ? 4 : 1)));

/** The whole distribution, carried forward from hour to hour. */
export function carriedForward({ loads, factors, store: { capacity, energy, efficiency, initial } }) {
  const [failure, repair] = [1 / 40, 1 / 6];
  const down = (hour) => (factors[hour] * failure) / (factors[hour] * failure + repair);
  const totals = { lole: 0, eens: 0, lolf: 0, lossDays: 0, empty: 0 };
  const [lolp, stored] = [loads.map(() => 0), loads.map(() => 0)];
  let states = [{ chance: 1, isDown: 0, content: initial * energy, wasLost: false, hadLoss: false }];
  loads.forEach((load, hour) => {
    const kept = hour && Math.exp(-factors[hour] * failure - repair);
    const next = new Map();
    for (const state of states) {
      for (const isDown of [0, 1]) {
        const toDown = down(hour) + (state.isDown - down(hour)) * kept;
        const chance = state.chance * (isDown ? toDown : 1 - toDown);
        const surplus = 110 - 60 * isDown - load;
        const given = Math.min(Math.max(-surplus, 0), capacity, state.content);
        const content = Math.min(state.content - given + efficiency * Math.min(Math.max(surplus, 0), capacity), energy);
        const shed = Math.max(-surplus - given, 0);
        const hadLoss = state.hadLoss && hour % 24 > 0;
        stored[hour] += chance * content;
        if (shed) {
          lolp[hour] += chance;
          totals.lole += chance;
          totals.eens += chance * shed;
          totals.lolf += state.wasLost ? 0 : chance;
          totals.lossDays += hadLoss ? 0 : chance;
          totals.empty += content ? 0 : chance;
        }
        const reached = { isDown, content, wasLost: shed > 0, hadLoss: hadLoss || shed > 0 };
        const key = JSON.stringify(reached);
        next.set(key, { ...reached, chance: chance + (next.get(key)?.chance ?? 0) });
      }
    }
    states = [...next.values()];
  });
  const dailyLole = Math.max(...lolp.slice(0, 24)) + Math.max(...lolp.slice(24));
  return { ...totals, dailyLole, lolp, stored };
}
