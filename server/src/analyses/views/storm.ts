// How a short-term result shows its storm: the diagram or map, and the branches that the storm puts at risk.
import { max, sort, sum } from "d3-array";
import { stepTimes } from "../../engine/chronology/lead-time";
import type { System } from "../../engine/system/system";
import { cycloneTitle, formatInstant, type Cyclone } from "../../model/cyclone";
import type { ShortTermResult } from "../../model/results/short-term";
import { amount, say } from "../../model/sentence";
import type { Assumption, Cell, Column, Diagram, DiagramFrame, Sentence, Shading, Table } from "../../model/view";
import { shortHours } from "./indices";
import { busLink, outageLink } from "./links";

/** To four digits, since a large network sends the panel a hundred thousand of them. */
function shade(value: number): number {
  const scale = 10 ** Math.min(Math.max(3 - Math.floor(Math.log10(value)), 0), 22);
  return Math.round(value * scale) / scale;
}

/** Of the buses at which loss was found. */
function riskShading({ buses }: ShortTermResult, from: number, to: number): Shading {
  const values = Object.entries(buses).flatMap(([id, { timeline }]) => {
    const energy = timeline && sum(timeline, ({ hour, eens }) => (hour > from && hour <= to ? eens.value : 0));
    return energy === undefined ? [] : [[id, shade(energy / (to - from))] as const];
  });
  return { label: "Mean power not supplied", unit: "MW", log: true, values: Object.fromEntries(values) };
}

function outageShading({ branches = {} }: ShortTermResult, step: number): Shading {
  const values = Object.entries(branches).map(([id, { unavailability }]) => [id, shade(unavailability[step])] as const);
  return { label: "Chance of being out", values: Object.fromEntries(values) };
}

export function diagramOf(result: ShortTermResult): Diagram {
  const { storm = [], regions = {}, hours, cyclone } = result;
  const frames = stepTimes(storm).flatMap(({ from, to }, step): DiagramFrame[] => {
    if (from >= hours) return [];
    const end = Math.min(to, hours);
    const [label, buses] = [`${shortHours(from)} to ${shortHours(end)} h`, riskShading(result, from, end)];
    if (cyclone) {
      const time = cyclone.from + (from + to) / 2;
      const clock = formatInstant(time).replace("T", " ").replace("Z", " UTC");
      return [{ label: `${label}, ${clock}`, time, buses, branches: outageShading(result, step) }];
    }
    const branches = { label: "Failure-rate multiplier", values: storm[step].branches };
    const named = Object.entries(storm[step].regions).map(([name, multiplier]) => ({
      name,
      buses: regions[name],
      multiplier,
    }));
    return [{ label, buses, branches, regions: named }];
  });
  if (frames.length) {
    const track = cyclone && { fixes: cyclone.fixes, windFactor: cyclone.windFactor };
    return { kind: "diagram", title: "The storm's passage", frames, cyclone: track };
  }
  const whole = { label: `0 to ${shortHours(hours)} h`, buses: riskShading(result, 0, hours) };
  return { kind: "diagram", title: "Risk by bus", frames: [whole] };
}

export function cycloneAssumptions({ cyclone, storm = [] }: ShortTermResult): Assumption[] {
  if (!cyclone) return [];
  const { issued, from, windFactor } = cyclone;
  const source = issued === undefined ? "its best track" : `the official forecast of ${formatInstant(issued)}`;
  const winds = windFactor === 1 ? "" : `, with winds times ${windFactor}`;
  const text = `${cycloneTitle(cyclone)} follows ${source} for ${storm.length} h from ${formatInstant(from)}${winds}. The figures leave out surge, flooding and any error in the track, and rest on the rule table.`;
  return [{ topic: "Cyclone", text }];
}

export function stormFindings({ withoutStorm }: ShortTermResult): Sentence[] {
  if (!withoutStorm) return [];
  const { lole, eens } = withoutStorm.system;
  return [say`Without the storm, LOLE would be ${amount(lole, "h")} and EENS ${amount(eens, "MWh")}.`];
}

/** What a cyclone adds to a table of buses. */
export function weatherColumns(cyclone?: Cyclone): { columns: Column[]; cellsOf: (bus: string) => Cell[] } {
  if (!cyclone) return { columns: [], cellsOf: () => [] };
  return {
    columns: [
      { label: "Peak wind", unit: "m/s" },
      { label: "Rain", unit: "mm" },
    ],
    cellsOf: (bus) => [Number(cyclone.buses[bus].peakWind.toFixed(1)), Math.round(cyclone.buses[bus].rain)],
  };
}

export function branchTable({ branches = {}, storm = [], hours }: ShortTermResult, system: System): Table[] {
  const ranked = sort(Object.entries(branches), ([, { peak }]) => -peak.unavailability);
  if (!ranked.length) return [];
  const steps = stepTimes(storm).flatMap(({ from }, step) => (from < hours ? [storm[step]] : []));
  const indices = new Map(system.outages.map(({ id, index }) => [id, index]));
  const endsOf = (id: string): Cell => {
    const { from, to } = system.network.branches[indices.get(id) as number];
    return [from, to].flatMap((bus) => busLink(system.busIds[bus]));
  };
  const table: Table = {
    kind: "table",
    title: "Branches most at risk",
    columns: [
      { label: "Branch" },
      { label: "Between" },
      { label: "Greatest chance of being out" },
      { label: "At", unit: "h" },
      { label: "Greatest multiplier" },
    ],
    rows: ranked.map(([id, { peak }]) => [
      outageLink(id),
      endsOf(id),
      peak.unavailability,
      peak.hour,
      max(steps, (step) => step.branches[id]) ?? null,
    ]),
  };
  return [table];
}
