// The series that a case brings with it, less those that its study replaces.
import { listed, warningAt } from "../formats/places";
import type { CaseSeries } from "../formats/profile";
import type { Diagnostic } from "../model/diagnostic";
import { central } from "../model/quantity";
import type { Series } from "../model/study";
import type { NamedProfile } from "./align-profiles";
import type { Loading } from "./loading";

type ById = ReadonlyMap<string, Float64Array>;

export function merged(maps: (ById | undefined)[]): Map<string, Float64Array> {
  return new Map(maps.flatMap((map) => [...(map ?? [])]));
}

/** `given` are the study's own series. A table of which nothing is left need not match them in length. */
export function caseSeries({ settings, grid }: Loading, given: Series): (CaseSeries & NamedProfile)[] {
  const { remove = [], set = {} } = settings.changes ?? {};
  const without = (own: ById | undefined, replaced: ById | undefined): Map<string, Float64Array> =>
    new Map([...(own ?? [])].filter(([id]) => !replaced?.has(id) && !remove.includes(id)));
  return (grid.series ?? [])
    .map((table) => ({
      ...table,
      loads: (given.load.profile ?? given.load.duration) ? undefined : table.loads,
      outputs: without(table.outputs, given.outputs),
      inflows: new Map([...without(table.inflows, given.inflows)].filter(([id]) => set[id]?.inflow === undefined)),
      failureFactors: without(table.failureFactors, given.failureFactors),
    }))
    .filter(({ loads, outputs, inflows, failureFactors }) =>
      [loads, outputs, inflows, failureFactors].some((map) => map?.size),
    );
}

export function withCaseSeries(given: Series, own: CaseSeries[]): Series {
  const ofLoad = own.find(({ loads }) => loads?.size);
  const load = ofLoad && {
    profile: { hours: ofLoad.hours, byBus: merged(own.map(({ loads }) => loads)) },
    dayStarts: ofLoad.dayStarts,
    start: ofLoad.start?.minute,
  };
  const [outputs, inflows, failureFactors] = (["outputs", "inflows", "failureFactors"] as const).map((key) =>
    merged([...own, given].map((table) => table[key])),
  );
  return {
    load: { ...given.load, ...load },
    outputs,
    inflows: inflows.size ? inflows : undefined,
    failureFactors: failureFactors.size ? failureFactors : undefined,
  };
}

export function checkSteadyBuses({ grid, locate }: Loading, own: CaseSeries[]): Diagnostic[] {
  const loads = merged(own.map((table) => table.loads));
  const steady = grid.case.buses.filter(({ id, load = 0 }) => central(load) > 0 && !loads.has(id)).map(({ id }) => id);
  const message = `Buses without a series in the case stay at their peak load: ${listed(steady)}.`;
  return loads.size && steady.length ? [warningAt(locate(["case"]), message)] : [];
}
