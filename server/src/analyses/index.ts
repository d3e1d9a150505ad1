import type { AnalysisType, Results } from "../model/results";
import type { AnalysisOptions } from "../model/study";
import { adequacy } from "./adequacy";
import type { Analysis } from "./analysis";
import { blocks } from "./blocks";
import { capacityCredit } from "./capacity-credit";
import { capacityNeed } from "./capacity-need";
import { cutSets } from "./cut-sets";
import { decision } from "./decision";
import { fuzzyAdequacy } from "./fuzzy-adequacy";
import { fuzzyCutSets } from "./fuzzy-cut-sets";
import { markov } from "./markov";
import { shortTerm } from "./short-term";
import { state } from "./state";
import { uncertainty } from "./uncertainty";

export const ANALYSES: { [Type in AnalysisType]: Analysis<AnalysisOptions, Results[Type]> } = {
  adequacy,
  "capacity-credit": capacityCredit,
  "capacity-need": capacityNeed,
  "cut-sets": cutSets,
  state,
  "short-term": shortTerm,
  "fuzzy-adequacy": fuzzyAdequacy,
  "fuzzy-cut-sets": fuzzyCutSets,
  blocks,
  markov,
  decision,
  uncertainty,
};

export function isAnalysisType(name: string): name is AnalysisType {
  return Object.hasOwn(ANALYSES, name);
}
