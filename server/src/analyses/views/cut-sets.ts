import { rollups, sum } from "d3-array";
import type { System } from "../../engine/system/system";
import { percent } from "../../model/percent";
import { scaled, type Estimate } from "../../model/result";
import type { CutSetsResult, ListTotals, ListedCutSet } from "../../model/results/cut-sets";
import type { Cell, Column, Diagram, Figure, Link, Table, View } from "../../model/view";

/** The system, or a bus, with its own sets. */
interface Place extends ListTotals {
  name: string | Link[];
  cutSets: ListedCutSet[];
}

/** A column with the way to fill it. One that would be empty in every row is left out. */
type Filled<Row> = Column & { cell: (row: Row) => Cell | undefined };

const links = (ids: string[]): Link[] => ids.map((id) => ({ kind: "component", id }));

function tableOf<Row>(title: string, rows: Row[], columns: Filled<Row>[]): Table {
  const used = columns.filter(({ cell }) => rows.some((row) => cell(row) !== undefined));
  return {
    kind: "table",
    title,
    columns: used.map(({ label, unit, filter }) => ({ label, unit, filter })),
    rows: rows.map((row) => used.map(({ cell }) => cell(row) ?? null)),
  };
}

/** Returns a function that gives the components out in a set, with each cause replaced by what it takes out. */
function componentsOut({ outages }: System): (cutSet: ListedCutSet) => string[] {
  const causes = new Map(outages.map(({ id, cause }) => [id, cause?.members.map((member) => outages[member].id)]));
  return ({ members, strikes = {} }) => [
    ...new Set(members.flatMap((id) => (Object.hasOwn(strikes, id) ? strikes[id] : (causes.get(id) ?? id)))),
  ];
}

function setsTable(places: Place[], system: System): Table {
  const outIn = componentsOut(system);
  const hasCauses = system.outages.some(({ cause }) => cause);
  const rows = places.flatMap(({ name, cutSets }) => cutSets.map((set) => ({ name, set })));
  const table = tableOf("Minimal cut sets", rows, [
    { label: "Members", filter: true, cell: ({ set }) => (set.members.length ? links(set.members) : "Nothing out") },
    { label: "Takes out", filter: true, cell: ({ set }) => (hasCauses ? links(outIn(set)) : undefined) },
    { label: "Order", filter: true, cell: ({ set }) => set.members.length },
    { label: "Bus", filter: true, cell: ({ name }) => name },
    { label: "Probability", cell: ({ set }) => set.probability },
    { label: "Without weather", cell: ({ set }) => set.probabilityWithoutWeather },
    { label: "Frequency", unit: "/yr", cell: ({ set }) => set.frequency },
    { label: "Duration", unit: "h", cell: ({ set }) => set.duration },
    { label: "Shed", unit: "MW", cell: ({ set }) => set.shed },
  ]);
  return { ...table, outageColumn: hasCauses ? 1 : 0 };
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
  return `${sets} make up ${share} of the LOLP at peak load. The bounds are on these sets, not on the system.`;
}

function notesOn(
  { system: { probability, coverage, frequency, withoutWeather } }: CutSetsResult,
  order: number,
  { period }: System,
): string[] {
  const { unionRange } = probability;
  const varies = period.levels ?? period.busLevels ?? period.outputs ?? period.duration ?? period.spread;
  const hidden =
    withoutWeather && unionRange.value > 0 ? 1 - withoutWeather.probability.unionRange.value / unionRange.value : 0;
  return [
    coverage && coverageNote(coverage, order),
    hidden > 0 && `Ignoring the weather would hide ${percent(hidden, 3)} of the probability of the system's sets.`,
    unionRange.basis === "bounds" && "The sets are too entangled for an exact union, so it has proven bounds.",
    unionRange.basis === "confidence" &&
      "The sets hold too many exposed branches for one Markov chain, so their union has a 95 % interval.",
    !frequency && "A forced outage rate alone gives no frequency or duration, for its sets or for their lists.",
    varies &&
      "Cut sets are found at peak load and full capacity. Profiles, load curves and forecast error are not applied: an adequacy analysis gives the indices over the period.",
  ].filter((note) => typeof note === "string");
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

export function cutSetsView(result: CutSetsResult, { order }: { order: number }, system: System): View {
  const places: Place[] = [
    { name: "System", ...result.system, cutSets: result.cutSets },
    ...system.busIds.map((id): Place => ({ name: [{ kind: "bus", id }], ...result.buses[id] })),
  ].filter(({ cutSets }) => cutSets.length);
  const empty = places.length ? [] : [`No set of up to ${order} outages sheds load. Try a higher order.`];
  const notes = [...empty, ...notesOn(result, order, system)];
  return {
    headline: headlineOf(result),
    sections: [
      ...notes.map((text) => ({ kind: "note" as const, text })),
      ...(places.length ? [setsTable(places, system), boundsTable(places), diagramOf(result, system)] : []),
    ],
  };
}
