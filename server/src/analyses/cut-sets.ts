import * as z from "zod";
import { peakLolpOf } from "../engine/cut-sets/peak-lolp";
import { MAX_ORDER } from "../engine/cut-sets/candidates";
import { findCutSets, refusalOf } from "../engine/cut-sets/search";
import { totalsOf } from "../engine/cut-sets/totals";
import { unsolvedSets } from "../engine/cut-sets/unsolved";
import { mapping, measure } from "../formats/schema/fields";
import { quotient } from "../model/result";
import type { CutSetsResult } from "../model/results/cut-sets";
import { accuracyFields, type Analysis, type Context } from "./analysis";
import { listerFor, listTotals, stoppedSearch } from "./parts/cut-sets-result";
import { cutSetsView } from "./views/cut-sets";
import { warnIfIntactFails } from "./parts/intact";
import { inScope, networkField } from "./parts/scope";
import { checkSharedWeather } from "./parts/weather";

const schema = mapping({
  type: z.literal("cut-sets"),
  order: measure("number", { min: 1, max: MAX_ORDER, whole: true })
    .default(2)
    .describe("The most outages in a set. A common cause counts as one."),
  network: networkField,
  timeLimit: accuracyFields.timeLimit.describe("Stops early, with the sets found so far and a warning."),
}).describe("The smallest sets of outages that shed load at peak, in the system and at each bus, with bounds.");

type Options = z.output<typeof schema>;

async function run({ order }: Options, context: Context<CutSetsResult>): Promise<CutSetsResult> {
  const { system, runner, study } = context;
  await warnIfIntactFails(system, context);
  const cuts = await findCutSets(system, order, runner, { final: true });
  const [ofSystem, ...ofBuses] = await totalsOf([cuts.system, ...cuts.buses], system, study.weather, runner);
  const { wholeToOrder } = cuts;
  const isStopped = runner.isStopped;
  const lolp = isStopped ? undefined : await peakLolpOf(system, study.weather, runner);
  if (wholeToOrder !== undefined) context.warn(stoppedSearch(wholeToOrder));
  else if (isStopped)
    context.warn("The run was stopped. The lists are whole, but the LOLP is left out, and some unions may be wider.");
  else if (!lolp)
    context.warn("The LOLP could not be worked out to compare these sets with. An adequacy analysis says why.");

  const list = listerFor(system, study.weather);
  const cutSets = list(cuts.system);
  const buses = system.busIds.map((id, bus) => {
    const own = list(cuts.buses[bus], bus);
    return [id, { cutSets: own, ...listTotals(own, ofBuses[bus]) }] as const;
  });
  const coverage = lolp && quotient(ofSystem.union, lolp);
  return {
    cutSets,
    system: { ...listTotals(cutSets, ofSystem), lolp, coverage },
    buses: Object.fromEntries(buses),
    wholeToOrder,
    unsolved: unsolvedSets([cuts], system),
  };
}

export const cutSets: Analysis<Options, CutSetsResult> = {
  schema,
  snippet: "type: cut-sets\norder: ${1:2}",
  needsCase: true,
  check({ order, network }, study) {
    const refusal = refusalOf(inScope(study, { network }), order);
    return [...(network ? checkSharedWeather(study) : []), ...(refusal ? [{ path: ["order"], message: refusal }] : [])];
  },
  run,
  scope: ({ network }) => ({ network, load: "peak", treats: ["weather"] }),
  view: cutSetsView,
};
