// An AC analysis beside the same analysis in DC.
import type { System } from "../../engine/system/system";
import type { AnalysisReport } from "../../model/report";
import type { ListedCutSet } from "../../model/results/cut-sets";
import { amount, counted, say } from "../../model/sentence";
import type { AnalysisOptions, Study } from "../../model/study";
import type { Sentence, Table, View } from "../../model/view";
import { componentsOut } from "./cut-set-tables";
import { componentLinks, nameOfSet } from "./links";

/** Options that change only how well a figure is known, or what it is held to. */
const IMMATERIAL = ["network", "tolerance", "seed", "timeLimit", "targets"];

function questionOf(options: AnalysisOptions): string {
  return JSON.stringify(Object.entries(options).filter(([key]) => !IMMATERIAL.includes(key)));
}

/** The analysis that asks in DC what this one asks in AC. A state gives its own DC answer. */
export function dcTwinOf({ analyses }: Study, options: AnalysisOptions): string | undefined {
  if (options.network !== "ac" || options.type === "state") return undefined;
  const isDc = ({ network }: AnalysisOptions): boolean => network === true || network === "dc";
  return Object.keys(analyses).find(
    (name) => isDc(analyses[name]) && questionOf(analyses[name]) === questionOf(options),
  );
}

function cutSetsOf({ result }: AnalysisReport): ListedCutSet[] | undefined {
  return "cutSets" in result ? result.cutSets : undefined;
}

/** Those that hold none of the other model's sets. A set that does fails in both, though it is minimal in one. */
function foundOnlyIn(sets: ListedCutSet[], others: ListedCutSet[]): ListedCutSet[] {
  const byFirst = new Map<string | undefined, string[][]>();
  for (const { members } of others) byFirst.set(members[0], [...(byFirst.get(members[0]) ?? []), members]);
  const holdsOne = (members: string[]): boolean =>
    [undefined, ...members].some((id) => byFirst.get(id)?.some((other) => other.every((one) => members.includes(one))));
  return sets.filter(({ members }) => !holdsOne(members));
}

function setsTable(model: string, sets: ListedCutSet[], system: System): Table {
  const outIn = componentsOut(system);
  return {
    kind: "table",
    title: `Cut sets that only ${model} finds`,
    columns: [{ label: "Out" }, { label: "Probability" }, { label: "Shed", unit: "MW" }],
    rows: sets.map((set) => [componentLinks(outIn(set)), set.probability, set.shed]),
    outageColumn: 0,
  };
}

function onlyInAc(sets: ListedCutSet[]): Sentence {
  if (!sets.length) return say`AC finds no cut set that DC misses.`;
  const [first] = sets;
  return say`Only AC finds ${counted(sets.length, "cut set")}, led by ${nameOfSet(first)}, which sheds ${amount(first.shed, "MW")}.`;
}

export function besideDc(ac: AnalysisReport, dc: AnalysisReport, system: System): View {
  const pairs = ac.view.headline.flatMap((figure) => {
    const inDc = dc.view.headline.find(({ label }) => label === figure.label);
    return inDc ? [{ ...figure, inDc: inDc.value }] : [];
  });
  const figures: Table = {
    kind: "table",
    title: `DC beside AC, from "${dc.name}"`,
    columns: [{ label: "Figure" }, { label: "DC" }, { label: "AC" }, { label: "Unit" }],
    rows: pairs.map(({ label, inDc, value, unit }) => [label, inDc, value, unit]),
  };
  const [acSets, dcSets] = [cutSetsOf(ac), cutSetsOf(dc)];
  const only = acSets && dcSets && { AC: foundOnlyIn(acSets, dcSets), DC: foundOnlyIn(dcSets, acSets) };
  const tables = [figures, ...Object.entries(only ?? {}).map(([model, sets]) => setsTable(model, sets, system))];
  const sentences = only
    ? [onlyInAc(only.AC)]
    : pairs
        .slice(0, 1)
        .map(
          ({ label, inDc, value, unit }) =>
            say`${label} is ${amount(value, unit)} in AC, and ${amount(inDc, unit)} in DC.`,
        );
  return {
    ...ac.view,
    finding: [...ac.view.finding, ...sentences],
    sections: [...tables.filter(({ rows }) => rows.length), ...ac.view.sections],
  };
}
