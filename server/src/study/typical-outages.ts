// Typical outage data, for a first look at a network that has none.
import type { Branch, Generator } from "../model/case";
import { HOURS_PER_YEAR } from "../model/quantity";

export const TYPICAL_SOURCES = [
  "RTS-79: IEEE Reliability Test System. IEEE Trans. PAS-98 (1979).",
  "RTS-GMLC: Barrows et al. The IEEE Reliability Test System: a proposed 2019 update. IEEE Trans. Power Systems 35 (2020).",
];

export interface TypicalOutage {
  /** What it is for, and where it is from. */
  title: string;
  /** Per year, and hours. Both are 0 for what never fails. */
  failureRate: number;
  repairTime: number;
}

const unit = (title: string, mttf: number, repairTime: number): TypicalOutage => ({
  title,
  failureRate: Number((HOURS_PER_YEAR / mttf).toPrecision(3)),
  repairTime,
});
const never = (title: string): TypicalOutage => ({ title, failureRate: 0, repairTime: 0 });

/** The test system's steam units. Each stands for the sizes up to about half way to the next. */
const BY_SIZE: [upTo: number, TypicalOutage][] = [
  [40, unit("Units up to 40 MW: as the 12 MW steam unit of RTS-79", 2940, 60)],
  [90, unit("Units of 40 to 90 MW: as the 76 MW steam unit of RTS-79", 1960, 40)],
  [125, unit("Units of 90 to 125 MW: as the 100 MW steam unit of RTS-79", 1200, 50)],
  [175, unit("Units of 125 to 175 MW: as the 155 MW steam unit of RTS-79", 960, 40)],
  [275, unit("Units of 175 to 275 MW: as the 197 MW steam unit of RTS-79", 950, 50)],
  [Infinity, unit("Units above 275 MW: as the 350 MW steam unit of RTS-79", 1150, 100)],
];

export const WIND_OR_SUN = never("Wind and solar plants never fail as a whole: as in RTS-GMLC");

/** By the words and the two-letter codes that network files use. */
const BY_KIND: [RegExp, TypicalOutage][] = [
  [/^ext_grid/, never("External grids are taken never to fail")],
  [/wind|solar|\b(w[1-4tsp]|(rt)?pv)\b/i, WIND_OR_SUN],
  [/hydro|\b(hy|ps|ror)\b/i, unit("Hydro units: as the 50 MW hydro unit of RTS-79", 1980, 20)],
  [/nuclear|\b(nb|np)\b/i, unit("Nuclear units: as the 400 MW nuclear unit of RTS-79", 1100, 150)],
  [/\b(cc|ca|cs)\b/i, unit("Combined cycles: as the 355 MW combined cycle of RTS-GMLC", 967, 33)],
  [/\b(gt|ct)\b/i, unit("Gas turbines: as the 55 MW gas turbine of RTS-GMLC", 969, 31)],
];

const NO_OUTPUT = never("Units of 0 MW such as condensers are taken never to fail");
const COUPLER = never("Branches without reactance such as bus couplers are taken never to fail");
const TRANSFORMER = { title: "Transformers: as those of RTS-79", failureRate: 0.02, repairTime: 768 };
const LINE = { title: "Lines: about the mean of the overhead lines of RTS-79", failureRate: 0.4, repairTime: 11 };

/** In the order in which a table lists them. */
export const TYPICAL_OUTAGES: TypicalOutage[] = [
  ...[...BY_SIZE, ...BY_KIND].map(([, typical]) => typical),
  ...[NO_OUTPUT, LINE, TRANSFORMER, COUPLER],
];

/** `kind` is what the network's file calls it, if anything. */
export function typicalOutage(component: Generator | Branch, kind = ""): TypicalOutage {
  if ("capacity" in component) {
    if (component.capacity === 0) return NO_OUTPUT;
    const words = component.id.startsWith("ext_grid") ? component.id : kind;
    const byKind = BY_KIND.find(([sign]) => sign.test(words));
    return (byKind ?? BY_SIZE.filter(([upTo]) => component.capacity <= upTo)[0])[1];
  }
  const { id, tap = 1, shift, reactance } = component;
  if (kind === "transformer" || id.startsWith("trafo") || tap !== 1 || shift) return TRANSFORMER;
  return reactance === 0 ? COUPLER : LINE;
}
