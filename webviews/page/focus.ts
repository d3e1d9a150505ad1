const CONTROLS = "section :is([aria-label], tr[tabindex='0'])";

/** Redraws, and then gives the focus to the control that has taken the place of the one that had it. */
export function keepingFocus(parent: HTMLElement, redraw: () => void): void {
  const nameOf = (control: Element): string =>
    JSON.stringify([control.closest("section")?.ariaLabel, control.localName, control.ariaLabel]);
  const focused = document.hasFocus() ? document.activeElement?.closest(CONTROLS) : undefined;
  const name = focused && nameOf(focused);
  redraw();
  if (!name) return;
  const heir = [...parent.querySelectorAll<HTMLElement>(CONTROLS)].find((control) => nameOf(control) === name);
  heir?.focus({ preventScroll: true });
}
