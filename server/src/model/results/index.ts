import type { AnalyticResult, HourlyResult, SequentialResult } from "./adequacy";
import type { CapacityCreditResult, CapacityNeedResult } from "./capacity";
import type { CutSetsResult } from "./cut-sets";
import type { DecisionResult } from "./decision";
import type { BlocksResult, FuzzyAdequacyResult, FuzzyCutSetsResult, MarkovResult } from "./fuzzy";
import type { ShortTermResult } from "./short-term";
import type { StateResult } from "./state";
import type { UncertaintyResult } from "./uncertainty";

/** The result of each type of analysis, as `--format json` prints it. */
export interface Results {
  adequacy: AnalyticResult | SequentialResult | HourlyResult;
  "capacity-credit": CapacityCreditResult;
  "capacity-need": CapacityNeedResult;
  "cut-sets": CutSetsResult;
  state: StateResult;
  "short-term": ShortTermResult;
  "fuzzy-adequacy": FuzzyAdequacyResult;
  "fuzzy-cut-sets": FuzzyCutSetsResult;
  blocks: BlocksResult;
  markov: MarkovResult;
  decision: DecisionResult;
  uncertainty: UncertaintyResult;
}

export type AnalysisType = keyof Results;
