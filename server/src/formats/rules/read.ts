import { startOf, type Parsed } from "../../model/diagnostic";
import { errorAt } from "../places";
import { parseFcl } from "./fcl";
import { parseFis } from "./fis";
import { parseFuzzy } from "./fuzzy";
import { resolve, type LocatedRules } from "./resolve";

/** Room for over ten thousand rules. Every token is kept with its place, which takes far more memory than its text. */
const MAX_LENGTH = 2 ** 20;

/** Reads `.fis` and `.fcl` files by their names, and any other as `.fuzzy`. */
export function readRules(file: string, text: string): Parsed<LocatedRules> {
  if (text.length > MAX_LENGTH) {
    return {
      diagnostics: [errorAt(startOf(file), "A rule base is limited to 1 MB. Check that this is one, or reduce it.")],
    };
  }
  if (/\.fis$/i.test(file)) return resolve(parseFis(file, text));
  if (/\.fcl$/i.test(file)) return resolve(parseFcl(file, text));
  return resolve(parseFuzzy(file, text));
}
