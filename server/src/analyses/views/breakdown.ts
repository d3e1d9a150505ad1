// The indices by weather year and by area.
import { sort, sum } from "d3-array";
import type { AdequacyIndices, AdequacyResult } from "../../model/results/adequacy";
import { amount, counted, say } from "../../model/sentence";
import type { Cell, Column, Sentence, Table } from "../../model/view";
import { leaders } from "./finding";
import { headingsOf, indicesOver } from "./indices";

type Year = NonNullable<AdequacyResult["weatherYears"]>[string];

/** The worst first. */
const rankedYears = ({ weatherYears = {} }: AdequacyResult): [string, Year][] =>
  sort(Object.entries(weatherYears), ([, { system }]) => -system.eens.value);

function tableOf(result: AdequacyResult, title: string, first: Column[], rows: [Cell[], AdequacyIndices][]): Table[] {
  if (rows.length < 2) return [];
  const headings = headingsOf(result).filter(
    ({ index }) => !["lolp", "epns", "duration"].includes(index) && rows[0][1][index],
  );
  const columns = headings.map(({ index, label, unit }) => ({ label, unit, bars: ["lole", "eens"].includes(index) }));
  return [
    {
      kind: "table",
      title,
      columns: [...first, ...columns],
      rows: rows.map(([names, indices]) => [...names, ...headings.map(({ index }) => indices[index] ?? null)]),
    },
  ];
}

export function weatherYearTable(result: AdequacyResult): Table[] {
  return tableOf(
    result,
    "Weather years, the worst first",
    [{ label: "Year" }, { label: "Weight", unit: "%" }],
    rankedYears(result).map(([name, { weight, system }]) => [[name, 100 * weight], system]),
  );
}

export function areaTable(result: AdequacyResult): Table[] {
  const ranked = sort(Object.entries(result.areas ?? {}), ([, { eens }]) => -eens.value);
  return tableOf(
    result,
    "Indices by area",
    [{ label: "Area" }],
    ranked.map(([name, indices]) => [[name], indices]),
  );
}

export function worstYear(result: AdequacyResult): Sentence[] {
  const years = rankedYears(result);
  if (years.length < 2) return [];
  const [[name, { system: worst }], [, { system: best }]] = [years[0], years[years.length - 1]];
  if (!worst.eens.value) return [];
  const count = counted(years.length, "weather year");
  if (worst.eens.lower <= best.eens.upper) return [say`The ${count} are not shown to differ in EENS.`];
  const { lole, eens } = indicesOver(result.hours);
  return [
    say`The worst of the ${count} is "${name}", with ${amount(worst.lole, lole.unit)} and ${amount(worst.eens, eens.unit)}. The best has ${amount(best.eens, eens.unit)}.`,
  ];
}

export function whichAreas({ areas = {} }: AdequacyResult): Sentence[] {
  const all = Object.entries(areas);
  const total = sum(all, ([, { eens }]) => eens.value);
  if (all.length < 2 || !total) return [];
  const names = leaders(all.map(([name, { eens }]) => ({ name: `area ${name}`, share: eens.value / total })));
  return names ? [say`By area, the most is lost in ${names}.`] : [];
}
