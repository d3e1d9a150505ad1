// A study's results in a few words, for lenses and the status bar.
import type { AnalysisReport } from "../model/report";
import { changeFrom } from "../views/change";
import { formatFigure } from "../views/figures";
import { uriOf } from "./locations";
import type { StudyStatus } from "./protocol";
import type { Session } from "./session";

const SHOWN_FIGURES = 3;

/** The first headline figures, each with its change from the baseline. */
export function figuresOf({ name, view }: AnalysisReport, { baseline }: Session): string[] {
  const pinned = baseline?.analyses.find((analysis) => analysis.name === name)?.view.headline;
  return view.headline.slice(0, SHOWN_FIGURES).map((figure) => {
    const before = pinned?.find(({ label, unit }) => label === figure.label && unit === figure.unit);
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
