// A study's series and maintenance, as a period.
import { range, sort, sum } from "d3-array";
import type { Case, Generator } from "../../model/case";
import { HOURS_PER_YEAR } from "../../model/quantity";
import { yearsOf, type Series, type Study } from "../../model/study";
import type { Period } from "./period";
import { shared } from "./series";
import type { Year } from "./years";

/** The element is out in the hours `from` ≤ h < `to` of each year. */
export interface PlannedOutage {
  element: number;
  from: number;
  to: number;
}

export function plannedOutagesOf(elements: Pick<Generator, "maintenance">[]): PlannedOutage[] {
  return elements.flatMap(({ maintenance = [] }, element) =>
    maintenance.map(({ start, duration }) => ({ element, from: Math.ceil(start), to: Math.ceil(start + duration) })),
  );
}

export function seriesOf(byId: ReadonlyMap<string, Float64Array> | undefined, id: string): Float64Array | undefined {
  const series = byId?.get(id);
  return series && shared(series);
}

function maintenanceOf({ generators, branches }: Case, hours: number): Period["maintenance"] {
  const plans = plannedOutagesOf([...generators, ...branches]).filter(({ from, to }) => from < Math.min(to, hours));
  if (!plans.length) return undefined;
  const starts = new Set([0, ...plans.flatMap(({ from, to }) => [from, to]).filter((hour) => hour < hours)]);
  return sort(starts).map((start) => ({
    start,
    out: [...new Set(plans.filter(({ from, to }) => from <= start && start < to).map(({ element }) => element))],
  }));
}

export function hoursIn({ load: { profile }, outputs }: Series): number | undefined {
  if (profile) return "common" in profile ? profile.common.length : profile.hours;
  return [...outputs.values()].at(0)?.length;
}

/** Of the study's own series, which with weather years are the first's. */
export function periodOf(study: Study): Period {
  const { case: grid, load, outputs } = study;
  const { profile, dayStarts, duration, spread = 0 } = load;
  const hours = hoursIn(study) ?? HOURS_PER_YEAR;
  return {
    hours,
    levels: profile && "common" in profile ? shared(profile.common) : undefined,
    busLevels: profile && "byBus" in profile ? grid.buses.map(({ id }) => seriesOf(profile.byBus, id)) : undefined,
    outputs: outputs.size ? grid.generators.map(({ id }) => seriesOf(outputs, id)) : undefined,
    dayStarts,
    duration,
    spread,
    // A duration curve has no order in time, so the analyses that would need both refuse it.
    maintenance: duration ? undefined : maintenanceOf(grid, hours),
  };
}

/** Joins one series from each year, or ones where a year has none. The same parts give the same series. */
function joiner(years: Year[]): (parts: (Float64Array | undefined)[]) => Float64Array | undefined {
  const known: { parts: unknown[]; whole: Float64Array }[] = [];
  const length = sum(years, ({ hours }) => hours);
  return (parts) => {
    if (!parts.some(Boolean)) return undefined;
    const same = known.find((other) => other.parts.every((part, year) => part === parts[year]));
    if (same) return same.whole;
    const whole = new Float64Array(new SharedArrayBuffer(Float64Array.BYTES_PER_ELEMENT * length)).fill(1);
    parts.forEach((part, year) => part && whole.set(part, years[year].start));
    known.push({ parts, whole });
    return whole;
  };
}

/** A study that differs only in its case, as for a capacity credit, shares the joined series. */
const joiners = new WeakMap<object, ReturnType<typeof joiner>>();

/** The system of a study, over all its weather years. Each has the same maintenance. */
export function overYears<System extends { period: Period }>(system: System, study: Study): System {
  const { weatherYears, case: grid } = study;
  if (!weatherYears?.some(hoursIn)) return system;
  const all = yearsOf(study).map((year) => year.study);
  let end = 0;
  const years = weatherYears.map((year) => {
    const [start, hours] = [end, hoursIn(year) ?? HOURS_PER_YEAR];
    end += hours;
    return { name: year.name, weight: year.weight, start, hours };
  });
  const join = joiners.get(weatherYears) ?? joiner(years);
  joiners.set(weatherYears, join);

  const profiles = all.map(({ load }) => load.profile);
  const isByBus = profiles.some((profile) => profile && "byBus" in profile);
  const loadOf = (bus: string): Float64Array | undefined =>
    join(profiles.map((profile) => profile && ("common" in profile ? profile.common : profile.byBus.get(bus))));
  const maintenance = years.flatMap(({ start, hours }) =>
    (maintenanceOf(grid, hours) ?? [{ start: 0, out: [] }]).map((one) => ({ ...one, start: start + one.start })),
  );
  const period: Period = {
    hours: end,
    years,
    levels: isByBus ? undefined : loadOf(""),
    busLevels: isByBus ? grid.buses.map(({ id }) => loadOf(id)) : undefined,
    outputs: all.some(({ outputs }) => outputs.size)
      ? grid.generators.map(({ id }) => join(all.map(({ outputs }) => outputs.get(id))))
      : undefined,
    dayStarts: years.flatMap(({ start, hours }, i) =>
      (all[i].load.dayStarts ?? range(0, hours, 24)).map((hour) => start + hour),
    ),
    spread: system.period.spread,
    maintenance: maintenance.some(({ out }) => out.length) ? maintenance : undefined,
  };
  return { ...system, period };
}
