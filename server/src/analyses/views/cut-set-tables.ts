// The lists of minimal cut sets: the system's, to read at a glance, and each bus's.
import { group, sum } from "d3-array";
import { DERATED, type System } from "../../engine/system/system";
import type { Case } from "../../model/case";
import type { CutSetsResult, ListedCutSet } from "../../model/results/cut-sets";
import type { Cell, Column, Link, Table } from "../../model/view";
import { busLink, componentLinks } from "./links";

/** A column with the way to fill it. One that would be empty in every row is left out. */
type Filled<Row> = Column & { cell: (row: Row) => Cell | undefined };

const rounded = (value: number | undefined, digits = 3): number | undefined =>
  value && Number(value.toPrecision(digits));

export function tableOf<Row>(title: string, rows: Row[], columns: Filled<Row>[]): Table {
  const used = columns.filter(({ cell }) => rows.some((row) => cell(row) !== undefined));
  return {
    kind: "table",
    title,
    columns: used.map(({ label, unit, filter, bars }) => ({ label, unit, filter, bars })),
    rows: rows.map((row) => used.map(({ cell }) => cell(row) ?? null)),
  };
}

/** Returns a function that gives the components out in a set, with each cause replaced by what it takes out. */
export function componentsOut({ outages }: System): (cutSet: ListedCutSet) => string[] {
  const causes = new Map(outages.map(({ id, cause }) => [id, cause?.members.map((member) => outages[member].id)]));
  return ({ members, strikes = {} }) => [
    ...new Set(members.flatMap((id) => (Object.hasOwn(strikes, id) ? strikes[id] : (causes.get(id) ?? id)))),
  ];
}

/** What each id stands for, such as "40 MW at Abel" or "Abel–Adams". A bus without a name goes by its id. */
function namesIn({ buses, generators, branches }: Case, { network }: System): Map<string, string> {
  const names = new Map(buses.map(({ id, name }) => [id, name]));
  return new Map([
    ...generators.flatMap(({ id, bus }, i): [string, string][] => {
      const unit = `${rounded(network.generators[i].capacity, 4)} MW at ${names.get(bus) ?? `bus ${bus}`}`;
      return [
        [id, unit],
        [id + DERATED, `part of ${unit}`],
      ];
    }),
    ...branches.map(({ id, from, to }): [string, string] => [
      id,
      `branch ${names.get(from) ?? from}–${names.get(to) ?? to}`,
    ]),
  ]);
}

/** Returns a function that gives a set's share of the summed probability of its list. */
export function sharesOf(cutSets: ListedCutSet[]): (cutSet: ListedCutSet) => number {
  const total = sum(cutSets, ({ probability }) => probability);
  return ({ probability }) => (total ? probability / total : 0);
}

interface Row {
  set: ListedCutSet;
  share: number;
  buses: Link[];
}

function rowsOf(cutSets: ListedCutSet[], busesOf: (set: ListedCutSet) => Link[]): Row[] {
  const shareOf = sharesOf(cutSets);
  return cutSets.map((set) => ({ set, share: shareOf(set), buses: busesOf(set) }));
}

export function setTables(
  { cutSets, buses }: CutSetsResult,
  system: System,
  grid: Case,
): [ofSystem: Table, ofBuses: Table] {
  const [outIn, names] = [componentsOut(system), namesIn(grid, system)];
  const hasCauses = system.outages.some(({ cause }) => cause);
  const table = (title: string, rows: Row[], where: string): Table => ({
    ...tableOf(title, rows, [
      {
        label: "Members",
        filter: true,
        cell: ({ set }) => (set.members.length ? componentLinks(set.members) : "Nothing out"),
      },
      { label: "Takes out", filter: true, cell: ({ set }) => (hasCauses ? componentLinks(outIn(set)) : undefined) },
      { label: where, filter: true, cell: ({ buses }) => (system.busIds.length > 1 ? buses : undefined) },
      { label: "Share", unit: "%", bars: true, cell: ({ share }) => rounded(100 * share) },
      { label: "Shed", unit: "MW", cell: ({ set }) => set.shed },
      {
        label: "What is out",
        cell: ({ set }) =>
          outIn(set)
            .map((id) => names.get(id))
            .join(", "),
      },
      { label: "Probability", cell: ({ set }) => set.probability },
      { label: "Without weather", cell: ({ set }) => set.probabilityWithoutWeather },
      { label: "Frequency", unit: "/yr", cell: ({ set }) => set.frequency },
      { label: "Duration", unit: "h", cell: ({ set }) => set.duration },
      { label: "Order", filter: true, cell: ({ set }) => set.members.length },
    ]),
    outageColumn: hasCauses ? 1 : 0,
  });

  const ofBuses = system.busIds.flatMap((id) => rowsOf(buses[id].cutSets, () => busLink(id)));
  // A set that is minimal for the system is so for each bus at which it sheds.
  const keyOf = ({ members, strikes }: ListedCutSet): string => JSON.stringify([members, strikes]);
  const atBuses = group(ofBuses, ({ set }) => keyOf(set));
  const ofSystem = rowsOf(cutSets, (set) => (atBuses.get(keyOf(set)) ?? []).flatMap(({ buses }) => buses));
  return [table("Minimal cut sets", ofSystem, "Sheds at"), table("Minimal cut sets of each bus", ofBuses, "Bus")];
}
