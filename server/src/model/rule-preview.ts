// What the preview of a rule base draws, and what it asks for.
import type { Variable } from "./rules";

export type Polyline = [x: number, degree: number][];

/** What the reader has chosen. It goes by name, so that it outlives edits. */
export interface PreviewChoice {
  /** An input that is not here is at the middle of its range. */
  values: [input: string, value: number][];
  /** The response surface's axes. By default, the first two inputs and the first output. */
  across?: string;
  up?: string;
  output?: string;
}

export interface PreviewVariable extends Pick<Variable, "name" | "unit" | "range"> {
  /** Absent for an output that no rule gives and that has no default. */
  value?: number;
  /** A Sugeno term is a spike at its present value, as tall as its strongest rule. */
  terms: { name: string; curve: Polyline }[];
  /** A Mamdani output's aggregated set. */
  aggregate?: Polyline;
}

export interface Surface {
  /** Positions among the inputs. With only one input, there is no `up` and one row of cells. */
  across: number;
  up?: number;
  output: number;
  /** `cells[up][across]`, at even steps from one end of each range to the other. `null` where no rule fires. */
  cells: (number | null)[][];
}

export interface RuleDrawing {
  inputs: PreviewVariable[];
  outputs: PreviewVariable[];
  rules: { text: string; line: number; strength: number }[];
  surface: Surface;
}

export type RulePreview = { drawing: RuleDrawing } | { fault: { line: number; message: string } };

export type FromPreview = { type: "choose"; choice: PreviewChoice } | { type: "reveal"; line: number };
