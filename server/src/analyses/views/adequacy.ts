import { componentId, type System } from "../../engine/system/system";
import { columnsOf } from "../../model/columns";
import { exact, type Estimate } from "../../model/result";
import type {
  AnalyticResult,
  ComponentResult,
  HourlyResult,
  Sensitivity,
  SequentialResult,
} from "../../model/results/adequacy";
import { counted, say } from "../../model/sentence";
import type { Study } from "../../model/study";
import type { Cell, Link, Section, Sentence, View } from "../../model/view";
import { areaTable, weatherYearTable, whichAreas, worstYear } from "./breakdown";
import { howMuch, leaders, whatIsOut, whereEnergyIsLost } from "./finding";
import { headingsOf, indicesOver } from "./indices";
import { limitSections, limitsFinding } from "./limits";
import { busLink, outageLink } from "./links";
import { sequentialSections } from "./sequential";
import { storageSections, whatIsShort } from "./storage";
import { timingOf } from "./timing";
import { weatherSections } from "./weather";

const BARS = 12;

type Result = AnalyticResult | SequentialResult | HourlyResult;

function isSimulated(result: Result): result is SequentialResult | HourlyResult {
  return result.method === "sequential" || result.method === "hourly";
}

function methodOf(result: Result): string {
  if (isSimulated(result))
    return `${result.method === "hourly" ? "Hourly" : "Sequential"} simulation of ${counted(result.years, "year")}. Ranges are 95 % intervals.`;
  const { method, states, system } = result;
  const count = states.toLocaleString("en");
  const convolved =
    system.lolp.basis === "exact"
      ? "Exact, by convolution of the units' outages."
      : "By convolution, with each outage's size rounded down and up, which proves the bounds.";
  const texts = {
    convolution: `${convolved} Branches play no part.`,
    enumeration: `From the ${count} likeliest states, with proven bounds on all others.`,
    sampling: `From ${count} states: the likeliest listed, and the rest drawn. Ranges are 95 % intervals.`,
  };
  return texts[method];
}

function why(result: Result): Sentence[] {
  if (isSimulated(result)) return whatIsOut(result);
  const shares = Object.entries({ ...result.components, ...result.causes }).map(([id, { eens }]) => ({
    name: outageLink(id),
    share: eens.fussellVesely ?? 0,
    error: eens.errors.fussellVesely,
  }));
  const outages = leaders(shares);
  return outages
    ? [say`The outages that matter most, by the share of EENS that would go without each, are ${outages}.`]
    : [];
}

function componentSections(result: AnalyticResult, system: System, energyUnit: string): Section[] {
  const { basis } = result.system.lolp;
  const all = new Map(Object.entries({ ...result.components, ...result.causes }));
  const ranked = system.outages
    .flatMap((outage) => (all.has(outage.id) ? [{ ...outage, ...(all.get(outage.id) as ComponentResult) }] : []))
    .sort((a, b) => b.unavailability * b.eens.birnbaum - a.unavailability * a.eens.birnbaum);
  if (!ranked.length) return [];
  type Ranked = (typeof ranked)[number];
  const linkTo = (outage: Ranked): Link => ({ kind: "component", id: componentId(outage) });
  const nameOf = (outage: Ranked): Cell => (outage.kind === "derating" ? outage.id : [linkTo(outage)]);
  const measured = (value?: number, error = 0, least = -Infinity): Estimate | null =>
    value === undefined
      ? null
      : error
        ? { value, lower: Math.max(value - error, least), upper: value + error, basis }
        : exact(value);
  const cell = (of: Sensitivity, key: keyof Sensitivity["errors"]): Cell =>
    measured(of[key], of.errors[key], key === "birnbaum" || key === "fussellVesely" ? -Infinity : 0);
  const saving = ({ unavailability, eens }: Ranked): number => unavailability * eens.birnbaum;

  const sections: Section[] = [
    {
      kind: "bars",
      title: "EENS saved if it never failed",
      axis: { label: "EENS saved", unit: energyUnit },
      bars: ranked.slice(0, BARS).map((outage) => ({
        label: outage.kind === "derating" ? outage.id : linkTo(outage),
        value: Number(saving(outage).toPrecision(3)),
      })),
    },
    {
      kind: "table",
      title: "Components by importance",
      columns: [
        { label: "Component" },
        { label: "Unavailability" },
        { label: "EENS if up", unit: energyUnit },
        { label: "EENS if down", unit: energyUnit },
        ...columnsOf("Birnbaum", "Fussell-Vesely", "Achievement worth", "Reduction worth"),
      ],
      rows: ranked.map((outage) => [
        nameOf(outage),
        outage.unavailability,
        cell(outage.eens, "ifUp"),
        cell(outage.eens, "ifDown"),
        ...(["birnbaum", "fussellVesely", "achievementWorth", "reductionWorth"] as const).map((key) =>
          cell(outage.lolp, key),
        ),
      ]),
    },
    { kind: "note", text: "The four importance measures are of the system's LOLP." },
  ];
  if (!ranked.some(({ kind, buses }) => kind === "cause" || buses)) return sections;
  const places = ranked.flatMap((outage) => [
    { outage, place: "System", posterior: outage.posterior, error: outage.error },
    ...Object.entries(outage.buses ?? {}).map(([id, given]) => ({
      outage,
      place: busLink(id),
      ...given,
    })),
  ]);
  return sections.concat({
    kind: "table",
    title: "What is out, given loss of load",
    columns: [
      { label: "Loss at", filter: true },
      { label: "Cause or component", filter: true },
      { label: "Prior" },
      { label: "Posterior" },
    ],
    rows: places
      .sort(
        (a, b) =>
          Number(b.place === "System") - Number(a.place === "System") || (b.posterior ?? 0) - (a.posterior ?? 0),
      )
      .map(({ outage, place, posterior, error }) => [
        place,
        nameOf(outage),
        outage.unavailability,
        measured(posterior, error, 0),
      ]),
  });
}

export function adequacyView(result: Result, system: System, study: Study): View {
  const headings = headingsOf(result);
  const energyUnit = indicesOver(result.hours).eens.unit;
  // While a run goes on, its result has the system alone.
  const loaded = system.busIds.filter((id, bus) => system.network.load[bus] > 0 && Object.hasOwn(result.buses, id));
  const branches = system.outages.filter(
    ({ kind, id }) => kind === "branch" && Object.hasOwn(result.components ?? {}, id),
  );
  const byBus: Section[] = [
    {
      kind: "diagram",
      title: "Where the risk is",
      frames: [
        {
          label: "Long run",
          buses: {
            label: "EENS",
            unit: energyUnit,
            log: true,
            values: Object.fromEntries(loaded.map((id) => [id, result.buses[id].eens.value])),
          },
          branches: result.components && {
            label: "Share of EENS",
            log: true,
            values: Object.fromEntries(
              branches.map(({ id }) => [id, Math.max(result.components?.[id].eens.fussellVesely ?? 0, 0)]),
            ),
          },
        },
      ],
    },
    {
      kind: "table",
      title: "Indices by bus",
      columns: [{ label: "Bus" }, ...headings.map(({ label, unit }) => ({ label, unit }))],
      rows: loaded
        .toSorted((a, b) => result.buses[b].eens.value - result.buses[a].eens.value)
        .map((id) => [busLink(id), ...headings.map(({ index }) => result.buses[id][index] ?? null)]),
    },
  ];
  const network = [...weatherSections(result), ...(system.busIds.length > 1 ? byBus : [])];
  const timing = timingOf("hourly" in result ? result.hourly : undefined, study.load);
  const isHourly = result.method === "hourly";
  const overTime = [...timing.sections, ...(isHourly ? storageSections(result, study) : [])];
  const parts = [...weatherYearTable(result), ...areaTable(result)];
  const limits = limitSections(result, study.case);
  return {
    finding: [
      howMuch(result.system, indicesOver(result.hours)),
      ...timing.finding,
      ...(isHourly ? whatIsShort(result) : []),
      ...worstYear(result),
      ...whereEnergyIsLost(result.buses),
      ...whichAreas(result),
      ...limitsFinding(result, study.case),
      ...why(result),
    ],
    assumptions: [{ topic: "Method", text: methodOf(result) }, ...timing.assumptions],
    headline: headings.map(({ index, label, unit }) => ({ label, unit, value: result.system[index] as Estimate })),
    sections: isSimulated(result)
      ? [...overTime, ...parts, ...limits, ...sequentialSections(result), ...network]
      : [...overTime, ...parts, ...limits, ...network, ...componentSections(result, system, energyUnit)],
  };
}
