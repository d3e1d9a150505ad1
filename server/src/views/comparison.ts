// Sets a report beside its baseline. The comparison becomes part of each view, so that every format shows it.
import { columnsOf, formatHeading } from "../model/columns";
import type { Comparison, Definitions, Edit, Report, ShownAnalysis } from "../model/report";
import { amount, counted, inTurn, say } from "../model/sentence";
import type { Assumption, Cell, Figure, Sentence, Table } from "../model/view";
import { changeFrom } from "./change";
import { differenceOf, pairedError } from "./difference";
import { formatVerdict, labelOf } from "./figures";

const FIGURES_TOLD = 3;
const EDITS_TOLD = 3;

/** The baseline's analysis of the same name and type, or else the only one of that type on either side. */
export function counterpartOf<Analysis extends Pick<ShownAnalysis, "name" | "type">>(
  { name, type }: Pick<ShownAnalysis, "name" | "type">,
  own: Pick<ShownAnalysis, "type">[],
  baseline: Analysis[] = [],
): Analysis | undefined {
  const alike = baseline.filter((analysis) => analysis.type === type);
  const isAlone = alike.length === 1 && own.filter((analysis) => analysis.type === type).length === 1;
  return isAlone ? alike[0] : alike.find((analysis) => analysis.name === name);
}

export function matchingFigure({ label, unit }: Figure, baseline?: ShownAnalysis): Figure | undefined {
  return baseline?.view.headline.find((figure) => figure.label === label && figure.unit === unit);
}

export function editsBetween(baseline: Definitions, study: Definitions): Edit[] {
  const [before, after] = [new Map(Object.entries(baseline)), new Map(Object.entries(study))];
  const whole = (settings: Record<string, string>): string =>
    Object.entries(settings)
      .map(([key, value]) => `${key} ${value}`)
      .join(", ");
  return [...new Set([...after.keys(), ...before.keys()])].flatMap((item): Edit[] => {
    const [was, is] = [before.get(item), after.get(item)];
    if (!was || !is) return [{ item, baseline: was && whole(was), value: is && whole(is) }];
    return Object.keys({ ...is, ...was })
      .filter((key) => was[key] !== is[key])
      .map((key) => ({ item, key, baseline: was[key], value: is[key] }));
  });
}

function editTable(edits: Edit[]): Table {
  return {
    kind: "table",
    title: "What was changed",
    columns: columnsOf("Item", "Change", "Baseline", "This study"),
    rows: edits.map(({ item, key, baseline, value }) => [
      item,
      key ?? (value === undefined ? "removed" : "added"),
      baseline ?? null,
      value ?? null,
    ]),
  };
}

function onEdits(edits: Edit[]): Sentence {
  if (edits.length === 0) return say`Nothing was changed.`;
  if (edits.length > EDITS_TOLD) return say`The two studies differ in ${counted(edits.length, "place")}.`;
  const told = edits.map(({ item, key, baseline = "none", value }) =>
    key
      ? `${item}, ${key} from ${baseline} to ${value ?? "none"}`
      : `${item} ${value === undefined ? "removed" : "added"}`,
  );
  return say`What was changed: ${told.join("; ")}.`;
}

interface Pair {
  figure: Figure;
  before: Figure;
}

function onFigures(pairs: Pair[], { partial }: ShownAnalysis): Sentence {
  const moves = pairs.slice(0, FIGURES_TOLD).map(({ figure, before }) => {
    const { difference, withinError, share } = changeFrom(before.value, figure.value, figure.unit);
    // Only an index's initials read as the subject of a sentence without quotes.
    const name = /^(Mean )?[A-Z]+$/.test(labelOf(figure)) ? labelOf(figure) : `"${labelOf(figure)}"`;
    if (difference === 0) return say`${name} is the same`;
    if (withinError) return say`${name} differs by less than the error`;
    const [direction, size] =
      difference < 0
        ? ["lower", differenceOf(figure.value, before.value)]
        : ["higher", differenceOf(before.value, figure.value)];
    return say`${name} is ${direction} by ${amount(size, figure.unit)}${share ? ` (${share.slice(1)})` : ""}`;
  });
  return say`Against the baseline${partial ? ", which was stopped early" : ""}, ${inTurn(moves)}.`;
}

function differenceTable(pairs: Pair[]): Table {
  const rows = pairs.map(({ figure, before }): Cell[] => {
    const { share, withinError } = changeFrom(before.value, figure.value);
    return [
      formatHeading({ label: labelOf(figure), unit: figure.unit }),
      before.value,
      figure.value,
      differenceOf(before.value, figure.value),
      withinError ? "within the error" : (share ?? ""),
    ];
  });
  const columns = columnsOf("Figure", "Baseline", "This study", "Difference", "Change");
  return { kind: "table", title: "Against the baseline", columns, rows };
}

/** The baseline's own assumptions are told only where they differ. */
function baselineAssumptions(
  analysis: ShownAnalysis,
  before: ShownAnalysis,
  pairs: Pair[],
  { inputs }: Report<unknown>,
): Assumption[] {
  const isPaired = pairs.some(({ figure, before }) => pairedError(before.value, figure.value) !== undefined);
  const sentences = [
    `The analysis "${before.name}" of ${inputs[0].file}.`,
    isPaired
      ? "A sampled difference has its interval from matching batches of draws, where enough of them differ."
      : "A difference carries the errors of both figures.",
    ...before.verdicts.map((verdict) => `There, the target was ${formatVerdict(verdict)}.`),
  ];
  const own = analysis.view.assumptions.map(({ text }) => text).join(" ");
  const others = before.view.assumptions.flatMap(({ topic, text }) => {
    const differing = text.split(/(?<=\.) /).filter((sentence) => !own.includes(sentence));
    return differing.length && topic !== "Method"
      ? [{ topic: `Its ${topic.toLowerCase()}`, text: differing.join(" ") }]
      : [];
  });
  return [{ topic: "Baseline", text: sentences.join(" ") }, ...others];
}

function pairsOf({ view }: ShownAnalysis, baseline?: ShownAnalysis): Pair[] {
  return view.headline.flatMap((figure) => {
    const before = matchingFigure(figure, baseline);
    return before ? [{ figure, before }] : [];
  });
}

/** `edits` are told with the first analysis of a page alone. */
export function comparedAnalysis<Analysis extends ShownAnalysis>(
  analysis: Analysis,
  own: ShownAnalysis[],
  baseline: Report<ShownAnalysis>,
  edits?: Edit[],
): Analysis {
  const { view } = analysis;
  const before = counterpartOf(analysis, own, baseline.analyses);
  const pairs = pairsOf(analysis, before);
  const isCompared = before && pairs.length > 0;
  const lacks = before ? "no figure of the same name and unit" : "no such analysis";
  const moves = isCompared ? onFigures(pairs, before) : say`The baseline has ${lacks} to compare with.`;
  return {
    ...analysis,
    view: {
      ...view,
      finding: view.finding.toSpliced(1, 0, edits ? say`${moves} ${onEdits(edits)}` : moves),
      assumptions: [...view.assumptions, ...(isCompared ? baselineAssumptions(analysis, before, pairs, baseline) : [])],
      sections: [
        ...(isCompared ? [differenceTable(pairs)] : []),
        ...(edits?.length ? [editTable(edits)] : []),
        ...view.sections,
      ],
    },
  };
}

/** The report with its differences from a baseline, and what was changed between their studies. */
export function compared(report: Report, baseline?: Report): Report {
  if (!baseline) return report;
  const edits = editsBetween(baseline.definitions, report.definitions);
  const differencesOf = (analysis: ShownAnalysis): Comparison["differences"][string] =>
    pairsOf(analysis, counterpartOf(analysis, report.analyses, baseline.analyses)).map(({ figure, before }) => ({
      label: labelOf(figure),
      unit: figure.unit,
      baseline: before.value,
      value: figure.value,
      difference: differenceOf(before.value, figure.value),
    }));
  const differences = Object.fromEntries(report.analyses.map((analysis) => [analysis.name, differencesOf(analysis)]));
  return {
    ...report,
    analyses: report.analyses.map((analysis, i) =>
      comparedAnalysis(analysis, report.analyses, baseline, i === 0 ? edits : undefined),
    ),
    comparison: { baseline, edits, differences },
  };
}
