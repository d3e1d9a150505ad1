import { greatest, rollups, sum } from "d3-array";
import type { System } from "../../engine/system/system";
import { percent } from "../../model/percent";
import { scaled, type Estimate } from "../../model/result";
import type { CutSetsResult, ListTotals, ListedCutSet } from "../../model/results/cut-sets";
import { amount, counted, inTurn, say, wholePercent } from "../../model/sentence";
import type { Study } from "../../model/study";
import type { Diagram, Figure, Link, Sentence, Table, View } from "../../model/view";
import { componentsOut, setTables, sharesOf, tableOf } from "./cut-set-tables";
import { NAMED } from "./finding";
import { busLink, nameOfSet } from "./links";

/** The system, or a bus, with its own sets. */
interface Place extends ListTotals {
  name: string | Link[];
  cutSets: ListedCutSet[];
}

/** The result keeps the bounds as the formulas give them. Here they are kept to what is possible. */
function boundsTable(places: Place[]): Table {
  return tableOf("Bounds by bus", places, [
    { label: "Bus", cell: ({ name }) => name },
    { label: "Sets", cell: ({ cutSets }) => cutSets.length },
    { label: "Probability (union)", cell: ({ probability }) => probability.unionRange },
    { label: "Without weather", cell: ({ withoutWeather }) => withoutWeather?.probability.unionRange },
    { label: "Lower probability", cell: ({ probability }) => Math.max(probability.lower, 0) },
    { label: "Upper probability", cell: ({ probability }) => Math.min(probability.upper, 1) },
    { label: "Lower frequency", unit: "/yr", cell: ({ frequency }) => frequency && Math.max(frequency.lower, 0) },
    { label: "Upper frequency", unit: "/yr", cell: ({ frequency }) => frequency?.upper },
  ]);
}

function diagramOf({ cutSets, buses }: CutSetsResult, system: System): Diagram {
  const outIn = componentsOut(system);
  const branches = new Set(system.outages.filter(({ kind }) => kind === "branch").map(({ id }) => id));
  const shares = cutSets.flatMap((set) =>
    outIn(set)
      .filter((id) => branches.has(id))
      .map((id) => ({ id, set })),
  );
  const byBranch = rollups(
    shares,
    (some) => sum(some, ({ set }) => set.probability),
    ({ id }) => id,
  );
  const byBus = Object.entries(buses).map(([id, { probability }]) => [id, probability.unionRange.value] as const);
  const frame = {
    label: "At peak load",
    buses: { label: "Probability that one of its cut sets is down", log: true, values: Object.fromEntries(byBus) },
    branches: { label: "Summed probability of its system cut sets", log: true, values: Object.fromEntries(byBranch) },
  };
  return { kind: "diagram", title: "Where the cut sets lie", frames: [frame] };
}

function coverageNote({ lower, upper }: Estimate, order: number): string {
  const sets = `Sets to order ${order}`;
  if (lower > 1 + 1e-9)
    return `${sets} are down more often than load is lost: a further outage can relieve an overload.`;
  const share = [...new Set([lower, Math.min(upper, 1)].map((end) => percent(end, 3)))].join(" to ");
  return `${sets} make up ${share} of the LOLP at peak load.`;
}

function methodOf({ system: { probability, frequency }, wholeToOrder }: CutSetsResult, order: number): string {
  const { basis } = probability.unionRange;
  const sentences = [
    wholeToOrder !== 0 && `Every set of up to ${counted(wholeToOrder ?? order, "outage")} is tried.`,
    "A set's share is of the summed probability of its list.",
    "The bounds are on these sets, not on the system.",
    basis === "bounds" &&
      "The sets are too entangled for an exact union, or the run was stopped, so it has proven bounds.",
    basis === "confidence" &&
      "The sets hold too many exposed branches for one Markov chain, so their union has a 95 % interval.",
    !frequency && "A forced outage rate alone gives no frequency or duration, for its sets or for their lists.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function findingOf(
  { cutSets, buses, system: { probability, coverage, withoutWeather }, wholeToOrder }: CutSetsResult,
  order: number,
): Sentence[] {
  const most = counted(order, "outage");
  if (wholeToOrder !== undefined) {
    const found = counted(cutSets.length, "minimal cut set");
    const missing = counted(wholeToOrder + 1, "outage");
    return [say`The search was stopped after it had found ${found}. Sets of ${missing} or more may be missing.`];
  }
  if (!cutSets.length) return [say`No set of up to ${most} sheds load at peak. Try a higher order.`];
  if (!cutSets[0].members.length)
    return [
      say`The system sheds ${amount(cutSets[0].shed, "MW")} at peak with everything in service. Mend that first.`,
    ];
  const { unionRange } = probability;
  const shareOf = sharesOf(cutSets);
  const likeliest = cutSets
    .slice(0, NAMED)
    .map((set) => say`${nameOfSet(set)} (${wholePercent(shareOf(set))}, shedding ${amount(set.shed, "MW")})`);
  const singles = cutSets.filter(({ members }) => members.length === 1);
  const hidden =
    withoutWeather && unionRange.value > 0 ? 1 - withoutWeather.probability.unionRange.value / unionRange.value : 0;
  const worst = greatest(Object.entries(buses), ([, { probability }]) => probability.unionRange.value);
  const sentences = [
    say`At peak, the system has ${counted(cutSets.length, "minimal cut set")} of up to ${most}. The probability that one is down is ${amount(unionRange)}.`,
    coverage && [coverageNote(coverage, order)],
    worst &&
      Object.keys(buses).length > 1 &&
      say`Counting only sets of that size, bus ${busLink(worst[0])} is the most likely to lose load.`,
    say`The likeliest ${likeliest.length > 1 ? "sets are" : "set is"} ${inTurn(likeliest)}.`,
    singles.length === 0
      ? say`No single outage sheds load.`
      : singles.length > NAMED
        ? say`${counted(singles.length, "outage")} shed load on their own.`
        : say`An outage of ${inTurn(singles.map(nameOfSet), " or ")} alone sheds load.`,
    hidden > 0 && say`Ignoring the weather would hide ${percent(hidden, 3)} of the probability of the system's sets.`,
  ];
  return sentences.filter((sentence) => Array.isArray(sentence));
}

function headlineOf({
  cutSets,
  system: { probability, frequency, lolp, coverage, withoutWeather },
}: CutSetsResult): Figure[] {
  const figures: Partial<Figure>[] = [
    { label: "System cut sets", value: cutSets.length, unit: "" },
    { label: "Probability of the sets", value: probability.unionRange, unit: "" },
    { label: "Share of LOLP", value: coverage && scaled(coverage, 100), unit: "%" },
    { label: "LOLP at peak", value: lolp, unit: "" },
    { label: "Probability without weather", value: withoutWeather?.probability.unionRange, unit: "" },
    { label: "Upper frequency", value: frequency?.upper, unit: "/yr" },
  ];
  return figures.filter((figure): figure is Figure => figure.value !== undefined);
}

export function cutSetsView(
  result: CutSetsResult,
  { order }: { order: number },
  system: System,
  { case: grid }: Study,
): View {
  const places: Place[] = [
    { name: "System", ...result.system, cutSets: result.cutSets },
    ...system.busIds.map((id): Place => ({ name: busLink(id), ...result.buses[id] })),
  ].filter(({ cutSets }) => cutSets.length);
  const [ofSystem, ofBuses] = setTables(result, system, grid);
  const byBus = system.busIds.length > 1 ? [ofBuses] : [];
  return {
    finding: findingOf(result, order),
    assumptions: [
      { topic: "Method", text: methodOf(result, order) },
      { topic: "Left out", text: `Sets of more than ${counted(order, "outage")}.` },
    ],
    headline: headlineOf(result),
    sections: places.length ? [ofSystem, diagramOf(result, system), ...byBus, boundsTable(places)] : [],
  };
}
