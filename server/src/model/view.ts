// What an analysis shows, as data. The panel, the terminal, CSV and the HTML report all render it.
import type { Cyclone } from "./cyclone";
import type { Estimate, Fuzzy, Range } from "./result";

/** The id of a bus, component or cause, which links to its definition. */
export interface Link {
  kind: "bus" | "component";
  id: string;
}

/** Strings are always plain text. `null` is a figure that the data cannot give. */
export type Cell = string | number | Estimate | Fuzzy | Link[] | null;

export interface Amount {
  value: number | Estimate | Fuzzy;
  /** Empty for a probability or a count. */
  unit: string;
}

export interface Figure extends Amount {
  label: string;
  /** Under uncertain data, the range that holds 95 % of the draws. It is shown first, and `value` is their mean. */
  range?: Range;
}

export type Phrase = string | Link | Amount;
export type Sentence = Phrase[];

export interface Assumption {
  /** Such as "Network" or "Load". */
  topic: string;
  text: string;
}

export interface Column {
  label: string;
  unit?: string;
  /** Offers a filter on this column's values. */
  filter?: boolean;
  /** Draws a bar behind each figure, in proportion to the largest. */
  bars?: boolean;
}

export interface Table {
  kind: "table";
  title: string;
  columns: Column[];
  rows: Cell[][];
  /** The network diagram shows the state in which this column's components are out. */
  outageColumn?: number;
}

export interface Note {
  kind: "note";
  text: string;
}

export interface Axis {
  label: string;
  unit?: string;
  log?: boolean;
  /** What its values are called, such as months, in readouts and tables. */
  names?: Record<number, string>;
  /** In place of round values. */
  ticks?: [at: number, label: string][];
}

export interface Series {
  label: string;
  /** `columns` draws a histogram, with each x at the centre of its bin. */
  mark: "line" | "columns";
  /** A band is drawn between `lower` and `upper` where the points have them. */
  points: { x: number; y: number; lower?: number; upper?: number }[];
}

export interface Plot {
  kind: "plot";
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** Straight lines across the plot, such as a target or a capacity. */
  rules?: { label: string; x?: number; y?: number }[];
}

/** Horizontal bars in the order given. Bars with a `from` make a tornado chart. */
export interface Bars {
  kind: "bars";
  title: string;
  axis: Axis;
  bars: { label: string | Link; value: number; from?: number }[];
  /** What a tornado swings about, and what its bars' `from` and `value` stand for. */
  base?: { value: number; sides: [from: string, to: string] };
}

export interface HeatMap {
  kind: "heat-map";
  title: string;
  x: Axis;
  y: Axis;
  colour: Axis;
  /** `cells[y][x]`, with both axes counting from 1. `null` is a cell that does not exist. */
  cells: (number | null)[][];
}

/** Possibility curves overlaid, with an alpha slider that reads off their ranges. */
export interface Possibility {
  kind: "possibility";
  title: string;
  axis: Axis;
  curves: { label: string; value: Fuzzy }[];
}

/** `cells[a][b]` is the regret of choosing alternative a over b. */
export interface RegretMatrix {
  kind: "regret";
  title: string;
  axis: Axis;
  alternatives: string[];
  cells: (Fuzzy | null)[][];
}

/** Alternatives as rectangles in two criteria, which shrink as alpha rises. */
export interface Dominance {
  kind: "dominance";
  title: string;
  x: Axis;
  y: Axis;
  alternatives: { label: string; x: Fuzzy; y: Fuzzy }[];
}

export interface Shading extends Axis {
  /** By id. */
  values: Record<string, number>;
}

/** One moment of the network diagram. Several of them get a time slider. */
export interface DiagramFrame {
  label: string;
  /** The instant at which it shows the cyclone. */
  time?: number;
  buses?: Shading;
  branches?: Shading;
  /** Each region's buses, and its failure-rate multiplier. */
  regions?: { name: string; buses: string[]; multiplier: number }[];
  state?: {
    out: string[];
    /** The MW that each branch carries, and in AC the MVA, which is what its rating limits. */
    flows: Record<string, number>;
    apparentFlows?: Record<string, number>;
    /** For when the buses are shaded otherwise. */
    shed?: Record<string, number>;
  };
}

/** Shades the report's network. */
export interface Diagram {
  kind: "diagram";
  title: string;
  frames: DiagramFrame[];
  cyclone?: Pick<Cyclone, "fixes" | "windFactor">;
}

/** One component, or parts that lie one after another or side by side. A group with a `label` is drawn in a frame. */
export type Block = Figure | { layout: "series" | "parallel"; parts: Block[]; label?: string };

export interface BlockDiagram {
  kind: "block-diagram";
  title: string;
  structure: Block;
}

export interface MarkovChain {
  kind: "markov-chain";
  title: string;
  states: { name: string; probability: Fuzzy }[];
  /** Each rate is labelled as it was written, such as `2 × fail`. */
  transitions: { from: string; to: string; rate: Figure }[];
}

export type Section =
  Table | Note | Plot | Bars | HeatMap | Possibility | RegretMatrix | Dominance | Diagram | BlockDiagram | MarkovChain;

export interface View {
  /** What was found. The first sentence says how much, and the others where and why. */
  finding: Sentence[];
  assumptions: Assumption[];
  /** Most telling first: a code lens shows the first three. */
  headline: Figure[];
  sections: Section[];
}
