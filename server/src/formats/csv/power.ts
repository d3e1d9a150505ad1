// The units of power and energy that headings state.
import type { Column } from "../csv";

export interface PowerUnit {
  /** As it is usually spelt. */
  name: string;
  megawatts: number;
  /** In the time that a row lasts. */
  isEnergy: boolean;
}

/** Japan and China count in tens of thousands. */
const PREFIXES = new Map(Object.entries({ "": 1e-6, k: 1e-3, M: 1, G: 1e3, 万k: 10, 千k: 1 }));
const WORDS = new Map(Object.entries({ kilo: "k", mega: "M", giga: "G", m: "M", g: "G" }));
/** Not in a price per MWh, nor after a number. MWh/h and the like are mean power. */
const UNIT =
  /(?<![a-z\d/]|\d |per )a?([万千]?k|[mg]|kilo|mega|giga)w(?:atts?)?(h| ?-?hours?)?(\/h|e|med|avg)?(?![a-z/])/i;

/** From anywhere in a heading, as in `Total Load [MW] - DE` or `PJME_MW`. */
export function powerUnitOf({ title, unit = "" }: Pick<Column, "title" | "unit">): PowerUnit | undefined {
  const watts = /^()w(h)?$/i.exec(unit);
  const found = watts ?? UNIT.exec(unit) ?? UNIT.exec(title.slice(0, 200).normalize("NFKC"));
  if (!found) return undefined;
  const [, written, hours, mean] = found as (string | undefined)[];
  const prefix = WORDS.get(written?.toLowerCase() ?? "") ?? written?.toLowerCase() ?? "";
  const isEnergy = hours !== undefined && mean === undefined;
  return { name: `${prefix}W${isEnergy ? "h" : ""}`, megawatts: PREFIXES.get(prefix) ?? 1, isEnergy };
}
