import type * as z from "zod";
import { DEFAULT_SEED } from "../engine/numerics/statistics/random";
import type { System } from "../engine/system/system";
import type { Runner } from "../engine/parallel/job";
import { mapping, measure } from "../formats/schema/fields";
import type { Path, Problem } from "../model/diagnostic";
import type { AnalysisReport } from "../model/report";
import type { Estimate } from "../model/result";
import type { AnalysisOptions, Study, Targets } from "../model/study";
import type { View } from "../model/view";

/** Names another analysis, in this study or in the one at a path. */
export interface AnalysisLink {
  study?: string;
  analysis: string;
}

export interface Context<Result = never> {
  study: Study;
  /** Under the network model that the analysis asks for. */
  system: System;
  runner: Runner;
  /** The path starts at this analysis. */
  warn(message: string, path?: Path): void;
  /** Says how to get the result so far, if any. A long run then shows it from time to time, and with `now` at once. */
  preview(result: () => Result | undefined, now?: boolean): void;
  /** Only for what the analysis lists in `links`. */
  reportOf(link: AnalysisLink): Promise<AnalysisReport>;
}

/** How much of a study an analysis takes in. Its report's assumptions are written from this. */
export interface Scope {
  network: boolean | "dc" | "ac";
  load: "peak" | "period" | "lead time";
  treats?: ("weather" | "storm" | "fuzzy data" | "distributions")[];
  /** It asks what a given state sheds, and not how likely that is. */
  hasNoOutageData?: boolean;
}

/** Everything about one type of analysis. A fault in the input that shows only in a run is a `StudyError`. */
export interface Analysis<Options extends AnalysisOptions = AnalysisOptions, Result = unknown> {
  /** A described mapping whose `type` is a literal. */
  schema: z.ZodType<Options> & z.core.$ZodTypeDiscriminable;
  /** The lines of a new analysis of this type, in the editor's snippet syntax. */
  snippet: string;
  /** False for one that brings its own model. */
  needsCase: boolean;
  /** Faults that the schema cannot see. Quick enough to run on each keystroke. Paths start at the analysis. */
  check?(options: Options, study: Study): Problem[];
  links?(options: Options): (AnalysisLink & { path: Path })[];
  run(options: Options, context: Context<Result>): Promise<Result>;
  /** The system's indices, for a type that takes `targets`. */
  indices?(result: Result): Partial<Record<keyof Targets, Estimate>>;
  /** For a type that needs a case. */
  scope?(options: Options): Scope;
  view(result: Result, options: Options, system: System, study: Study): View;
}

/** The options of every analysis that estimates. */
export const accuracyFields = {
  tolerance: measure("share", { above: 0, below: 1 })
    .default(0.01)
    .describe("The relative half-width wanted on the system's LOLP and EENS."),
  seed: measure("number", { min: 0, below: 2 ** 32, whole: true })
    .default(DEFAULT_SEED)
    .describe("The same seed gives the same digits."),
  timeLimit: measure("seconds", { above: 0 })
    .optional()
    .describe("Stops early, with the interval reached and a warning."),
};

export const targetsField = mapping({
  lolp: measure("share", { min: 0, max: 1 }).optional().describe("The most that the loss-of-load probability may be."),
  lole: measure("time", { min: 0 })
    .optional()
    .describe("The most that the loss-of-load expectation may be, over the period."),
  lolf: measure("number", { min: 0 }).optional().describe("The most events of lost load allowed over the period."),
  epns: measure("power", { min: 0 }).optional().describe("The most that the expected power not supplied may be."),
  eens: measure("energy", { min: 0 })
    .optional()
    .describe("The most that the expected energy not supplied may be, over the period."),
  dailyLole: measure("number", { min: 0 })
    .optional()
    .describe("The most days allowed with lost load in their hour of greatest risk."),
})
  .optional()
  .describe("Limits on the system's indices.");
