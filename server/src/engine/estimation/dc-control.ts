// DC as a control variate for AC. Every draw is solved in DC. One that sheds there is solved in AC only with a chance π,
// and then stands for the others (Russian roulette). With I = 1 if it is solved, the system's LOLP and EPNS get
//
//   y = DC + (AC − DC) I / π,   so that E[y] = AC whatever DC gives.
//
// The draws stay independent, and their variance holds the error of the DC mean along with that of the difference.
// π is at least the draw's likelihood ratio, so none outweighs a plain draw, and the allowance for the unseen stands.
import { sum } from "d3-array";
import { StudyError } from "../../model/diagnostic";
import { NO_CURTAILMENT } from "../evaluation/curtailment";
import { evaluatorOf } from "../evaluation/evaluator-cache";
import type { State } from "../system/network";
import type { System } from "../system/system";

/**
 * Gives the MW that DC sheds with every load raised by the intact system's share of AC losses. It gives 0 for a state
 * that sheds nothing with half of those, since AC may then go either way.
 */
export async function dcControlOf(system: System): Promise<(down: State) => number> {
  const { network } = system;
  const { losses = 0 } = (await evaluatorOf(system)).dispatch([]).ac ?? {};
  const share = Math.max(losses / sum(network.load), 0) || 0;
  const dc = await evaluatorOf({ ...system, network: { ...network, model: "dc" } });
  const [half, whole] = [share / 2, share].map((added) => ({ level: 1 + added, isTotalOnly: true }));
  return (down) => {
    if (down.some((outage) => outage >= network.elements.length)) return 0;
    try {
      return dc.curtailment(down, half) === NO_CURTAILMENT ? 0 : dc.curtailment(down, whole).total;
    } catch (error) {
      // A state with no DC dispatch may still have one in AC.
      if (error instanceof StudyError) return 0;
      throw error;
    }
  };
}
