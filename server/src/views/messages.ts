// What the extension's results panel and its webview say to each other.
import type { Report } from "../model/report";
import type { DiagramFrame, Link } from "../model/view";

export interface Status {
  /** The files have changed since the report was made. */
  stale: boolean;
  /** Present while a run is under way. `share` is that of the present stage, from 0 to 1. */
  progress?: { analysis: string; share: number };
}

/** An analysis cannot tell how many stages it will need, so between two of them there is no share to show. */
export function stageShare(progress: Status["progress"]): number | undefined {
  return progress && progress.share > 0 && progress.share < 1 ? progress.share : undefined;
}

export function progressText(progress: NonNullable<Status["progress"]>): string {
  const share = stageShare(progress);
  return share ? `${progress.analysis}, ${Math.floor(100 * share)} % of this stage` : progress.analysis;
}

export interface Shown extends Status {
  /** Absent until the study has run. */
  report?: Report;
  baseline?: Report;
}

export type ToWebview =
  | ({ type: "show" } & Shown)
  /** Cheaper than `show`, for when the report is the same. */
  | ({ type: "status" } & Status)
  | { type: "select"; analysis: string }
  /** Answers `solve`, with the same `out`. The frame is absent if the solve failed. */
  | { type: "solved"; out: string[]; frame?: DiagramFrame };

export type FromWebview =
  /** Sent on every load, also when a hidden panel comes back. Answer with `show`. */
  | { type: "ready" }
  | { type: "reveal"; link: Link }
  /** Asks for the flows and the load shed with these components out, in AC if the analysis is. */
  | { type: "solve"; out: string[]; analysis: string }
  /** `name` is a file name without a folder. */
  | { type: "saveChart"; name: string; svg: string }
  | { type: "export" }
  | { type: "pinBaseline" }
  | { type: "clearBaseline" }
  | { type: "run" }
  | { type: "cancel" };
