import { pairs, sort } from "d3-array";
import * as z from "zod";
import { dominanceLevel, rankByRegret, regret } from "../engine/fuzzy/decision";
import { unknown } from "../formats/nearest";
import { label, mapping } from "../formats/schema/fields";
import type { Problem } from "../model/diagnostic";
import type { Fuzzy } from "../model/result";
import type { ByName, DecisionResult, Ranking } from "../model/results/decision";
import type { Axis } from "../model/view";
import type { Analysis, Context } from "./analysis";
import { criterionSchema, evaluate, isLink, termsOf, unitOf, type Valued } from "./parts/decision-criterion";
import { decisionView } from "./views/decision";

const alternative = mapping({
  criteria: z
    .record(z.string(), criterionSchema)
    .refine((criteria) => Object.keys(criteria).length > 0, "There is nothing to compare. Add a criterion.")
    .describe("What to minimise, by name: a number, a fuzzy number, another analysis's result, or a list to add up."),
});

const schema = mapping({
  type: z.literal("decision"),
  alternatives: z
    .record(z.string(), alternative)
    .refine((all) => Object.keys(all).length > 1, "A decision needs at least two alternatives. Add one.")
    .describe("The choices, by name. All have the same criteria."),
  units: z.record(z.string(), label).default({}).describe("The unit to show for each criterion, such as `M$`."),
}).describe("Compares alternatives by fuzzy regret and by dominance.");

type Options = z.output<typeof schema>;

function byName<T>(names: string[], valueOf: (name: string) => T): ByName<T> {
  return Object.fromEntries(names.map((name) => [name, valueOf(name)]));
}

function pairwise<T>(names: string[], compare: (a: string, b: string) => T): ByName<ByName<T>> {
  const others = (a: string): string[] => names.filter((b) => b !== a);
  return byName(names, (a) => byName(others(a), (b) => compare(a, b)));
}

function criteriaOf({ alternatives }: Options): string[] {
  return [...new Set(Object.values(alternatives).flatMap(({ criteria }) => Object.keys(criteria)))];
}

function check(options: Options): Problem[] {
  const all = criteriaOf(options);
  const lacking = Object.entries(options.alternatives).flatMap(([name, { criteria }]) =>
    all
      .filter((criterion) => !Object.hasOwn(criteria, criterion))
      .map((criterion) => ({
        path: ["alternatives", name],
        onKey: true,
        message: `"${name}" lacks the criterion "${criterion}", which another alternative has. Add it.`,
      })),
  );
  const strangers = Object.keys(options.units).filter((criterion) => !all.includes(criterion));
  return [
    ...lacking,
    ...strangers.map((key) => ({ path: ["units", key], onKey: true, ...unknown("criterion", key, all) })),
  ];
}

function rankingOf(values: ByName<Fuzzy>, regrets: ByName<ByName<Fuzzy>>): Ranking {
  const names = Object.keys(values);
  const { order, transitive } = rankByRegret(names, (a, b) => regrets[a][b].centroid);
  const byMeanRegret = rankByRegret(names, (a, b) => regrets[a][b].mean).order;
  const byCentroid = sort(order, (name) => values[name].centroid);
  const agree = order.every((name, i) => name === byMeanRegret[i] && name === byCentroid[i]);
  return { order, byMeanRegret, byCentroid, agree, transitive };
}

async function valuesOf(criterion: string, options: Options, context: Context<DecisionResult>): Promise<ByName<Fuzzy>> {
  const found: (Valued & { name: string })[] = [];
  for (const [name, { criteria }] of Object.entries(options.alternatives)) {
    const path = ["alternatives", name, "criteria", criterion];
    found.push({ name, ...(await evaluate(criteria[criterion], path, context)) });
  }
  for (const [a, b] of pairs(sort(found, ({ value }) => value.centroid))) {
    if (b.value.centroid - a.value.centroid >= a.error + b.error) continue;
    const message = `"${a.name}" and "${b.name}" differ in "${criterion}" by less than the error of their estimates. Tighten those analyses' tolerance.`;
    context.warn(message, ["alternatives", b.name, "criteria", criterion]);
  }
  return Object.fromEntries(found.map(({ name, value }) => [name, value]));
}

function axisOf(criterion: string, { units, alternatives }: Options): Axis {
  const implied = Object.values(alternatives).map(({ criteria }) => unitOf(criteria[criterion]));
  return { label: criterion, unit: Object.hasOwn(units, criterion) ? units[criterion] : implied.find(Boolean) };
}

export const decision: Analysis<Options, DecisionResult> = {
  schema,
  snippet: [
    "type: decision",
    "alternatives:",
    "  ${1:A}: { criteria: { cost: { fuzzy: [90, 110, 120] } } }",
    "  ${2:B}: { criteria: { cost: { fuzzy: [80, 100, 145] } } }",
  ].join("\n"),
  needsCase: false,
  check,

  links: ({ alternatives }) =>
    Object.entries(alternatives)
      .flatMap(([name, { criteria }]) =>
        Object.entries(criteria).flatMap(([key, value]) => termsOf(value, ["alternatives", name, "criteria", key])),
      )
      .flatMap(({ term, path }) => (isLink(term) ? [{ study: term.study, analysis: term.analysis, path }] : [])),

  async run(options, context) {
    const names = Object.keys(options.alternatives);
    const keys = criteriaOf(options);
    const criteria: DecisionResult["criteria"] = {};
    for (const key of keys) criteria[key] = await valuesOf(key, options, context);
    const regrets = byName(keys, (key) => pairwise(names, (a, b) => regret(criteria[key][a], criteria[key][b])));
    const profile = (name: string): Fuzzy[] => keys.map((key) => criteria[key][name]);
    return {
      criteria,
      regret: regrets,
      ranking: byName(keys, (key) => rankingOf(criteria[key], regrets[key])),
      dominance: pairwise(names, (a, b) => dominanceLevel(profile(a), profile(b))),
    };
  },

  view(result, options) {
    const axes = criteriaOf(options).map((criterion) => axisOf(criterion, options));
    return decisionView(result, axes);
  },
};
