// A study in the engine's terms: numbers in place of ids. Plain data, so that it can be sent to a worker.
import { DEFAULT_VOLTAGE, type Case, type OutageData } from "../../model/case";
import { central } from "../../model/quantity";
import type { SolverName, Study } from "../../model/study";
import { hasDurations, ratesOf, type Rates } from "../probability/outage";
import type { Element, Network } from "./network";
import { periodOf } from "./period-of";
import type { Period } from "./period";

/** One independent outage process. */
export interface Outage extends Rates {
  /** A derating has its generator's id, followed by `DERATED`. */
  id: string;
  kind: Element["kind"] | "cause";
  /** Its place among the generators, the branches or the causes. */
  index: number;
  /** As written, with its uncertain numbers and its repair law. */
  data: OutageData;
  exposed: boolean;
  /** The elements that a cause takes out, each with this probability. */
  cause?: { members: number[]; probability: number };
}

export const DERATED = " (derated)";

export type { Period };

export interface System {
  busIds: string[];
  /** `of` has each bus's place among `ids`, or -1. Absent when no bus names an area. */
  areas?: { ids: string[]; of: number[] };
  network: Network;
  /** The network's elements, under the same numbers, and then the common causes. */
  outages: Outage[];
  period: Period;
  solver: SolverName;
}

function networkOf({ case: { buses, generators, branches }, scale, shedding }: Study): Network {
  const hasCosts = new Set(buses.filter(({ load }) => load).map(({ cost = 0 }) => cost)).size > 1;
  const numbers = new Map(buses.map(({ id }, i) => [id, i]));
  const busOf = (id: string): number => numbers.get(id) as number;
  return {
    load: buses.map(({ load = 0 }) => central(load) * scale.load),
    cost: buses.map(({ cost = 0 }) => cost),
    ...(shedding === "cheapest" && hasCosts && { isCheapest: true }),
    generators: generators.map(({ bus, capacity, derated }) => ({
      bus: busOf(bus),
      capacity: capacity * scale.generation,
      deratedCapacity: (derated?.capacity ?? capacity) * scale.generation,
    })),
    branches: branches.map(
      ({
        from,
        to,
        reactance = 0,
        rating = Infinity,
        reverseRating = rating,
        shift = 0,
        tap = 1,
        controllable = false,
      }) => ({
        from: busOf(from),
        to: busOf(to),
        reactance: reactance * tap,
        rating,
        ...(controllable && reverseRating !== rating && { reverseRating }),
        shift: (shift * Math.PI) / 180,
        controllable,
      }),
    ),
    elements: [
      ...generators.map((_, index): Element => ({ kind: "generator", index })),
      ...branches.map((_, index): Element => ({ kind: "branch", index })),
      ...generators.flatMap(({ derated }, index): Element[] => (derated ? [{ kind: "derating", index }] : [])),
    ],
    model: buses.length === 1 ? "copper-plate" : "dc",
  };
}

function outagesOf({ case: { generators, branches }, commonCauses }: Study, elements: Element[]): Outage[] {
  const own = elements.map(({ kind, index }): Outage => {
    const component = kind === "branch" ? branches[index] : generators[index];
    const data = kind === "derating" ? (generators[index].derated as OutageData) : component;
    const id = component.id + (kind === "derating" ? DERATED : "");
    const exposed = kind === "branch" && branches[index].exposed !== false;
    return { id, kind, index, data, exposed, ...ratesOf(data) };
  });
  const numbers = new Map(own.map(({ id }, i) => [id, i]));
  const causes = commonCauses.map((data, index): Outage => {
    const { id, probability, exposed = false } = data;
    // Only the hourly method has the stores among them.
    const members = [...new Set(data.members)].flatMap((member) => numbers.get(member) ?? []);
    return {
      id,
      kind: "cause",
      index,
      data,
      exposed,
      cause: { members, probability },
      ...ratesOf(data),
    };
  });
  return [...own, ...causes];
}

function areasOf({ buses }: Case): System["areas"] {
  const ids = [...new Set(buses.flatMap(({ area }) => area ?? []))];
  const places = new Map<string | undefined, number>(ids.map((id, place) => [id, place]));
  return ids.length ? { ids, of: buses.map(({ area }) => places.get(area) ?? -1) } : undefined;
}

export function systemOf(study: Study): System {
  const network = networkOf(study);
  return {
    busIds: study.case.buses.map(({ id }) => id),
    areas: areasOf(study.case),
    network,
    outages: outagesOf(study, network.elements),
    period: periodOf(study),
    solver: study.solver,
  };
}

/** Generation against load, with the branches ignored. */
export function withoutNetwork(system: System): System {
  const never = { unavailability: 0, failureRate: 0, repairRate: 0, data: {} };
  return {
    ...system,
    network: { ...system.network, model: "copper-plate" },
    outages: system.outages.map((outage) => (outage.kind === "branch" ? { ...outage, ...never } : outage)),
  };
}

/** A study's system with its AC data. DC leaves them out, so that they are no part of its keys and caches. */
export function acSystemOf(study: Study): System {
  const system = systemOf(study);
  const { network } = system;
  const { buses, generators, branches } = study.case;
  return {
    ...system,
    network: {
      ...network,
      model: "ac",
      buses: buses.map(({ load = 0, reactiveLoad = 0, voltage = DEFAULT_VOLTAGE, shunt = 0, shuntLoad = 0 }) => ({
        reactivePerMw: central(load) && reactiveLoad / central(load),
        reactiveOnly: central(load) ? 0 : reactiveLoad * study.scale.load,
        voltage,
        shunt,
        shuntLoad,
      })),
      generators: generators.map(({ reactive: [least, greatest] = [0, 0] }, i) => ({
        ...network.generators[i],
        reactive: [Math.min(least, 0), Math.max(greatest, 0)],
      })),
      branches: branches.map(({ resistance = 0, reactance = 0, charging = 0, tap = 1 }, i) => ({
        ...network.branches[i],
        pi: { resistance, reactance, charging, tap },
      })),
    },
  };
}

/** Frequencies need the duration of every outage, and loads in order of time. */
export function hasFrequencies({ outages, period }: System): boolean {
  return outages.every(hasDurations) && !period.duration;
}

/** The id under which an outage's component is defined. */
export function componentId({ id, kind }: Pick<Outage, "id" | "kind">): string {
  return kind === "derating" ? id.slice(0, -DERATED.length) : id;
}
