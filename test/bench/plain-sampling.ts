// The baseline: states drawn plainly, at one warm-started HiGHS LP each.
import { leadTimeOf, transientOver } from "../../server/src/engine/chronology/lead-time";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { conditionsAt } from "../../server/src/engine/system/period";
import { systemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { plainLp } from "../support/plain-lp";

/** The seconds that one state's LP takes, over about `seconds` of them after a warm-up. */
export async function secondsPerState(studyFile: string, seconds = 3) {
  const { study } = new Sources().open(studyFile, loadStudy).value;
  const system = systemOf(study);
  const { network, period } = system;
  // In a storm, a state is drawn at a random time of its passage.
  const hours = study.storm?.steps.reduce((total, step) => total + step.hours, 0);
  const inStorm = hours && transientOver(leadTimeOf(system, { hours, start: 0 }, study.storm));
  const lp = await plainLp(network);
  const random = stream(1);
  const solveFor = (milliseconds) => {
    let [states, spent] = [0, 0];
    for (; spent < milliseconds; states++) {
      const outages = inStorm ? inStorm(random() * hours) : system.outages;
      const down = [...outages.keys()].filter((outage) => random() < outages[outage].unavailability);
      const conditions = conditionsAt(system, Math.floor(random() * period.hours));
      const start = performance.now();
      lp.shed(down, conditions);
      spent += performance.now() - start;
    }
    return spent / states / 1000;
  };
  solveFor(500);
  const cost = solveFor(1000 * seconds);
  lp.dispose();
  return cost;
}
