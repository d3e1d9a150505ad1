// The baseline: states drawn plainly, at one warm-started HiGHS LP each.
import { leadTimeOf, transientOver } from "../../server/src/engine/chronology/lead-time";
import { stream } from "../../server/src/engine/numerics/statistics/random";
import { conditionsAt } from "../../server/src/engine/system/period";
import { systemOf } from "../../server/src/engine/system/system";
import { loadStudy } from "../../server/src/study/load-study";
import { Sources } from "../../server/src/study/sources";
import { plainLp } from "../support/plain-lp";

/**
 * The seconds that one state's LP takes, over about `seconds` of them after as long a warm-up. With `inOrder`, one hour
 * follows another, as in a simulation, and the outages change every fourth hour.
 */
export async function secondsPerState(studyFile: string, seconds = 3, inOrder = false) {
  const { study } = new Sources().open(studyFile, loadStudy).value;
  const system = systemOf(study);
  const { network, period } = system;
  // In a storm, a state is drawn at a random time of its passage.
  const hours = study.storm?.steps.reduce((total, step) => total + step.hours, 0);
  const inStorm = hours && transientOver(leadTimeOf(system, { hours, start: 0 }, study.storm));
  const lp = await plainLp(network);
  const random = stream(1);
  let [down, hour] = [[], 0];
  const solveFor = (milliseconds) => {
    let [states, spent] = [0, 0];
    for (; spent < milliseconds; states++) {
      const outages = inStorm ? inStorm(random() * hours) : system.outages;
      if (!inOrder || states % 4 === 0)
        down = [...outages.keys()].filter((outage) => random() < outages[outage].unavailability);
      hour = inOrder ? (hour + 1) % period.hours : Math.floor(random() * period.hours);
      const conditions = conditionsAt(system, hour);
      const start = performance.now();
      lp.shed(down, conditions);
      spent += performance.now() - start;
    }
    return spent / states / 1000;
  };
  solveFor(1000 * seconds);
  const cost = solveFor(1000 * seconds);
  lp.dispose();
  return cost;
}
