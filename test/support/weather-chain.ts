// The whole Markov chain of some outages and the weather, solved as one linear system.
import { Matrix, solve } from "ml-matrix";

/** Each state with its probability, and its transitions as `[next state's number, rate a year]`. */
export function wholeChain(outages, { normalDuration, adverseDuration, adverseShare, repairInAdverse }) {
  const ADVERSE = 1 << outages.length;
  const adverseTime = adverseDuration / (normalDuration + adverseDuration);
  const states = Array.from({ length: 2 * ADVERSE }, (_, state) => {
    const adverse = state >= ADVERSE;
    const isDown = (i) => Boolean(state & (1 << i));
    const moves = outages.map(({ exposed, failureRate, repairRate }, i) => {
      const factor = adverse ? adverseShare / adverseTime : (1 - adverseShare) / (1 - adverseTime);
      const repair = exposed && adverse && !repairInAdverse ? 0 : repairRate;
      return [state ^ (1 << i), isDown(i) ? repair : failureRate * (exposed ? factor : 1)];
    });
    moves.push([state ^ ADVERSE, 8760 / (adverse ? adverseDuration : normalDuration)]);
    return { adverse, down: [...outages.keys()].filter(isDown), moves };
  });
  const balance = Matrix.zeros(states.length, states.length);
  states.forEach(({ moves }, from) => {
    for (const [to, rate] of moves) {
      balance.set(to, from, balance.get(to, from) + rate);
      balance.set(from, from, balance.get(from, from) - rate);
    }
  });
  balance.setRow(
    0,
    states.map(() => 1),
  );
  const probabilities = solve(balance, Matrix.columnVector(states.map((_, state) => Number(state === 0))));
  return states.map((state, i) => ({ ...state, probability: probabilities.get(i, 0) }));
}

/** How probable it is that a test on the outages down holds, and how often a year it stops holding. */
export function occurrenceIn(chain, holds: (down: number[]) => boolean) {
  const inside = chain.map(({ down }) => holds(down));
  const occurrence = { probability: 0, frequency: 0 };
  for (const { probability, moves } of chain.filter((_, state) => inside[state])) {
    occurrence.probability += probability;
    for (const [to, rate] of moves) if (!inside[to]) occurrence.frequency += probability * rate;
  }
  return occurrence;
}
