// The headings of tables and axes.
import type { Axis, Column } from "./view";

export const columnsOf = (...labels: string[]): Column[] => labels.map((label) => ({ label }));

/** Such as `EENS (MWh/yr)`. */
export function formatHeading({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}
