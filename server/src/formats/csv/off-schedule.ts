// Some operators add a reading between the usual steps whenever they dispatch again, as at 10:02:13.
import { mode, pairs } from "d3-array";
import { timeOf, type Moment } from "./moments";

const WITH_SECONDS = /\d:\d\d:(?!00)\d\d/;
/** With more than this share of such rows, there is no schedule to go by. */
const MOST_EXTRA = 0.2;
/** In minutes: the longest step below an hour. */
const LONGEST_STEP = 30;

/** Of moments in order of time, those that lie between short, even steps. Most of their stamps must have seconds. */
export function offSchedule(moments: Moment[], stampOf: (moment: Moment) => string): Set<Moment> {
  const hasSeconds = (moment: Moment): boolean => WITH_SECONDS.test(stampOf(moment));
  const isShort = moments.length > 2 && timeOf(moments[2]) - timeOf(moments[0]) <= 2 * LONGEST_STEP;
  if (!isShort || !moments.some(hasSeconds)) return new Set();
  const times = moments.map(timeOf);
  const step = mode(pairs(times, (before, after) => after - before));
  if (!(step > 0 && step <= LONGEST_STEP)) return new Set();
  const phase = mode(times, (time) => time % step);
  const onTheMinute = new Set(moments.filter((moment) => !hasSeconds(moment)).map(timeOf));
  // Seconds are rounded, so such a row may seem to repeat its neighbour.
  const extra = moments.filter(
    (moment, i) => times[i] % step !== phase || (hasSeconds(moment) && onTheMinute.has(times[i])),
  );
  const isRare = extra.length <= MOST_EXTRA * moments.length;
  return new Set(isRare && 2 * extra.filter(hasSeconds).length > extra.length ? extra : []);
}
