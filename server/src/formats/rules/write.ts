// A rule base as tidy .fuzzy text.
import { defaultSettings, SETTINGS } from "../../model/rules";
import type { Clause, Condition, Rule, RuleBase, Setting, Variable } from "../../model/rules";
import { formatFuzzy } from "./format";
import { spellName } from "./lines";

function clauseText({ variable, term }: Clause, variables: readonly Variable[], negated = false): string {
  const { name, terms } = variables[variable];
  return `${spellName(name)} is ${negated ? "not " : ""}${spellName(terms[term].name)}`;
}

function conditionText(condition: Condition, inputs: readonly Variable[], isNested = false): string {
  if ("join" in condition) {
    const text = condition.parts.map((part) => conditionText(part, inputs, true)).join(` ${condition.join} `);
    return isNested ? `(${text})` : text;
  }
  if (!("not" in condition)) return clauseText(condition, inputs);
  const { not } = condition;
  return "term" in not ? clauseText(not, inputs, true) : `not ${conditionText(not, inputs, true)}`;
}

const weightText = (weight: number): string => (weight === 1 ? "" : ` with ${weight}`);

export function ruleText({ condition, conclusion, weight }: Rule, { inputs, outputs }: RuleBase): string {
  const then = clauseText(conclusion, outputs, conclusion.negated);
  return `if ${conditionText(condition, inputs)} then ${then}${weightText(weight)}`;
}

function variableLines(role: string, { name, range, unit = "", terms, fallback }: Variable): string[] {
  return [
    `${role} ${spellName(name)} ${range.join("..")} ${unit}`,
    ...terms.map(({ name: term, shape }) => `  ${spellName(term)} ${shape.kind} ${shape.parameters.join(" ")}`),
    ...(fallback === undefined ? [] : [`default ${fallback}`]),
  ];
}

/** The rules as a table, if each fills a cell of its own and they fill at least half of the cells. */
function tableLines({ inputs, outputs, rules }: RuleBase): string[] | undefined {
  if (inputs.length !== 2 || outputs.length !== 1) return undefined;
  const [side, top] = inputs.map(({ terms }) => terms.map(({ name }) => spellName(name)));
  if (side.length * top.length > 2 * rules.length) return undefined;
  const cells = side.map(() => top.map(() => "-"));
  for (const { condition, conclusion, weight } of rules) {
    const parts = "join" in condition && condition.join === "and" ? condition.parts : [];
    const [row, column] = [0, 1].map((input) =>
      parts.find((part): part is Clause => "variable" in part && part.variable === input),
    );
    if (parts.length !== 2 || !row || !column || conclusion.negated) return undefined;
    if (cells[row.term][column.term] !== "-") return undefined;
    cells[row.term][column.term] = spellName(outputs[0].terms[conclusion.term].name) + weightText(weight);
  }
  const heading = [inputs.map(({ name }) => spellName(name)).join(" \\ "), ...top];
  const rows = [heading, heading.map(() => "-"), ...side.map((term, i) => [term, ...cells[i]])];
  return rows.map((row) => `| ${row.join(" | ")} |`);
}

/** `remarks` become comments at the top. */
export function writeRules(base: RuleBase, remarks: readonly string[] = []): string {
  const usual = defaultSettings(base.inference);
  const settings = (Object.keys(SETTINGS) as Setting[]).filter(
    (key) => key === "inference" || base[key] !== usual[key],
  );
  const blocks = [
    [
      ...remarks.map((remark) => `# ${remark.replace(/\s+/g, " ")}`),
      ...settings.map((setting) => `${setting} ${base[setting]}`),
    ],
    ...base.inputs.map((input) => variableLines("input", input)),
    ...base.outputs.map((output) => variableLines("output", output)),
    tableLines(base) ?? base.rules.map((rule) => ruleText(rule, base)),
  ];
  return formatFuzzy(blocks.map((lines) => lines.join("\n")).join("\n\n"));
}
