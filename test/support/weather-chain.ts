// Markov chains of outages and the weather, written out whole and solved as one linear system.
import { range, sum } from "d3-array";
import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";

export const choose = (n, k) => (k ? (choose(n - 1, k - 1) * n) / k : 1);

export const anyWeather = fc.record({
  normalDuration: fc.constantFrom(30, 200, 2000),
  adverseDuration: fc.constantFrom(0.5, 4, 50),
  adverseShare: fc.constantFrom(0, 0.4, 0.9, 1),
  repairInAdverse: fc.boolean(),
});

/** Factors on an exposed branch's rates, and the rate a year at which that weather ends. */
function spellOf(adverse, { normalDuration, adverseDuration, adverseShare, repairInAdverse }) {
  const duration = adverse ? adverseDuration : normalDuration;
  const failure = ((adverse ? adverseShare : 1 - adverseShare) * (normalDuration + adverseDuration)) / duration;
  return { failure, repair: Number(!adverse || repairInAdverse), ending: 8760 / duration };
}

/** Adds its probability to each state, whose `moves` are pairs of the next state's number and a rate a year. */
function inSteadyState(states: { down: number[]; moves: number[][] }[]) {
  const balance = Matrix.zeros(states.length, states.length);
  states.forEach(({ moves }, from) => {
    for (const [to, rate] of moves.filter(([, rate]) => rate > 0)) {
      balance.set(to, from, balance.get(to, from) + rate);
      balance.set(from, from, balance.get(from, from) - rate);
    }
  });
  balance.setRow(0, Array(states.length).fill(1));
  const probabilities = solve(balance, Matrix.columnVector(states.map((_, state) => Number(state === 0))));
  return states.map((state, i) => ({ ...state, probability: probabilities.get(i, 0) }));
}

export function wholeChain(outages, weather) {
  const ADVERSE = 1 << outages.length;
  const states = range(2 * ADVERSE).map((state) => {
    const { failure, repair, ending } = spellOf(state >= ADVERSE, weather);
    const isDown = (i) => Boolean(state & (1 << i));
    const moves = outages.map(({ exposed, failureRate, repairRate }, i) => [
      state ^ (1 << i),
      isDown(i) ? repairRate * (exposed ? repair : 1) : failureRate * (exposed ? failure : 1),
    ]);
    return { down: range(outages.length).filter(isDown), moves: [...moves, [state ^ ADVERSE, ending]] };
  });
  return inSteadyState(states);
}

/** How probable it is that a test on the outages down holds, and how often a year it stops holding. */
export function occurrenceIn(chain: ReturnType<typeof inSteadyState>, holds: (down: number[]) => boolean) {
  const inside = chain.map(({ down }) => holds(down));
  const states = chain.filter((_, state) => inside[state]);
  return {
    probability: sum(states, ({ probability }) => probability),
    frequency: sum(
      states,
      ({ probability, moves }) => probability * sum(moves, ([to, rate]) => (inside[to] ? 0 : rate)),
    ),
  };
}

/**
 * A town fed by like lines, which loses load when `fatal` of them are out. Only the number out matters, so its
 * chain is small however many lines there are.
 */
export function bundle(lines, fatal, weather) {
  const line = { from: "plant", to: "town", reactance: 0.1, rating: 10, failureRate: 0.5, repairRate: 800 };
  const grid = {
    buses: [{ id: "plant" }, { id: "town", load: 10 * (lines - fatal) + 5 }],
    generators: [{ id: "G", bus: "plant", capacity: 10 * lines }],
    branches: range(lines).map((i) => ({ id: `L${i}`, ...line })),
  };
  const states = range(2 * (lines + 1)).map((state) => {
    const { failure, repair, ending } = spellOf(state % 2, weather);
    const out = state >> 1;
    const moves = [
      [state + 2, (lines - out) * line.failureRate * failure],
      [state - 2, out * line.repairRate * repair],
      [state ^ 1, ending],
    ];
    return { down: range(out), moves };
  });
  const chain = inSteadyState(states);
  const { probability, frequency } = occurrenceIn(chain, (down) => down.length >= fatal);
  return { grid, chain, lolp: probability, lolf: frequency };
}
