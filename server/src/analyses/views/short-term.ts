import { cumsum, greatest, sort } from "d3-array";
import { combined } from "../../engine/short-term/quadrature";
import { componentId, type System } from "../../engine/system/system";
import { quotient, scaled, type Estimate } from "../../model/result";
import type { ImportanceReport, Listed, Risk, ShortTermResult, TimelinePoint } from "../../model/results/short-term";
import { amount, say } from "../../model/sentence";
import type { Cell, Figure, Link, Plot, Section, Sentence, Series, Table, View } from "../../model/view";
import { posteriorTable } from "./posteriors";
import { howMuch, whatIsOut, whereEnergyIsLost } from "./finding";
import { INDICES } from "./indices";
import { busLink, outageLink } from "./links";
import { bandAt, convergencePlot } from "./sequential";
import { branchTable, cycloneAssumptions, diagramOf, stormFindings, weatherColumns } from "./storm";

/** More lines than this cannot be told apart. The result has every bus. */
const PLOTTED_BUSES = 6;
const TIME = { label: "Time", unit: "h" };

const note = (text: string): Section => ({ kind: "note", text });

function lolpSeries(label: string, timeline: TimelinePoint[]): Series {
  return { label, mark: "line", points: timeline.map(({ hour, lolp }) => bandAt(hour, lolp)) };
}

function eensSeries(label: string, timeline: TimelinePoint[], whole: Estimate): Series {
  const hourly = timeline.map(({ eens }) => eens);
  const [values, lowers, uppers] = (["value", "lower", "upper"] as const).map((end) =>
    cumsum(hourly, (eens) => eens[end]),
  );
  // Ranges add up from hour to hour, but the whole may be known better than its parts.
  const points = timeline.map(({ hour }, i) => {
    const lower = Math.max(lowers[i], whole.lower - (uppers[uppers.length - 1] - uppers[i]));
    const upper = Math.min(uppers[i], whole.upper - (lowers[lowers.length - 1] - lowers[i]));
    return bandAt(hour, {
      ...whole,
      value: values[i],
      lower: Math.min(lower, values[i]),
      upper: Math.max(upper, values[i]),
    });
  });
  return { label, mark: "line", points };
}

function timePlots({ system, timeline, buses, listed }: ShortTermResult): Plot[] {
  const worst = sort(Object.entries(buses), ([, { eens }]) => -eens.value).slice(0, PLOTTED_BUSES);
  const lines = (seriesOf: typeof eensSeries): Series[] => [
    seriesOf("System", timeline, system.eens),
    ...worst.flatMap(([id, bus]) => (bus.timeline ? [seriesOf(`Bus ${id}`, bus.timeline, bus.eens)] : [])),
  ];
  const lolp = lines(lolpSeries);
  if (listed) {
    const points = listed.timeline.map(({ hour, union }) => bandAt(hour, union));
    lolp.push({ label: "Listed cut sets", mark: "line", points });
  }
  return [
    { kind: "plot", title: "LOLP over the lead time", x: TIME, y: { label: "LOLP" }, series: lolp },
    { kind: "plot", title: "EENS so far", x: TIME, y: INDICES.eens, series: lines(eensSeries) },
  ];
}

function busTable({ buses, cyclone }: ShortTermResult, { busIds, network }: System): Table {
  const weather = weatherColumns(cyclone);
  const loaded = busIds.filter((id, bus) => network.load[bus] > 0 && Object.hasOwn(buses, id));
  return {
    kind: "table",
    title: "Buses",
    columns: [{ label: "Bus" }, INDICES.lole, INDICES.eens, { label: "Interruptions" }, ...weather.columns],
    rows: sort(loaded, (id) => -buses[id].eens.value).map((id) => [
      busLink(id),
      buses[id].lole,
      buses[id].eens,
      buses[id].interruptions,
      ...weather.cellsOf(id),
    ]),
  };
}

function percentOf(part: Estimate, whole: Estimate): Cell {
  const ratio = quotient(scaled(part, 100), whole);
  return ratio ? { ...ratio, basis: combined([part, whole]).basis } : null;
}

function cutSetSections({ listed, buses, system: indices }: ShortTermResult, system: System): Section[] {
  if (!listed) return [];
  const ids = new Map(system.outages.map((outage) => [outage.id, componentId(outage)]));
  const links = (members: string[]): Link[] => members.map((id) => ({ kind: "component", id: ids.get(id) as string }));
  const sites: [Cell, Listed, Risk["system"]][] = [
    ["System", listed, indices],
    ...Object.entries(listed.buses).map(([id, own]): (typeof sites)[number] => [busLink(id), own, buses[id]]),
  ];
  const totals: Table = {
    kind: "table",
    title: "What the listed cut sets account for",
    columns: [
      { label: "Bus" },
      { label: "Union", unit: "h" },
      { label: "Lower", unit: "h" },
      { label: "Upper", unit: "h" },
      { label: "Share of LOLE", unit: "%" },
    ],
    rows: sites.map(([name, { lole }, all]) => [
      name,
      lole.union,
      Math.max(lole.lower, 0),
      lole.upper,
      percentOf(lole.union, all.lole),
    ]),
  };
  const sets: Table = {
    kind: "table",
    title: "Minimal cut sets",
    columns: [
      { label: "Members", filter: true },
      { label: "Bus", filter: true },
      { label: "Expected time down", unit: "h" },
      { label: "Shed", unit: "MW" },
    ],
    rows: sites.flatMap(([name, { cutSets }]) =>
      cutSets.map(({ members, hours, shed }) => [members.length ? links(members) : "Nothing out", name, hours, shed]),
    ),
  };
  const text = `The sets are those to order ${listed.order} at peak load, without profiles or forecast error. Their bounds are on these sets alone; the system's and the buses' indices cover every state.`;
  return [note(text), totals, sets];
}

function tiltTable({ rates }: ImportanceReport): Table {
  const ranked = sort(Object.entries(rates), ([, { tilted }]) => -tilted);
  return {
    kind: "table",
    title: "Tilted failure rates",
    columns: [{ label: "Outage" }, { label: "True", unit: "/yr" }, { label: "Tilted", unit: "/yr" }],
    rows: ranked.map(([id, { original, tilted }]) => [outageLink(id), original, tilted]),
  };
}

function methodNote({ method, paths = 0, states = 0, importance }: ShortTermResult): string {
  if (method === "analytic") return "Analytic, on each outage's transient probability.";
  if (method === "sampling") return `Sampling of ${states.toLocaleString("en")} states, stratified by time.`;
  const count = `${paths.toLocaleString("en")} paths`;
  if (!importance) return `Plain sequential simulation of ${count}.`;
  return `Importance sampling of ${count}, after ${importance.tuningPaths.toLocaleString("en")} for tuning.`;
}

function worstMoment({ timeline, hours }: ShortTermResult): Sentence[] {
  const worst = greatest(timeline, ({ lolp }) => lolp.value);
  if (!worst?.lolp.value) return [];
  const when =
    worst.hour === 0 ? "at the start" : worst.hour === hours ? "at the end" : say`after ${amount(worst.hour, "h")}`;
  return [say`The risk is highest ${when}, when the probability of loss is ${amount(worst.lolp)}.`];
}

interface Start {
  initial?: Record<string, unknown>;
  start: number;
}

function startOf({ initial = {}, start }: Start): string {
  const down = Object.keys(initial);
  const state = down.length
    ? `Down at the start: ${down.join(", ")}. All else is in service.`
    : "Everything is in service.";
  return start ? `${state} The lead time starts at hour ${start} of the profiles.` : state;
}

export function shortTermView(result: ShortTermResult, options: Start, system: System): View {
  const { importance, convergence } = result;
  const headline: Figure[] = [
    { ...INDICES.lole, value: result.system.lole },
    { ...INDICES.eens, value: result.system.eens },
    { label: "Interruptions", value: result.system.interruptions, unit: "" },
  ];
  if (result.withoutStorm) {
    headline.push({ ...INDICES.eens, label: "EENS without the storm", value: result.withoutStorm.system.eens });
  }
  if (importance?.gain !== undefined) {
    headline.push(
      { label: "Effective sample size", value: Math.round(importance.effectiveSampleSize), unit: "" },
      { label: "Gain for each path", value: Number(importance.gain.toPrecision(2)), unit: "" },
    );
  }
  const [diagram, plots] = [diagramOf(result), timePlots(result)];
  const when = `Over the next ${Number(result.hours.toPrecision(4))} h${result.storm ? ", with the storm" : ""}, `;
  return {
    finding: [
      howMuch(result.system, INDICES, when),
      ...whereEnergyIsLost(result.buses),
      ...worstMoment(result),
      ...whatIsOut(result),
      ...stormFindings(result),
    ],
    assumptions: [
      { topic: "Start", text: startOf(options) },
      ...cycloneAssumptions(result),
      { topic: "Method", text: methodNote(result) },
    ],
    headline,
    sections: [
      // A cyclone's map is what its reader looks for first.
      ...(result.cyclone ? [diagram, ...plots] : [...plots, diagram]),
      busTable(result, system),
      ...branchTable(result, system),
      ...cutSetSections(result, system),
      ...posteriorTable(result, result.system.lole.basis),
      ...(importance ? [tiltTable(importance)] : []),
      ...(convergence ? [convergencePlot(convergence, "paths")] : []),
    ],
  };
}
