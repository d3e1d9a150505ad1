// The label and the unit of each adequacy index.
import { HOURS_PER_YEAR } from "../../model/quantity";
import type { AdequacyIndices, AdequacyResult } from "../../model/results/adequacy";
import type { Figure } from "../../model/view";

export type Heading = Omit<Figure, "value">;
export type Headings = Record<keyof AdequacyIndices, Heading>;

/** For a label, since minutes and weighted years come to endless decimals. */
export const shortHours = (hours: number): number => Number(hours.toFixed(hours < 1 ? 6 : 3));

/** `period` follows the unit of each index that is summed over time. */
function headingsPer(period: string): Headings {
  return {
    lolp: { label: "LOLP", unit: "" },
    lole: { label: "LOLE", unit: `h${period}` },
    eens: { label: "EENS", unit: `MWh${period}` },
    epns: { label: "EPNS", unit: "MW" },
    lolf: { label: "LOLF", unit: `events${period}` },
    duration: { label: "Duration", unit: "h" },
    dailyLole: { label: "Daily LOLE", unit: `d${period}` },
    lossDays: { label: "Days with loss", unit: `d${period}` },
    eensPpm: { label: "EENS of demand", unit: "ppm" },
  };
}

/** For where the period is plain from what stands around them. */
export const INDICES = headingsPer("");

export function indicesOver(hours: number): Headings {
  // The test systems' year has 52 whole weeks, and a leap year has a day more.
  return headingsPer(Math.abs(hours - HOURS_PER_YEAR) <= 24 ? "/yr" : ` in ${shortHours(hours)} h`);
}

/** Those of the indices that the result has. */
export function headingsOf({ system, hours }: AdequacyResult): (Heading & { index: keyof Headings })[] {
  const headings = indicesOver(hours);
  const indices = Object.keys(headings) as (keyof Headings)[];
  return indices.filter((index) => system[index]).map((index) => ({ index, ...headings[index] }));
}
