// Tells what an edit did to a study's meaning: nothing, a change in likelihoods alone, or more.
import { createHash } from "node:crypto";
import { ANALYSES } from "../analyses";
import { hashOnce } from "../engine/system/series";
import { outageFields } from "../formats/schema/outage";
import type { LoadedStudy } from "../study/load-study";

export interface Fingerprint {
  /** Equal when the results would be. */
  whole: string;
  /** Equal when every state that has been solved still holds, and the same analyses are asked for. */
  consequences: string;
}

/** Keys that bear on how likely a state is, or on how it is shown, but not on what it sheds. */
const WEIGHT_KEYS = new Set([
  ...Object.keys(outageFields),
  ...["exposed", "weather", "storm", "commonCauses"],
  ...["name", "position", "location", "targets"],
]);

function hashOf(data: unknown, ignored?: ReadonlySet<string>): string {
  const text = JSON.stringify(data, (key, value: unknown) => {
    if (ignored?.has(key)) return undefined;
    if (value instanceof Float64Array) return hashOnce(value);
    return value instanceof Map ? [...value] : value;
  });
  return createHash("sha1").update(text).digest("hex");
}

const known = new WeakMap<LoadedStudy, Fingerprint>();

export function fingerprintOf(loaded: LoadedStudy): Fingerprint {
  const fingerprint = known.get(loaded) ?? take(loaded);
  known.set(loaded, fingerprint);
  return fingerprint;
}

function take({ study, linked }: LoadedStudy): Fingerprint {
  const others = [...linked.values()].map(fingerprintOf);
  // An analysis that brings its own model holds only rates and criteria, and solves no network.
  const analyses = Object.entries(study.analyses).map(([name, options]) =>
    ANALYSES[options.type].needsCase ? [name, options] : [name, options.type],
  );
  return {
    whole: hashOf([study, others.map(({ whole }) => whole)]),
    consequences: hashOf([{ ...study, analyses }, others.map(({ consequences }) => consequences)], WEIGHT_KEYS),
  };
}
