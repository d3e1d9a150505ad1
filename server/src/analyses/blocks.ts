import { ticks } from "d3-array";
import * as z from "zod";
import { BlockDiagram } from "../engine/fuzzy/blocks";
import { levelOf } from "../engine/fuzzy/number";
import type { Structure } from "../engine/fuzzy/structure";
import { unknown } from "../formats/nearest";
import { label, mapping, measure, oneOf, refuse } from "../formats/schema/fields";
import { fuzzyMeasure } from "../formats/schema/uncertain";
import type { Path, Problem } from "../model/diagnostic";
import type { Fuzzy } from "../model/result";
import type { BlocksResult } from "../model/results/fuzzy";
import type { Analysis } from "./analysis";
import { BAND_LEVELS, blocksView } from "./views/blocks";

const FORMS = [["series"], ["parallel"], ["atLeast", "of"], ["given", "then", "else"]];
const BAND_POINTS = 40;
/** R(t) is drawn up to this many times the central MTTF. */
const BAND_LIVES = 3;

const part: z.ZodType<Structure> = z.lazy(() => structure);
const parts = z.array(part).min(1, "This list is empty. Add a block.");

const combination = mapping({
  series: parts.optional().describe("Works while all of these do."),
  parallel: parts.optional().describe("Works while any of these does."),
  atLeast: measure("number", { min: 1, whole: true }).optional().describe("How many of the blocks must work."),
  of: parts.optional().describe("The blocks that `atLeast` counts."),
  given: part.optional().describe("The block that decides between `then` and `else`."),
  then: part.optional().describe("What must work while the `given` block does."),
  else: part.optional().describe("What must work once the `given` block has failed."),
}).superRefine((written, context) => {
  const keys = Object.keys(written);
  const { atLeast = 0, of = [] } = written;
  if (!FORMS.some((form) => form.length === keys.length && form.every((key) => keys.includes(key)))) {
    refuse(context, `Write one of ${FORMS.map((form) => `{ ${form.join(", ")} }`).join(", ")}.`);
  } else if (atLeast > of.length) {
    refuse(context, `This is more than the ${of.length} blocks listed. Lower it, or list more.`, { path: ["atLeast"] });
  }
});

const structure = z.union([label, combination], {
  error: "Expected a component's name, or a combination such as { series: [A, B] }.",
}) as z.ZodType<Structure>;

const block = oneOf({
  reliability: fuzzyMeasure("share", { min: 0, max: 1 }).describe("The probability that it works."),
  failureRate: fuzzyMeasure("rate", { min: 0 }).describe("Its constant rate of failure."),
  mttf: fuzzyMeasure("time", { above: 0 }).describe("Its mean time to failure."),
});

const schema = mapping({
  type: z.literal("blocks"),
  components: z
    .record(z.string(), block)
    .describe("The blocks, by name. They fail independently and are not repaired."),
  hours: measure("time", { min: 0 }).optional().describe("The mission time, for components that have a rate."),
  structure: part.describe("How the blocks combine. A name that is used twice is one component."),
}).describe("The fuzzy reliability and mean time to failure of a block diagram.");

type Options = z.output<typeof schema>;

function namesIn(node: unknown, path: Path): { name: string; path: Path }[] {
  if (typeof node === "string") return [{ name: node, path }];
  const children = Array.isArray(node) ? [...node.entries()] : Object.entries(node as object);
  return children.flatMap(([step, child]) => namesIn(child, [...path, step]));
}

function check({ components, hours, structure }: Options): Problem[] {
  const known = Object.keys(components);
  const mentions = namesIn(structure, ["structure"]);
  const strangers = mentions.filter(({ name }) => !known.includes(name));
  if (strangers.length) return strangers.map(({ name, path }) => ({ path, ...unknown("block", name, known) }));

  const used = new Set(mentions.map(({ name }) => name));
  const problems = known
    .filter((name) => !used.has(name))
    .map((name): Problem => {
      const message = `The structure does not use "${name}". Add it there, or remove it.`;
      return { path: ["components", name], onKey: true, severity: "warning", message };
    });
  const ageing = [...used].filter((name) => !("reliability" in components[name]));
  if (hours === undefined && ageing.length > 0 && ageing.length < used.size) {
    const message = `The reliability of "${ageing[0]}" depends on the mission time. Add "hours" to the analysis.`;
    problems.push({ path: ["components", ageing[0]], onKey: true, message });
  }
  return problems;
}

function survivalOf(diagram: BlockDiagram, hours: number, mttf?: Fuzzy): BlocksResult["survival"] {
  const horizon = Math.max(hours, mttf ? BAND_LIVES * levelOf(mttf, 1).upper : 0);
  return ticks(0, horizon, BAND_POINTS).map((hours) => ({
    hours,
    reliability: diagram.reliability(hours, BAND_LEVELS),
  }));
}

export const blocks: Analysis<Options, BlocksResult> = {
  schema,
  snippet: [
    "type: blocks",
    "hours: ${1:8760}",
    "components:",
    "  ${2:A}: { failureRate: { fuzzy: [0.08, 0.1, 0.15] } }",
    "  ${3:B}: { failureRate: { fuzzy: [0.08, 0.1, 0.15] } }",
    "structure: { parallel: [${2:A}, ${3:B}] }",
  ].join("\n"),
  needsCase: false,
  check,

  run({ components, hours, structure }, context) {
    const diagram = new BlockDiagram(structure, components);
    const mttf = diagram.mttf();
    if (diagram.ages && !mttf) {
      context.warn("A failure rate may be 0, so the MTTF may have no bound, and is left out.", ["components"]);
    }
    if (!diagram.isProven) {
      const message = "Too many components decide a `given` to try every corner, so the true ranges may be wider.";
      context.warn(message, ["structure"]);
    }
    return Promise.resolve({
      reliability: diagram.ages && hours === undefined ? undefined : diagram.reliability(hours ?? 0),
      mttf,
      survival: diagram.ages ? survivalOf(diagram, hours ?? 0, mttf) : undefined,
    });
  },

  view: blocksView,
};
