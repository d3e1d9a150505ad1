import type { Parsed } from "../../model/diagnostic";
import { parseFcl } from "./fcl";
import { parseFis } from "./fis";
import { parseFuzzy } from "./fuzzy";
import { resolve, type LocatedRules } from "./resolve";

/** Reads `.fis` and `.fcl` files by their names, and any other as `.fuzzy`. */
export function readRules(file: string, text: string): Parsed<LocatedRules> {
  if (/\.fis$/i.test(file)) return resolve(parseFis(file, text));
  if (/\.fcl$/i.test(file)) return resolve(parseFcl(file, text));
  return resolve(parseFuzzy(file, text));
}
