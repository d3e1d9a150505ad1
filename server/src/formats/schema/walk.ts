// Follows a schema along data that may be incomplete.
import * as z from "zod";
import type { Path } from "../../model/diagnostic";
import type { Referent } from "./fields";
import { valueAt } from "./validate";

type Schema = z.core.$ZodType;

/** The schema and all that it wraps or may stand for, outermost first. */
export function formsOf(schema: Schema, value: unknown): Schema[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  let inner: readonly Schema[] = [];
  if ("innerType" in def) inner = [def.innerType];
  else if (def.type === "pipe") inner = [def.in];
  else if (def.type === "lazy") inner = [def.getter()];
  else if (def.type === "union") inner = optionsFor(def, value);
  return [schema, ...inner.flatMap((form) => formsOf(form, value))];
}

function optionsFor(union: z.core.$ZodUnionDef, value: unknown): readonly Schema[] {
  if (!("discriminator" in union)) return union.options;
  const key = union.discriminator as string;
  const chosen = union.options.filter((option) => option._zod.propValues?.[key].has(valueAt(value, [key]) as string));
  return chosen.length ? chosen : union.options;
}

/** The forms that the value under `step` may take. */
export function childForms(forms: readonly Schema[], step: string | number, value: unknown): Schema[] {
  return forms.flatMap((form) => {
    const { def } = (form as z.core.$ZodTypes)._zod;
    let child: Schema | undefined;
    if (typeof step === "number") {
      if (def.type === "array") child = def.element;
      if (def.type === "tuple") child = def.items[step];
    } else if (def.type === "record") child = def.valueType;
    else if (def.type === "object") child = Object.hasOwn(def.shape, step) ? def.shape[step] : def.catchall;
    return child ? formsOf(child, value) : [];
  });
}

/** The first of the forms' metadata under `key`. */
export function metaOf<Key extends keyof z.GlobalMeta>(forms: readonly Schema[], key: Key): z.GlobalMeta[Key] {
  return forms.map((form) => z.globalRegistry.get(form)?.[key]).find((value) => value !== undefined);
}

/** The forms of a mapping's keys, where those are names such as component ids. */
export function keyForms(forms: readonly Schema[]): Schema[] {
  return forms.flatMap((form) => (form instanceof z.ZodRecord ? formsOf(form.keyType, undefined) : []));
}

/** A name in a document that defines, or refers to, a bus, a component or a file. */
export interface Mention {
  kind: Referent;
  name: string;
  defines: boolean;
  path: Path;
  onKey: boolean;
}

export function mentionsIn(schema: Schema, data: unknown): Mention[] {
  const mentions: Mention[] = [];
  const note = (forms: Schema[], name: string, path: Path, onKey: boolean): void => {
    const defined = metaOf(forms, "defines");
    const kind = defined ?? metaOf(forms, "refersTo");
    if (kind) mentions.push({ kind, name, defines: defined !== undefined, path, onKey });
  };
  const walk = (forms: Schema[], value: unknown, path: Path): void => {
    if (typeof value === "string" || typeof value === "number") note(forms, String(value), path, false);
    if (typeof value !== "object" || value === null || !forms.length) return;
    const keys = keyForms(forms);
    for (const [step, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      if (keys.length) note(keys, String(step), [...path, step], true);
      walk(childForms(forms, step, child), child, [...path, step]);
    }
  };
  walk(formsOf(schema, data), data, []);
  return mentions;
}
