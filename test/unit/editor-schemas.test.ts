// `npm run schemas` writes the published schemas anew.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { caseSchema } from "../../server/src/formats/schema/case";
import { studySchema } from "../../server/src/study/schema";
import { example } from "../support/study";

function jsonSchemaOf(kind: string, schema: z.ZodType) {
  const published = z.toJSONSchema(schema, {
    target: "draft-7",
    io: "input",
    reused: "ref",
    // Strict validators refuse keywords that they do not know.
    override: ({ jsonSchema }) => ["unit", "refersTo", "defines"].forEach((key) => delete jsonSchema[key]),
  });
  return { title: `Gridrel ${kind}`, ...published };
}

const SCHEMAS = Object.entries({ case: caseSchema, study: studySchema });

test.each(SCHEMAS)("the published %s schema is current", async (kind, schema) => {
  const text = `${JSON.stringify(jsonSchemaOf(kind, schema), undefined, 2)}\n`;
  await expect(text, "Run `npm run schemas`").toMatchFileSnapshot(`../../schemas/${kind}.schema.json`);
});

test.each(SCHEMAS)("the %s schema takes every example, and no unknown key", (kind, schema) => {
  const validator = z.fromJSONSchema(jsonSchemaOf(kind, schema));
  const names = readdirSync(example(".")).filter((name) => name.endsWith(`.${kind}.yaml`));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const data = parse(readFileSync(example(name), "utf8"), { merge: true });
    expect(validator.safeParse(data).error, name).toBeUndefined();
    expect(validator.safeParse({ ...data, colour: "red" }).success, name).toBe(false);
  }
});
