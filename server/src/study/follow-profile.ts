import { BoundedCache } from "../engine/numerics/bounded-cache";
import type { Profile } from "../formats/profile";
import type { Location, Parsed } from "../model/diagnostic";
import type { TableChoice } from "../model/table";
import type { NamedProfile } from "./align-profiles";
import type { Sources } from "./sources";
import { tableText } from "./table-text";

const KEPT_MB = 256;

/** Most edits to a study leave its tables alone, and a large one takes seconds to read. */
const kept = new BoundedCache<string, Parsed<Profile & { sheet?: string }>>(KEPT_MB, ({ value }) =>
  value ? 8 * value.hours * value.columns.length : 0,
);

/** `inputs` is all that `read` depends on, besides the table. */
export function followProfile<T extends Profile>(
  sources: Sources,
  { file: name, sheet }: TableChoice,
  reference: Location,
  inputs: unknown,
  read: (file: string, text: string) => Parsed<T>,
): Parsed<T & NamedProfile> {
  const { value, diagnostics } = sources.follow(name, reference, (file) => {
    sources.content(file);
    const key = JSON.stringify([file, sources.hashes.get(file), sheet, inputs]);
    const known = kept.get(key) as Parsed<T> | undefined;
    if (known) return known;
    const afresh = (): Parsed<T> => {
      const table = tableText(file, sources, sheet);
      const parsed = read(file, table.text);
      return { ...parsed, value: parsed.value && { ...parsed.value, sheet: table.sheet } };
    };
    const parsed = sources.open(file, afresh, reference);
    if (parsed.value) kept.set(key, parsed);
    return parsed;
  });
  return { value: value && { ...value, file: name, reference }, diagnostics };
}
