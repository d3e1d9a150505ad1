// A study's results in a few words, for lenses and the status bar.
import type { AnalysisReport } from "../model/report";
import { changeFrom } from "../views/change";
import { counterpartOf, matchingFigure } from "../views/comparison";
import { formatFigure } from "../views/figures";
import { uriOf } from "./locations";
import type { StudyStatus } from "./protocol";
import type { Session } from "./session";

const SHOWN_FIGURES = 3;

/** The first headline figures, each with its change from the baseline. */
export function figuresOf(analysis: AnalysisReport, { report, baseline }: Session): string[] {
  const pinned = counterpartOf(analysis, report?.analyses ?? [], baseline?.analyses);
  return analysis.view.headline.slice(0, SHOWN_FIGURES).map((figure) => {
    const before = matchingFigure(figure, pinned);
    const change = before && changeFrom(before.value, figure.value, figure.unit);
    if (!change?.brief) return formatFigure(figure);
    return `${formatFigure(figure)} (${change.brief}${change.withinError ? ", within the error" : ""})`;
  });
}

export function statusOf(session: Session): StudyStatus {
  const { file, files, report, baseline, stale, progress, fault, revision, recency } = session;
  return {
    study: uriOf(file),
    files: [...files].map(uriOf),
    summaries: (report?.analyses ?? []).map((one) => ({ analysis: one.name, figures: figuresOf(one, session) })),
    hasBaseline: baseline !== undefined,
    stale,
    progress,
    fault,
    revision,
    recency,
  };
}
