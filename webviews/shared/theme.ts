// Colours are CSS expressions over the editor's variables, so a change of theme needs no redraw.
import themeSheet from "./theme.css" with { type: "text" };

const SERIES_COLOURS = 5;
const DASHES = ["none", "7 3", "2 3", "9 3 2 3"];

/** Adds the shared styles, then a page's own. Constructed sheets pass a strict content security policy. */
export function applyTheme(...sheets: string[]): void {
  for (const text of [themeSheet, ...sheets]) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  }
}

export function seriesColour(index: number): string {
  return `var(--series-${index % SERIES_COLOURS})`;
}

/** Tells lines apart where they coincide, and without their colours. */
export function seriesDash(index: number): string {
  return DASHES[index % DASHES.length];
}

/** A tint that deepens as `share` goes from 0 to 1. */
export function tint(share: number, colour = "var(--bad)", base = "var(--page)"): string {
  return `color-mix(in srgb, ${colour} ${Math.round(100 * share)}%, ${base})`;
}
