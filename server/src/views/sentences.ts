// An analysis's opening, as text.
import type { ShownAnalysis, Verdict } from "../model/report";
import { inTurn, say } from "../model/sentence";
import type { Phrase, Sentence } from "../model/view";
import { formatTarget, formatValue } from "./figures";

export function formatPhrase(phrase: Phrase): string {
  if (typeof phrase === "string") return phrase;
  return "id" in phrase ? phrase.id : formatValue(phrase.value, phrase.unit);
}

export function formatSentence(sentence: Sentence): string {
  return sentence.map(formatPhrase).join("");
}

function onTargets(verdicts: Verdict[]): Sentence[] {
  const about = (is: (verdict: Verdict) => boolean, ending: string): Sentence[] => {
    const targets = verdicts.filter(is).map(formatTarget);
    if (!targets.length) return [];
    return [
      targets.length > 1
        ? say`The targets of ${inTurn(targets)} are ${ending}`
        : say`The target of ${targets} is ${ending}`,
    ];
  };
  return [
    ...about(({ outcome }) => outcome === "missed", "missed."),
    ...about(({ outcome, assumes }) => outcome === "unsure" && !assumes, "not shown to be met or missed."),
    ...about(
      ({ assumes }) => assumes !== undefined,
      "not shown to be met, because the interval rests on an assumption.",
    ),
    ...[...new Set(verdicts.flatMap(({ assumes }) => assumes ?? []))].map((assumes) => [assumes]),
    ...about(({ outcome }) => outcome === "met", "met."),
  ];
}

/** How much is lost, whether the targets are met, and then where and why. */
export function findingOf({ view: { finding }, verdicts }: ShownAnalysis): Sentence[] {
  return [...finding.slice(0, 1), ...onTargets(verdicts), ...finding.slice(1)];
}

export function formatFinding(analysis: ShownAnalysis): string {
  return findingOf(analysis).map(formatSentence).join(" ");
}
