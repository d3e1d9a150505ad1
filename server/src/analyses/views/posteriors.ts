import { group, sort } from "d3-array";
import { within, type Estimate } from "../../model/result";
import type { OutagePosteriors } from "../../model/results/simulation";
import type { Table } from "../../model/view";
import { busLink, outageLink } from "./links";

/** An outage less likely than this, given loss of load, is left out of the table. */
const LEAST_POSTERIOR = 0.001;

/** The system's rows come first, and each site's likeliest outages before the others. */
export function posteriorTable({ causes, posteriors }: OutagePosteriors, basis: Estimate["basis"]): Table[] {
  const all = Object.entries({ ...causes, ...posteriors }).flatMap(([id, { buses, ...ofSystem }]) => [
    { id, bus: undefined, ...ofSystem },
    ...Object.entries(buses).map(([bus, atBus]) => ({ id, bus, ...atBus })),
  ]);
  const rows = [...group(all, ({ bus }) => bus).values()]
    .flatMap((atSite) => sort(atSite, ({ posterior }) => -posterior))
    .filter(({ posterior }) => posterior >= LEAST_POSTERIOR)
    .map(({ id, bus, posterior, error }) => [
      outageLink(id),
      bus === undefined ? "System" : busLink(bus),
      within(posterior, error, basis, 1),
    ]);
  const columns = [
    { label: "Outage", filter: true },
    { label: "Loss at", filter: true },
    { label: "Probability that it is out" },
  ];
  return rows.length ? [{ kind: "table", title: "What is out when load is lost", columns, rows }] : [];
}
