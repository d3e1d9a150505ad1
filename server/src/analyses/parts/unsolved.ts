// States for which AC found no solution. Their load counts as lost, which may overstate the risk, so a reader is told.
import type { Estimate } from "../../model/result";
import type { Results } from "../../model/results";
import type { UnsolvedSet } from "../../model/results/cut-sets";
import { amount, counted, inTurn, say } from "../../model/sentence";
import type { Sentence, View } from "../../model/view";
import { NAMED } from "../views/finding";
import { nameOfSet } from "../views/links";

type Result = Results[keyof Results];
type Unsolved = Estimate | UnsolvedSet[];

/** A state names its own unsolved buses. */
function unsolvedIn(result: Result): Unsolved | undefined {
  if ("shed" in result || !("unsolved" in result) || !result.unsolved) return undefined;
  const { unsolved } = result;
  return (Array.isArray(unsolved) ? unsolved.length : unsolved.value) ? unsolved : undefined;
}

function sentenceOf(unsolved: Unsolved): Sentence {
  const lost = "so the load of a whole island counts as lost";
  if (!Array.isArray(unsolved)) return say`With a probability of ${amount(unsolved)}, AC finds no solution, ${lost}.`;
  const named = unsolved.slice(0, NAMED).map(nameOfSet);
  return say`AC finds no solution in ${counted(unsolved.length, "set")}, ${lost}: ${unsolved.length > NAMED ? "first " : ""}${inTurn(named, ", and ")}.`;
}

export function withUnsolved(view: View, result: Result): View {
  const unsolved = unsolvedIn(result);
  return unsolved ? { ...view, finding: [...view.finding, sentenceOf(unsolved)] } : view;
}
