/** A share, as a message gives it. */
export function percent(share: number, digits = 2): string {
  return `${Number((100 * share).toPrecision(digits))} %`;
}
