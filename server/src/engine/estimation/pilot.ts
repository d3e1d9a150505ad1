// Small samples that show roughly how large the indices are, and where to look for loss.
import { sum } from "d3-array";
import { BRIEF_WORK, type Plan } from "./plan";
import { findingsOf, meanUnavailability, towardsShortfall, type Leads } from "./proposal";
import { ENOUGH_HITS } from "./reckoning";
import { screen } from "./screening";
import { chunkSize } from "./effort";
import type { SolvedStates } from "./solved-states";

const DRAWS = 1000;
/** Where loss is too rare to be seen, each further round looks for it with outages three times as likely. */
const MOST_BOOSTS = 3;

export interface Pilot {
  /** The last sample. */
  states: SolvedStates;
  leads: Leads;
}

export async function pilotOf(plan: Plan): Promise<Pilot> {
  const { system, unavailability, likelihoods, request, runner } = plan;
  const suspects = await screen(system, runner);
  const guesses = [...(request.guesses ?? [])];
  if (likelihoods.length > 1) guesses.push(...likelihoods.map((each) => meanUnavailability(system, [each])));
  const design = plan.design(true, plan.listedIn(BRIEF_WORK / 16));
  const samples: SolvedStates[] = [];

  const sample = async (): Promise<SolvedStates> => {
    const findings = samples.length ? findingsOf(samples) : undefined;
    const states = plan.start(design, { ...findings, guesses, suspects, focus: 0.5, slopeShare: 0.2 }, false);
    await states.list(runner);
    await states.draw(runner, Math.ceil(DRAWS / chunkSize(system, true)));
    samples.push(states);
    return states;
  };
  const hits = (): number => sum(samples, ({ reckonings }) => reckonings[0].sums.hits);

  await sample();
  for (let boost = 0; boost <= MOST_BOOSTS && hits() < ENOUGH_HITS / 3; boost++) {
    guesses.push(
      boost ? unavailability.map((chance) => chance * 3 ** boost) : towardsShortfall(system, unavailability),
    );
    await sample();
  }
  const states = await sample();
  return { states, leads: { ...findingsOf(samples), guesses, suspects } };
}
