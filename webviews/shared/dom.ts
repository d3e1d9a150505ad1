/** Appends an element. Its content is only ever text, so a name from a file cannot become markup. */
export function add<Tag extends keyof HTMLElementTagNameMap>(
  parent: Element,
  tag: Tag,
  className = "",
  text = "",
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.textContent = text;
  return parent.appendChild(element);
}

/** Calls the action for a key, if it has one, in place of the browser's own. */
export function onKeys(element: HTMLElement | SVGElement, actions: Record<string, () => void>): void {
  (element as HTMLElement).addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]();
  });
}

/** A line under a chart that says what is pointed at. Screen readers speak it. */
export function addReadout(parent: Element): HTMLElement {
  const readout = add(parent, "p", "readout");
  readout.ariaLive = "polite";
  return readout;
}
