// What the server and the extension say to each other beyond the standard protocol. Studies are named by URI.
import type { Location } from "vscode-languageserver";
import type { PreviewChoice, RulePreview } from "../model/rule-preview";
import type { LearningMethod } from "../model/rules";
import type { DiagramFrame, Link } from "../model/view";
import type { Shown, Status } from "../views/messages";
import type { FileFormat } from "../views/render";

/** The server runs these, for any editor. Each takes the URI of a study, or of a file that one uses. */
export const COMMANDS = {
  run: "gridrel.runStudy",
  cancel: "gridrel.cancel",
  pinBaseline: "gridrel.pinBaseline",
  clearBaseline: "gridrel.clearBaseline",
} as const;

/** Only the extension is sent this one, with a study and the name of an analysis. */
export const SHOW_RESULTS = "gridrel.showResults";

export interface InitializationOptions {
  /** The client has a results panel, and registers the commands itself. */
  extension?: boolean;
  /** A folder in which to keep results and baselines between runs of the server. */
  storage?: string;
}

/** The configuration section `gridrel`. */
export interface Settings {
  runOnSave: boolean;
  runOnEdit: boolean;
}

export type Progress = NonNullable<Status["progress"]>;

export const STATUS = "gridrel/status";

/** Sent as `STATUS` whenever any of it changes. */
export interface StudyStatus extends Status {
  study: string;
  /** Every file that it reads. */
  files: string[];
  /** A line for each analysis that has a result, with its figures. */
  summaries: { analysis: string; figures: string[] }[];
  /** Why it has no current result, where that is a fault. */
  fault?: string;
  hasBaseline: boolean;
  /** Rises whenever the report or the baseline changes. */
  revision: number;
  /** Greatest for the study that the user ran last. */
  recency: number;
}

/** The text of a file that the user may save. */
export interface NewFile {
  /** A name to suggest for it. */
  name: string;
  text: string;
  summary?: string;
  warnings: string[];
}

/** Each takes one object of parameters. */
export interface Requests {
  /** The studies that a file is, or is part of. Without a file, all those of the workspace. */
  "gridrel/studies": (params: { uri?: string }) => string[];
  /** The workspace's network files. */
  "gridrel/networks": (params: object) => string[];
  /** The files of a first study of a network, under names that are free, with the study last. */
  "gridrel/newStudy": (params: { uri: string }) => { uri: string; text: string }[];
  /** The study, and every file that it reads. */
  "gridrel/files": (params: { study: string }) => string[];
  "gridrel/results": (params: { study: string }) => Shown;
  "gridrel/locate": (params: { study: string; link: Link }) => Location | null;
  /** In AC if the analysis is, and else in DC. */
  "gridrel/solve": (params: { study: string; out: string[]; analysis?: string }) => DiagramFrame | null;
  /** Runs the study first, unless its results are those of its present files. A workbook comes in Base64. */
  "gridrel/export": (params: { study: string; format: FileFormat }) => string;
  "gridrel/convert": (params: { uri: string }) => NewFile;
  "gridrel/learnRules": (params: { uri: string; method: LearningMethod; target?: string }) => NewFile;
  "gridrel/previewRules": (params: { uri: string; text: string; choice: PreviewChoice }) => RulePreview;
}

export type Params<Method extends keyof Requests> = Parameters<Requests[Method]>[0];
export type Answer<Method extends keyof Requests> = ReturnType<Requests[Method]>;
